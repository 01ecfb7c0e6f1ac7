//! Builds the tree while moving through a logical line. Callers speak of offsets in the logical text,
//! and the tree gets the source that it came from.

use std::ops::Range;

use rowan::{GreenNodeBuilder, Language};

use super::{Parse, line::Line};
use crate::{MakeLanguage, SyntaxError, SyntaxErrorKind, SyntaxKind, TextRange, TextSize, scan};

pub(super) struct Tree<'a> {
    source: &'a str,
    /// How much of the source is in the tree.
    pub(super) at: usize,
    builder: GreenNodeBuilder<'static>,
    errors: Vec<SyntaxError>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(source: &'a str) -> Tree<'a> {
        Tree { source, at: 0, builder: GreenNodeBuilder::new(), errors: Vec::new() }
    }

    /// Adds the source up to `end`, if there is any.
    pub(super) fn token(&mut self, kind: SyntaxKind, end: usize) {
        if self.at < end {
            self.builder.token(MakeLanguage::kind_to_raw(kind), &self.source[self.at..end]);
            self.at = end;
        }
    }

    pub(super) fn start_node(&mut self, kind: SyntaxKind) {
        self.builder.start_node(MakeLanguage::kind_to_raw(kind));
    }

    pub(super) fn finish_node(&mut self) {
        self.builder.finish_node();
    }

    pub(super) fn error(&mut self, kind: SyntaxErrorKind, source: Range<usize>) {
        let offset = |it: usize| TextSize::new(it as u32);
        let range = TextRange::new(offset(source.start), offset(source.end));
        self.errors.push(SyntaxError { range, kind });
    }

    pub(super) fn finish(mut self) -> Parse {
        self.errors.sort_by_key(|error| error.range.start());
        Parse { green: self.builder.finish(), errors: self.errors }
    }
}

pub(super) struct Cursor<'c, 'a> {
    pub(super) tree: &'c mut Tree<'a>,
    pub(super) line: &'c Line<'a>,
    pub(super) bytes: &'c [u8],
    /// How much of the logical text is in the tree.
    pub(super) at: usize,
    next_edit: usize,
    /// How many references are open.
    pub(super) depth: usize,
}

impl<'c, 'a> Cursor<'c, 'a> {
    pub(super) fn new(tree: &'c mut Tree<'a>, line: &'c Line<'a>) -> Cursor<'c, 'a> {
        Cursor { tree, line, bytes: line.bytes(), at: 0, next_edit: 0, depth: 0 }
    }

    /// Adds the logical text up to `end`, as tokens of `kind` around those of the edits.
    pub(super) fn token(&mut self, kind: SyntaxKind, end: usize) {
        while self.at < end {
            let edit = self.line.edits.get(self.next_edit);
            let unedited = edit.map_or(usize::MAX, |edit| edit.source.start - self.tree.at);
            if unedited == 0 {
                self.edit();
            } else {
                let len = unedited.min(end - self.at);
                self.tree.token(kind, self.tree.at + len);
                self.at += len;
            }
        }
    }

    fn edit(&mut self) {
        let edit = &self.line.edits[self.next_edit];
        self.tree.token(edit.kind, edit.source.end);
        self.at += edit.kind.replacement().map_or(0, str::len);
        self.next_edit += 1;
    }

    /// Adds one byte.
    pub(super) fn bump(&mut self, kind: SyntaxKind) {
        self.token(kind, self.at + 1);
    }

    pub(super) fn spaces(&mut self) {
        self.token(SyntaxKind::Whitespace, scan::skip(self.bytes, self.at, scan::is_space));
    }

    pub(super) fn next_word(&self) -> &'c [u8] {
        &self.bytes[scan::word(self.bytes, self.at)]
    }

    /// Adds the next word and the spaces after it, and gives the word's place in the source.
    pub(super) fn keyword(&mut self) -> Range<usize> {
        let start = self.tree.at;
        self.token(SyntaxKind::Keyword, scan::word(self.bytes, self.at).end);
        let end = self.tree.at;
        self.spaces();
        start..end
    }

    /// Adds text in which `$` means nothing.
    pub(super) fn literal(&mut self, end: usize) {
        let bytes = &self.bytes[..end];
        while self.at < end {
            self.token(SyntaxKind::Whitespace, scan::skip(bytes, self.at, scan::is_space));
            self.token(SyntaxKind::Word, scan::skip(bytes, self.at, |it| !scan::is_space(it)));
        }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.at == self.bytes.len()
    }

    /// Adds the rest of the line as an error, unless it is only spaces.
    pub(super) fn reject_rest(&mut self, kind: SyntaxErrorKind) {
        self.spaces();
        if !self.is_at_end() {
            let start = self.tree.at;
            self.tree.start_node(SyntaxKind::Error);
            self.literal(self.bytes.len());
            self.tree.finish_node();
            self.tree.error(kind, start..self.tree.at);
        }
    }

    /// Adds what Make drops from the end of the line, and the comment that runs from there to `end`.
    pub(super) fn finish(&mut self, end: usize) {
        self.spaces();
        while self.next_edit < self.line.edits.len() {
            self.edit();
        }
        self.tree.token(SyntaxKind::Comment, end);
    }
}
