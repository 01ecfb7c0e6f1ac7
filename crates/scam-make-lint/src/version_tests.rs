//! Finds whether text is reached only after a test of Make's version or features.

use rustc_hash::FxHashSet;
use scam_db::{File, Span};
use scam_make_index::{Owner, Piece, Text, parse};
use scam_make_syntax::{
    SyntaxNode,
    ast::{self, AstNode, Test},
};

use crate::linted::Linted;

const VERSION_VARIABLES: [&str; 2] = ["MAKE_VERSION", ".FEATURES"];

/// How many variables and files one search looks into.
const MAX_STEPS: usize = 200;

pub(crate) fn is_guarded(linted: &Linted<'_, '_>, span: Span) -> bool {
    Search { linted, names: FxHashSet::default(), steps: 0 }.is_guarded(span)
}

struct Search<'a, 'b, 'db> {
    linted: &'a Linted<'b, 'db>,
    /// The variables that are being looked into, or have been to no end.
    names: FxHashSet<String>,
    steps: usize,
}

impl Search<'_, '_, '_> {
    fn is_guarded(&mut self, span: Span) -> bool {
        self.steps += 1;
        self.steps < MAX_STEPS
            && (self.is_in_test(span)
                || self.are_uses_guarded(span)
                || self.is_file_guarded(span.file))
    }

    fn is_in_test(&mut self, span: Span) -> bool {
        let tree = parse(self.linted.world.db, span.file).syntax();
        let tests = tree.covering_element(span.range).ancestors().flat_map(|node| tests(&node));
        tests.collect::<Vec<_>>().iter().any(|test| self.tells_version(test))
    }

    /// Whether `span` is in the value of a variable that is only expanded behind a test.
    fn are_uses_guarded(&mut self, span: Span) -> bool {
        let definitions = &scam_make_index::index(self.linted.world.db, span.file).definitions;
        let Some(number) = definitions.iter().position(|it| {
            !it.is_immediate()
                && it.extent.contains_range(span.range)
                && it.range.end() < span.range.start()
        }) else {
            return false;
        };
        let family = &self.linted.family;
        let is_elsewhere = |file, owner| file != span.file || owner != Owner::Value(number);
        let uses = family.uses(&definitions[number].name).filter(|(_, it)| it.kind.expands());
        let mut uses = uses.filter(|&(file, it)| is_elsewhere(file, it.owner)).peekable();
        uses.peek().is_some()
            && uses.all(|(file, it)| self.is_guarded(Span { file, range: it.range }))
    }

    fn is_file_guarded(&mut self, file: File) -> bool {
        let includes = self.linted.world.includes_around(file).filter(|it| it.1 == file);
        let mut includes = includes.peekable();
        includes.peek().is_some() && includes.all(|(span, _)| self.is_guarded(span))
    }

    fn tells_version(&mut self, text: &Text) -> bool {
        text.all_pieces().filter_map(Piece::variable).any(|name| self.holds_version(name))
    }

    fn holds_version(&mut self, name: String) -> bool {
        if VERSION_VARIABLES.contains(&&*name) {
            return true;
        }
        if self.names.len() >= MAX_STEPS || !self.names.insert(name.clone()) {
            return false;
        }
        let holds = self.linted.family.definitions(&name).any(|(file, definition)| {
            self.tells_version(&definition.value)
                || self.is_in_test(Span { file, range: definition.range })
        });
        if holds {
            self.names.remove(&name);
        }
        holds
    }
}

/// The texts that decide which parts of `node` count.
fn tests(node: &SyntaxNode) -> Vec<Text> {
    if let Some(call) = ast::Call::cast(node.clone()) {
        let count = match call.name() {
            "if" => 1,
            "and" | "or" => usize::MAX,
            _ => 0,
        };
        return call.arguments().take(count).map(|argument| Text::new(&argument)).collect();
    }
    let branches = ast::Conditional::cast(node.clone()).into_iter().flat_map(|it| it.branches());
    let texts = |test| match test {
        Test::Equal(left, right) => vec![Text::new(&left), Text::new(&right)],
        Test::Defined(name) => {
            let reference = Piece::Reference { name: Text::new(&name), substitution: None };
            vec![Text { pieces: vec![reference] }]
        }
    };
    branches.filter_map(|branch| branch.condition()?.test()).flat_map(texts).collect()
}
