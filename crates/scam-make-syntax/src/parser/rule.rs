//! Rules, recipes, target-specific variables, and lines that are only an expansion.

use std::ops::Range;

use super::{
    Parser, conditional,
    cursor::Cursor,
    line::{self, Line},
};
use crate::{
    SyntaxErrorKind, SyntaxKind,
    scan::{self, Action, Change},
};

/// Whether a rule is open, so that a line which starts with a tab belongs to its recipe.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum InRule {
    Yes,
    No,
    /// It depends on a condition, or on what a line expands to.
    Maybe,
}

impl InRule {
    /// The state after one of two branches.
    pub(super) fn or(self, other: InRule) -> InRule {
        if self == other { self } else { InRule::Maybe }
    }
}

impl<'a> Parser<'a> {
    /// The recipe prefix, if the line starts with it. People compute a prefix to make it a space.
    pub(super) fn recipe_prefix_of(&self, line: Range<usize>) -> Option<char> {
        let first = self.source[line].chars().next()?;
        let is_prefix = self.recipe_prefix.map_or(matches!(first, ' ' | '\t'), |it| it == first);
        is_prefix.then_some(first)
    }

    /// Judges a line that starts with the recipe prefix, where no rule is surely open. If one may be,
    /// what the shell could run counts as a recipe.
    pub(super) fn is_recipe(&self, line: &Line<'_>) -> bool {
        let bytes = line.bytes();
        let may_be_in_rule = self.in_rule == InRule::Maybe;
        if let Some(change) = scan::change(bytes, 0) {
            let Action::Assign { operator } = change.action else { return false };
            let touches_name = operator.start > 0 && !scan::is_space(bytes[operator.start - 1]);
            return may_be_in_rule && operator.len() == 1 && touches_name;
        }
        let keyword = &bytes[scan::word(bytes, 0)];
        let is_directive = matches!(keyword, b"" | b"else" | b"endif")
            || conditional::is_test(keyword)
            || super::directive(line).is_some();
        !is_directive && (may_be_in_rule || self.recipe_prefix.is_some())
    }

    pub(super) fn recipe_line(&mut self, range: Range<usize>, prefix: char) {
        if self.in_rule == InRule::No {
            self.tree.error(SyntaxErrorKind::RecipeWithoutRule, range.clone());
        }
        self.in_rule = if self.in_rule == InRule::Yes { InRule::Yes } else { InRule::Maybe };
        self.command(SyntaxKind::RecipePrefix, prefix, range.end);
    }

    /// A line of a recipe, which starts with `opener`: the prefix, or a `;`.
    fn command(&mut self, kind: SyntaxKind, opener: char, end: usize) {
        self.tree.start_node(SyntaxKind::RecipeLine);
        self.tree.token(kind, self.tree.at + opener.len_utf8());
        let line = Line::recipe(self.source, self.tree.at..end, self.recipe_prefix.unwrap_or('\t'));
        let mut cursor = Cursor::new(&mut self.tree, &line);
        cursor.text(line.text.len());
        cursor.finish(end);
        self.tree.finish_node();
    }

    /// Reads a line that is not an assignment or a directive.
    pub(super) fn rule(&mut self, range: Range<usize>) {
        let line = Line::until(self.source, range.clone(), b";#");
        let bytes = line.bytes();
        let separator = separator(bytes);
        if let Some(separator) = &separator
            && let Some(Change { start, action: Action::Assign { operator } }) =
                scan::change(bytes, separator.end)
        {
            return self.target_assignment(line, separator.clone(), start, operator, range.end);
        }
        if separator.is_none() && !bytes.contains(&b'$') {
            let line = Line::until(self.source, range.clone(), b"#");
            return self.reject(&line, self.missing_separator(&line), range.end);
        }

        let has_recipe = self.source[line.source.end..].starts_with(';');
        let mut cursor = Cursor::new(&mut self.tree, &line);
        cursor.spaces();
        if let Some(separator) = separator {
            self.in_rule = InRule::Yes;
            cursor.tree.start_node(SyntaxKind::Rule);
            cursor.targets(separator);
            cursor.prerequisites();
        } else {
            self.in_rule = InRule::Maybe;
            cursor.tree.start_node(SyntaxKind::Expansion);
            cursor.trimmed_text(bytes.len());
        }
        cursor.finish(if has_recipe { line.source.end } else { range.end });
        if has_recipe {
            self.command(SyntaxKind::Semicolon, ';', range.end);
        }
        self.tree.finish_node();
    }

    fn target_assignment(
        &mut self,
        mut line: Line<'a>,
        separator: Range<usize>,
        name: usize,
        operator: Range<usize>,
        end: usize,
    ) {
        self.in_rule = InRule::No;
        // Make took this for a recipe at first, so the value gets all of it, with any `#`.
        if self.source[line.source.end..].starts_with(';') {
            line.edits.extend(line::continuations(self.source, line.source.end..end));
            line = Line::new(self.source, line.source.start..end, line.edits);
        }
        let mut cursor = Cursor::new(&mut self.tree, &line);
        cursor.spaces();
        cursor.tree.start_node(SyntaxKind::TargetAssignment);
        cursor.targets(separator);
        cursor.spaces();
        cursor.assignment(name, operator, end);
        self.tree.finish_node();
    }

    fn missing_separator(&self, line: &Line<'_>) -> SyntaxErrorKind {
        let text = line.text.trim_start();
        if text.starts_with("ifeq(") || text.starts_with("ifneq(") {
            SyntaxErrorKind::ConditionWithoutBlank
        } else if self.in_rule == InRule::Yes && line.text.starts_with(' ') {
            SyntaxErrorKind::SpacesForTab
        } else {
            SyntaxErrorKind::MissingSeparator
        }
    }
}

impl Cursor<'_, '_> {
    fn targets(&mut self, separator: Range<usize>) {
        self.trimmed_text(separator.start);
        self.token(SyntaxKind::Separator, separator.end);
    }

    /// `PATTERN: NORMAL | ORDER-ONLY`, where the first and last parts are optional.
    fn prerequisites(&mut self) {
        for (stop, kind) in [(b':', SyntaxKind::Colon), (b'|', SyntaxKind::Pipe)] {
            if let Some(found) = scan::find_unescaped(self.bytes, self.at, stop) {
                self.trimmed_text(found);
                self.bump(kind);
            }
        }
        self.trimmed_text(self.bytes.len());
    }
}

fn separator(line: &[u8]) -> Option<Range<usize>> {
    let colon = scan::find_unescaped(line, 0, b':')?;
    let start = colon - usize::from(line[..colon].ends_with(b"&"));
    Some(start..colon + 1 + usize::from(line[colon..].starts_with(b"::")))
}
