//! Everything outside the engine: standard output, child processes and files.

mod command;
mod console;
mod directory;
mod exports;
mod files;
mod glob;
mod process;
mod record;
mod shell;

use std::ffi::OsStr;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub use command::{is_bourne_shell, without_recipe_prefixes};
pub(crate) use console::Console;
pub(crate) use directory::Directory;
pub use files::Files;
pub(crate) use glob::Listings;
pub use glob::has_wildcard;
pub(crate) use record::Recorder;

use crate::error::Flow;
use crate::memory;
use crate::value::Value;

/// What one use of the file system counts for against the step limit.
pub(crate) const FILE_STEPS: usize = 100;

/// The system's words for an error, without the number that Rust adds.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

/// Reads all of `source`, but stops at the memory limit, since it may never end.
fn read_all(source: impl Read) -> Flow<io::Result<Vec<u8>>> {
    let limit = (memory::available() / 3).min(Value::MAX_LEN);
    let mut bytes = Vec::new();
    match source.take(limit as u64).read_to_end(&mut bytes) {
        Ok(len) if len == limit => memory::exhausted(),
        result => Ok(result.map(|_| bytes)),
    }
}

pub(crate) fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}
