//! Writes files so that nobody ever sees half of one.

use std::{
    fs::{self, File, Metadata, Permissions},
    io::{self, Read, Write},
    os::unix::fs::{FileExt, MetadataExt, PermissionsExt, fchown},
    path::{self, Path, PathBuf},
};

use rustix::fs::{FallocateFlags, fallocate};
use tempfile::NamedTempFile;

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
    /// Somebody's source. It keeps its permissions, its owner and its hard links, and its new
    /// contents reach the disk before the old ones are given up.
    Source,
}

/// Does [`write_atomically`], unless the file is as it should be already. Says whether it wrote.
pub fn write_if_changed(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<bool> {
    let is_stale = !is_current(path, bytes, kind);
    is_stale.then(|| write_atomically(path, bytes, kind)).transpose()?;
    Ok(is_stale)
}

/// Replaces the file at `path` in one step, and creates its folder. A symbolic link stays one, even
/// if it leads to nothing yet.
///
/// The exception is a source that a new file cannot stand in for, which is [overwritten](overwrite).
pub fn write_atomically(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<()> {
    let old = match fs::metadata(path) {
        // Something like /dev/stdout is to be written to, not replaced.
        Ok(old) if !old.is_file() => return fs::write(path, bytes),
        Ok(old) => Some(old),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = follow_links(path::absolute(path)?);
    let folder = path.parent().unwrap_or(&path);
    let (mode, kept) = match kind {
        FileKind::Generated | FileKind::Source => (0o666, old),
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
    if let Some(old) = kept {
        let can_replace = kind != FileKind::Source || stand_in_for(&old, file.as_file());
        file.as_file().set_permissions(old.permissions())?;
        if kind == FileKind::Source {
            file.as_file().sync_all()?;
        }
        if !can_replace {
            return overwrite(&path, bytes, file);
        }
    }
    // The file is closed first, since one that is open for writing cannot be run.
    Ok(file.into_temp_path().persist(&path)?)
}

/// The end of the chain of symbolic links that starts at `path`, which must not be a loop.
fn follow_links(mut path: PathBuf) -> PathBuf {
    while let Ok(target) = path.read_link() {
        path.pop();
        path.push(target);
    }
    path
}

/// Gives `new` the owner of `old`. Says whether it can then take the place of `old` unnoticed.
fn stand_in_for(old: &Metadata, new: &File) -> bool {
    old.nlink() == 1 && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

/// Writes into the file at `path`, and puts its old contents back if that fails. `copy` holds `bytes`
/// too, and stays on the disk for as long as the file may be incomplete.
fn overwrite(path: &Path, bytes: &[u8], copy: NamedTempFile) -> io::Result<()> {
    let (old, file) = (fs::read(path)?, File::options().write(true).open(path)?);
    let fill = |bytes: &[u8]| {
        file.write_all_at(bytes, 0)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    let Err(error) = fill(bytes) else { return Ok(()) };
    if fill(&old).is_ok() {
        return Err(error);
    }
    let (_, copy) = copy.keep()?;
    Err(io::Error::new(error.kind(), format!("{error}; its text is in {}", copy.display())))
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
    let (mut file, mut buffer) = (File::open(path)?, vec![0; 64 << 10]);
    for expected in bytes.chunks(buffer.len()) {
        file.read_exact(&mut buffer[..expected.len()])?;
        if buffer[..expected.len()] != *expected {
            return Ok(false);
        }
    }
    Ok(true)
}
