//! What a lint may need to know about the other modules.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Module, Span};
use scam_expand::{Definition, ExpandDb, Meaning, Origin, expand};
use scam_ir::{Binding, Expr, Global, Name, Space};
use scam_modules::{RequestKind, bundled, post_order};

use crate::{
    computed::{Pattern, reaches_any_name},
    effects::Effects,
    known::Summary,
};

pub(crate) struct World<'db> {
    pub(crate) db: &'db dyn ExpandDb,
    pub(crate) effects: Effects,
    /// The modules whose exports a makefile calls.
    pub(crate) libraries: &'db [Module],
    /// Each `define` and `declare` of a global.
    mentions: FxHashMap<&'db Global, Vec<Mention<'db>>>,
    /// The names that some module uses through a `require` with `&private`.
    used_privately: FxHashSet<(Module, &'db Name)>,
    /// For each module, the programs that it is part of, with its place in their order of loading.
    programs: FxHashMap<Module, Vec<(usize, usize)>>,
    /// The globals that some module assigns more often than it defines them.
    reassigned: FxHashSet<&'db Global>,
    /// The names that each module may compute.
    computed: Vec<(Module, Pattern)>,
    /// The modules that may compute any name.
    open: Vec<Module>,
    summaries: FxHashMap<(Module, &'db Global), Summary>,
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
    pub(crate) fn new(
        db: &'db dyn ExpandDb,
        modules: &[Module],
        libraries: &'db [Module],
    ) -> World<'db> {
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
        let own = || modules.iter().copied().filter(|&it| !bundled::is_bundled(db, it));
        let reassigned = modules.iter().flat_map(|&module| reassigned(db, module)).collect();
        let patterns =
            |module| Pattern::all(&expand(db, module).unit).into_iter().map(move |it| (module, it));
        let (computed, summaries) = (own().flat_map(patterns).collect(), FxHashMap::default());
        let open = own().filter(|&module| reaches_any_name(&expand(db, module).unit)).collect();
        let mut world = World {
            db,
            effects,
            libraries,
            mentions,
            used_privately,
            programs,
            reassigned,
            computed,
            open,
            summaries,
        };
        own().for_each(|module| world.summarize(module));
        world
    }

    /// What is known of `global` in the programs of `module`, if it has one definition and is never
    /// reassigned.
    pub(crate) fn summary(&self, module: Module, global: &Global) -> Option<Summary> {
        if global.is_bundled() {
            return self.db.attributes(global).map(Summary::of_library);
        }
        let mut definitions = self.mentions(module, global).filter(|it| !it.is_declaration);
        let only = definitions.next().filter(|_| definitions.next().is_none())?;
        self.summaries.get(&(only.module, only.global)).cloned()
    }

    pub(crate) fn is_reassigned(&self, global: &Global) -> bool {
        self.reassigned.contains(global)
    }

    /// Whether a program that has `module` may reach `global` by a name that it puts together.
    pub(crate) fn may_compute(&self, module: Module, global: &Global) -> bool {
        let mut matching = self.computed.iter().filter(|(_, pattern)| pattern.matches(global));
        matching.any(|&(other, _)| self.places(module, other).is_some())
    }

    /// Whether a program that has `module` may reach any global, by a name that cannot be foreseen.
    pub(crate) fn may_compute_any(&self, module: Module) -> bool {
        self.open.iter().any(|&other| self.places(module, other).is_some())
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

    /// Records what is known of each global of `module`, using the globals before it. Native
    /// globals are left out, since a makefile can override them.
    fn summarize(&mut self, module: Module) {
        for statement in &expand(self.db, module).unit.statements {
            let Expr::Assign(it) = statement else { continue };
            if self.is_reassigned(&it.global) || it.global.space() == Space::Make {
                continue;
            }
            let summary = Summary::of(&it.value, &|global| self.summary(module, global));
            self.summaries.insert((module, &it.global), summary);
        }
    }

    /// The positions of two modules in the order of loading of the first program that has both.
    fn places(&self, a: Module, b: Module) -> Option<(usize, usize)> {
        let (of_a, of_b) = (self.programs.get(&a)?, self.programs.get(&b)?);
        of_a.iter().find_map(|&(program, place)| {
            let found = of_b.binary_search_by_key(&program, |&(program, _)| program).ok()?;
            Some((place, of_b[found].1))
        })
    }
}

impl<'db> Mention<'db> {
    /// The mentions in `module`, in the order of its text.
    pub(crate) fn all(db: &'db dyn ExpandDb, module: Module) -> impl Iterator<Item = Mention<'db>> {
        let definitions = expand(db, module).index.definitions.iter();
        definitions.filter_map(move |definition| Mention::of(db, module, definition))
    }

    pub(crate) fn of(
        db: &dyn ExpandDb,
        module: Module,
        definition: &'db Definition,
    ) -> Option<Mention<'db>> {
        let (&Origin::Here { name: range, .. }, Meaning::Item(binding)) =
            (&definition.origin, &definition.meaning)
        else {
            return None;
        };
        let is_declaration = definition.is_declaration;
        let (name, span) = (&definition.name, Span { file: module.file(db), range });
        Some(Mention { module, name, binding, global: binding.global()?, span, is_declaration })
    }
}

/// The globals that `module` changes with `set` or `let-global`, or whose Make names it passes on.
fn reassigned(db: &dyn ExpandDb, module: Module) -> Vec<&Global> {
    let mut surplus = FxHashMap::<&Global, isize>::default();
    for statement in &expand(db, module).unit.statements {
        statement.walk(&mut |expr| {
            if let (Expr::Assign(_) | Expr::Name(_), Some(global)) = (expr, expr.global()) {
                *surplus.entry(global).or_default() += 1;
            }
        });
    }
    for mention in Mention::all(db, module).filter(|it| !it.is_declaration) {
        *surplus.entry(mention.global).or_default() -= 1;
    }
    surplus.into_iter().filter(|&(_, count)| count > 0).map(|(global, _)| global).collect()
}

/// For each module, the programs that it is part of, with its position in their order of loading. A
/// program starts from each module that no other requires.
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
