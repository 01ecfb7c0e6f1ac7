//! From a name in a makefile to a [`Symbol`], with its signature as Make would write it.

use scam_db::File;
use scam_make_index::{Definition, Target, UseKind, parse};
use scam_make_syntax::{
    TextRange,
    ast::{AstNode, Operator, Statement},
};
use scam_syntax::Edition;

use super::{Makefile, Named};
use crate::{Symbol, SymbolKind, Visibility, intrinsics};

/// How many characters of an assignment or a rule its signature shows.
const MAX_SIGNATURE: usize = 200;

impl Makefile<'_> {
    /// What the file defines, in the order of the text. A variable is listed where it is first assigned.
    pub(crate) fn document_symbols(&self) -> Vec<Symbol> {
        let mut seen = rustc_hash::FxHashSet::default();
        let variables = self
            .index
            .definitions
            .iter()
            .filter(|it| !it.range.is_empty() && seen.insert(&it.name));
        let mut symbols: Vec<_> = variables.map(|it| self.variable(self.file, it)).collect();
        let targets = self.index.targets.iter().filter(|it| !it.is_prerequisite && !is_special(it));
        symbols.extend(targets.map(|target| self.target(self.file, target)));
        symbols.sort_by_key(|symbol| symbol.location.as_ref().map(|it| it.range.start));
        symbols
    }

    pub(super) fn describe(&self, named: Named<'_>) -> Option<Symbol> {
        match named {
            Named::Variable(name) => self.describe_variable(name),
            Named::Builtin(name) => Some(builtin(name)),
            Named::Target(name) => {
                let rules = self.targets().filter(|(_, it)| !it.is_prerequisite && fits(it, name));
                // The best is a rule for this very name, with a recipe, in this file.
                let rank = |(file, it): &(File, &Target)| {
                    (it.name != name, !it.has_recipe, *file != self.file)
                };
                rules.min_by_key(rank).map(|(file, target)| self.target(file, target))
            }
        }
    }

    fn describe_variable(&self, name: &str) -> Option<Symbol> {
        if let Some((library, source)) = self.family.offered(name) {
            let mut symbol = self.analysis.describe(self.bound(source));
            let library = self.analysis.workspace.shown_path(library.file);
            symbol.make_name = Some(name.into());
            symbol.imported_from = Some(library.display().to_string());
            if symbol.kind == SymbolKind::Function {
                let parameters = std::mem::take(&mut symbol.parameters);
                set_call(&mut symbol, parameters);
            }
            return Some(symbol);
        }
        // The best is the first that gives it a value for all targets, in this file if there is one.
        let rank = |(file, it): &(File, &Definition)| {
            (it.is_target_specific, it.operator == Operator::Append, *file != self.file)
        };
        let in_libraries =
            || self.family.libraries.iter().find_map(|it| Some((it.file, it.definition(name)?)));
        match self.family.definitions(name).min_by_key(rank).or_else(in_libraries) {
            Some((file, definition)) => Some(self.variable(file, definition)),
            None => self.bound_variable(name),
        }
    }

    /// A variable that only a loop or an `eval` gives a value.
    fn bound_variable(&self, name: &str) -> Option<Symbol> {
        let binders = self
            .family
            .uses(name)
            .filter(|(_, it)| matches!(it.kind, UseKind::Assign | UseKind::Bind));
        let (file, binder) = binders.min_by_key(|(file, _)| *file != self.file)?;
        let visibility =
            if binder.kind == UseKind::Bind { Visibility::Local } else { Visibility::Public };
        let mut symbol = Symbol::new(name, SymbolKind::Variable, visibility);
        symbol.location = Some(self.location(file, binder.range));
        Some(symbol)
    }

    fn variable(&self, file: File, definition: &Definition) -> Symbol {
        let mut symbol =
            self.symbol(file, SymbolKind::Variable, definition.range, definition.extent);
        symbol.make_name = Some(symbol.name.clone());
        if definition.is_function() {
            symbol.kind = SymbolKind::Function;
            let numbers = 1..=definition.value.parameter_count();
            set_call(&mut symbol, numbers.map(|number| format!("$({number})")).collect());
        }
        symbol
    }

    fn target(&self, file: File, target: &Target) -> Symbol {
        self.symbol(file, SymbolKind::Target, target.range, target.extent)
    }

    /// The name at `range`, whose signature is the statement at `extent`.
    fn symbol(&self, file: File, kind: SymbolKind, range: TextRange, extent: TextRange) -> Symbol {
        let (db, text) = (self.analysis.db, file.text(self.analysis.db));
        let mut symbol = Symbol::new(&text[range], kind, Visibility::Public);
        symbol.signature = text[extent].chars().take(MAX_SIGNATURE).collect();
        if symbol.signature.len() < text[extent].len() {
            symbol.signature += " ...";
        }
        symbol.location = Some(self.location(file, range));
        symbol.extent = Some(self.location(file, extent));

        let around = parse(db, file).syntax().covering_element(extent).ancestors();
        let statement = around.filter_map(Statement::cast).next();
        let comments = statement.map(|statement| statement.comments_above()).unwrap_or_default();
        let lines = comments.iter().map(|it| it.text().trim_start_matches('#').trim_end());
        let lines: Vec<_> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        symbol.doc = Some(lines.join("\n").trim().to_owned()).filter(|doc| !doc.is_empty());
        symbol
    }
}

fn set_call(symbol: &mut Symbol, parameters: Vec<String>) {
    let arguments: String = parameters.iter().flat_map(|parameter| [",", parameter]).collect();
    symbol.signature = format!("$(call {}{arguments})", symbol.name);
    symbol.parameters = parameters;
}

fn builtin(name: &str) -> Symbol {
    let mut symbol = Symbol::new(name, SymbolKind::Builtin, Visibility::Intrinsic);
    // Edition 1 has most of Make's functions as they are, and two of them after a dot.
    let mut spellings = [format!(".{name}"), name.into()].into_iter();
    let shared = spellings.find_map(|spelling| intrinsics::find(Edition::One, &spelling));
    let own = |parameters: &[&str], doc: &str| {
        (parameters.iter().map(|it| it.to_string()).collect(), Some(doc.to_owned()))
    };
    (symbol.parameters, symbol.doc) = match name {
        "file" => own(
            &["OP FILE", "?TEXT"],
            "Reads FILE with `<`, or writes TEXT to it with `>` or `>>`.",
        ),
        "foreach" => own(
            &["NAME", "LIST", "TEXT"],
            "Expands TEXT for each word of LIST, with NAME bound to it.",
        ),
        "intcmp" => {
            own(&["LEFT", "RIGHT", "?LESS", "?EQUAL", "?GREATER"], "Compares two integers.")
        }
        "let" => {
            own(&["NAMES", "LIST", "TEXT"], "Expands TEXT with NAMES bound to the words of LIST.")
        }
        _ => shared.map(|it| (it.parameters, it.doc)).unwrap_or_default(),
    };
    symbol.signature = format!("$({name} {})", symbol.parameters.join(","));
    symbol
}

/// Whether a rule for `target` makes `name`. A lone `%` would say nothing about it.
fn fits(target: &Target, name: &str) -> bool {
    let ends = target.name.split_once('%').filter(|_| target.name != "%");
    target.name == name
        || ends.is_some_and(|(start, end)| {
            name.strip_prefix(start).is_some_and(|it| it.ends_with(end))
        })
}

/// Whether it is like `.PHONY`.
fn is_special(target: &Target) -> bool {
    target
        .name
        .strip_prefix('.')
        .is_some_and(|rest| rest.chars().all(|c| c.is_ascii_uppercase() || c == '_'))
}
