//! What went wrong, and where.

use std::{fmt, ops::Range, path::PathBuf};

use bstr::ByteSlice;

use crate::text::{File, Place};

/// How many of the calls that led to an error are reported. The outermost is always among them.
const MAX_LABELS: usize = 4;

/// How many bytes of a line are kept on each side of a place.
const REACH: usize = 512;

/// How many characters of a name a message shows.
const MAX_SHOWN: usize = 200;

/// Why a document could not be expanded.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// What sort of error it is.
    pub kind: ErrorKind,
    /// What went wrong, in one sentence.
    pub message: String,
    /// Where the faulty call is written or, if it was computed, the call that computed it.
    pub location: Box<Location>,
    /// The calls that led there, innermost first.
    pub labels: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
}

/// The sorts of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A name is not that of a macro.
    UnknownMacro,
    /// A bracket, brace or quote is never closed.
    Unclosed,
    /// There is nothing between two brackets.
    EmptyCall,
    /// A built-in macro has too few or too many arguments.
    ArgumentCount,
    /// The count of `dotimes` is not a natural number.
    BadCount,
    /// A file cannot be read.
    Include,
    /// The [`Outside`](crate::Outside) does not run commands.
    ShellForbidden,
    /// A command cannot be run.
    Command,
    /// Calls nest too deep.
    TooDeep,
    /// The expansion needs too much memory.
    TooLarge,
    /// The expansion takes too many steps.
    TooMuchWork,
}

/// A call that led to an error.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// A message that says which macro was called.
    pub message: String,
    /// Where the call is written.
    pub location: Location,
}

/// A stretch of a file. Lines and columns count from 1, and columns count characters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file.
    pub path: PathBuf,
    /// The line of its first character.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The text around it, with U+FFFD for what is not UTF-8.
    pub excerpt: String,
    /// The stretch, in bytes of `excerpt`.
    pub range: Range<usize>,
}

impl ErrorKind {
    /// A name that never changes, such as `unknown-macro`.
    pub fn code(self) -> &'static str {
        match self {
            ErrorKind::UnknownMacro => "unknown-macro",
            ErrorKind::Unclosed => "unclosed-call",
            ErrorKind::EmptyCall => "empty-call",
            ErrorKind::ArgumentCount => "macro-arguments",
            ErrorKind::BadCount => "bad-count",
            ErrorKind::Include => "missing-include",
            ErrorKind::ShellForbidden => "shell-forbidden",
            ErrorKind::Command => "command-failed",
            ErrorKind::TooDeep => "expansion-too-deep",
            ErrorKind::TooLarge => "expansion-too-large",
            ErrorKind::TooMuchWork => "expansion-too-long",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: error[{}]: {}", self.location, self.kind.code(), self.message)
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path.display(), self.line, self.column)
    }
}

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// An error on its way out of the calls in progress, from which it collects its places.
pub(crate) struct Failure(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    span: Option<Span>,
    /// The calls that led to the error, each with the name of its macro.
    callers: Vec<(Span, String)>,
}

#[derive(Clone, Copy)]
struct Span {
    start: Place,
    length: usize,
}

impl Failure {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Failure {
        let message = message.into();
        Failure(Box::new(Details { kind, message, help: None, span: None, callers: Vec::new() }))
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Failure {
        self.0.help = Some(help.into());
        self
    }

    /// Gives the error a place, unless it has one: the first place that is known is the error's
    /// own.
    pub(crate) fn at(mut self, start: Option<Place>, length: usize) -> Failure {
        self.0.span = self.0.span.or(start.map(|start| Span { start, length }));
        self
    }

    pub(crate) fn in_call(mut self, name: &[u8], start: Option<Place>, length: usize) -> Failure {
        let (Some(own), Some(start)) = (self.0.span, start) else { return self.at(start, length) };
        let callers = &mut self.0.callers;
        if own.start != start && callers.iter().all(|(span, _)| span.start != start) {
            callers.truncate(MAX_LABELS - 1);
            callers.push((Span { start, length }, shown(name)));
        }
        self
    }

    pub(crate) fn into_error(self, files: &[File]) -> Error {
        let Details { kind, message, help, span, callers } = *self.0;
        let span = span.unwrap_or(Span { start: Place { file: 0, offset: 0 }, length: 0 });
        let label = |(span, name): (Span, String)| Label {
            message: format!("in this call of `{name}`"),
            location: span.locate(files),
        };
        let labels = callers.into_iter().map(label).collect();
        Error { kind, message, location: Box::new(span.locate(files)), labels, help }
    }
}

impl Span {
    fn locate(self, files: &[File]) -> Location {
        let file = &files[self.start.file];
        let (before, after) = file.bytes.split_at(self.start.offset);
        let on_line = &before[before.rfind_byte(b'\n').map_or(0, |newline| newline + 1)..];
        let after = &after[..after.len().min(REACH)];
        let (marked, after) = after.split_at(self.length.min(after.len()));
        let [lead, marked, after] =
            [&on_line[on_line.len().saturating_sub(REACH)..], marked, after]
                .map(String::from_utf8_lossy);
        Location {
            path: file.path.clone(),
            line: memchr::memchr_iter(b'\n', before).count() + 1,
            column: on_line.chars().count() + 1,
            range: lead.len()..lead.len() + marked.len(),
            excerpt: [lead, marked, after].concat(),
        }
    }
}

/// A name as a message shows it: short, on one line, and unable to steer a terminal.
pub(crate) fn shown(name: &[u8]) -> String {
    let mut chars = name.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let start: String = chars.by_ref().take(MAX_SHOWN).collect();
    if chars.next().is_some() { start + "..." } else { start }
}
