//! Real files for the bundled modules, since editors can open nothing else.

use std::{
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io::{self, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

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
                if !fs::read(&file).is_ok_and(|found| found == text.as_bytes()) {
                    write_read_only(&file, text)?;
                }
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

/// Writes a read-only file atomically, since another server may be writing the same one.
fn write_read_only(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(text.as_bytes())?;
    file.as_file().set_permissions(fs::Permissions::from_mode(0o444))?;
    file.persist(path)?;
    Ok(())
}
