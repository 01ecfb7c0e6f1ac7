//! Why an evaluation stopped.

use std::cell::Cell;
use std::fmt;

use bstr::ByteSlice;

/// An evaluation that did not finish. The engine remains usable, and keeps the assignments made so
/// far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub message: Vec<u8>,
    /// The functions that were being called, innermost first. A long list loses its middle, and so
    /// does a long run of tail calls.
    pub backtrace: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The text called `$(error)`.
    Raised,
    /// One of Make's own fatal errors.
    Fatal,
    /// [`Limits::depth`](crate::Limits::depth) was passed.
    Depth,
    /// [`Limits::memory`](crate::Limits::memory) was passed.
    Memory,
    /// [`Limits::steps`](crate::Limits::steps) was passed.
    Steps,
    /// The interrupt flag was set, or a hook aborted.
    Interrupted,
    /// The sandbox refused a command or a write.
    Denied,
    /// Nobody reads standard output any more.
    BrokenPipe,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.as_bstr().fmt(f)
    }
}

impl std::error::Error for Error {}

pub(crate) type Flow<T = ()> = Result<T, Stop>;

/// The sign that an evaluation is failing. The [`Error`] itself waits in a thread-local, because a
/// payload here would overlap the value in every result, and that makes each copy of a result stall
/// the processor.
pub(crate) struct Stop(());

impl Stop {
    pub(crate) fn into_error(self) -> Error {
        PENDING.take().expect("only `fail` makes a `Stop`")
    }
}

thread_local! {
    static PENDING: Cell<Option<Error>> = const { Cell::new(None) };
}

#[cold]
pub(crate) fn fail<T>(kind: ErrorKind, message: impl Into<Vec<u8>>) -> Flow<T> {
    PENDING.set(Some(Error { kind, message: message.into(), backtrace: Vec::new() }));
    Err(Stop(()))
}

#[cold]
pub(crate) fn fatal<T>(message: impl Into<Vec<u8>>) -> Flow<T> {
    fail(ErrorKind::Fatal, message)
}
