//! Prints the tokens of a tree, and decides what goes between them.

use scam_syntax::{ReaderOptions, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
use unicode_width::UnicodeWidthStr;

use crate::indent::{Item, Open};

const BYTE_ORDER_MARK: char = '\u{feff}';
const PAGE_BREAK: char = '\x0c';

/// The formatted form of `text`, which has no errors. `tree` is its syntax tree.
pub(crate) fn print(text: &str, tree: &SyntaxNode, reader: ReaderOptions) -> String {
    let mut printer = Printer { source: text, reader, ..Printer::default() };
    if text.starts_with(BYTE_ORDER_MARK) {
        printer.output.push(BYTE_ORDER_MARK);
    }
    let mut spacing = "";
    for token in tree.descendants_with_tokens().filter_map(SyntaxElement::into_token) {
        if token.kind() == SyntaxKind::Whitespace {
            spacing = text[token.text_range()].trim_start_matches(BYTE_ORDER_MARK);
        } else {
            printer.token(std::mem::take(&mut spacing), &token);
        }
    }
    // A comment that takes the rest of the file already holds the final line end.
    if printer.previous.is_some() && !printer.output.ends_with('\n') {
        printer.output.push_str(line_ends(spacing).chain(line_ends(text)).next().unwrap_or("\n"));
    }
    printer.output
}

#[derive(Default)]
struct Printer<'a> {
    source: &'a str,
    reader: ReaderOptions,
    output: String,
    line: usize,
    column: usize,
    open: Vec<Open>,
    previous: Option<SyntaxKind>,
    /// The last token, if it is a comment beside code, or continues such a comment on the next
    /// line.
    remark: Option<Remark>,
}

#[derive(Clone, Copy)]
struct Remark {
    source_column: usize,
    column: usize,
}

impl Printer<'_> {
    /// Prints `token`. `spacing` is the white space that the source has before it.
    fn token(&mut self, spacing: &str, token: &SyntaxToken) {
        let (kind, remark) = (token.kind(), self.remark.take());
        let is_comment = kind == SyntaxKind::Comment;
        let mut is_remark = false;
        match self.previous {
            None => self.start(token),
            Some(previous)
                if kind.is_closing() && !previous.is_trivia() && spacing.contains('\n') =>
            {
                self.pad(self.open.last().map_or(0, Open::padding));
            }
            Some(_) if spacing.contains('\n') => {
                let carried_on = remark.filter(|it| {
                    is_comment
                        && line_ends(spacing).count() == 1
                        && it.source_column == self.source_column(token)
                });
                is_remark = carried_on.is_some();
                self.break_lines(spacing);
                let indentation = self.open.last().map_or(0, Open::indentation);
                self.pad(carried_on.map_or(indentation, |it| it.column));
            }
            Some(_) if is_comment => {
                is_remark = true;
                self.pad(spacing.len().max(1));
            }
            Some(SyntaxKind::OpenParen | SyntaxKind::OpenBracket) => {}
            Some(_) if matches!(kind, SyntaxKind::CloseParen | SyntaxKind::CloseBracket) => {}
            Some(_) => self.pad(spacing.len()),
        }
        self.remark = is_remark
            .then(|| Remark { source_column: self.source_column(token), column: self.column });
        self.track_forms(token);
        self.write(match kind.is_trivia() {
            true => token.text().trim_end_matches([' ', '\t', '\r']),
            false => token.text(),
        });
        self.previous = Some(kind);
    }

    /// Starts the output before the `first` token. A symbol that looks like a `#!` line or a byte
    /// order mark must not move to the very start, where it would be one.
    fn start(&mut self, first: &SyntaxToken) {
        let offset = usize::from(first.text_range().start());
        if first.text().starts_with(['#', BYTE_ORDER_MARK]) && offset > self.output.len() {
            self.write(line_ends(self.source).next().unwrap_or("\n"));
        }
    }

    fn track_forms(&mut self, token: &SyntaxToken) {
        let (kind, line, column) = (token.kind(), self.line, self.column);
        let Some(parent) = token.parent() else { return };
        // An atom is a form by itself. Any other form is a node that starts with its first token.
        let container = match kind {
            SyntaxKind::Symbol | SyntaxKind::Number | SyntaxKind::String => Some(parent.clone()),
            _ if parent.text_range().start() == token.text_range().start() => parent.parent(),
            _ => None,
        };
        if container.is_some_and(|it| it.kind() != SyntaxKind::Prefixed)
            && let Some(open) = self.open.last_mut()
        {
            let symbol = (kind == SyntaxKind::Symbol).then(|| self.reader.symbol(token.text()));
            open.add(Item {
                symbol: symbol.as_deref(),
                is_string: kind == SyntaxKind::String,
                line,
                column,
            });
        }
        if kind.is_opening() {
            self.open.push(Open::new(parent.kind(), self.open.last(), line, column));
        } else if kind.is_closing() {
            self.open.pop();
        }
    }

    fn break_lines(&mut self, spacing: &str) {
        for (line, end) in spacing.split('\n').zip(line_ends(spacing)) {
            if self.column == 0 && line.contains(PAGE_BREAK) {
                self.output.push(PAGE_BREAK);
            }
            self.write(end);
        }
    }

    fn pad(&mut self, count: usize) {
        self.output.extend(std::iter::repeat_n(' ', count));
        self.column += count;
    }

    fn write(&mut self, text: &str) {
        self.output.push_str(text);
        match text.rsplit_once('\n') {
            Some((_, last)) => (self.line, self.column) = (self.line + 1, last.width()),
            None => self.column += text.width(),
        }
    }

    fn source_column(&self, token: &SyntaxToken) -> usize {
        let before = &self.source[..token.text_range().start().into()];
        before.rsplit('\n').next().unwrap_or(before).width()
    }
}

fn line_ends(text: &str) -> impl Iterator<Item = &'static str> {
    let lines = text.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    lines.map(|line| if line.ends_with("\r\n") { "\r\n" } else { "\n" })
}
