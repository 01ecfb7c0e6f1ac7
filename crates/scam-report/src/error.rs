//! Why something could not be built or run.

use std::{fmt, io, path::PathBuf};

use crate::{Diagnostic, Location};

/// Why something could not be built or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program has errors. Its warnings are among them.
    #[error("{}", .0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))]
    Compile(Vec<Diagnostic>),
    /// The program stopped with a fatal error on the engine.
    #[error(transparent)]
    Runtime(#[from] RuntimeError),
    /// A qualification test did not pass.
    #[error("the test {} failed", path.display())]
    TestFailed {
        /// The `-q.scm` file.
        path: PathBuf,
        /// The fatal error, if it did not just end with a status other than 0.
        #[source]
        cause: Option<Box<RuntimeError>>,
    },
    /// A file could not be read or written, or Make could not be started.
    #[error("cannot {action}: {source}")]
    Io {
        /// What was being done.
        action: String,
        /// What went wrong.
        source: io::Error,
    },
    /// What was asked for makes no sense.
    #[error("{0}")]
    Invalid(String),
}

/// A fatal error in a program that ran on the engine.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct RuntimeError {
    /// What sort of error it is.
    pub kind: RuntimeErrorKind,
    /// The text given to `error`, or what Make would have said.
    pub message: String,
    /// The calls in progress, innermost first.
    pub backtrace: Vec<Frame>,
    /// What the program had printed, if that was being captured.
    pub output: Vec<u8>,
}

/// What sort of error stopped a program.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuntimeErrorKind {
    /// It called `error`, or did something that Make refuses.
    Fatal,
    /// It exceeded `max_depth`.
    Depth,
    /// It exceeded `max_memory`.
    Memory,
    /// `interrupt` was set.
    Interrupted,
    /// Nobody reads its output any more.
    BrokenPipe,
}

/// One call in a backtrace.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The function's name in the source; `None` for the top level of a module.
    pub function: Option<String>,
    /// Where the function was: at its call of the next one if only one line has such a call, and
    /// otherwise its definition.
    pub location: Option<Location>,
}

/// An [`Error::Io`]. `action` completes "cannot ...".
pub fn io_error(action: impl fmt::Display, source: io::Error) -> Error {
    Error::Io { action: action.to_string(), source }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.function.as_deref().unwrap_or("the top level"))?;
        self.location
            .iter()
            .map(Location::shown)
            .try_for_each(|(file, line)| write!(f, " at {file}:{line}"))
    }
}
