//! Finds the definitions of the bundled library that a program can reach.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::Module;
use scam_gen::{Condition, Item};
use scam_ir::{Binding, Name, runtime};
use scam_modules::{bundled, post_order};

use crate::{Inputs, Linker, launcher};

/// What a program needs of the bundled library.
pub(crate) struct Reached<'a> {
    /// The items that are needed, each with the index of its part, in the order in which they must
    /// be read.
    pub(crate) items: Vec<(usize, &'a Item)>,
    pub(crate) names: FxHashSet<&'a str>,
}

impl<'a> Linker<'a> {
    /// Follows the references of the program's own code, and of the functions named in `roots`.
    pub(crate) fn reach(&mut self, roots: &[&'a str]) -> Reached<'a> {
        let mut search = self.search();
        search.pending.extend(roots);
        // A debugger formats records, which needs their tags.
        search.pending.extend(self.inputs.settings().debug.then_some(runtime::TAGS));
        for (_, part) in self.own_parts() {
            let code = part.code;
            // Code that is not known yet may format records too.
            if self.is_open || code.observations.reads_any || code.observations.runs_text {
                search.pending.push(runtime::TAGS);
            }
            for item in code
                .items
                .iter()
                .filter(|item| self.includes(part, item, true) || self.is_for_tracer(part, item))
            {
                match &item.condition {
                    Condition::Used(name) => search.definitions.entry(name).or_default().push(item),
                    _ => search.pending.extend(item.uses.iter().map(Name::as_str)),
                }
            }
        }
        // A bundled entry module is linked for its executable macros, which are called by name.
        if self.parts[self.entry].is_bundled {
            let bindings =
                self.inputs.exports(self.inputs.entry()).exports.iter().map(|it| &it.binding);
            let macros = bindings.filter(|it| matches!(it, Binding::ExecutableMacro { .. }));
            search.pending.extend(macros.filter_map(|it| Some(it.global()?.name().as_str())));
        }
        search.run();
        if self.is_watched {
            let is_note = |name: &&str| {
                name.strip_suffix(runtime::RELAY_NOTE).is_some_and(|it| search.reached.contains(it))
            };
            search.pending.extend(search.definitions.keys().copied().filter(is_note));
            search.run();
        }

        let Search { modules, reached: names, .. } = search;
        let imported = |module| self.inputs.imports(module).iter().filter_map(|it| it.module);
        let only_for_macros = self.modules_only_for_macros();
        let mut items = Vec::new();
        for module in post_order(modules, imported) {
            let has_no_records = only_for_macros.contains(&module);
            let is_needed = |item: &&Item| match &item.condition {
                Condition::Used(name) if name == runtime::TAGS && has_no_records => false,
                Condition::Used(name) => names.contains(name.as_str()),
                _ => true,
            };
            for item in self.inputs.code(module).items.iter().filter(is_needed) {
                items.push((self.part_for(module), item));
            }
        }
        Reached { items, names }
    }

    /// The program's own modules that call something of the library which leads to `target`, each
    /// with the name of what it calls.
    pub fn callers_of(&self, target: &str) -> Vec<(Module, &'a Name)> {
        let mut found = Vec::new();
        for (_, part) in self.own_parts() {
            found
                .extend(part.code.items.iter().flat_map(|it| &it.uses).map(|it| (part.module, it)));
        }
        let (mut search, mut leads) = (self.search(), FxHashMap::default());
        let mut leads_there = |names: &[&'a str]| {
            search.reached.clear();
            search.pending.extend(names);
            search.run();
            search.reached.contains(target)
        };
        if !leads_there(&Vec::from_iter(found.iter().map(|(_, name)| name.as_str()))) {
            return Vec::new();
        }
        let mut seen = FxHashSet::default();
        found.retain(|&(module, name)| {
            *leads.entry(name).or_insert_with(|| leads_there(&[name]))
                && seen.insert((module, name))
        });
        found
    }

    /// The bundled modules that are there only for one that exports nothing but executable macros, as
    /// `match` does. Their records never reach the program, so it needs none of their tags.
    fn modules_only_for_macros(&self) -> FxHashSet<Module> {
        if self.is_open || self.parts[self.entry].is_bundled {
            return FxHashSet::default();
        }
        let has_only_macros = |module: &Module| {
            let exports = &self.inputs.exports(*module).exports;
            exports.iter().all(|it| matches!(it.binding, Binding::ExecutableMacro { .. }))
        };
        let required = self.parts[..self.entry].iter().filter(|it| it.is_bundled);
        let (of_macros, others): (Vec<_>, Vec<_>) =
            required.map(|it| it.module).partition(has_only_macros);
        let closure = |modules: Vec<Module>| -> FxHashSet<Module> {
            modules.into_iter().flat_map(|it| self.inputs.library_closure(it)).copied().collect()
        };
        &closure(of_macros) - &closure([others, self.inputs.runtime_modules()].concat())
    }

    fn search(&self) -> Search<'a, '_> {
        let (modules, definitions, reached, pending) = Default::default();
        let mut search = Search { inputs: &*self.inputs, modules, definitions, reached, pending };
        let required = self.parts.iter().filter(|it| it.is_bundled).map(|it| it.module);
        self.inputs.runtime_modules().into_iter().chain(required).for_each(|it| search.add(it));
        search
    }
}

struct Search<'a, 'l> {
    inputs: &'l (dyn Inputs<'a> + 'a),
    /// The bundled modules looked at so far.
    modules: Vec<Module>,
    definitions: FxHashMap<&'a str, Vec<&'a Item>>,
    reached: FxHashSet<&'a str>,
    pending: Vec<&'a str>,
}

impl<'a> Search<'a, '_> {
    fn run(&mut self) {
        while let Some(name) = self.pending.pop() {
            if self.reached.insert(name) {
                self.follow(name);
            }
        }
    }

    fn follow(&mut self, name: &'a str) {
        // A snippet can use the names of modules that only earlier snippets required.
        if !self.definitions.contains_key(name)
            && let Some(module) = bundled::definer(self.inputs.db(), name)
        {
            self.add(module);
        }
        let items = self.definitions.get(name).into_iter().flatten();
        self.pending.extend(items.flat_map(|item| &item.uses).map(Name::as_str));
        self.pending.extend(launcher::companion(name));
    }

    fn add(&mut self, module: Module) {
        for &module in self.inputs.library_closure(module) {
            if self.modules.contains(&module) {
                continue;
            }
            self.modules.push(module);
            for item in &self.inputs.code(module).items {
                match &item.condition {
                    Condition::Used(name) if !self.reached.contains(name.as_str()) => {
                        self.definitions.entry(name).or_default().push(item);
                    }
                    _ => self.pending.extend(item.uses.iter().map(Name::as_str)),
                }
            }
        }
    }
}
