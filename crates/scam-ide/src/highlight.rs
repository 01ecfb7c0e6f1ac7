//! What each symbol of a file is, for an editor to colour it.
//!
//! Strings, numbers and comments are left out: a grammar finds those without the compiler.

use std::{ops::Range, path::Path};

use rustc_hash::FxHashMap;
use scam_build::with_large_stack;
use scam_db::parse;
use scam_expand::{Intrinsic, intrinsics};
use scam_report::Error;
use scam_syntax::{Form, FormKind, TextRange, TextSize};

use crate::{
    Analysis, ReferenceKind, SymbolKind, describe,
    references::{Occurrence, occurrences_in},
};

/// A symbol, and the part that it plays.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// Its bytes, without any `?`, `...` or `=` in front of a name. They are on one line.
    pub range: Range<usize>,
    /// What it is.
    pub kind: HighlightKind,
    /// A name is bound or declared here.
    pub is_definition: bool,
}

/// The part that a symbol plays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum HighlightKind {
    /// It names something of this kind. The `else` of a `cond` counts as a special form.
    Name(SymbolKind),
    /// Such as `&public`.
    Flag,
    /// It is a key of a dictionary, and stands for itself.
    Key,
}

impl Analysis<'_> {
    /// The symbols of a file whose meaning is known, in the order of the text. A makefile has none.
    pub fn highlights(&self, path: &Path) -> Result<Vec<Highlight>, Error> {
        if self.workspace.is_makefile(path) {
            return Ok(Vec::new());
        }
        with_large_stack(|| {
            let (db, module) = (self.db, self.analyzed(path)?);
            let mut names = FxHashMap::default();
            for occurrence in occurrences_in(db, module, |_, _| true).filter(|it| !it.is_generated)
            {
                names.entry(occurrence.range.end()).or_insert(occurrence);
            }
            let intrinsics = intrinsics(module.edition(db)).collect();
            let mut highlighter = Highlighter { names, intrinsics, found: Vec::new() };
            highlighter.forms(&parse(db, module).forms());
            Ok(highlighter.found)
        })
    }
}

struct Highlighter<'db> {
    /// The names that the expander has resolved, by where they end: one may start after a prefix.
    names: FxHashMap<TextSize, Occurrence<'db>>,
    intrinsics: FxHashMap<&'static str, Intrinsic>,
    found: Vec<Highlight>,
}

impl Highlighter<'_> {
    fn forms(&mut self, forms: &[Form]) {
        for form in forms {
            self.form(form, false);
        }
    }

    fn form(&mut self, form: &Form, is_head: bool) {
        match &form.kind {
            FormKind::Symbol(name) => self.symbol(name, form.range, is_head),
            FormKind::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.form(item, index == 0);
                }
            }
            FormKind::Vector(items) => self.forms(items),
            FormKind::Dictionary(pairs) => {
                for (key, value) in pairs {
                    match key.symbol() {
                        Some(name) if !name.starts_with('=') => {
                            self.add(key.range, HighlightKind::Key, false);
                        }
                        _ => self.form(key, false),
                    }
                    self.form(value, false);
                }
            }
            FormKind::Prefixed(_, inner) => self.form(inner, false),
            FormKind::Literal(_) | FormKind::Error => {}
        }
    }

    fn symbol(&mut self, name: &str, range: TextRange, is_head: bool) {
        if let Some(&Occurrence { bound, range, kind, .. }) = self.names.get(&range.end()) {
            let meaning = HighlightKind::Name(describe::kind(&bound.definition.meaning));
            return self.add(range, meaning, kind != ReferenceKind::Use);
        }
        let kind = match self.intrinsics.get(name) {
            Some(Intrinsic::Special(_)) if is_head => HighlightKind::Name(SymbolKind::SpecialForm),
            Some(Intrinsic::Builtin(_)) => HighlightKind::Name(SymbolKind::Builtin),
            Some(Intrinsic::Variable) => HighlightKind::Name(SymbolKind::Variable),
            None if is_head && name == "else" => HighlightKind::Name(SymbolKind::SpecialForm),
            None if name.starts_with('&') => HighlightKind::Flag,
            _ => return,
        };
        self.add(range, kind, false);
    }

    fn add(&mut self, range: TextRange, kind: HighlightKind, is_definition: bool) {
        self.found.push(Highlight { range: range.into(), kind, is_definition });
    }
}
