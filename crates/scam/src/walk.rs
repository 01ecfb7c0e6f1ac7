//! Finds the source files under a folder.

mod ignore;

use std::{
    io,
    path::{Path, PathBuf},
};

use walkdir::{DirEntry, WalkDir};

use self::ignore::Rules;
use crate::Error;

/// The `.scm` files under `folder`, in the order of their names, and an error for each folder that
/// cannot be read.
///
/// It skips hidden files and folders, symbolic links to folders, and whatever a `.gitignore` or
/// `.ignore` file excludes. Those above `folder` count up to the top of its Git repository.
pub fn find_sources(folder: impl AsRef<Path>) -> impl Iterator<Item = Result<PathBuf, Error>> {
    let folder = folder.as_ref().to_owned();
    let real = folder.canonicalize().unwrap_or_else(|_| folder.clone());
    let entries = WalkDir::new(&folder).sort_by_file_name().into_iter();
    let mut rules = Rules::above(&real);
    let is_wanted = move |entry: &DirEntry| {
        let is_folder = entry.depth() == 0 || entry.file_type().is_dir();
        let path = real.join(entry.path().strip_prefix(&folder).unwrap_or(entry.path()));
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_wanted = entry.depth() == 0
            || ((is_folder || is_source(&path)) && !is_hidden && !rules.exclude(&path, is_folder));
        if is_wanted && is_folder {
            rules.enter(&path);
        }
        is_wanted
    };
    entries.filter_entry(is_wanted).filter_map(|entry| match entry {
        Ok(entry) => Some(entry.into_path()).filter(|it| is_source(it) && it.is_file()).map(Ok),
        Err(error) => {
            let doing = format!("read {}", error.path().unwrap_or(Path::new(".")).display());
            let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
            Some(Err(Error::io(doing, cause)))
        }
    })
}

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "scm")
}
