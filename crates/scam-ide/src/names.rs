//! Lists of names: those in scope at a place, and those that a module defines or exports.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use scam_build::{Database, with_large_stack};
use scam_db::{Contents, Module, parse};
use scam_expand::{Definition, ExpandDb, Meaning, Origin, expand};
use scam_modules::bundled;
use scam_report::{Error, serialize_path};
use scam_syntax::{Edition, TextRange, TextSize};
use serde::Serialize;

use crate::{Analysis, Symbol, bound::Bound, intrinsics};

/// What a module offers to those that require it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ModuleSummary {
    /// Its path: absolute, or from the project's root.
    #[serde(serialize_with = "serialize_path")]
    pub path: PathBuf,
    /// The edition that it is written in.
    pub edition: Edition,
    /// The `;;` comment that its file opens with, unless that stands directly above a definition.
    pub doc: Option<String>,
    /// Its exports, in the order of the text. What it passes on from another file stands where the `require` does,
    /// in that file's order.
    pub exports: Vec<Symbol>,
}

impl Analysis<'_> {
    /// Every name that code at `offset` could use: the newest binding first, so locals before
    /// imports, and at the end the special forms and builtins.
    pub fn environment_at(&self, path: &Path, offset: usize) -> Result<Vec<Symbol>, Error> {
        with_large_stack(|| {
            let (module, offset) = self.analyzed_at(path, offset)?;
            let visible = visible_at(self.db, module, offset);
            let taken: FxHashSet<&str> = visible.iter().map(|it| &*it.definition.name).collect();
            let mut provided = self.intrinsics(module.edition(self.db));
            provided.retain(|symbol| !taken.contains(&*symbol.name));
            Ok(visible.iter().map(|&it| self.describe(it)).chain(provided).collect())
        })
    }

    /// The exports and the opening comment of a file.
    pub fn module_summary(&self, path: &Path) -> Result<ModuleSummary, Error> {
        with_large_stack(|| {
            let (db, module) = (self.db, self.analyzed(path)?);
            let names = expand(db, module).interface.exports.iter().map(|it| &it.name);
            let mut exports: Vec<_> = names.map(|name| (order(db, module, name), name)).collect();
            exports.sort();
            let exports = exports.iter().filter_map(|(_, it)| self.describe_export(module, it));
            Ok(ModuleSummary {
                path: self.workspace.shown_path(module.file(db)),
                edition: module.edition(db),
                doc: scam_syntax::comments::opening(module.file(db).text(db)),
                exports: exports.collect(),
            })
        })
    }

    /// What a file defines with `define`, `declare`, `defmacro` and `data`, at any depth, in the order
    /// of the text. A `declare` is left out if the file also has the `define`.
    pub fn document_symbols(&self, path: &Path) -> Result<Vec<Symbol>, Error> {
        if let Some(answer) = self.ask_makefile(path, |makefile| Ok(makefile.document_symbols())) {
            return answer;
        }
        with_large_stack(|| {
            let module = self.analyzed(path)?;
            Ok(self.symbols_where(module, |_| true))
        })
    }

    /// The top-level definitions of the project's files whose names `matches`
    /// accepts.
    pub fn find_symbols(&self, matches: impl Fn(&str) -> bool) -> Result<Vec<Symbol>, Error> {
        with_large_stack(|| {
            let modules = self.workspace.survey().modules();
            self.expand_from_below(&modules)?;
            let keep = |it: &Definition| it.top_level && matches(&it.name);
            Ok(modules.iter().flat_map(|&module| self.symbols_where(module, keep)).collect())
        })
    }

    /// The names that `require` finds in the bundled library, sorted.
    pub fn bundled_names(&self) -> Vec<String> {
        self.db.bundled_names().into_iter().map(String::from).collect()
    }

    /// The path of the bundled module that a program of `edition` gets by `name`. It can be asked
    /// about like any other file.
    pub fn bundled_module(&self, name: &str, edition: Edition) -> Option<PathBuf> {
        Some(bundled::find(self.db, name, edition)?.path(self.db).to_owned())
    }

    /// The path of the bundled module whose exports need no `require`.
    pub fn prelude(&self, edition: Edition) -> Option<PathBuf> {
        Some(bundled::prelude(self.db, edition)?.path(self.db).to_owned())
    }

    /// The special forms and builtins of an edition, sorted by name.
    pub fn intrinsics(&self, edition: Edition) -> Vec<Symbol> {
        let mut symbols: Vec<_> = intrinsics::all(edition).collect();
        symbols.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        symbols
    }

    pub(crate) fn describe_export(&self, module: Module, name: &str) -> Option<Symbol> {
        let db = self.db;
        let mut symbol = match module.file(db).contents(db) {
            // An object has no index, so it is described as its requirer would see it.
            Contents::Object(object) => {
                let definition = &Definition {
                    name: name.into(),
                    meaning: Meaning::Item(object.interface.get(name)?.clone()),
                    origin: Origin::Import { module, name: name.into() },
                    scope: TextRange::default(),
                    top_level: true,
                    exported: true,
                    is_declaration: false,
                };
                self.describe(Bound { module, definition })
            }
            _ => self.describe(Bound::top_level(db, module, name)?),
        };
        symbol.imported_from = None;
        Some(symbol)
    }

    fn symbols_where(&self, module: Module, keep: impl Fn(&Definition) -> bool) -> Vec<Symbol> {
        let db = self.db;
        let mut own: Vec<_> = Bound::all(db, module).filter(|it| it.place().is_some()).collect();
        let defined: FxHashSet<_> =
            own.iter().filter(|it| !it.is_declaration()).filter_map(|it| it.global()).collect();
        own.retain(|it| {
            let is_redundant =
                it.is_declaration() && it.global().is_some_and(|it| defined.contains(it));
            it.is_item() && !it.is_hidden() && !is_redundant && keep(it.definition)
        });
        own.sort_by_key(|it| it.place().map(|(name, _)| name.start()));
        own.dedup_by_key(|it| (it.place(), &it.definition.name));
        own.into_iter().map(|it| self.describe(it)).collect()
    }
}

/// The bindings that are in scope at `offset`, newest first.
pub(crate) fn visible_at(db: &Database, module: Module, offset: TextSize) -> Vec<Bound<'_>> {
    // A scope reaches to the very end of its form only while the closing bracket is missing.
    let just_closed = parse(db, module).tree().token_at_offset(offset).left_biased();
    let just_closed = just_closed
        .filter(|token| token.kind().is_closing() && token.text_range().end() == offset)
        .and_then(|token| Some(token.parent()?.text_range()));
    let is_in_scope = |Definition { scope, top_level, .. }: &Definition| {
        scope.contains_inclusive(offset)
            && (*top_level || just_closed.is_none_or(|form| !form.contains(scope.start())))
    };
    let mut seen = FxHashSet::default();
    let bindings = Bound::all(db, module).rev().filter(|it| !it.is_hidden());
    bindings.filter(|it| is_in_scope(it.definition) && seen.insert(&it.definition.name)).collect()
}

/// Where each module on the way to the definition of an export binds it.
fn order(db: &Database, module: Module, name: &str) -> Vec<TextSize> {
    let way = std::iter::successors(Bound::top_level(db, module, name), |it| {
        let Origin::Import { module, name } = &it.definition.origin else { return None };
        Bound::top_level(db, *module, name)
    });
    way.map(|it| it.place().map_or(it.definition.scope.start(), |(name, _)| name.start())).collect()
}
