//! Writes files so that nobody ever sees half of one.

use std::{
    fs::{self, Permissions},
    io::{self, Read, Write},
    os::unix::fs::PermissionsExt,
    path::Path,
};

use rustix::fs::{FallocateFlags, fallocate};

/// Replaces the file at `path`, creating its folder, unless it is as it should be already. Says
/// whether it wrote.
pub fn write_if_changed(path: &Path, bytes: &[u8], executable: bool) -> io::Result<bool> {
    match fs::metadata(path) {
        // Something like /dev/stdout is to be written to, not replaced.
        Ok(old) if !old.is_file() => fs::write(path, bytes)?,
        Ok(_) if is_current(path, bytes, executable) => return Ok(false),
        // A symbolic link stays one.
        Ok(_) => write_atomically(&path.canonicalize()?, bytes, executable)?,
        Err(_) => write_atomically(path, bytes, executable)?,
    }
    Ok(true)
}

/// Whether the file at `path` is, by its name, somebody's source, which no output should replace.
/// Swapping two arguments of a command is enough to ask for that.
pub fn is_source(path: &Path) -> bool {
    let is_named_so = path.extension().is_some_and(|it| it == "scm") || path.ends_with("scam.toml");
    // An executable may be given any name, and its second line is this one.
    let is_executable =
        || fs::read(path).is_ok_and(|text| text.split(|&it| it == b'\n').nth(1) == Some(b"#\\"));
    is_named_so
        && fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0)
        && !is_executable()
}

/// Whether the file at `path` is as [`write_if_changed`] would leave it.
pub fn is_current(path: &Path, bytes: &[u8], executable: bool) -> bool {
    fs::metadata(path).is_ok_and(|old| {
        old.is_file()
            && old.len() == bytes.len() as u64
            && (!executable || old.permissions().mode() & 0o100 != 0)
            && holds(path, bytes).unwrap_or(false)
    })
}

pub(crate) fn write_atomically(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    builder.prefix(".scam-").permissions(Permissions::from_mode(if executable {
        0o777
    } else {
        0o666
    }));
    let mut file = builder.tempfile_in(folder).or_else(|_| {
        fs::create_dir_all(folder)?;
        builder.tempfile_in(folder)
    })?;
    // Before it renames one file over another, ext4 writes out any blocks that have no place yet.
    _ = fallocate(file.as_file(), FallocateFlags::empty(), 0, bytes.len() as u64);
    file.as_file_mut().write_all(bytes)?;
    // Closed first: a file that is open for writing cannot be run.
    Ok(file.into_temp_path().persist(path)?)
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
