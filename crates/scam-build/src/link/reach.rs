//! Finds the definitions of the bundled library that a program can reach.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::Module;
use scam_gen::{Condition, Item};
use scam_ir::{Name, runtime};
use scam_modules::{bundled, post_order};
use scam_syntax::Edition;

use super::{Linker, launcher};
use crate::{
    BuildDb,
    queries::{imports, library_closure, object},
};

pub(super) struct Reach<'a> {
    db: &'a dyn BuildDb,
    /// The bundled modules looked at so far.
    modules: Vec<Module>,
    definitions: FxHashMap<&'a str, Vec<&'a Item>>,
    reached: FxHashSet<&'a str>,
    pending: Vec<&'a str>,
}

impl<'a> Reach<'a> {
    pub(super) fn new(linker: &Linker<'a>) -> Reach<'a> {
        let db = linker.db;
        let (definitions, reached) = Default::default();
        let mut reach =
            Reach { db, modules: Vec::new(), definitions, reached, pending: Vec::new() };
        let folder = Path::new(bundled::ROOT).join("runtime");
        let runtime = db
            .sources_in(&folder)
            .into_iter()
            .filter_map(|it| bundled::module(db, db.file(&folder.join(it))));
        let required = linker.modules.iter().copied().filter(|&it| bundled::is_bundled(db, it));
        runtime.chain(required).for_each(|module| reach.add(module));
        reach
    }

    pub(super) fn is_inlinable(&self, name: &Name) -> bool {
        self.modules
            .iter()
            .any(|&it| object(self.db, it).inlinable.iter().any(|(other, _)| other == name))
    }

    /// What `linker` must write of the library, in order, and whether record types must be registered.
    pub(super) fn items(
        mut self,
        linker: &Linker<'a>,
        roots: &[&'a str],
    ) -> (Vec<(Module, &'a Item)>, bool) {
        let db = self.db;
        self.pending.extend(roots);
        if linker.edition == Edition::One {
            self.pending.extend([launcher::ENTER, launcher::LEAVE]);
        }
        // A debugger formats records.
        self.pending.extend(db.options().debug(db).then_some(runtime::TAGS));
        for object in linker.objects() {
            let code = &object.code;
            // Code that is not known yet may format records.
            if linker.is_open || code.observations.reads_any || code.observations.runs_text {
                self.pending.push(runtime::TAGS);
            }
            for item in &code.items {
                match &item.condition {
                    Condition::Used(name) => self.definitions.entry(name).or_default().push(item),
                    _ => self.pending.extend(item.uses.iter().map(Name::as_str)),
                }
            }
        }
        // A module of macros runs for their sake, and they are called by name.
        if bundled::is_bundled(db, linker.program.entry()) {
            let interface = crate::queries::interface(db, linker.program.entry());
            let macros = interface
                .exports
                .iter()
                .filter(|it| matches!(it.binding, scam_ir::Binding::ExecutableMacro { .. }));
            self.pending.extend(macros.filter_map(|it| Some(it.binding.global()?.name().as_str())));
        }
        while let Some(name) = self.pending.pop() {
            self.reach(name);
        }

        let order = post_order(self.modules.iter().copied(), |module| {
            imports(db, module).iter().filter_map(|it| it.module)
        });
        let items = order
            .into_iter()
            .flat_map(|it| object(db, it).code.items.iter().map(move |item| (it, item)));
        let items = items.filter(|(_, item)| match &item.condition {
            Condition::Used(name) => self.reached.contains(name.as_str()),
            _ => true,
        });
        (items.collect(), self.reached.contains(runtime::TAGS))
    }

    fn reach(&mut self, name: &'a str) {
        if !self.reached.insert(name) {
            return;
        }
        // An interactive entry names modules that earlier ones required.
        if !self.definitions.contains_key(name)
            && let Some(module) = bundled::definer(self.db, name)
        {
            self.add(module);
        }
        let items = self.definitions.get(name).into_iter().flatten();
        self.pending.extend(items.flat_map(|item| &item.uses).map(Name::as_str));
        self.pending.extend(launcher::companion(name));
    }

    fn add(&mut self, module: Module) {
        for &module in library_closure(self.db, module) {
            if self.modules.contains(&module) {
                continue;
            }
            self.modules.push(module);
            for item in &object(self.db, module).code.items {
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
