//! Converts between byte offsets and the protocol's positions, whose columns count UTF-16 code
//! units.

use lsp_types::{Position, Range};

/// Where the lines of a text start. As the protocol says, LF, CR LF and a lone CR each end one.
pub(crate) struct Lines {
    starts: Vec<usize>,
}

impl Lines {
    pub(crate) fn new(text: &str) -> Lines {
        let breaks = text.match_indices(['\n', '\r']).map(|(at, _)| at);
        let starts = breaks.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1);
        Lines { starts: std::iter::once(0).chain(starts).collect() }
    }

    /// The lines of a file that the editor has yet to open. A byte order mark is skipped, since the
    /// editor will not count it.
    pub(crate) fn on_disk(text: &str) -> Lines {
        let mut lines = Lines::new(text);
        lines.starts[0] = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        lines
    }

    /// The byte offset of `position`. A position past the end of a line or of the text stands for
    /// that end, and one inside a character for its start.
    pub(crate) fn offset(&self, text: &str, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return text.len() };
        let mut units = 0;
        let before = text[start..].chars().take_while(|&c| {
            units += c.len_utf16();
            units <= position.character as usize && c != '\n' && c != '\r'
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    pub(crate) fn range(&self, text: &str, range: &std::ops::Range<usize>) -> Range {
        Range::new(self.position(text, range.start), self.position(text, range.end))
    }

    fn position(&self, text: &str, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset).saturating_sub(1);
        let before = text.get(self.starts[line]..offset).unwrap_or_default();
        Position::new(line as u32, before.encode_utf16().count() as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_after_any_line_end() {
        let text = "a\r\né😀x\ry\n";
        let lines = Lines::new(text);
        for (c, line, column) in [('a', 0, 0), ('😀', 1, 1), ('x', 1, 3), ('y', 2, 0)] {
            let (offset, position) = (text.find(c).unwrap(), Position::new(line, column));
            assert_eq!(lines.position(text, offset), position);
            assert_eq!(lines.offset(text, position), offset);
        }
        assert_eq!(lines.offset(text, Position::new(1, 2)), text.find('😀').unwrap());
        assert_eq!(lines.offset(text, Position::new(0, 99)), 1);
        assert_eq!(lines.offset(text, Position::new(99, 0)), text.len());
    }
}
