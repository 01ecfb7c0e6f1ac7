//! Finds the files under a folder that belong to a project.

mod ignore;

use std::{
    io,
    path::{Path, PathBuf},
};

use walkdir::{DirEntry, WalkDir};

use self::ignore::Rules;

/// A folder that could not be read.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct Unreadable {
    pub path: PathBuf,
    pub cause: io::Error,
}

/// The files under `folder` that `wants` accepts, in the order of their names, and an error for each
/// folder that cannot be read.
///
/// It skips hidden files and folders, symbolic links to folders, and whatever a `.gitignore` or
/// `.ignore` file excludes. Those above `folder` count up to the top of its Git repository.
pub fn find_files(
    folder: &Path,
    wants: fn(&Path) -> bool,
) -> impl Iterator<Item = Result<PathBuf, Unreadable>> + use<> {
    let folder = folder.to_owned();
    let real = folder.canonicalize().unwrap_or_else(|_| folder.clone());
    let entries = WalkDir::new(&folder).sort_by_file_name().into_iter();
    let mut rules = Rules::above(&real);
    let is_wanted = move |entry: &DirEntry| {
        let is_folder = entry.depth() == 0 || entry.file_type().is_dir();
        let path = real.join(entry.path().strip_prefix(&folder).unwrap_or(entry.path()));
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_wanted = entry.depth() == 0
            || ((is_folder || wants(&path)) && !is_hidden && !rules.exclude(&path, is_folder));
        if is_wanted && is_folder {
            rules.enter(&path);
        }
        is_wanted
    };
    entries.filter_entry(is_wanted).filter_map(move |entry| match entry {
        Ok(entry) => Some(entry.into_path()).filter(|it| wants(it) && it.is_file()).map(Ok),
        Err(error) => {
            let path = error.path().unwrap_or(Path::new(".")).to_owned();
            let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
            Some(Err(Unreadable { path, cause }))
        }
    })
}

pub fn has_source_extension(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "scm")
}
