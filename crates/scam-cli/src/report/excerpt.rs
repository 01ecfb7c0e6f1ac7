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
    /// `None` for one of the other places of a diagnostic.
    diagnostic: Option<&'a Diagnostic>,
    message: &'a str,
    excerpt: Excerpt<'a>,
    related: Vec<Report<'a>>,
}

#[derive(Debug)]
struct Excerpt<'a> {
    location: &'a Location,
    text: String,
    marked: Range<usize>,
}

impl<'a> Report<'a> {
    pub(super) fn new(diagnostic: &'a Diagnostic) -> Report<'a> {
        let at = |message, location| Report {
            diagnostic: None,
            message,
            excerpt: Excerpt::new(location),
            related: Vec::new(),
        };
        Report {
            diagnostic: Some(diagnostic),
            related: diagnostic
                .labels
                .iter()
                .map(|label| at(&label.message, &label.location))
                .collect(),
            ..at(&diagnostic.message, &diagnostic.location)
        }
    }
}

impl Excerpt<'_> {
    fn new(location: &Location) -> Excerpt<'_> {
        let (before, after) =
            location.file_text().split_at_checked(location.range.start).unwrap_or_default();
        let on_line = |c: &char| !matches!(c, '\n' | '\r' | '\u{feff}');
        // Source text must not be able to steer the terminal.
        let printable = |c: char| {
            if (c.is_control() && c != '\t') || c >= '\u{10ff80}' { '\u{fffd}' } else { c }
        };
        let before: Vec<char> =
            before.chars().rev().take_while(on_line).take(REACH).map(printable).collect();
        let mut text: String = before.iter().rev().collect();
        let mut marked = text.len()..text.len();
        for (offset, c) in after.char_indices().take_while(|(_, c)| on_line(c)).take(REACH) {
            text.push(printable(c));
            if offset < location.range.len() {
                marked.end = text.len();
            }
        }
        Excerpt { location, text: text + "\n", marked }
    }
}

impl SourceCode for Excerpt<'_> {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        before: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        // Miette asks without context for the position in the heading, and with it for the lines.
        let column = if before == 0 { self.location.column as usize - 1 } else { 0 };
        let (name, line) = self.location.shown();
        let whole = SourceSpan::from(0..self.text.len());
        Ok(Box::new(MietteSpanContents::new_named(
            name,
            self.text.as_bytes(),
            whole,
            line as usize - 1,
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
        let diagnostic = self.diagnostic?;
        let severity = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
        Some(Box::new(format!("{}: {severity}[{}]", diagnostic.location, diagnostic.code)))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.diagnostic.map(|it| it.severity) {
            Some(Severity::Error) => miette::Severity::Error,
            Some(_) => miette::Severity::Warning,
            None => miette::Severity::Advice,
        })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.diagnostic?.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        (!self.excerpt.location.file_text().is_empty()).then_some(&self.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(self.excerpt.marked.clone()))))
    }

    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn miette::Diagnostic> + 'a>> {
        Some(Box::new(self.related.iter().map(|it| it as &dyn miette::Diagnostic)))
    }
}
