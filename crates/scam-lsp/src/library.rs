//! Real files for the bundled modules, since editors can open nothing else.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
};

use scam_store::{FileKind, write_if_changed};

/// What the path of a bundled module starts with.
const BUNDLED: &str = "<bundled>";

#[derive(Clone)]
pub(crate) enum Library {
    /// Read-only copies, each at `FOLDER/HASH/PATH`, so that releases can share the folder.
    Copies(PathBuf),
    /// Someone is working on the library itself, in this folder.
    Source(PathBuf),
}

pub(crate) fn is_bundled(path: &Path) -> bool {
    path.starts_with(BUNDLED)
}

impl Library {
    /// The file that shows the bundled module at `path`, which holds `text`.
    pub(crate) fn file(&self, path: &Path, text: &str) -> io::Result<PathBuf> {
        let inner = path.strip_prefix(BUNDLED).unwrap_or(path);
        match self {
            Library::Source(folder) => Ok(folder.join(inner)),
            Library::Copies(folder) => {
                let mut hasher = DefaultHasher::new();
                text.hash(&mut hasher);
                let file = folder.join(format!("{:016x}", hasher.finish())).join(inner);
                write_if_changed(&file, text.as_bytes(), FileKind::ReadOnly)?;
                Ok(file)
            }
        }
    }

    /// The path of the bundled module that `file` shows.
    pub(crate) fn module(&self, file: &Path) -> Option<PathBuf> {
        let inner = match self {
            Library::Source(_) if file.to_str()?.ends_with("-q.scm") => return None,
            Library::Source(folder) => file.strip_prefix(folder).ok()?.iter().collect(),
            Library::Copies(folder) => {
                let folder = folder.canonicalize().ok()?;
                file.strip_prefix(folder).ok()?.iter().skip(1).collect::<PathBuf>()
            }
        };
        Some(Path::new(BUNDLED).join(inner))
    }
}
