//! The queries that join the passes, and that answer from the bundle or the cache where they can.

use std::sync::Arc;

use scam_db::{Compilation, Contents, Diagnostic, Module, Optimization, Settings, from_root};
use scam_engine::Inputs;
use scam_expand::{expand, top_level_names};
use scam_gen::Code;
use scam_ir::{Global, Interface, Name, Optimized};
use scam_modules::{
    Dependency, RequestKind, bundled, cycle_through, dependencies, find_module, post_order,
    private_owner,
};
use scam_opt::{Context, Summary};
use scam_resolve::{Resolved, resolve_namespaces};
use scam_store::{
    Hash,
    encoding::{Deferred, decode, digest},
};
use scam_syntax::Edition;
use serde::{Deserialize, Serialize};

use crate::{
    BuildDb,
    bundle::BundledFile,
    cached::CachedModule,
    summaries::{self, Finder, Used},
    world,
};

/// A compiled module, ready to link.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Compiled {
    pub code: Arc<Code>,
    /// What the module tells others of its functions, sorted by name.
    pub(crate) summaries: Vec<(Global, Deferred<Summary>)>,
    /// The summaries of the program's other modules that `code` was made with.
    pub(crate) used: Vec<Used>,
    /// The hash of `code`.
    pub(crate) digest: Hash,
}

/// The key of `module` under `settings`. The bundled library is the same under any.
pub fn compilation<'db>(
    db: &'db dyn BuildDb,
    module: Module,
    settings: &Settings,
) -> Compilation<'db> {
    match bundled::is_bundled(db, module) {
        true => Compilation::new(db, module, Settings::default()),
        false => Compilation::new(db, module, settings),
    }
}

/// The last pass, `gen`, whose name Rust has reserved: Make text.
#[salsa::tracked(no_eq, cycle_result = |_, _, _| Arc::default())]
pub fn generate<'db>(db: &'db dyn BuildDb, compilation: Compilation<'db>) -> Arc<Compiled> {
    let finder = Finder::new(db, compilation);
    let (unit, summaries) = optimize(db, compilation, &finder);
    let code = Arc::new(generate_code(db, compilation, &unit));
    let summaries =
        summaries.into_iter().map(|(global, it)| (global, Deferred::new(&it))).collect();
    Arc::new(Compiled { digest: digest(&code), code, summaries, used: finder.into_used() })
}

/// The Make text of `unit`, which is all or part of what [`optimized`] gives.
pub fn generate_code(db: &dyn BuildDb, compilation: Compilation<'_>, unit: &Optimized) -> Code {
    let resolved = resolved(db, compilation);
    let is_bundled = bundled::is_bundled(db, compilation.module(db));
    let source = scam_gen::Source {
        is_bundled,
        is_optimized: compilation.settings(db).optimization == Optimization::Full,
        has_binary_literals: resolved.has_binary_literals && !is_bundled,
        variables: &resolved.variables,
        variadic: &resolved.variadic,
    };
    scam_gen::generate(unit, source)
}

/// What `gen` turns into text.
pub fn optimized(db: &dyn BuildDb, compilation: Compilation<'_>) -> Optimized {
    optimize(db, compilation, &Finder::new(db, compilation)).0
}

fn optimize<'db>(
    db: &'db dyn BuildDb,
    compilation: Compilation<'db>,
    finder: &Finder<'db>,
) -> (Optimized, Vec<(Global, Summary)>) {
    let (module, level) = (compilation.module(db), compilation.settings(db).optimization);
    let (resolved, is_full) = (resolved(db, compilation), level == Optimization::Full);
    if level == Optimization::None {
        return (scam_opt::unoptimized(resolved.to_unit()), Vec::new());
    }
    let find = |global: &Global| finder.find(global);
    let context = Context {
        summaries: is_full.then_some(&find),
        attributes: &resolved.attributes,
        keeps_library_calls: module.edition(db) == Edition::One && !bundled::is_bundled(db, module),
        entry_points: is_full.then_some(&resolved.entry_points),
    };
    scam_opt::optimize(resolved.to_unit(), context)
}

/// The module's code from the cache, or else from the passes.
fn resolved<'db>(db: &'db dyn BuildDb, compilation: Compilation<'db>) -> &'db Resolved {
    let stored = cached_compilation(db, compilation).and_then(|it| it.resolved.as_ref()?.get());
    stored.unwrap_or_else(|| resolve_namespaces(db, compilation))
}

/// The compiled module from the bundle or the cache, or else from the passes.
#[salsa::tracked(no_eq, cycle_result = |_, _, _| Arc::default())]
pub(crate) fn compiled<'db>(db: &'db dyn BuildDb, compilation: Compilation<'db>) -> Arc<Compiled> {
    let stored = match precompiled(db, compilation.module(db)) {
        Some(file) => decode(file.compiled),
        None => cached_code(db, compilation).cloned(),
    };
    stored.unwrap_or_else(|| generate(db, compilation).clone())
}

/// The compiled module from the cache, if the summaries that it was made with still stand.
pub(crate) fn cached_code<'db>(
    db: &'db dyn BuildDb,
    compilation: Compilation<'db>,
) -> Option<&'db Arc<Compiled>> {
    let compiled = &cached_compilation(db, compilation)?.compiled;
    summaries::still_stand(db, compilation, &compiled.used).then_some(compiled)
}

pub(crate) fn compiled_library(db: &dyn BuildDb, module: Module) -> &Arc<Compiled> {
    compiled(db, Compilation::new(db, module, Settings::default()))
}

#[salsa::tracked(cycle_result = |_, _, _| Arc::default())]
pub(crate) fn interface(db: &dyn BuildDb, module: Module) -> Arc<Interface> {
    let stored = match precompiled(db, module) {
        Some(file) => decode(file.interface),
        None => cached(db, module).and_then(|stored| decode(&stored.interface)),
    };
    stored.unwrap_or_else(|| expand(db, module).interface.clone())
}

#[salsa::tracked(cycle_result = |_, _, _| Arc::default())]
pub(crate) fn private_interface(db: &dyn BuildDb, module: Module) -> Arc<Interface> {
    let stored = precompiled(db, module).and_then(|file| decode(file.private_interface));
    stored.unwrap_or_else(|| top_level_names(db, module))
}

/// The modules that `module` really requires and uses.
#[salsa::tracked(returns(deref), cycle_result = |_, _, _| Vec::new())]
pub fn imports(db: &dyn BuildDb, module: Module) -> Vec<Dependency> {
    if precompiled(db, module).is_some() {
        let names =
            compiled_library(db, module).code.routes.iter().filter_map(|route| route.first());
        let edge = |name: &Name| Dependency {
            name: name.clone(),
            kind: RequestKind::Require,
            module: find_module(db, module, name),
        };
        return names.map(edge).collect();
    }
    if cached(db, module).is_some() {
        return dependencies(db, module).to_vec();
    }
    let imports = expand(db, module).imports.iter();
    imports
        .map(|it| Dependency { name: it.name.clone(), kind: it.kind, module: Some(it.module) })
        .collect()
}

/// The diagnostics of a module. Only one that had none is ever stored.
#[salsa::tracked(returns(deref), cycle_result = |_, _, _| Vec::new())]
pub(crate) fn diagnostics(db: &dyn BuildDb, module: Module) -> Vec<Diagnostic> {
    if is_stored(db, module) { Vec::new() } else { expand(db, module).diagnostics.clone() }
}

/// What the macros that the module uses have learned from outside.
#[salsa::tracked(cycle_result = |_, _, _| Inputs::default())]
pub(crate) fn observed(db: &dyn BuildDb, module: Module) -> Inputs {
    match cached(db, module) {
        Some(stored) => stored.observed.clone(),
        None if precompiled(db, module).is_some() => Inputs::default(),
        None => decode(&expand(db, module).observed).unwrap_or_default(),
    }
}

pub(crate) fn is_stored(db: &dyn BuildDb, module: Module) -> bool {
    precompiled(db, module).is_some() || cached(db, module).is_some()
}

/// A bundled module and all that it requires, each after those that it does.
#[salsa::tracked(returns(deref))]
pub(crate) fn library_closure(db: &dyn BuildDb, module: Module) -> Vec<Module> {
    post_order([module], |module| imports(db, module).iter().filter_map(|import| import.module))
}

/// A cache entry for `module`, for the sake of what all its entries have in common.
pub(crate) fn cached(db: &dyn BuildDb, module: Module) -> Option<&CachedModule> {
    let usual = db.shared().cache.as_ref().and(Some(&db.shared().settings))?;
    cached_compilation(db, compilation(db, module, usual))
        .or_else(|| cached_compilation(db, compilation(db, module, &usual.without_inlining())))
}

/// The cache entry for a compilation. It is found by a hash of all the sources that went into it, and counts only if what
/// its macros observed still holds. So although this reads the disk, it can only ever find what the
/// passes would compute.
pub(crate) fn cached_compilation<'db>(
    db: &'db dyn BuildDb,
    compilation: Compilation<'db>,
) -> Option<&'db CachedModule> {
    #[salsa::tracked(no_eq, cycle_result = |_, _, _| None)]
    fn read_cache<'db>(
        db: &'db dyn BuildDb,
        compilation: Compilation<'db>,
    ) -> Option<CachedModule> {
        let stored: CachedModule = db.shared().cache.as_ref()?.get(&cache_key(db, compilation)?)?;
        if !stored.observed.is_empty() {
            db.shared().runner().inputs_hold(&stored.observed).then_some(())?;
            world::depend_on(db, &stored.observed);
        }
        Some(stored)
    }
    db.shared().cache.as_ref().and_then(|_| read_cache(db, compilation).as_ref())
}

/// The key of a module in the disk cache. A debug build has none: it names its files, and is of no use without its expansion.
pub(crate) fn cache_key(db: &dyn BuildDb, compilation: Compilation<'_>) -> Option<Hash> {
    let settings = Some(compilation.settings(db)).filter(|it| !it.debug)?;
    Some(digest(&(source_key(db, compilation.module(db))?, settings)))
}

/// The hash of everything that the module's expansion depends on. It holds no time, and a path only if
/// a macro could see it or the names of private globals have it.
#[salsa::tracked(returns(copy), cycle_result = |_, _, _| None)]
fn source_key(db: &dyn BuildDb, module: Module) -> Option<Hash> {
    let (Contents::Source(source), None) = (module.file(db).contents(db), module.context(db))
    else {
        return None;
    };
    let mut inputs = Vec::new();
    for dependency in dependencies(db, module) {
        let other = dependency.module.filter(|&it| cycle_through(db, module, it).is_none())?;
        inputs.push(match dependency.kind {
            _ if bundled::is_bundled(db, other) => digest(&other.path(db)),
            RequestKind::Require => fingerprint(db, other),
            RequestKind::RequirePrivate | RequestKind::Use => deep_fingerprint(db, other),
        });
    }
    // Executable macros run in the database's own namespace, and can tell.
    let owners = (private_owner(db, module), module.package(db).map(|it| it.label(db)));
    let reading = (module.syntax(db), &db.shared().settings.namespace, owners);
    Some(digest(&(compiler(db), reading, inputs, source.first_invalid.is_some(), &source.text)))
}

/// What tells this compiler from every other. `build.rs` supplies the digest of its Rust sources.
fn compiler(db: &dyn BuildDb) -> impl Serialize {
    (env!("SCAM_COMPILER_DIGEST"), db.shared().files.bundle().map(|bundle| bundle.digest))
}

/// A hash that changes when a module that requires this one may have to be compiled again.
#[salsa::tracked(returns(copy), cycle_result = |_, _, _| Hash::default())]
fn fingerprint(db: &dyn BuildDb, module: Module) -> Hash {
    match cached(db, module) {
        Some(stored) if !stored.has_macros => *blake3::hash(&stored.interface).as_bytes(),
        _ if interface(db, module).has_executable_macros() => deep_fingerprint(db, module),
        _ => digest(interface(db, module)),
    }
}

/// A hash of all that running the module, or seeing its private names, depends on.
#[salsa::tracked(returns(copy), cycle_result = |_, _, _| Hash::default())]
pub(crate) fn deep_fingerprint(db: &dyn BuildDb, module: Module) -> Hash {
    let imported = imports(db, module).iter().filter_map(|import| import.module);
    let own = imported.filter(|&it| !bundled::is_bundled(db, it));
    let below: Vec<Hash> = own.map(|it| deep_fingerprint(db, it)).collect();
    let text = match module.file(db).contents(db) {
        Contents::Object(it) => digest(it),
        _ => digest(&module.file(db).text(db)),
    };
    let compiled = compiled(db, compilation(db, module, &db.shared().settings));
    // The code holds only a gap for `(current-file)`, but whoever runs it sees the path.
    let path = compiled.code.needs_file.then(|| from_root(db, module.path(db)).as_os_str());
    // A private macro can hold what an executable macro has seen, and leave no trace in the code.
    let observed = observed(db, module);
    let unrecorded = (!observed.is_repeatable()).then(|| private_interface(db, module));
    let source = (compiler(db), source_key(db, module), text, path);
    digest(&(source, compiled.digest, observed, unrecorded, below))
}

pub(crate) fn precompiled(
    db: &dyn BuildDb,
    module: Module,
) -> Option<&'static BundledFile<'static>> {
    db.shared().files.bundle()?.get(module.path(db))
}
