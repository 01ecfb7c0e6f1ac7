//! Help while typing in a makefile: which names could stand here, and which call this is an argument of.

use rustc_hash::FxHashSet;
use scam_make_index::{ANY, parse};
use scam_make_syntax::{
    Builtin, SyntaxKind, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
};
use scam_report::Error;

use super::{Makefile, Named};
use crate::{CallSite, Completions, SymbolKind, typing::parameter_for};

/// How many names are offered. More would not be read, and typing narrows them down.
const MAX_NAMES: usize = 300;

impl<'a> Makefile<'a> {
    pub(crate) fn completions(&self, offset: usize) -> Result<Option<Completions>, Error> {
        let end = self.offset(offset)?;
        let token = self.token_before(end);
        if token.as_ref().is_some_and(|token| token.kind() == SyntaxKind::Comment) {
            return Ok(None);
        }
        let is_in_name = |c: char| !c.is_whitespace() && !"$(){},:=|#".contains(c);
        let before = self.text()[..offset].trim_end_matches(is_in_name);
        let typed = &self.text()[before.len()..offset];
        let Some(names) = self.candidates(before, token, end) else { return Ok(None) };

        let (lower, mut seen) = (typed.to_lowercase(), FxHashSet::default());
        let is_wanted =
            |&(Named::Variable(name) | Named::Target(name) | Named::Builtin(name)): &Named<'a>| {
                !name.contains(ANY) && name.to_lowercase().contains(&lower) && seen.insert(name)
            };
        let symbols = names.into_iter().filter(is_wanted).filter_map(|named| self.describe(named));
        let mut visible: Vec<_> = symbols.take(MAX_NAMES).collect();
        if before.trim_end().ends_with("call") {
            visible.sort_by_key(|symbol| symbol.kind != SymbolKind::Function);
        }
        let typed = self.location(self.file, TextRange::new(TextSize::of(before), end));
        Ok(Some(Completions { typed, visible, importable: Vec::new() }))
    }

    /// The innermost call around `offset` of a function or a builtin.
    pub(crate) fn call_at(&self, offset: usize) -> Result<Option<CallSite>, Error> {
        let offset = self.offset(offset)?;
        let Some(token) = self.token_before(offset) else { return Ok(None) };
        let around = token.parent_ancestors().skip(usize::from(token.kind() == SyntaxKind::Close));
        Ok(around.filter_map(ast::Call::cast).find_map(|call| {
            let commas = call.commas().filter(|comma| comma.text_range().start() < offset).count();
            let (callee, argument) = match (call.name(), commas) {
                ("call", 1..) => {
                    let name = call.arguments().next()?.literal()?;
                    (self.describe(Named::Variable(name.trim()))?, commas - 1)
                }
                (builtin, _) => (self.describe(Named::Builtin(builtin))?, commas),
            };
            let parameter = parameter_for(&callee, argument);
            (!callee.parameters.is_empty()).then_some(CallSite { callee, parameter })
        }))
    }

    /// What could be named after the text `before`, the likeliest first.
    fn candidates(
        &self,
        before: &str,
        token: Option<SyntaxToken>,
        end: TextSize,
    ) -> Option<Vec<Named<'a>>> {
        let exports = self.family.libraries.iter().flat_map(|library| library.offered_names());
        let others = self.family.indexes().flat_map(|(_, index)| &index.definitions);
        let definitions = self.index.definitions.iter().chain(others).map(|it| it.name.as_str());
        let variables = exports.chain(definitions).map(Named::Variable);

        let line = before.rsplit('\n').next().unwrap_or_default();
        let opens = |text: &str| {
            let dollars =
                text.strip_suffix(['(', '{']).map(|it| it.len() - it.trim_end_matches('$').len());
            dollars.is_some_and(|count| count % 2 == 1)
        };
        let follows = |word| {
            line.ends_with([' ', '\t']) && line.trim_end().strip_suffix(word).is_some_and(opens)
        };
        let is_directive =
            matches!(line.trim(), "ifdef" | "ifndef" | "export" | "unexport" | "undefine");
        if opens(line) {
            Some(variables.chain(Builtin::ALL.iter().map(|it| Named::Builtin(it.name))).collect())
        } else if is_directive || ["call", "value", "origin", "flavor"].into_iter().any(follows) {
            Some(variables.collect())
        } else {
            let mut around = token?.parent_ancestors().filter_map(ast::Statement::cast);
            let ast::Statement::Rule(rule) = around.next()? else { return None };
            let targets =
                self.targets().filter(|(_, it)| !it.is_prerequisite && !it.name.contains('%'));
            let names =
                targets.map(|(_, it)| it.name.as_str()).filter(|name| !name.starts_with('.'));
            (rule.separator().text_range().end() <= end).then(|| names.map(Named::Target).collect())
        }
    }

    fn token_before(&self, offset: TextSize) -> Option<SyntaxToken> {
        parse(self.analysis.db, self.file).syntax().token_at_offset(offset).left_biased()
    }
}
