//! What the library can ask of the engine in the place of starting a process. `io/engine.scm` is the
//! other side: it calls NAME as `^engine.NAME`.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io::{ErrorKind, Write},
    os::unix::ffi::OsStrExt,
    thread,
    time::{Duration, SystemTime},
};

use scam_engine::{Engine, Extension};

/// Adds the library's extensions to `engine`. An engine in a sandbox gets only those that cannot
/// reach outside it.
pub fn install_extensions(engine: &mut Engine, sandboxed: bool) {
    engine.extend(b"^engine.catch", Extension::Catch);
    engine.extend(b"^engine.write", Extension::Write);
    if !sandboxed {
        engine.extend(b"^engine.now", Extension::Function(Box::new(now)));
        engine.extend(b"^engine.claim", Extension::Function(Box::new(claim)));
        engine.extend(b"^engine.release", Extension::Function(Box::new(release)));
    }
}

/// `(now)` gives the time in seconds.
fn now(_: &[&[u8]]) -> Vec<u8> {
    let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{}.{:06}", time.as_secs(), time.subsec_micros()).into_bytes()
}

/// `(claim FILE HOLDER)` makes FILE, with HOLDER as its one line, unless it exists. It gives `taken`,
/// `held` if the file names that holder already, `busy` after a short wait if it names another, or
/// else a complaint. The caller does the waiting, so that it can be interrupted.
fn claim(args: &[&[u8]]) -> Vec<u8> {
    let [file, holder, ..] = args else { return Vec::new() };
    let created = File::create_new(OsStr::from_bytes(file));
    match created.and_then(|mut it| it.write_all(&[holder, &b"\n"[..]].concat())) {
        Ok(()) => b"taken".into(),
        Err(error) if error.kind() != ErrorKind::AlreadyExists => error.to_string().into(),
        Err(_) if names(file, holder) => b"held".into(),
        Err(_) => {
            thread::sleep(Duration::from_millis(2));
            b"busy".into()
        }
    }
}

/// `(release FILE HOLDER)` removes FILE if it names HOLDER, and gives true if it has.
fn release(args: &[&[u8]]) -> Vec<u8> {
    let [file, holder, ..] = args else { return Vec::new() };
    let is_removed = names(file, holder) && fs::remove_file(OsStr::from_bytes(file)).is_ok();
    if is_removed { b"1".into() } else { Vec::new() }
}

fn names(file: &[u8], holder: &[u8]) -> bool {
    fs::read(OsStr::from_bytes(file)).is_ok_and(|it| it.trim_ascii_end() == holder)
}
