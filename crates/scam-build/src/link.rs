//! Gives the linker what it asks for, from the database.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashSet;
use scam_db::{Db, Module, Optimization, Settings};
use scam_expand::{Origin, expand};
use scam_gen::Code;
use scam_ir::Interface;
use scam_link::{Inputs, Linker, Outline};
use scam_modules::{Dependency, bundled};
use scam_store::Hash;

use crate::{BuildDb, Compiled, Program, outline::outline, queries, summaries};

impl Program {
    /// A linker for this program, which must have no errors.
    pub fn linker<'a>(&'a self, db: &'a dyn BuildDb) -> Linker<'a> {
        Linker::new(Linkable { db, program: self })
    }

    /// Takes back the optimisations that this program could tell from the real thing, and says
    /// whether there were any.
    pub(crate) fn settle(&mut self, db: &dyn BuildDb) -> bool {
        let must = self.settings.optimization == Optimization::Full
            && !self.has_errors()
            && self.may_replace_inlined_function(db);
        if must {
            self.settings = self.settings.without_inlining();
        }
        must
    }

    fn may_replace_inlined_function(&self, db: &dyn BuildDb) -> bool {
        let (linkable, own) = (Linkable { db, program: self }, self.modules().iter());
        let imported = own.clone().flat_map(|&it| linkable.imports(it)).filter_map(|it| it.module);
        let all: FxHashSet<Module> = imported.chain([self.entry()]).collect();
        if scam_link::is_open(&linkable, &Vec::from_iter(all.iter().copied())) {
            return true;
        }
        let replaced: FxHashSet<_> =
            own.flat_map(|&it| &linkable.code(it).observations.replaces).collect();
        replaced.into_iter().any(|name| summaries::of_library(db, name).is_some())
    }
}

struct Linkable<'a> {
    db: &'a dyn BuildDb,
    program: &'a Program,
}

impl<'a> Linkable<'a> {
    fn compiled(&self, module: Module) -> &'a Compiled {
        queries::compiled(self.db, self.program.compilation(self.db, module))
    }
}

impl<'a> Inputs<'a> for Linkable<'a> {
    fn db(&self) -> &'a dyn Db {
        self.db
    }

    fn entry(&self) -> Module {
        self.program.entry()
    }

    fn settings(&self) -> &'a Settings {
        &self.program.settings
    }

    fn code(&self, module: Module) -> &'a Arc<Code> {
        &self.compiled(module).code
    }

    fn digest(&self, module: Module) -> &'a Hash {
        &self.compiled(module).digest
    }

    fn outline(&self, module: Module) -> &'a Outline {
        outline(self.db, module)
    }

    fn imports(&self, module: Module) -> &'a [Dependency] {
        queries::imports(self.db, module)
    }

    fn library_closure(&self, module: Module) -> &'a [Module] {
        queries::library_closure(self.db, module)
    }

    fn runtime_modules(&self) -> Vec<Module> {
        let (db, folder) = (self.db, Path::new(bundled::ROOT).join("runtime"));
        let files = db.sources_in(&folder).into_iter().map(|it| db.file(&folder.join(it)));
        files.filter_map(|file| bundled::module(db, file)).collect()
    }

    fn spelling(&self, module: Module) -> PathBuf {
        self.program.spelling(self.db, module)
    }

    fn exports(&self, module: Module) -> &'a Interface {
        queries::interface(self.db, module)
    }

    fn encoded_names(&self) -> String {
        let (db, entry) = (self.db, self.entry());
        let mut names = (*db.private_interface(entry)).clone();
        // The text may be of the other edition, and has its own prelude in any case.
        let prelude = bundled::prelude_of(db, entry);
        for it in expand(db, entry).index.top_level() {
            if matches!(it.origin, Origin::Import { module, .. } if Some(module) == prelude) {
                names.exports.retain(|export| export.name != it.name);
            }
        }
        db.encode_environment(&names)
    }
}
