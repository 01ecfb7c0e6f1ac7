//! Assignments, `define` and `undefine`.

use std::ops::Range;

use super::{
    Parser,
    cursor::Cursor,
    line::{self, Edit, Line},
};
use crate::{
    SyntaxErrorKind, SyntaxKind,
    scan::{self, Action, Change},
};

impl<'a> Parser<'a> {
    pub(super) fn change(&mut self, line: &Line<'a>, change: &Change, end: usize) {
        let mut cursor = Cursor::new(&mut self.tree, line);
        cursor.spaces();
        match &change.action {
            Action::Assign { operator } => {
                cursor.assignment(change.start, operator.clone(), end);
                if line.text[change.start..operator.start].trim_end() == ".RECIPEPREFIX" {
                    self.set_recipe_prefix(&line.text[operator.start..]);
                }
            }
            Action::Undefine => {
                cursor.tree.start_node(SyntaxKind::Undefine);
                cursor.modifiers(change.start);
                let keyword = cursor.keyword();
                cursor.name(line.text.len(), keyword);
                cursor.finish(end);
                self.tree.finish_node();
            }
            Action::Define => {
                cursor.tree.start_node(SyntaxKind::Define);
                cursor.modifiers(change.start);
                let keyword = cursor.keyword();
                let operator = scan::operator(line.bytes(), cursor.at);
                let operator = operator.unwrap_or(line.text.len()..line.text.len());
                cursor.name(operator.start, keyword.clone());
                cursor.token(SyntaxKind::Operator, operator.end);
                cursor.reject_rest(SyntaxErrorKind::ExtraText);
                cursor.finish(end);
                self.newline();
                self.define_body(keyword);
                self.tree.finish_node();
            }
        }
    }

    /// `assignment` is the operator and the value.
    fn set_recipe_prefix(&mut self, assignment: &str) {
        let Some((operator, value)) = assignment.split_once('=') else { return };
        self.recipe_prefix = match (operator, value.trim_ascii_start().chars().next()) {
            ("?", _) => self.recipe_prefix,
            // Before Make 4.3, appending nothing made it a space.
            ("+", None) | ("!", _) | (_, Some('$')) => None,
            (_, first) => first.or(Some('\t')),
        };
    }

    /// Reads the value of a `define`, and its `endef`.
    fn define_body(&mut self, keyword: Range<usize>) {
        let source = self.source;
        let mut body = self.tree.at..self.tree.at;
        let mut edits = Vec::new();
        let mut start = body.start;
        let mut depth = 1;
        let endef = loop {
            if start == source.len() {
                break None;
            }
            let newline = line::line_end(source, start);
            let range = start..newline.start;
            let mut line =
                Line::new(source, range.clone(), line::continuations(source, range.clone()));
            let is_recipe = line.text.starts_with(self.recipe_prefix.unwrap_or('\t'));
            if !is_recipe && starts_with_keyword(&line, "define") {
                depth += 1;
            } else if !is_recipe && starts_with_keyword(&line, "endef") {
                // Make cuts the comment off even a nested `endef`.
                line = Line::until(source, range.clone(), b"#");
                depth -= 1;
                if depth == 0 {
                    break Some((line, range.end));
                }
                if line.source.end < range.end {
                    let source = line.source.end..range.end;
                    line.edits.push(Edit { source, kind: SyntaxKind::Comment });
                }
            }
            if body.end < start {
                edits.push(Edit { source: body.end..start, kind: SyntaxKind::Newline });
            }
            edits.append(&mut line.edits);
            body.end = range.end;
            start = newline.end;
        };

        let body = Line::new(source, body, edits);
        let mut cursor = Cursor::new(&mut self.tree, &body);
        cursor.text(body.text.len());
        cursor.finish(body.source.end);
        self.tree.token(SyntaxKind::Newline, start);
        match endef {
            Some((line, end)) => Cursor::new(&mut self.tree, &line).closing_keyword(end),
            None => self.tree.error(SyntaxErrorKind::MissingEndef, keyword),
        }
    }
}

impl Cursor<'_, '_> {
    /// The rest of the line, as an assignment whose name is at `start`.
    pub(super) fn assignment(&mut self, start: usize, operator: Range<usize>, end: usize) {
        self.tree.start_node(SyntaxKind::Assignment);
        self.modifiers(start);
        let here = self.tree.at..self.tree.at + operator.len();
        self.name(operator.start, here);
        self.token(SyntaxKind::Operator, operator.end);
        self.spaces();
        self.text(self.bytes.len());
        self.finish(end);
        self.tree.finish_node();
    }

    /// A line that should hold only `endef` or `endif`.
    pub(super) fn closing_keyword(&mut self, end: usize) {
        self.spaces();
        self.keyword();
        self.reject_rest(SyntaxErrorKind::ExtraText);
        self.finish(end);
    }

    fn modifiers(&mut self, end: usize) {
        while self.at < end {
            self.keyword();
        }
    }

    /// If the name is empty, the error is at `culprit` in the source.
    fn name(&mut self, end: usize, culprit: Range<usize>) {
        if self.at == end {
            self.tree.error(SyntaxErrorKind::EmptyName, culprit);
        }
        self.trimmed_text(end);
    }
}

fn starts_with_keyword(line: &Line<'_>, keyword: &str) -> bool {
    let start = scan::skip(line.bytes(), 0, scan::is_space);
    let rest = line.text[start..].strip_prefix(keyword);
    rest.is_some_and(|rest| rest.bytes().next().is_none_or(scan::is_blank))
}
