//! Writes files so that nobody ever sees half of one.

use std::{
    fs::{self, Permissions},
    io::{self, Read, Write},
    os::unix::fs::PermissionsExt,
    path::{self, Path},
};

use rustix::fs::{FallocateFlags, fallocate};

use crate::has_source_extension;

/// What a file is for, which decides its permissions and how carefully it is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// An output that can be made again. It keeps the permissions of the file that it replaces.
    Generated,
    /// An output that can be run.
    Executable,
    /// A copy that nobody should edit.
    ReadOnly,
    /// Somebody's source. It keeps its permissions, and its new contents reach the disk before the
    /// old ones are given up.
    Source,
}

/// Does [`write_atomically`], unless the file is as it should be already. Says whether it wrote.
pub fn write_if_changed(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<bool> {
    let is_stale = !is_current(path, bytes, kind);
    is_stale.then(|| write_atomically(path, bytes, kind)).transpose()?;
    Ok(is_stale)
}

/// Replaces the file at `path` in one step, and creates its folder. A symbolic link stays one.
pub fn write_atomically(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    let path = match &old {
        // Something like /dev/stdout is to be written to, not replaced.
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(_) => path.canonicalize()?,
        None => path::absolute(path)?,
    };
    let folder = path.parent().unwrap_or(&path);
    let (mode, kept) = match kind {
        FileKind::Generated | FileKind::Source => (0o666, old.map(|it| it.permissions())),
        FileKind::Executable => (0o777, None),
        FileKind::ReadOnly => (0o444, None),
    };
    let mut builder = tempfile::Builder::new();
    builder.prefix(".scam-").permissions(Permissions::from_mode(mode));
    let mut file = builder.tempfile_in(folder).or_else(|_| {
        fs::create_dir_all(folder)?;
        builder.tempfile_in(folder)
    })?;
    // Before it renames one file over another, ext4 writes out any blocks that have no place yet.
    _ = fallocate(file.as_file(), FallocateFlags::empty(), 0, bytes.len() as u64);
    file.as_file_mut().write_all(bytes)?;
    kept.into_iter().try_for_each(|it| file.as_file().set_permissions(it))?;
    if kind == FileKind::Source {
        file.as_file().sync_all()?;
    }
    // The file is closed first, since one that is open for writing cannot be run.
    Ok(file.into_temp_path().persist(&path)?)
}

/// Whether the file at `path` is, by its name, somebody's source, which no output should replace.
/// Swapping two arguments of a command is enough to ask for that.
pub fn is_source(path: &Path) -> bool {
    let is_named_so = has_source_extension(path) || path.ends_with("scam.toml");
    // An executable may be given any name, and its second line is this one.
    let is_executable =
        || fs::read(path).is_ok_and(|text| text.split(|&it| it == b'\n').nth(1) == Some(b"#\\"));
    is_named_so
        && fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0)
        && !is_executable()
}

/// Whether the file at `path` is as [`write_if_changed`] would leave it.
pub fn is_current(path: &Path, bytes: &[u8], kind: FileKind) -> bool {
    fs::metadata(path).is_ok_and(|old| {
        old.is_file()
            && old.len() == bytes.len() as u64
            && (kind != FileKind::Executable || old.permissions().mode() & 0o100 != 0)
            && holds(path, bytes).unwrap_or(false)
    })
}

fn holds(path: &Path, bytes: &[u8]) -> io::Result<bool> {
    let (mut file, mut buffer) = (fs::File::open(path)?, vec![0; 64 << 10]);
    for expected in bytes.chunks(buffer.len()) {
        file.read_exact(&mut buffer[..expected.len()])?;
        if buffer[..expected.len()] != *expected {
            return Ok(false);
        }
    }
    Ok(true)
}
