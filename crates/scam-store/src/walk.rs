//! Finds the files under a folder that belong to a project.

use std::{
    io,
    path::{Path, PathBuf},
};

use ignore::{IncrementalIgnore, WalkBuilder};
use walkdir::{DirEntry, WalkDir};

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
/// It skips hidden files and folders, symbolic links to folders, and whatever Git or an `.ignore`
/// file excludes.
pub fn find_files(
    folder: &Path,
    wants: fn(&Path) -> bool,
) -> impl Iterator<Item = Result<PathBuf, Unreadable>> + use<> {
    let folder = folder.to_owned();
    let entries = WalkDir::new(&folder).sort_by_file_name().into_iter();
    let mut rules = ignore_rules(&folder);
    let is_wanted = move |entry: &DirEntry| {
        let path = entry.path().strip_prefix(&folder).unwrap_or(entry.path());
        let is_folder = entry.file_type().is_dir();
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_candidate = !is_hidden && (is_folder || wants(path));
        entry.depth() == 0 || is_candidate && !rules.matched(path, is_folder).is_ignore()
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

/// Outside a repository a `.gitignore` counts too, but not one above `folder`.
fn ignore_rules(folder: &Path) -> IncrementalIgnore {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let is_in_repository = folder.ancestors().any(|it| it.join(".git").exists());
    WalkBuilder::new(&folder)
        .current_dir(&folder)
        .require_git(is_in_repository)
        .parents(is_in_repository)
        .git_global(is_in_repository)
        .build_matchers()
        .remove(0)
}

pub fn has_source_extension(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "scm")
}
