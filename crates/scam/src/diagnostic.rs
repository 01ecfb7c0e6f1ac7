//! Diagnostics and places, as plain data.

use std::{fmt, ops::Range, path::PathBuf, sync::Arc};

use scam_build::{Database, Program};
use scam_db::{Contents, Db, File, Module, Site, Span, directives, from_root, line_index};
use scam_expand::{Origin, expand};
use scam_syntax::Source;
use serde::Serialize;

use crate::{Edit, Error};

/// An error or a warning.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops a build.
    pub severity: Severity,
    /// A name for its kind that never changes, such as `undefined-name`.
    pub code: &'static str,
    /// One sentence.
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
    /// What it does, as an entry for a menu.
    pub title: String,
    /// Whether it may be applied unread: it keeps what the program does, or is the one thing that
    /// broken code can have meant.
    #[serde(rename = "safe")]
    pub is_safe: bool,
    /// They do not overlap, and all refer to the text as it is before any of them.
    pub edits: Vec<Edit>,
}

/// Whether a diagnostic stops a build.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// A place that helps to explain a diagnostic.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Label {
    /// What is there.
    pub message: String,
    /// Where.
    pub location: Location,
}

/// A stretch of a file. Lines and columns count from 1, and columns count characters.
#[derive(Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// Absolute, or from the project's root. A bundled module's starts with `<bundled>`.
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
    source: Option<Arc<Source>>,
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

/// JSON has no way to say a path that is not UTF-8.
pub(crate) fn serialize_path<S: serde::Serializer>(
    path: &std::path::Path,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path.to_string_lossy())
}

/// Turns the compiler's spans into locations.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'a> {
    pub(crate) db: &'a Database,
    /// Spells the paths of its own modules.
    pub(crate) program: Option<&'a Program>,
}

impl Locator<'_> {
    pub(crate) fn diagnostic(self, diagnostic: &scam_db::Diagnostic) -> Diagnostic {
        let labels = diagnostic.labels.iter().filter_map(|label| {
            let span = match &label.site {
                Site::Span(span) => *span,
                Site::Export(module, name) => definition_of_export(self.db, *module, name)?,
            };
            Some(Label { message: label.message.clone(), location: self.location(span) })
        });
        Diagnostic {
            severity: if diagnostic.code.is_error() { Severity::Error } else { Severity::Warning },
            code: diagnostic.code.name(),
            message: diagnostic.message.clone(),
            location: self.location(diagnostic.span),
            labels: labels.collect(),
            help: diagnostic.help.clone(),
            fixes: diagnostic.fixes.iter().map(|it| self.fix(diagnostic.span.file, it)).collect(),
        }
    }

    fn fix(self, file: File, fix: &scam_db::Fix) -> Fix {
        let edits = fix.edits.iter().map(|(range, text)| Edit {
            location: self.location(Span { file, range: *range }),
            text: text.clone(),
        });
        Fix { title: fix.title.clone(), is_safe: fix.is_safe, edits: edits.collect() }
    }

    pub(crate) fn error<'d>(
        self,
        diagnostics: impl IntoIterator<Item = &'d scam_db::Diagnostic>,
    ) -> Error {
        Error::Compile(diagnostics.into_iter().map(|it| self.diagnostic(it)).collect())
    }

    pub(crate) fn location(self, Span { file, range }: Span) -> Location {
        let (text, lines) = (file.text(self.db), line_index(self.db, file));
        let (start, end) = (lines.line_col(text, range.start()), lines.line_col(text, range.end()));
        let source = match file.contents(self.db) {
            Contents::Source(source) => Some(source.clone()),
            _ => None,
        };
        Location {
            path: self.path(file),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            range: range.into(),
            claimed: self.claimed(file, start.line),
            source,
        }
    }

    fn claimed(self, file: File, line: u32) -> Option<(String, u32)> {
        let syntax =
            Some(self.program?.entry().syntax(self.db)).filter(|it| it.reader.directives)?;
        let directives = directives(self.db, self.db.module(file, syntax));
        match (directives.file(line), directives.line(line)) {
            (None, claimed) if claimed == line => None,
            (None, claimed) => Some((self.path(file).display().to_string(), claimed)),
            (Some(name), claimed) => Some((name.to_owned(), claimed)),
        }
    }

    pub(crate) fn path(self, file: File) -> PathBuf {
        let (db, path) = (self.db, file.path(self.db));
        match self.program {
            Some(program) if program.entry().file(db) == file => {
                program.spelling(db, program.entry())
            }
            Some(program) => program.spelling(db, db.module(file, program.entry().syntax(db))),
            None => from_root(db, path).to_owned(),
        }
    }
}

/// Where a module's top-level `name` is defined, which may be in a module that it imports.
pub(crate) fn definition_of_export(db: &Database, module: Module, name: &str) -> Option<Span> {
    let definitions = &expand(db, module).index.definitions;
    match &definitions.iter().rfind(|it| it.top_level && it.name == name)?.origin {
        Origin::Here { name, .. } => Some(Span { file: module.file(db), range: *name }),
        Origin::Import { module, name } => definition_of_export(db, *module, name),
        Origin::Context => None,
    }
}
