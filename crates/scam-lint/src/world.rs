//! What a lint may need to know about the other modules.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Module, Span};
use scam_expand::{Definition, ExpandDb, Meaning, Origin, expand};
use scam_ir::{Binding, Global, Name};
use scam_modules::{RequestKind, post_order};

use crate::effects::Effects;

pub(crate) struct World<'db> {
    pub(crate) db: &'db dyn ExpandDb,
    pub(crate) effects: Effects,
    /// Each `define` and `declare` of a global.
    mentions: FxHashMap<&'db Global, Vec<Mention<'db>>>,
    /// The names that some module uses through a `require` with `&private`.
    used_privately: FxHashSet<(Module, &'db Name)>,
    /// For each module, the programs that it is part of, with its place in their order of loading.
    programs: FxHashMap<Module, Vec<(usize, usize)>>,
}

/// A `define` or a `declare` of a global.
#[derive(Clone, Copy)]
pub(crate) struct Mention<'db> {
    pub(crate) module: Module,
    pub(crate) name: &'db Name,
    pub(crate) binding: &'db Binding,
    pub(crate) global: &'db Global,
    pub(crate) span: Span,
    pub(crate) is_declaration: bool,
}

impl<'db> World<'db> {
    pub(crate) fn new(db: &'db dyn ExpandDb, modules: &[Module]) -> World<'db> {
        let mut mentions = FxHashMap::<_, Vec<_>>::default();
        let mut used_privately = FxHashSet::default();
        for &module in modules {
            Mention::all(db, module).for_each(|it| mentions.entry(it.global).or_default().push(it));
            let expansion = expand(db, module);
            if expansion.imports.iter().any(|it| it.kind == RequestKind::RequirePrivate) {
                let used = expansion.index.references.iter().map(|it| it.definition);
                used_privately.extend(used.filter_map(
                    |it| match &expansion.index.get(it).origin {
                        Origin::Import { module, name } => Some((*module, name)),
                        _ => None,
                    },
                ));
            }
        }
        let (effects, programs) = (Effects::new(db, modules), programs(db, modules));
        World { db, effects, mentions, used_privately, programs }
    }

    /// The mentions of `global` in the programs that `module` is part of.
    pub(crate) fn mentions(
        &self,
        module: Module,
        global: &Global,
    ) -> impl Iterator<Item = &Mention<'db>> {
        let all = self.mentions.get(global).into_iter().flatten();
        all.filter(move |it| self.places(module, it.module).is_some())
    }

    /// Whether a program has both modules, and loads `earlier` first.
    pub(crate) fn loads_before(&self, earlier: Module, later: Module) -> bool {
        self.places(earlier, later).is_some_and(|(earlier, later)| earlier < later)
    }

    pub(crate) fn is_used_privately(&self, module: Module, name: &Name) -> bool {
        self.used_privately.contains(&(module, name))
    }

    /// The places of two modules in the first program that has both.
    fn places(&self, a: Module, b: Module) -> Option<(usize, usize)> {
        let (of_a, of_b) = (self.programs.get(&a)?, self.programs.get(&b)?);
        of_a.iter().find_map(|&(program, place)| {
            let found = of_b.binary_search_by_key(&program, |&(program, _)| program).ok()?;
            Some((place, of_b[found].1))
        })
    }
}

impl<'db> Mention<'db> {
    /// In the order of the text.
    pub(crate) fn all(db: &'db dyn ExpandDb, module: Module) -> impl Iterator<Item = Mention<'db>> {
        let definitions = expand(db, module).index.definitions.iter();
        definitions.filter_map(move |definition| Mention::of(db, module, definition))
    }

    pub(crate) fn of(
        db: &dyn ExpandDb,
        module: Module,
        definition: &'db Definition,
    ) -> Option<Mention<'db>> {
        let (&Origin::Here { name: range, form }, Meaning::Item(binding)) =
            (&definition.origin, &definition.meaning)
        else {
            return None;
        };
        let is_declaration = match binding {
            Binding::Variable { declared, .. } => *declared,
            // A function from `define` is in scope in its own body.
            Binding::Function { .. } => definition.scope.start() == form.end(),
            _ => false,
        };
        let (name, span) = (&definition.name, Span { file: module.file(db), range });
        Some(Mention { module, name, binding, global: binding.global()?, span, is_declaration })
    }
}

/// A program starts from each module that no other requires.
fn programs(db: &dyn ExpandDb, modules: &[Module]) -> FxHashMap<Module, Vec<(usize, usize)>> {
    let known: FxHashSet<Module> = modules.iter().copied().collect();
    let required = |module| {
        let imports = expand(db, module).imports.iter().filter(|it| it.kind != RequestKind::Use);
        imports.map(|it| it.module).filter(|it| known.contains(it))
    };
    let parts: FxHashSet<Module> = modules.iter().flat_map(|&module| required(module)).collect();
    let mut programs = FxHashMap::<_, Vec<_>>::default();
    for (program, &entry) in modules.iter().filter(|it| !parts.contains(it)).enumerate() {
        for (place, module) in post_order([entry], required).into_iter().enumerate() {
            programs.entry(module).or_default().push((program, place));
        }
    }
    programs
}
