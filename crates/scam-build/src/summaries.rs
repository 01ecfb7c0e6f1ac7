//! Finds what one module tells another of its functions.
//!
//! The summary of each of the program's functions is a query of its own. So after an edit to a body, only
//! the modules that have looked at its summary are generated again, and only if that has changed.

use std::{
    cell::{OnceCell, RefCell},
    sync::Arc,
};

use rustc_hash::FxHashMap;
use scam_db::{Compilation, Module};
use scam_ir::{Global, Name};
use scam_modules::{RequestKind, bundled};
use scam_opt::Summary;
use scam_store::{Hash, encoding::digest};
use scam_syntax::Edition;
use serde::{Deserialize, Serialize};

use crate::{BuildDb, Compiled, queries};

/// A summary that a module has asked for, and the hash of the answer.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Used(Global, Hash);

/// Answers the questions of the optimiser about one module, and keeps a record of them.
pub(crate) struct Finder<'db> {
    db: &'db dyn BuildDb,
    compilation: Compilation<'db>,
    used: RefCell<FxHashMap<Global, Option<&'db Summary>>>,
    libraries: OnceCell<Vec<&'db Library>>,
}

/// The summaries of a bundled module and all that it requires, each with its place in its module.
#[derive(Default)]
pub(crate) struct Library(FxHashMap<Name, (Arc<Compiled>, usize)>);

impl<'db> Finder<'db> {
    pub(crate) fn new(db: &'db dyn BuildDb, compilation: Compilation<'db>) -> Finder<'db> {
        Finder { db, compilation, used: RefCell::default(), libraries: OnceCell::new() }
    }

    pub(crate) fn find(&self, global: &Global) -> Option<&'db Summary> {
        if global.is_bundled() {
            return self.libraries().iter().find_map(|library| library.get(global.name()));
        }
        let mut used = self.used.borrow_mut();
        *used.entry(global.clone()).or_insert_with(|| imported(self.db, self.compilation, global))
    }

    pub(crate) fn into_used(self) -> Vec<Used> {
        let used = self.used.into_inner().into_iter();
        let mut used: Vec<_> =
            used.map(|(global, summary)| Used(global, digest(&summary))).collect();
        used.sort_unstable_by(|a, b| a.0.name().cmp(b.0.name()));
        used
    }

    fn libraries(&self) -> &[&'db Library] {
        self.libraries.get_or_init(|| {
            let (db, module) = (self.db, self.compilation.module(self.db));
            let imported = queries::imports(db, module).iter().filter_map(|import| import.module);
            let all = imported.chain(bundled::prelude_of(db, module));
            all.filter(|&it| bundled::is_bundled(db, it)).map(|it| library(db, it)).collect()
        })
    }
}

impl Library {
    pub(crate) fn get(&self, name: &str) -> Option<&Summary> {
        let (compiled, index) = self.0.get(name)?;
        compiled.summaries[*index].1.get()
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn library(db: &dyn BuildDb, module: Module) -> Library {
    let mut library = Library::default();
    for &part in queries::library_closure(db, module) {
        let compiled = queries::compiled_library(db, part);
        let places = compiled.summaries.iter().enumerate();
        library
            .0
            .extend(places.map(|(index, (it, _))| (it.name().clone(), (compiled.clone(), index))));
    }
    library
}

/// The summary of a function of the library, whatever has been required.
pub(crate) fn of_library<'db>(db: &'db dyn BuildDb, name: &str) -> Option<&'db Summary> {
    let preludes =
        [Edition::Three, Edition::One].into_iter().filter_map(|it| bundled::prelude(db, it));
    bundled::definer(db, name).into_iter().chain(preludes).find_map(|it| library(db, it).get(name))
}

/// Whether the module of `compilation` would get the same answers now.
pub(crate) fn still_stand(db: &dyn BuildDb, compilation: Compilation<'_>, used: &[Used]) -> bool {
    used.iter().all(|Used(global, hash)| digest(&imported(db, compilation, global)) == *hash)
}

/// The summary of `global`, from the module that the module of `compilation` gets it from.
fn imported<'db>(
    db: &'db dyn BuildDb,
    compilation: Compilation<'db>,
    global: &Global,
) -> Option<&'db Summary> {
    summary(db, Import::new(db, compilation, global.clone())).as_ref()
}

#[salsa::interned]
struct Import<'db> {
    #[returns(copy)]
    importer: Compilation<'db>,
    global: Global,
}

#[salsa::tracked(cycle_result = |_, _, _| None)]
fn summary<'db>(db: &'db dyn BuildDb, import: Import<'db>) -> Option<Summary> {
    let (importer, name) = (import.importer(db), import.global(db).name());
    let imports = queries::imports(db, importer.module(db)).iter();
    let mut required = imports.filter(|it| it.kind != RequestKind::Use).filter_map(|it| it.module);
    let owner = required.find(|&it| {
        !bundled::is_bundled(db, it) && queries::interface(db, it).get(name).is_some()
    })?;
    let summaries =
        &queries::compiled(db, queries::compilation(db, owner, importer.settings(db))).summaries;
    let index = summaries.binary_search_by(|(it, _)| it.name().cmp(name)).ok()?;
    summaries[index].1.get().cloned()
}
