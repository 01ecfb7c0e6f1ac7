//! Finds all the modules of a program and brings them up to date, several at a time.

use std::{
    path::{Path, PathBuf},
    sync::{OnceLock, PoisonError},
};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Code, Compilation, Diagnostic, Module, Settings, Span, from_root};
use scam_expand::expand;
use scam_modules::{
    Dependency, bundled, dependencies, package_errors, portable_path, post_order, spell,
};
use scam_resolve::resolve_namespaces;
use scam_store::encoding::{Deferred, encode};
use scam_syntax::{Edition, TextRange};

use crate::{
    BuildDb, Database,
    cached::CachedModule,
    object::encode_object,
    outline::outline,
    parallel,
    queries::{self, cache_key, imports},
    world,
};

/// How long a chain of modules that require each other may be.
const MAX_REQUIRE_DEPTH: usize = 10_000;

/// Some entry modules, and all that they require and use apart from the bundled library.
pub struct Program {
    entries: Vec<(Module, PathBuf)>,
    modules: Vec<Module>,
    /// What its code is generated under.
    pub settings: Settings,
    pub diagnostics: Vec<Diagnostic>,
    spellings: OnceLock<FxHashMap<Module, PathBuf>>,
}

#[derive(Debug, Clone, Copy)]
pub enum Progress<'a> {
    /// This many modules will each be reported once.
    Found(usize),
    UpToDate,
    Compiling(&'a Path),
}

/// Expands a program, for its diagnostics. Each entry comes with its path as the user wrote it.
pub fn analyze(db: &Database, entries: Vec<(Module, PathBuf)>) -> Program {
    visit(db, entries, db.settings(), &|_| {}, |_, _, _| {})
}

/// Expands a program, generates the code of each module that has no errors, and caches it. That code
/// is optimised as far as `settings` allow and the program cannot tell.
pub fn compile(
    db: &Database,
    entries: Vec<(Module, PathBuf)>,
    settings: &Settings,
    report: &(dyn Fn(Progress<'_>) + Sync),
) -> Program {
    let mut program = generate_all(db, entries, settings, report);
    match program.settle(db) {
        true => generate_all(db, program.entries, &program.settings, &|_| {}),
        false => program,
    }
}

fn generate_all(
    db: &Database,
    entries: Vec<(Module, PathBuf)>,
    settings: &Settings,
    report: &(dyn Fn(Progress<'_>) + Sync),
) -> Program {
    visit(db, entries, settings, report, |db, module, scanned| {
        let compilation = scanned.compilation(db, module);
        let (key, slot) = (cache_key(db, compilation), (module, compilation.settings(db).clone()));
        let compiled = || db.shared().compiled.lock().unwrap_or_else(PoisonError::into_inner);
        let stored = queries::cached_compilation(db, compilation);
        if let (Some(cache), Some(key), Some(stored)) = (db.cache(), key, stored)
            && queries::cached_code(db, compilation).is_none()
        {
            // Only a summary has changed, so the module is generated from the code that was kept.
            let compiled = queries::compiled(db, compilation).clone();
            cache.put(&key, &CachedModule { compiled, ..stored.clone() });
        }
        if queries::precompiled(db, module).is_some()
            || stored.is_some()
            || (key.is_some() && compiled().get(&slot) == key.as_ref())
        {
            // The linker will want these, and it has only one thread.
            queries::compiled(db, compilation);
            outline(db, module);
            imports(db, module);
            return report(Progress::UpToDate);
        }
        match module.context(db) {
            None => report(Progress::Compiling(&scanned.spelling(db, module))),
            Some(_) => report(Progress::UpToDate),
        }
        let expansion = expand(db, module);
        if expansion.diagnostics.iter().any(|it| it.code.is_error()) {
            return;
        }
        let (result, outline) = (queries::compiled(db, compilation), outline(db, module));
        let observed = queries::observed(db, module);
        let is_reproducible =
            observed.is_repeatable() && imports(db, module) == dependencies(db, module);
        let Some(key) = key.filter(|_| is_reproducible && expansion.diagnostics.is_empty()) else {
            return;
        };
        // The key says nothing of the files that macros have read.
        if world::paths(observed).next().is_none() {
            compiled().insert(slot, key);
        }
        if let Some(cache) = db.cache() {
            let min = if module.edition(db) == Edition::One {
                encode_object(db, compilation)
            } else {
                Vec::new()
            };
            let cached = CachedModule {
                interface: encode(&expansion.interface).into(),
                has_macros: expansion.interface.has_executable_macros(),
                compiled: result.clone(),
                resolved: (!result.used.is_empty())
                    .then(|| Deferred::new(resolve_namespaces(db, compilation))),
                outline: outline.clone(),
                min: min.into(),
                observed: observed.clone(),
            };
            cache.put(&key, &cached);
        }
    })
}

impl Program {
    /// The program of `entries`, whose imports must be expanded already, as they are inside a query.
    pub(crate) fn of_expanded(
        db: &dyn BuildDb,
        entries: Vec<(Module, PathBuf)>,
        settings: &Settings,
    ) -> Program {
        let roots = entries.iter().map(|(module, _)| *module);
        let modules =
            post_order(roots, |module| imports(db, module).iter().filter_map(|it| own(db, it)));
        let mut program = Program::new(entries, modules, settings);
        let diagnostics = program.modules.iter().flat_map(|&it| queries::diagnostics(db, it));
        program.diagnostics = diagnostics.cloned().collect();
        program
    }

    pub fn entry(&self) -> Module {
        self.entries[0].0
    }

    /// The key of the code of one of its modules.
    pub fn compilation<'db>(&self, db: &'db dyn BuildDb, module: Module) -> Compilation<'db> {
        queries::compilation(db, module, &self.settings)
    }

    /// Its modules, each after those that it requires.
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// Its source files, and the files and folders that its macros have looked at.
    pub fn inputs(&self, db: &dyn BuildDb) -> Vec<PathBuf> {
        let observed = self.modules.iter().flat_map(|&it| world::paths(queries::observed(db, it)));
        self.modules.iter().map(|it| it.path(db).to_owned()).chain(observed).collect()
    }

    /// Whether it cannot be linked, as it also cannot if a macro was not allowed to run.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|it| it.code.is_error() || it.code == Code::MacroNotRun)
    }

    /// Whether its chain of `require` is too long for any of it to have been expanded. Its only
    /// diagnostic then says so.
    pub fn is_too_deep(&self) -> bool {
        self.modules.len() > MAX_REQUIRE_DEPTH
            && matches!(&self.diagnostics[..], [error] if error.code == Code::Limit)
    }

    /// The path of a module as the program and its messages show it: the way that first led there.
    /// That of a package starts with the name of the package.
    pub fn spelling(&self, db: &dyn BuildDb, module: Module) -> PathBuf {
        if let Some(path) = module.package(db).and_then(|_| portable_path(db, module).as_ref()) {
            return path.into();
        }
        let spellings = self.spellings.get_or_init(|| {
            let mut spellings: FxHashMap<_, _> = self.entries.iter().rev().cloned().collect();
            let mut pending: Vec<_> = self.entries.iter().rev().map(|(it, _)| (*it, 0)).collect();
            while let Some((from, next)) = pending.pop() {
                let Some(dependency) = dependencies(db, from).get(next) else { continue };
                pending.push((from, next + 1));
                if let Some(module) = own(db, dependency).filter(|it| !spellings.contains_key(it))
                    && let Some(spelling) = spell(db, from, &spellings[&from], &dependency.name)
                {
                    spellings.insert(module, spelling);
                    pending.push((module, 0));
                }
            }
            spellings
        });
        spellings.get(&module).cloned().unwrap_or_else(|| from_root(db, module.path(db)).to_owned())
    }

    /// Puts what is wrong with its packages before the errors that follow from that.
    fn with_package_errors(mut self, db: &dyn BuildDb) -> Program {
        let mut errors = Vec::new();
        // A running program compiles snippets in any folder, whose project is no concern of theirs.
        let entries = self.entries.iter().filter(|(entry, _)| entry.context(db).is_none());
        for error in entries.flat_map(|(entry, _)| package_errors(db, *entry)) {
            if !errors.contains(error) {
                errors.push(error.clone());
            }
        }
        // A label is unique within a project, but a path can lead a program into a second project.
        let mut labelled = FxHashMap::default();
        let packages = self.modules.iter().filter_map(|module| module.package(db));
        for package in packages.filter(|_| self.entries.len() == 1) {
            let (label, file) = (package.label(db), package.project(db));
            if labelled
                .insert(label, package.manifest(db))
                .is_some_and(|it| it != package.manifest(db))
            {
                let message = format!("two projects in this program each have a package `{label}`");
                let span = Span { file, range: TextRange::default() };
                let mut error = Diagnostic::new(Code::BadPackage, span, message);
                error.help("declare one project as a package of the other, and require it by name");
                errors.push(error);
                break;
            }
        }
        self.diagnostics.splice(..0, errors);
        self
    }

    fn new(entries: Vec<(Module, PathBuf)>, modules: Vec<Module>, settings: &Settings) -> Program {
        let settings = settings.clone();
        Program { entries, modules, settings, diagnostics: Vec::new(), spellings: OnceLock::new() }
    }
}

/// Does `work` for every module and gathers its diagnostics, those below it first, so that no query
/// has far to recurse.
fn visit(
    db: &Database,
    entries: Vec<(Module, PathBuf)>,
    settings: &Settings,
    report: &(dyn Fn(Progress<'_>) + Sync),
    work: impl Fn(&Database, Module, &Program) + Sync,
) -> Program {
    let roots = || entries.iter().map(|(module, _)| *module);
    let graph = scan(db, roots().collect());
    let modules = post_order(roots(), |module| graph[&module].iter().copied());
    let mut scanned = Program::new(entries, modules, settings);

    let mut heights = FxHashMap::with_capacity_and_hasher(graph.len(), Default::default());
    for &module in &scanned.modules {
        let below = graph[&module].iter().filter_map(|it| heights.get(it));
        heights.insert(module, below.max().map_or(0, |height| height + 1));
    }
    if heights.values().any(|&height| height > MAX_REQUIRE_DEPTH) {
        let span = Span { file: scanned.entry().file(db), range: TextRange::default() };
        let message =
            format!("a chain of `require` exceeds the depth limit of {MAX_REQUIRE_DEPTH} modules");
        scanned.diagnostics.push(Diagnostic::new(Code::Limit, span, message));
        return scanned;
    }
    // Modules of one height do not wait for each other.
    let mut order = scanned.modules.clone();
    order.sort_by_cached_key(|module| heights[module]);
    report(Progress::Found(order.len()));
    let outcomes = parallel::map(db, &order, |db, &module| {
        work(db, module, &scanned);
        // A stored module has no diagnostics, and imports just what its text says.
        let expansion = (!queries::is_stored(db, module)).then(|| expand(db, module));
        let was_foreseen = expansion.is_none_or(|expansion| {
            let imported = expansion.imports.iter().map(|import| import.module);
            imported.filter(|&it| is_own(db, it)).eq(graph[&module].iter().copied())
        });
        (was_foreseen, expansion.filter(|it| !it.diagnostics.is_empty()).map(|_| module))
    });
    if outcomes.iter().all(|(was_foreseen, _)| *was_foreseen) {
        let faulty: FxHashSet<Module> = outcomes.iter().filter_map(|(_, it)| *it).collect();
        let faulty = scanned.modules.iter().filter(|module| faulty.contains(module));
        scanned.diagnostics =
            faulty.flat_map(|&it| queries::diagnostics(db, it)).cloned().collect();
        return scanned.with_package_errors(db);
    }

    let spellings = std::mem::take(&mut scanned.spellings);
    let program = Program { spellings, ..Program::of_expanded(db, scanned.entries, settings) };
    let unforeseen = program.modules.iter().filter(|module| !heights.contains_key(module));
    unforeseen.for_each(|&module| work(db, module, &program));
    program.with_package_errors(db)
}

/// What each module seems to need. The files are read a layer of the graph at a time.
fn scan(db: &Database, mut layer: Vec<Module>) -> FxHashMap<Module, Vec<Module>> {
    let mut seen: FxHashSet<Module> = layer.iter().copied().collect();
    let mut graph = FxHashMap::default();
    while !layer.is_empty() {
        let needs = parallel::map(db, &layer, |db, &module| -> Vec<Module> {
            dependencies(db, module).iter().filter_map(|it| own(db, it)).collect()
        });
        let next = needs.iter().flatten().copied().filter(|&it| seen.insert(it)).collect();
        graph.extend(std::mem::replace(&mut layer, next).into_iter().zip(needs));
    }
    graph
}

fn own(db: &dyn BuildDb, dependency: &Dependency) -> Option<Module> {
    dependency.module.filter(|&module| is_own(db, module))
}

/// Whether a module is compiled with the program, and not precompiled in the bundle.
fn is_own(db: &dyn BuildDb, module: Module) -> bool {
    !bundled::is_bundled(db, module) || db.shared().files.bundle().is_none()
}
