//! Changes to files that are all made, or all undone.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use scam_store::{FileKind, write_atomically};

use super::{Error, exists};

/// What has been done so far. Dropping it undoes that.
#[derive(Default)]
pub(super) struct Changes {
    /// Outermost first.
    folders: Vec<PathBuf>,
    created: Vec<PathBuf>,
    /// Each with its name for the user, and its old contents.
    edited: Vec<(PathBuf, String, Vec<u8>)>,
}

pub(super) fn already_exists(path: &Path) -> Error {
    Error::Refused(format!("{} exists already, and import never replaces a file", path.display()))
}

pub(super) fn failure(action: &str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| scam_report::io_error(format!("{action} {}", path.display()), error).into()
}

impl Changes {
    /// Makes a file that is not there yet, and its folder.
    pub(super) fn create(&mut self, path: &Path, contents: &[u8]) -> Result<(), Error> {
        let mut create = || {
            let folders = path.ancestors().skip(1);
            let missing: Vec<&Path> =
                folders.take_while(|it| !it.as_os_str().is_empty() && !exists(it)).collect();
            for folder in missing.into_iter().rev() {
                fs::create_dir(folder)?;
                self.folders.push(folder.to_owned());
            }
            let mut file = File::create_new(path)?;
            self.created.push(path.to_owned());
            file.write_all(contents)?;
            file.sync_all()
        };
        create().map_err(|error: io::Error| match error.kind() {
            io::ErrorKind::AlreadyExists => already_exists(path),
            _ => failure("write", path)(error),
        })
    }

    /// Replaces a file, if it still holds `old`.
    pub(super) fn edit(
        &mut self,
        path: &Path,
        name: &str,
        old: Vec<u8>,
        new: &[u8],
    ) -> Result<(), Error> {
        if fs::read(path).map_err(failure("read", path))? != old {
            return Err(Error::Refused(format!("{name} has changed since it was read")));
        }
        if fs::metadata(path).is_ok_and(|it| it.permissions().readonly()) {
            return Err(Error::Refused(format!("{name} is read-only")));
        }
        write_atomically(path, new, FileKind::Source).map_err(failure("write", path))?;
        self.edited.push((path.to_owned(), name.to_owned(), old));
        Ok(())
    }

    /// Lets the changes stand, and names the files that were created and those that were edited.
    pub(super) fn keep(mut self) -> (Vec<String>, Vec<String>) {
        self.folders.clear();
        let created = self.created.drain(..).map(|path| path.display().to_string()).collect();
        (created, self.edited.drain(..).map(|(_, name, _)| name).collect())
    }
}

impl Drop for Changes {
    fn drop(&mut self) {
        let restore = |(path, _, old): &(PathBuf, String, Vec<u8>)| {
            write_atomically(path, old, FileKind::Source)
        };
        // A makefile that cannot be put back needs the library, which holds its functions.
        if self.edited.iter().map(restore).filter(Result::is_err).count() == 0 {
            self.created.iter().for_each(|path| _ = fs::remove_file(path));
            self.folders.iter().rev().for_each(|path| _ = fs::remove_dir(path));
        }
    }
}
