//! Presents a diagnostic to miette.
//!
//! Miette would print every line of a long form, a line of any length, and columns in bytes. So it
//! is shown only an excerpt: the neighbourhood of the place, on its first line.

use std::{fmt, ops::Range};

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use scam::{Diagnostic, Location, Severity};

/// How many characters of the line are shown before the place, and from it on.
const REACH: usize = 120;

#[derive(Debug)]
pub(super) struct Report<'a> {
    /// The heading, with the place, the severity and the code. The report for a secondary place of
    /// a diagnostic has none.
    heading: Option<String>,
    severity: miette::Severity,
    message: &'a str,
    help: Option<&'a str>,
    /// The source around the place, or `None` if the text of the file is not known.
    excerpt: Option<Excerpt>,
    related: Vec<Report<'a>>,
}

#[derive(Debug)]
struct Excerpt {
    file: String,
    line: usize,
    column: usize,
    text: String,
    underlined: Range<usize>,
}

impl<'a> Report<'a> {
    pub(super) fn new(diagnostic: &'a Diagnostic) -> Report<'a> {
        let at = |message, location: &Location| {
            let ((file, line), text) = (location.shown(), location.file_text());
            let column = location.column as usize;
            Report::note(message, Excerpt::new(file, line as usize, column, text, &location.range))
        };
        let (word, severity) = match diagnostic.severity {
            Severity::Error => ("error", miette::Severity::Error),
            _ => ("warning", miette::Severity::Warning),
        };
        Report {
            heading: Some(format!("{}: {word}[{}]", diagnostic.location, diagnostic.code)),
            severity,
            help: diagnostic.help.as_deref(),
            related: diagnostic.labels.iter().map(|it| at(&it.message, &it.location)).collect(),
            ..at(&diagnostic.message, &diagnostic.location)
        }
    }

    pub(super) fn of_template(error: &'a scam_template::Error) -> Report<'a> {
        let at = |message, it: &scam_template::Location| {
            let file = it.path.display().to_string();
            Report::note(message, Excerpt::new(file, it.line, it.column, &it.excerpt, &it.range))
        };
        Report {
            heading: Some(format!("{}: error[{}]", error.location, error.kind.code())),
            severity: miette::Severity::Error,
            help: error.help.as_deref(),
            related: error.labels.iter().map(|it| at(&it.message, &it.location)).collect(),
            ..at(&error.message, &error.location)
        }
    }

    pub(super) fn heading(&self) -> Option<&str> {
        self.heading.as_deref()
    }

    fn note(message: &'a str, excerpt: Option<Excerpt>) -> Report<'a> {
        let severity = miette::Severity::Advice;
        Report { heading: None, severity, message, help: None, excerpt, related: Vec::new() }
    }
}

impl Excerpt {
    fn new(
        file: String,
        line: usize,
        column: usize,
        source: &str,
        range: &Range<usize>,
    ) -> Option<Excerpt> {
        if source.is_empty() {
            return None;
        }
        let (before, after) = source.split_at_checked(range.start).unwrap_or_default();
        let on_line = |c: &char| !matches!(c, '\n' | '\r' | '\u{feff}');
        // Source text must not be able to steer the terminal.
        let printable = |c: char| {
            if (c.is_control() && c != '\t') || c >= '\u{10ff80}' { '\u{fffd}' } else { c }
        };
        let before: Vec<char> =
            before.chars().rev().take_while(on_line).take(REACH).map(printable).collect();
        let mut text: String = before.iter().rev().collect();
        let mut underlined = text.len()..text.len();
        for (offset, c) in after.char_indices().take_while(|(_, c)| on_line(c)).take(REACH) {
            text.push(printable(c));
            if offset < range.len() {
                underlined.end = text.len();
            }
        }
        Some(Excerpt { file, line, column, text: text + "\n", underlined })
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        before: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        // Miette asks twice: without lines of context to get the position for the heading, and with
        // them to get the lines.
        let column = if before == 0 { self.column - 1 } else { 0 };
        let whole = SourceSpan::from(0..self.text.len());
        Ok(Box::new(MietteSpanContents::new_named(
            self.file.clone(),
            self.text.as_bytes(),
            whole,
            self.line - 1,
            column,
            1,
        )))
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message)
    }
}

impl std::error::Error for Report<'_> {}

impl miette::Diagnostic for Report<'_> {
    fn code<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.heading()?))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(self.severity)
    }

    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.help?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let underlined = self.excerpt.as_ref()?.underlined.clone();
        Some(Box::new(std::iter::once(LabeledSpan::underline(underlined))))
    }

    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn miette::Diagnostic> + 'a>> {
        Some(Box::new(self.related.iter().map(|it| it as &dyn miette::Diagnostic)))
    }
}
