//! Why a makefile could not be read or planned, and what only deserves a warning.

use std::fmt;
use std::path::Path;

use bstr::ByteSlice;
use scam_engine::{Engine, ErrorKind, Frame, FrameKind, Place};
use scam_make_syntax::Dialect;

use crate::sources::Sources;

pub(crate) type Result<T = (), E = Error> = std::result::Result<T, E>;

/// What would make GNU Make stop with status 2.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    message: String,
    place: Option<Place>,
    line: Option<String>,
    frames: Vec<Frame>,
    notes: Vec<String>,
    is_interrupted: bool,
}

/// Something that Make would go on from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    pub message: String,
    pub place: Option<Place>,
}

impl Error {
    /// An error that has no place in a makefile.
    pub fn new(message: impl Into<String>) -> Error {
        Error(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    /// The message, in Make's words where Make has any.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line that was being read or expanded.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The calls, references and includes that were under way, innermost first.
    pub fn frames(&self) -> &[Frame] {
        &self.0.frames
    }

    /// Whether the interrupt flag or a hook ended the work, and not the makefile.
    pub fn is_interrupted(&self) -> bool {
        self.0.is_interrupted
    }

    pub(crate) fn interrupted() -> Error {
        let mut error = Error::new("interrupted");
        error.0.is_interrupted = true;
        error
    }

    pub(crate) fn from_engine(error: scam_engine::Error, engine: &Engine) -> Error {
        let trace = engine.trace_of_failure();
        Error(Box::new(Details {
            message: error.to_string(),
            place: trace.place,
            frames: trace.frames,
            is_interrupted: error.kind == ErrorKind::Interrupted,
            ..Details::default()
        }))
    }

    pub(crate) fn at(mut self, place: Option<&Place>) -> Error {
        self.0.place = place.cloned();
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Error {
        self.0.notes.push(note.into());
        self
    }

    /// Adds the text of the line, and says so if its file seems to be meant for another Make.
    pub(crate) fn with_source(mut self, directory: &Path) -> Error {
        let Some(place) = self.place().cloned() else { return self };
        let mut sources = Sources::new(directory);
        self.0.line = sources.line(&place);
        // Only a line that GNU Make cannot parse casts doubt on the rest of the file.
        let is_unparsed = self.message().starts_with("missing separator");
        let numbered = (1..).zip(sources.lines(&place.file));
        let mut suspects = numbered.filter(|(number, _)| is_unparsed || *number == place.line);
        match suspects.find_map(|(number, line)| Some((number, Dialect::of_directive(line)?.0))) {
            Some((number, make)) => self.note(format!(
                "line {number} is a directive of {make}; only GNU makefiles can be read"
            )),
            None => self,
        }
    }
}

/// Gives the result of a call on the engine, with the place of its error.
pub(crate) fn on_engine<T>(
    engine: &mut Engine,
    work: impl FnOnce(&mut Engine) -> Result<T, scam_engine::Error>,
) -> Result<T> {
    work(engine).map_err(|error| Error::from_engine(error, engine))
}

/// A frame in words, such as `a call of f, defined at Makefile:3`.
pub(crate) fn describe(frame: &Frame) -> String {
    let name = frame.name.as_bstr();
    let (what, how) = match frame.kind {
        FrameKind::Call => (format!("$(call {name})"), "defined"),
        FrameKind::Variable => (format!("$({name})"), "defined"),
        FrameKind::Eval => ("$(eval)".to_owned(), ""),
        FrameKind::Include => (name.to_string(), "included"),
    };
    match &frame.place {
        Some(place) => format!("{what}, {how} at {place}"),
        None => what,
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_FRAMES: usize = 20;
        let Details { message, place, line, frames, notes, .. } = &*self.0;
        if let Some(place) = place {
            write!(f, "{place}: ")?;
        }
        f.write_str(message)?;
        if let (Some(place), Some(line)) = (place, line) {
            write!(f, "\n  {} | {line}", place.line)?;
        }
        let is_first_file =
            |frame: &Frame| frame.kind == FrameKind::Include && frame.place.is_none();
        let runs = frames.chunk_by(PartialEq::eq).filter(|run| !is_first_file(&run[0]));
        let count = runs.clone().count();
        for (index, run) in runs.enumerate() {
            if index < MAX_FRAMES / 2 || index + MAX_FRAMES / 2 >= count {
                let repeats = if run.len() > 1 { ", again and again" } else { "" };
                write!(f, "\n  in {}{repeats}", describe(&run[0]))?;
            } else if index == MAX_FRAMES / 2 {
                f.write_str("\n  ...")?;
            }
        }
        notes.iter().try_for_each(|note| write!(f, "\n  {note}"))
    }
}

impl std::error::Error for Error {}

impl Warning {
    pub fn new(place: Option<&Place>, message: impl Into<String>) -> Warning {
        Warning { message: message.into(), place: place.cloned() }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(f, "{place}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}
