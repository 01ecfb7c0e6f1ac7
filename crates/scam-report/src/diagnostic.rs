//! Diagnostics and places, as plain data.

use std::{fmt, ops::Range, path::PathBuf, sync::Arc};

use scam_syntax::Source;
use serde::Serialize;

/// An error or a warning.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops a build.
    pub severity: Severity,
    /// A name for its kind that never changes, such as `undefined-name`.
    pub code: &'static str,
    /// What is wrong, in one sentence.
    pub message: String,
    /// What it is about.
    pub location: Location,
    /// Other places that explain it.
    pub labels: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
    /// Changes that would mend it. They are alternatives, with the likeliest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fixes: Vec<Fix>,
}

/// A change to the file of a diagnostic that would mend it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, as an item of a menu.
    pub title: String,
    /// Whether it may be applied unread: it keeps what the program does, or is the one thing that
    /// broken code can have meant.
    #[serde(rename = "safe")]
    pub is_safe: bool,
    /// The edits do not overlap, and all refer to the text as it is before any of them.
    pub edits: Vec<Edit>,
}

/// A change to a file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// The text that is replaced. It is empty for an insertion.
    pub location: Location,
    /// What takes its place.
    pub text: String,
}

/// Whether a diagnostic stops a build.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The build stops.
    Error,
    /// The build goes on.
    Warning,
}

/// A place that helps to explain a diagnostic.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Label {
    /// What is there.
    pub message: String,
    /// Where that is.
    pub location: Location,
}

/// A stretch of a file. Lines and columns count from 1, and columns count characters.
#[derive(Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's path: absolute, or from the project's root. A bundled module's starts with `<bundled>`.
    #[serde(serialize_with = "serialize_path")]
    pub path: PathBuf,
    /// The line of its first character.
    pub line: u32,
    /// The column of its first character.
    pub column: u32,
    /// The line just after its last character.
    pub end_line: u32,
    /// The column just after its last character.
    pub end_column: u32,
    /// Offsets into [`Location::file_text`], in bytes.
    pub range: Range<usize>,
    /// The file and line that `;@` directives say this is, where they differ from the real ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed: Option<(String, u32)>,
    #[serde(skip)]
    pub(crate) source: Option<Arc<Source>>,
}

impl Location {
    /// The file and the line to show to people.
    pub fn shown(&self) -> (String, u32) {
        self.claimed.clone().unwrap_or_else(|| (self.path.display().to_string(), self.line))
    }

    /// The whole text of the file, as it was when this was made.
    pub fn file_text(&self) -> &str {
        self.source.as_ref().map_or("", |source| &source.text)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, line) = self.shown();
        write!(f, "{file}:{line}:{}", self.column)
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}-{}:{}", self.end_line, self.end_column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, "{}: {severity}[{}]: {}", self.location, self.code, self.message)
    }
}

/// Writes a path as a string, even if it is not UTF-8, which JSON has no way to say.
pub fn serialize_path<S: serde::Serializer>(
    path: &std::path::Path,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path.to_string_lossy())
}
