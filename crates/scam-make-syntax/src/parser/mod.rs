//! Reads a makefile a line at a time, in the order of Make's own tests: a line of a recipe, a change to
//! a variable, a directive, and last a rule.

mod conditional;
mod cursor;
mod line;
mod rule;
mod text;
mod variable;

use std::ops::Range;

use rowan::{GreenNode, ast::AstNode};

use self::{
    conditional::OpenConditional,
    cursor::{Cursor, Tree},
    line::Line,
    rule::InRule,
};
use crate::{SyntaxError, SyntaxErrorKind, SyntaxKind, SyntaxNode, ast, scan};

/// How deeply conditionals may nest, and how deeply references may. What is deeper stays in the tree
/// as plain tokens, so code that walks a tree may recurse.
pub const MAX_NESTING: usize = 200;

/// A tree and its errors. It is cheap to compare, and may be sent to another thread.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn makefile(&self) -> ast::Makefile {
        ast::Makefile::cast(self.syntax()).expect("the root is a makefile")
    }

    /// In the order of the text.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }
}

pub fn parse(source: &str) -> Parse {
    let mut parser = Parser {
        source,
        tree: Tree::new(source),
        conditionals: Vec::new(),
        too_deep: 0,
        in_rule: InRule::No,
        recipe_prefix: Some('\t'),
    };
    parser.tree.start_node(SyntaxKind::Makefile);
    if source.starts_with('\u{feff}') {
        parser.tree.token(SyntaxKind::ByteOrderMark, '\u{feff}'.len_utf8());
    }
    while parser.tree.at < source.len() {
        parser.line(parser.tree.at..line::line_end(source, parser.tree.at).start);
        parser.newline();
    }
    parser.close_conditionals();
    parser.tree.finish_node();
    parser.tree.finish()
}

/// Parses text that is logical already, such as the value of a variable.
pub fn parse_text(text: &str) -> (ast::Text, Vec<SyntaxError>) {
    let mut tree = Tree::new(text);
    Cursor::new(&mut tree, &Line::new(text, 0..text.len(), Vec::new())).text(text.len());
    let parse = tree.finish();
    (ast::Text::cast(parse.syntax()).expect("the root is a text"), parse.errors)
}

struct Parser<'a> {
    source: &'a str,
    tree: Tree<'a>,
    /// Innermost last.
    conditionals: Vec<OpenConditional>,
    /// How many conditionals are open beyond [`MAX_NESTING`].
    too_deep: usize,
    in_rule: InRule,
    /// `None` if `.RECIPEPREFIX` is computed.
    recipe_prefix: Option<char>,
}

impl<'a> Parser<'a> {
    fn newline(&mut self) {
        self.tree.token(SyntaxKind::Newline, line::line_end(self.source, self.tree.at).end);
    }

    fn line(&mut self, range: Range<usize>) {
        let prefix = self.recipe_prefix_of(range.clone());
        if let Some(prefix) = prefix
            && self.in_rule == InRule::Yes
        {
            return self.recipe_line(range, prefix);
        }
        let line = Line::until(self.source, range.clone(), b"#");
        if let Some(prefix) = prefix
            && self.is_recipe(&line)
        {
            return self.recipe_line(range, prefix);
        }
        if let Some(change) = scan::change(line.bytes(), 0) {
            self.in_rule = InRule::No;
            return self.change(&line, &change, range.end);
        }
        match line.bytes()[scan::word(line.bytes(), 0)].as_ref() {
            b"" => Cursor::new(&mut self.tree, &line).finish(range.end),
            b"else" => self.otherwise(&line, range.end),
            b"endif" => self.endif(&line, range.end),
            b"endef" if !line.text.contains([':', '$']) => {
                self.reject(&line, SyntaxErrorKind::Unmatched("endef"), range.end);
            }
            keyword if conditional::is_test(keyword) => self.conditional(&line, range.end),
            _ => match directive(&line) {
                Some(kind) => self.directive(kind, &line, range.end),
                None => self.rule(range),
            },
        }
    }

    /// A keyword, and text for Make to expand.
    fn directive(&mut self, kind: SyntaxKind, line: &Line<'a>, end: usize) {
        self.in_rule = InRule::No;
        let mut cursor = Cursor::new(&mut self.tree, line);
        cursor.spaces();
        cursor.tree.start_node(kind);
        cursor.keyword();
        cursor.trimmed_text(line.text.len());
        cursor.finish(end);
        self.tree.finish_node();
    }

    fn reject(&mut self, line: &Line<'a>, error: SyntaxErrorKind, end: usize) {
        let mut cursor = Cursor::new(&mut self.tree, line);
        cursor.reject_rest(error);
        cursor.finish(end);
    }
}

/// The kind of a line that is one of the directives which take only text.
fn directive(line: &Line<'_>) -> Option<SyntaxKind> {
    let bytes = line.bytes();
    let keyword = scan::word(bytes, 0);
    let is_target = bytes[scan::word(bytes, keyword.end)].starts_with(b":");
    match &bytes[keyword] {
        b"include" | b"-include" | b"sinclude" => Some(SyntaxKind::Include),
        b"export" | b"unexport" => Some(SyntaxKind::Export),
        b"vpath" => Some(SyntaxKind::Vpath),
        b"load" | b"-load" if !is_target => Some(SyntaxKind::Load),
        _ => None,
    }
}
