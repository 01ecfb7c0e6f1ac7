//! `ifdef`, `ifndef`, `ifeq`, `ifneq`, `else` and `endif`.

use std::ops::Range;

use super::{MAX_NESTING, Parser, cursor::Cursor, line::Line, rule::InRule};
use crate::{SyntaxErrorKind, SyntaxKind, scan};

pub(super) struct OpenConditional {
    keyword: Range<usize>,
    has_last_branch: bool,
    /// Each branch starts in this state.
    before: InRule,
    /// The state that the finished branches leave.
    after: Option<InRule>,
}

impl OpenConditional {
    fn finish_branch(&mut self, state: InRule) -> InRule {
        *self.after.insert(self.after.map_or(state, |others| others.or(state)))
    }
}

pub(super) fn is_test(keyword: &[u8]) -> bool {
    matches!(keyword, b"ifdef" | b"ifndef" | b"ifeq" | b"ifneq")
}

impl<'a> Parser<'a> {
    pub(super) fn conditional(&mut self, line: &Line<'a>, end: usize) {
        if self.conditionals.len() == MAX_NESTING {
            self.too_deep += 1;
            return self.reject(line, SyntaxErrorKind::TooDeep, end);
        }
        let mut cursor = Cursor::new(&mut self.tree, line);
        cursor.spaces();
        cursor.tree.start_node(SyntaxKind::Conditional);
        cursor.tree.start_node(SyntaxKind::Branch);
        let keyword = cursor.condition();
        cursor.finish(end);
        let before = self.in_rule;
        let open = OpenConditional { keyword, has_last_branch: false, before, after: None };
        self.conditionals.push(open);
    }

    pub(super) fn otherwise(&mut self, line: &Line<'a>, end: usize) {
        if self.too_deep > 0 {
            return self.reject(line, SyntaxErrorKind::TooDeep, end);
        }
        let Some(open) = self.conditionals.last_mut() else {
            return self.reject(line, SyntaxErrorKind::Unmatched("else"), end);
        };
        open.finish_branch(self.in_rule);
        self.in_rule = open.before;
        let mut cursor = Cursor::new(&mut self.tree, line);
        cursor.spaces();
        cursor.tree.finish_node();
        cursor.tree.start_node(SyntaxKind::Branch);
        let keyword = cursor.keyword();
        if open.has_last_branch {
            cursor.tree.error(SyntaxErrorKind::SecondElse, keyword);
        }
        open.has_last_branch |= cursor.is_at_end();
        if is_test(cursor.next_word()) {
            cursor.condition();
        }
        cursor.reject_rest(SyntaxErrorKind::ExtraText);
        cursor.finish(end);
    }

    pub(super) fn endif(&mut self, line: &Line<'a>, end: usize) {
        if self.too_deep > 0 {
            self.too_deep -= 1;
            return self.reject(line, SyntaxErrorKind::TooDeep, end);
        }
        let Some(mut open) = self.conditionals.pop() else {
            return self.reject(line, SyntaxErrorKind::Unmatched("endif"), end);
        };
        self.in_rule = open.finish_branch(self.in_rule);
        if !open.has_last_branch {
            self.in_rule = open.finish_branch(open.before);
        }
        self.tree.finish_node();
        Cursor::new(&mut self.tree, line).closing_keyword(end);
        self.tree.finish_node();
    }

    /// Ends those that are still open at the end of the file.
    pub(super) fn close_conditionals(&mut self) {
        while let Some(open) = self.conditionals.pop() {
            self.tree.error(SyntaxErrorKind::MissingEndif, open.keyword);
            self.tree.finish_node();
            self.tree.finish_node();
        }
    }
}

impl Cursor<'_, '_> {
    /// Adds the rest of the line, and gives the place of its keyword in the source.
    fn condition(&mut self) -> Range<usize> {
        self.tree.start_node(SyntaxKind::Condition);
        let is_comparison = self.next_word().ends_with(b"eq");
        let keyword = self.keyword();
        if !is_comparison {
            self.trimmed_text(self.bytes.len());
        } else if self.bracketed_sides().or_else(|| self.quoted_sides()).is_none() {
            self.tree.error(SyntaxErrorKind::BadCondition, keyword.start..self.line.source.end);
            self.literal(self.bytes.len());
        }
        self.tree.finish_node();
        self.reject_rest(SyntaxErrorKind::ExtraText);
        keyword
    }

    /// `(A,B)`. Make drops the blanks next to the comma, but not those next to the brackets.
    fn bracketed_sides(&mut self) -> Option<()> {
        self.bytes.get(self.at).filter(|&&byte| byte == b'(')?;
        let comma = outside_parentheses(self.bytes, self.at + 1, b',')?;
        let close = outside_parentheses(self.bytes, comma + 1, b')')?;
        self.bump(SyntaxKind::Open);
        self.text(scan::skip_back(self.bytes, self.at..comma, scan::is_blank));
        self.token(SyntaxKind::Whitespace, comma);
        self.bump(SyntaxKind::Comma);
        self.spaces();
        self.text(close);
        self.bump(SyntaxKind::Close);
        Some(())
    }

    /// `"A" 'B'`, with either kind of quote.
    fn quoted_sides(&mut self) -> Option<()> {
        let first = closing_quote(self.bytes, self.at)?;
        let second = closing_quote(self.bytes, scan::skip(self.bytes, first + 1, scan::is_space))?;
        for close in [first, second] {
            self.spaces();
            self.bump(SyntaxKind::Open);
            self.text(close);
            self.bump(SyntaxKind::Close);
        }
        Some(())
    }
}

fn outside_parentheses(text: &[u8], start: usize, stop: u8) -> Option<usize> {
    let mut depth = 0_isize;
    for (at, &byte) in text.iter().enumerate().skip(start) {
        if byte == stop && depth <= 0 {
            return Some(at);
        }
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
    }
    None
}

fn closing_quote(text: &[u8], open: usize) -> Option<usize> {
    let [quote @ (b'"' | b'\''), rest @ ..] = &text[open..] else { return None };
    Some(open + 1 + memchr::memchr(*quote, rest)?)
}
