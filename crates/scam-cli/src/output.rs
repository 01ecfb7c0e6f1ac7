//! Writes the files that commands make or change by themselves.

use std::{
    fs::{self, Permissions},
    io::{self, Write},
    os::unix::fs::PermissionsExt,
    path::{self, Path},
};

use anyhow::{Context, ensure};

/// What a crash of the machine could cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Worth {
    /// The file can be made again.
    Generated,
    /// It is somebody's source, so the new contents reach the disk before the old are given up.
    OnlyCopy,
}

/// Writes a by-product of a command, such as a depfile, unless it would replace a source file.
pub(crate) fn write_beside_sources(path: &Path, contents: &[u8]) -> anyhow::Result<()> {
    let shown = path.display();
    ensure!(!scam_build::is_source(path), "{shown} is a source file, so it is not replaced");
    write_atomically(path, contents, Worth::Generated)
        .with_context(|| format!("cannot write {shown}"))
}

/// Changes somebody's source file, unless they have protected it.
pub(crate) fn replace_source(path: &Path, contents: &[u8]) -> anyhow::Result<()> {
    let metadata = path.metadata()?;
    ensure!(metadata.is_file(), "it is not a regular file");
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    Ok(write_atomically(path, contents, Worth::OnlyCopy)?)
}

/// Nobody sees half a file. It keeps its permissions, and a symbolic link stays one.
pub(crate) fn write_atomically(path: &Path, contents: &[u8], worth: Worth) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe must not be replaced.
        return fs::write(path, contents);
    }
    let path = path.canonicalize().or_else(|_| path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let mut file =
        tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
    file.write_all(contents)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    if worth == Worth::OnlyCopy {
        file.as_file().sync_all()?;
    }
    Ok(file.into_temp_path().persist(&path)?)
}
