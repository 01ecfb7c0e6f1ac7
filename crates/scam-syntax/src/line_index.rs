//! Converts between offsets and lines.

use crate::{TextRange, TextSize};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LineIndex {
    starts: Vec<TextSize>,
    len: TextSize,
}

/// A place in a text as people count it: from 1, and in characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LineCol {
    pub line: u32,
    pub column: u32,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let first = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        let others = memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1);
        let starts = std::iter::once(first).chain(others).map(|it| TextSize::new(it as u32));
        LineIndex { starts: starts.collect(), len: TextSize::of(text) }
    }

    /// The number, from 1, of the line that holds `offset`.
    pub fn line(&self, offset: TextSize) -> u32 {
        self.starts.partition_point(|&start| start <= offset).max(1) as u32
    }

    /// The range of a line, with its line end.
    fn line_range(&self, line: u32) -> Option<TextRange> {
        let start = *self.starts.get((line as usize).checked_sub(1)?)?;
        Some(TextRange::new(start, self.starts.get(line as usize).copied().unwrap_or(self.len)))
    }

    pub fn line_col(&self, text: &str, offset: TextSize) -> LineCol {
        let line = self.line(offset);
        let start = self.starts[line as usize - 1];
        let before = text.get(start.into()..offset.into()).unwrap_or_default();
        LineCol { line, column: before.chars().count() as u32 + 1 }
    }

    /// The offset of `place`. A column past the end of its line stands for that end.
    pub fn offset(&self, text: &str, place: LineCol) -> Option<TextSize> {
        let range = self.line_range(place.line)?;
        let line = text[range].trim_end_matches(['\n', '\r']);
        let before = line.chars().take(place.column.checked_sub(1)? as usize);
        Some(range.start() + before.map(TextSize::of).sum::<TextSize>())
    }
}
