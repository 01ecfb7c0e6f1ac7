//! Text that Make expands: references, substitution references and calls of builtins.

use super::{MAX_NESTING, cursor::Cursor};
use crate::{Builtin, SyntaxErrorKind, SyntaxKind, scan};

impl Cursor<'_, '_> {
    /// Adds a `Text` node that reaches to `end`.
    pub(super) fn text(&mut self, end: usize) {
        self.tree.start_node(SyntaxKind::Text);
        while let Some(found) = memchr::memchr(b'$', &self.bytes[self.at..end]) {
            self.literal(self.at + found);
            match self.bytes[self.at + 1..end] {
                [] => self.literal(end),
                [b'$', ..] => self.token(SyntaxKind::EscapedDollar, self.at + 2),
                [b'(' | b'{', ..] => self.bracketed(end),
                _ => self.short_reference(),
            }
        }
        self.literal(end);
        self.tree.finish_node();
    }

    /// Adds a `Text` node that reaches to `end` but for the spaces around it, and those spaces.
    pub(super) fn trimmed_text(&mut self, end: usize) {
        self.token(SyntaxKind::Whitespace, scan::skip(&self.bytes[..end], self.at, scan::is_space));
        let mut trimmed = scan::skip_back(self.bytes, self.at..end, scan::is_space);
        // The space of `$ ` is a name.
        let dollars = trimmed - scan::skip_back(self.bytes, self.at..trimmed, |it| it == b'$');
        trimmed = end.min(trimmed + dollars % 2);
        self.text(trimmed);
        self.token(SyntaxKind::Whitespace, end);
    }

    /// Make takes one byte for the name, but a token cannot hold part of a character.
    fn short_reference(&mut self) {
        self.tree.start_node(SyntaxKind::Reference);
        self.bump(SyntaxKind::Open);
        self.literal_text(self.line.text.ceil_char_boundary(self.at + 1));
        self.tree.finish_node();
    }

    fn literal_text(&mut self, end: usize) {
        self.tree.start_node(SyntaxKind::Text);
        self.literal(end);
        self.tree.finish_node();
    }

    /// `$(...)` or `${...}`. If it is not closed, it takes all up to `end`.
    fn bracketed(&mut self, end: usize) {
        let (open, start) = (self.at + 1, self.at + 2);
        let (bytes, source_start) = (&self.bytes[..end], self.tree.at);
        let closer = scan::closer(bytes[open]);
        let name_end = scan::skip(bytes, start, |byte| byte.is_ascii_lowercase() || byte == b'-');
        let builtin = Builtin::named(&self.line.text[start..name_end])
            .filter(|_| bytes.get(name_end).is_none_or(|&byte| scan::is_space(byte)));
        // In a reference, brackets are counted only if a `$` comes before the first closing one.
        let close = match memchr::memchr2(b'$', closer, &bytes[start..]) {
            Some(found) if builtin.is_none() && bytes[start + found] == closer => {
                Some(start + found)
            }
            _ => self.line.partner(open, end),
        };
        let inner_end = close.unwrap_or(end);

        self.tree.start_node(builtin.map_or(SyntaxKind::Reference, |_| SyntaxKind::Call));
        self.token(SyntaxKind::Open, start);
        let opening = source_start..self.tree.at;
        self.depth += 1;
        if builtin.is_some() {
            self.token(SyntaxKind::FunctionName, name_end);
            self.token(SyntaxKind::Whitespace, scan::skip(bytes, name_end, scan::is_space));
        }
        if self.depth > MAX_NESTING {
            self.tree.error(SyntaxErrorKind::TooDeep, opening.clone());
            self.literal_text(inner_end);
        } else if let Some(builtin) = builtin {
            self.arguments(builtin, bytes[open], inner_end);
        } else {
            self.reference(inner_end);
        }
        self.depth -= 1;
        match close {
            Some(_) => self.bump(SyntaxKind::Close),
            None => self.tree.error(SyntaxErrorKind::Unclosed(closer.into()), opening),
        }
        self.tree.finish_node();
    }

    /// `NAME` or `NAME:FROM=TO`.
    fn reference(&mut self, end: usize) {
        let bytes = &self.bytes[..end];
        if let Some(colon) = scan::find(bytes, self.at, b":")
            && let Some(equals) = scan::find(bytes, colon, b"=")
        {
            self.text(colon);
            self.bump(SyntaxKind::Colon);
            self.text(equals);
            self.bump(SyntaxKind::Equals);
        }
        self.text(end);
    }

    /// Only the kind of bracket that opened the call hides a comma.
    fn arguments(&mut self, builtin: &Builtin, opener: u8, end: usize) {
        let mut count = 1;
        let mut at = self.at;
        while count < *builtin.arguments.end()
            && let Some(found) = memchr::memchr2(b',', opener, &self.bytes[at..end])
        {
            at += found;
            if self.bytes[at] == b',' {
                self.text(at);
                self.bump(SyntaxKind::Comma);
                count += 1;
            } else {
                at = self.line.partner(at, end).unwrap_or(end - 1);
            }
            at += 1;
        }
        self.text(end);
    }
}
