//! From a name to its definition, and to everything else that means the same.
//!
//! A local, a macro or a constructor is known by the place that binds it. A global is known by its
//! Make name: all its declarations and definitions are one variable, in every module of a program.

use std::path::Path;

use rustc_hash::FxHashSet;
use scam_build::{Database, with_large_stack};
use scam_db::{File, Module, parse};
use scam_expand::expand;
use scam_ir::Name;
use scam_modules::{bundled, post_order};
use scam_report::{Error, Location};
use scam_syntax::{SyntaxKind, TextRange, TextSize};
use serde::Serialize;

use crate::{Analysis, Symbol, bound::Bound, intrinsics};

/// One place that means a certain definition.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reference {
    /// The name, without any `?`, `...` or `=` in front of it.
    pub location: Location,
    /// What is done with the name there.
    pub kind: ReferenceKind,
    /// An executable macro makes the name, and the location is that of its call or an argument.
    pub is_generated: bool,
}

/// What is done with a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ReferenceKind {
    /// It is bound.
    Definition,
    /// It is in a `declare`.
    Declaration,
    /// It is read, called or assigned.
    Use,
}

/// A [`Reference`] in the compiler's terms.
#[derive(Clone, Copy)]
pub(crate) struct Occurrence<'db> {
    pub(crate) bound: Bound<'db>,
    pub(crate) range: TextRange,
    pub(crate) kind: ReferenceKind,
    pub(crate) is_generated: bool,
}

/// What all the bindings of one thing have in common.
#[derive(PartialEq, Eq)]
pub(crate) enum Identity {
    Global(Name),
    Place(File, Option<TextRange>, Name),
}

impl Analysis<'_> {
    /// The name at or just before `offset`, and what it means there. [`Symbol::location`] is its
    /// definition.
    pub fn symbol_at(
        &self,
        path: &Path,
        offset: usize,
    ) -> Result<Option<(Location, Symbol)>, Error> {
        if let Some(answer) = self.ask_makefile(path, |makefile| makefile.symbol_at(offset)) {
            return answer;
        }
        with_large_stack(|| {
            let (db, (module, offset)) = (self.db, self.analyzed_at(path, offset)?);
            if let Some(Occurrence { bound, range, .. }) = occurrence_at(db, module, offset) {
                let symbol = self.describe_as(bound, self.definition_of(bound)?);
                return Ok(Some((self.location(module, range), symbol)));
            }
            let mut tokens = parse(db, module).tree().token_at_offset(offset);
            Ok(tokens.find(|token| token.kind() == SyntaxKind::Symbol).and_then(|token| {
                let name = module.syntax(db).reader.symbol(token.text());
                let symbol = intrinsics::find(module.edition(db), &name)?;
                Some((self.location(module, token.text_range()), symbol))
            }))
        })
    }

    /// Where the name at `offset` is defined; or, on the string of a `require`, the start of that
    /// module.
    pub fn definition(&self, path: &Path, offset: usize) -> Result<Option<Location>, Error> {
        if let Some(answer) = self.ask_makefile(path, |makefile| makefile.definition(offset)) {
            return answer;
        }
        with_large_stack(|| {
            if let Some((_, symbol)) = self.symbol_at(path, offset)? {
                return Ok(symbol.location);
            }
            let (module, offset) = self.analyzed_at(path, offset)?;
            let mut imports = expand(self.db, module).imports.iter();
            let import = imports.find(|import| import.range.contains(offset));
            Ok(import.map(|import| self.location(import.module, TextRange::default())))
        })
    }

    /// Every place that means what the name at `offset` means, sorted. It looks in the file, in the
    /// project's files, and in all that these require.
    pub fn references(&self, path: &Path, offset: usize) -> Result<Vec<Reference>, Error> {
        if let Some(answer) = self.ask_makefile(path, |makefile| makefile.references(offset)) {
            return answer;
        }
        with_large_stack(|| {
            let (module, offset) = self.analyzed_at(path, offset)?;
            let Some(start) = occurrence_at(self.db, module, offset) else { return Ok(vec![]) };
            self.references_to(start.bound)
        })
    }

    pub(crate) fn references_to(&self, bound: Bound<'_>) -> Result<Vec<Reference>, Error> {
        let reference = |it: Occurrence<'_>| Reference {
            location: self.location(it.bound.module, it.range),
            kind: it.kind,
            is_generated: it.is_generated,
        };
        let mut found = Vec::new();
        for twin in self.twins(bound)? {
            let modules = self.modules_that_share(twin)?;
            let places = occurrences(self.db, &modules, &Identity::of(self.db, twin));
            found.extend(places.into_iter().map(reference));
        }
        if let Some(users) = self.makefile_users(bound) {
            found.extend(users.places().into_iter().map(|span| Reference {
                location: self.workspace.locator(None).location(span),
                kind: ReferenceKind::Use,
                is_generated: false,
            }));
        }
        sort_references(&mut found);
        found.dedup();
        Ok(found)
    }

    /// `bound`, and its definition in each other module of the same file. A file of a package is one
    /// module when it is built alone and another for its users, with other globals.
    pub(crate) fn twins<'db>(&'db self, bound: Bound<'db>) -> Result<Vec<Bound<'db>>, Error> {
        let (db, source) = (self.db, bound.source(self.db));
        let mut others = self.workspace.survey().modules_of(source.module.file(db), db);
        others.retain(|other| other.package(db) != source.module.package(db));
        self.expand_from_below(&others)?;
        let is_same = |other: &Bound<'_>| {
            other.place() == source.place() && other.definition.name == source.definition.name
        };
        let twins = others.into_iter().filter_map(|module| Bound::all(db, module).find(is_same));
        Ok([bound].into_iter().chain(twins).collect())
    }

    /// Where `bound` comes from; but if that is a `declare`, the nearest `define` of its global.
    pub(crate) fn definition_of<'db>(&'db self, bound: Bound<'db>) -> Result<Bound<'db>, Error> {
        let (db, source) = (self.db, bound.source(self.db));
        if !source.is_declaration() {
            return Ok(source);
        }
        let identity = Identity::of(db, source);
        let define_in = |module| {
            let mut own = Bound::all(db, module).filter(|it| it.place().is_some());
            own.find(|&it| identity.covers(db, it) && !it.is_declaration())
        };
        Ok(match define_in(source.module) {
            Some(found) => found,
            None => {
                self.modules_that_share(bound)?.into_iter().find_map(define_in).unwrap_or(source)
            }
        })
    }

    /// The modules of every program that has what `bound` means. Two programs may each have a global
    /// of one name, which are the same only if a module that both require knows of it.
    pub(crate) fn modules_that_share(&self, bound: Bound<'_>) -> Result<Vec<Module>, Error> {
        let (db, source) = (self.db, bound.source(self.db));
        if !source.definition.top_level && source.global().is_none() {
            return Ok(vec![bound.module]);
        }
        let (survey, identity) = (self.workspace.survey(), Identity::of(db, bound));
        let mut holders = vec![bound.module, source.module];
        if bundled::is_bundled(db, source.module) {
            holders.extend(survey.modules());
        }
        let mut seen = FxHashSet::default();
        let mut modules = Vec::new();
        while !holders.is_empty() {
            let users = post_order(holders, |it| survey.required_by(it.file(db)).iter().copied());
            self.expand_from_below(&users)?;
            let mut found = post_order(users, |module| {
                let imported = expand(db, module).imports.iter().map(|import| import.module);
                imported.filter(|&it| !bundled::is_bundled(db, it))
            });
            found.retain(|&module| seen.insert(module));
            modules.extend(&found);
            found.retain(|&module| Bound::all(db, module).any(|it| identity.covers(db, it)));
            holders = found;
        }
        Ok(modules)
    }
}

impl Identity {
    pub(crate) fn of(db: &Database, bound: Bound<'_>) -> Identity {
        bound.make_name(db).map(Identity::Global).unwrap_or_else(|| {
            let source = bound.source(db);
            let name = source.definition.name.clone();
            match &source.definition.origin {
                scam_expand::Origin::Import { module, .. } => {
                    Identity::Place(module.file(db), None, name)
                }
                _ => Identity::Place(source.module.file(db), source.place().map(|it| it.0), name),
            }
        })
    }

    pub(crate) fn covers(&self, db: &Database, bound: Bound<'_>) -> bool {
        // Most names can be told apart without following them to their source.
        let may_be = match (self, bound.global()) {
            (Identity::Global(name), Some(global)) => name.ends_with(global.name().as_str()),
            (Identity::Place(file, _, name), None) => {
                *name == bound.definition.name || file.path(db).starts_with(bundled::ROOT)
            }
            _ => false,
        };
        may_be && *self == Identity::of(db, bound)
    }
}

pub(crate) fn sort_references(references: &mut [Reference]) {
    references.sort_by_cached_key(|it| (it.location.path.clone(), it.location.range.start));
}

/// Every place in `modules` that means `identity`, sorted, and each once.
pub(crate) fn occurrences<'db>(
    db: &'db Database,
    modules: &[Module],
    identity: &Identity,
) -> Vec<Occurrence<'db>> {
    let mut found = Vec::new();
    for &module in modules {
        let is_wanted: Vec<_> = Bound::all(db, module).map(|it| identity.covers(db, it)).collect();
        found.extend(occurrences_in(db, module, |index, _| is_wanted[index]));
    }
    let key = |it: &Occurrence<'_>| (it.bound.module.path(db), it.range.start(), it.range.end());
    found.sort_by_key(key);
    found.dedup_by_key(|it| key(it));
    found
}

/// The name that is written at `offset`, or else just before it.
pub(crate) fn occurrence_at(
    db: &Database,
    module: Module,
    offset: TextSize,
) -> Option<Occurrence<'_>> {
    let near = occurrences_in(db, module, |_, range| range.contains_inclusive(offset));
    near.filter(|it| !it.is_generated).min_by_key(|it| it.range.end() == offset)
}

/// The bindings and then the uses in `module` that `keep` accepts. It gets the index of a definition,
/// and a range that means it.
pub(crate) fn occurrences_in(
    db: &Database,
    module: Module,
    keep: impl Fn(usize, TextRange) -> bool,
) -> impl Iterator<Item = Occurrence<'_>> {
    let index = &expand(db, module).index;
    let bindings = Bound::all(db, module).enumerate();
    let bindings = bindings.filter_map(|(id, it)| Some((id, it.place()?.0, true)));
    let uses = index.references.iter().map(|it| (it.definition.0 as usize, it.range, false));
    bindings.chain(uses).filter(move |&(id, range, _)| keep(id, range)).map(
        move |(id, range, binds)| {
            let bound = Bound { module, definition: &index.definitions[id] };
            let kind = match binds {
                true if bound.is_declaration() => ReferenceKind::Declaration,
                true => ReferenceKind::Definition,
                false => ReferenceKind::Use,
            };
            let spelled = bound.spelled_in(db, range);
            let range = spelled.unwrap_or(range);
            Occurrence { bound, range, kind, is_generated: spelled.is_none() }
        },
    )
}
