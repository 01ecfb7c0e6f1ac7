//! Logical lines: the text that Make sees, and how it differs from the source.

use std::{borrow::Cow, cell::OnceCell, ops::Range};

use crate::{SyntaxKind, scan};

/// A piece of the source that Make sees as the [`SyntaxKind::replacement`] of `kind`.
pub(super) struct Edit {
    pub(super) source: Range<usize>,
    pub(super) kind: SyntaxKind,
}

pub(super) struct Line<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) source: Range<usize>,
    /// In the order of the source.
    pub(super) edits: Vec<Edit>,
    /// For each opening bracket of `text`, where it is closed.
    partners: OnceCell<Vec<u32>>,
}

impl<'a> Line<'a> {
    pub(super) fn new(source: &'a str, range: Range<usize>, mut edits: Vec<Edit>) -> Line<'a> {
        edits.sort_by_key(|edit| edit.source.start);
        let mut text = Cow::from("");
        let mut at = range.start;
        for edit in &edits {
            text.to_mut().push_str(&source[at..edit.source.start]);
            text.to_mut().push_str(edit.kind.replacement().unwrap_or_default());
            at = edit.source.end;
        }
        text += &source[at..range.end];
        Line { text, source: range, edits, partners: OnceCell::new() }
    }

    /// The line with its continuations joined, up to the first of `stops`.
    pub(super) fn until(source: &'a str, range: Range<usize>, stops: &[u8]) -> Line<'a> {
        let (end, mut edits) = cut(source, range.clone(), stops);
        edits.extend(continuations(source, range.start..end));
        Line::new(source, range.start..end, edits)
    }

    /// A line of a recipe. The shell gets its backslash-newlines, except those in references.
    pub(super) fn recipe(source: &'a str, range: Range<usize>, prefix: char) -> Line<'a> {
        let bytes = &source.as_bytes()[..range.end];
        let mut edits = Vec::new();
        let mut at = range.start;
        while let Some(found) = memchr::memchr2(b'$', b'\n', &bytes[at..]) {
            let start = at + found;
            at = start + 1;
            match bytes[start..] {
                [b'$', b'(' | b'{', ..] => {
                    at = scan::reference_end(bytes, start);
                    edits.extend(continuations(source, start..at));
                }
                [b'\n', ..] => {
                    edits.push(Edit { source: newline(bytes, start), kind: SyntaxKind::Newline });
                    if source[at..range.end].starts_with(prefix) {
                        let source = at..at + prefix.len_utf8();
                        at = source.end;
                        edits.push(Edit { source, kind: SyntaxKind::RecipePrefix });
                    }
                }
                _ => {}
            }
        }
        Line::new(source, range, edits)
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    /// The bracket before `end` that closes the one at `open`. Make counts only that kind.
    pub(super) fn partner(&self, open: usize, end: usize) -> Option<usize> {
        let partners = self.partners.get_or_init(|| pair_brackets(self.bytes()));
        Some(partners[open] as usize).filter(|&close| close < end)
    }
}

/// The line end after the line that starts at `start`, and those that continue it. It is empty at
/// the end of the source.
pub(super) fn line_end(source: &str, start: usize) -> Range<usize> {
    let bytes = source.as_bytes();
    memchr::memchr_iter(b'\n', &bytes[start..])
        .map(|found| newline(bytes, start + found))
        .find(|end| scan::trailing_backslashes(&bytes[..end.start]).is_multiple_of(2))
        .unwrap_or(bytes.len()..bytes.len())
}

fn newline(bytes: &[u8], line_feed: usize) -> Range<usize> {
    line_feed - usize::from(bytes[..line_feed].ends_with(b"\r"))..line_feed + 1
}

/// Each backslash-newline takes the blanks around it, and half of the backslashes before it.
pub(super) fn continuations(source: &str, range: Range<usize>) -> Vec<Edit> {
    let bytes = &source.as_bytes()[..range.end];
    let mut edits: Vec<Edit> = Vec::new();
    for found in memchr::memchr_iter(b'\n', &bytes[range.clone()]) {
        let newline = newline(bytes, range.start + found);
        let backslashes = scan::trailing_backslashes(&bytes[..newline.start]);
        let backslash = newline.start - backslashes.div_ceil(2);
        let start = scan::skip_back(bytes, range.start..backslash, scan::is_blank);
        let end = scan::skip(bytes, newline.end, scan::is_blank);
        match edits.last_mut() {
            Some(previous) if start <= previous.source.end => previous.source.end = end,
            _ => edits.push(Edit { source: start..end, kind: SyntaxKind::Continuation }),
        }
    }
    edits
}

/// Finds the first of `stops` that is neither escaped nor in a reference, or else the end of `range`.
/// Backslashes before a stop are halved, and an odd one escapes it.
pub(super) fn cut(source: &str, range: Range<usize>, stops: &[u8]) -> (usize, Vec<Edit>) {
    let bytes = &source.as_bytes()[..range.end];
    let mut escapes = Vec::new();
    let mut at = range.start;
    while let Some(stop) = scan::find(bytes, at, stops) {
        let backslashes = scan::trailing_backslashes(&bytes[range.start..stop]);
        if backslashes > 0 {
            let source = stop - backslashes.div_ceil(2)..stop;
            escapes.push(Edit { source, kind: SyntaxKind::Escape });
        }
        if backslashes.is_multiple_of(2) {
            return (stop, escapes);
        }
        at = stop + 1;
    }
    (range.end, escapes)
}

fn pair_brackets(bytes: &[u8]) -> Vec<u32> {
    let mut partners = vec![u32::MAX; bytes.len()];
    let (mut parentheses, mut braces) = (Vec::new(), Vec::new());
    for (at, &byte) in bytes.iter().enumerate() {
        let unclosed = if matches!(byte, b'(' | b')') { &mut parentheses } else { &mut braces };
        if matches!(byte, b'(' | b'{') {
            unclosed.push(at);
        } else if matches!(byte, b')' | b'}')
            && let Some(open) = unclosed.pop()
        {
            partners[open] = at as u32;
        }
    }
    partners
}
