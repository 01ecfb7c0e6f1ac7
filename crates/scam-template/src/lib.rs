//! Expands Toratau, a language of text macros: text stands for itself, and `%[NAME ARG...]` for the
//! result of a macro. It knows nothing of SCAM, and reaches files and commands only through an
//! [`Outside`].
//!
//! ```
//! use scam_template::{Isolated, Template};
//!
//! let mut template = Template::new("greeting", "%[define hi {Hello, %1!}]%[hi [who]]");
//! template.define("who", "world");
//! assert_eq!(template.expand(&mut Isolated)?.text, b"Hello, world!");
//! # Ok::<(), scam_template::Error>(())
//! ```
#![warn(missing_docs)]

mod budget;
mod builtins;
mod error;
mod expand;
mod scan;
mod substitute;
#[cfg(test)]
mod tests;
mod text;

use std::{
    io,
    path::{Path, PathBuf},
};

pub use crate::error::{Error, ErrorKind, Label, Location};

/// A document, and the macros that it starts with.
#[derive(Debug, Clone)]
pub struct Template {
    path: PathBuf,
    text: Vec<u8>,
    definitions: Vec<(Vec<u8>, Vec<u8>)>,
}

/// The result of expanding a document.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expansion {
    /// The text, with every call replaced.
    pub text: Vec<u8>,
    /// The files that were included, in the order in which they were first read.
    pub includes: Vec<PathBuf>,
}

/// The world outside a document: its files and commands. A result longer than `limit` is refused,
/// so an implementation may stop reading once it has more than that.
pub trait Outside {
    /// The contents of a file, for `include`.
    fn read(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>>;

    /// A name that all paths to one file share. Without it, files that include each other through
    /// `..` have a longer path each time round.
    fn resolve(&mut self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// The output of a shell command that is given `input`, for `pipe-to-shell`. `None` if commands
    /// are not allowed.
    fn pipe(&mut self, command: &[u8], input: &[u8], limit: usize) -> Option<io::Result<Vec<u8>>> {
        let _ = (command, input, limit);
        None
    }
}

/// An [`Outside`] that has no files and runs no commands.
#[derive(Debug, Clone, Copy)]
pub struct Isolated;

impl Template {
    /// A template of `text`. Errors name `path`, and included files are looked for beside it. It
    /// need not exist.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<Vec<u8>>) -> Template {
        Template { path: path.into(), text: text.into(), definitions: Vec::new() }
    }

    /// Defines a macro, as `%[define NAME DEFINITION]` at the start of the document would.
    pub fn define(&mut self, name: impl Into<Vec<u8>>, definition: impl Into<Vec<u8>>) {
        self.definitions.push((name.into(), definition.into()));
    }

    /// Expands the document as far as its first error. Whatever the document says, this takes a
    /// bounded amount of stack, and memory and time in proportion to its size.
    pub fn expand(self, outside: &mut dyn Outside) -> Result<Expansion, Error> {
        expand::document(self, outside)
    }
}

impl Outside for Isolated {
    fn read(&mut self, _: &Path, _: usize) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}
