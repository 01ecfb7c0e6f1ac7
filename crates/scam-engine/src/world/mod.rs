//! Everything outside the engine: standard output, child processes and files.

mod command;
mod console;
mod files;
mod glob;
mod shell;

use std::ffi::OsStr;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub(crate) use console::Console;

use crate::error::Flow;
use crate::memory;
use crate::value::Value;

/// What one use of the file system counts for against the step limit.
pub(crate) const FILE_STEPS: usize = 100;

/// The outer error ends the evaluation; the inner one is for the caller to judge.
pub(crate) fn read_file(name: &[u8]) -> Flow<io::Result<Vec<u8>>> {
    match std::fs::File::open(path(name)) {
        Ok(file) => read_all(file),
        Err(error) => Ok(Err(error)),
    }
}

/// The system's words for an error, without the number that Rust adds.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

/// Stops at the memory limit, since the source may never end.
fn read_all(source: impl Read) -> Flow<io::Result<Vec<u8>>> {
    let limit = (memory::available() / 3).min(Value::MAX_LEN);
    let mut bytes = Vec::new();
    match source.take(limit as u64).read_to_end(&mut bytes) {
        Ok(len) if len == limit => memory::exhausted(),
        result => Ok(result.map(|_| bytes)),
    }
}

fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}
