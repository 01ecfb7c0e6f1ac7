//! Packages: the folders that `[dependencies]` in `scam.toml` names, and those that they name.
//!
//! Nothing here fetches. A git package is the folder of its pinned commit in the cache, and its
//! files are inputs like any others. The driver fills the cache and writes the lock file, by
//! running [`resolve_with`] on [`Pins`] of its own.

mod declaration;
mod lock;
mod resolution;

use std::path::Path;

use scam_db::{Db, Diagnostic, File, Module, Package, locate};
use scam_ir::Name;
use scam_syntax::{Edition, Syntax};

pub(crate) use self::declaration::Declarations;
pub use self::{
    declaration::{GitReference, PackageSource, check_package_name},
    lock::{LOCK_FILE, Lock, Pin, lock_path, read_lock},
    resolution::{GitRequest, Pins, Resolution, resolve, resolve_with},
};
use crate::{bundled, find_manifest, normalize, read_manifest};

/// The file that a package's bare name means.
const ENTRY: &str = "lib.scm";

/// What a name in a manifest's `[dependencies]` has led to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Declared {
    pub name: Name,
    pub is_git: bool,
    /// The package, or else why it cannot be had.
    pub package: Result<Package, String>,
}

/// The packages that `module` may require: those that its own manifest declares.
#[salsa::tracked(returns(deref))]
pub fn visible_packages(db: &dyn Db, module: Module) -> Vec<Declared> {
    let Some(project) = project_of(db, module) else { return Vec::new() };
    let manifest = module.package(db).map_or(project, |package| package.manifest(db));
    resolve(db, project).declared.get(&manifest).cloned().unwrap_or_default()
}

/// What is wrong with the packages of the project that `module` is built in.
pub fn package_errors(db: &dyn Db, module: Module) -> &[Diagnostic] {
    project_of(db, module).map_or(&[], |project| &resolve(db, project).errors)
}

/// The declared package that the name in a `require` starts with.
pub fn declared_package<'db>(db: &'db dyn Db, from: Module, name: &str) -> Option<&'db Declared> {
    let first = name.split('/').next()?;
    visible_packages(db, from).iter().find(|declared| declared.name == first)
}

/// The path of a package's module as generated code has it, such as `paths/lib.scm`. It is the same
/// wherever the package lies.
#[salsa::tracked]
pub fn portable_path(db: &dyn Db, module: Module) -> Option<String> {
    let (package, path) = (module.package(db)?, module.path(db));
    let inner = path.strip_prefix(package.folder(db)).ok().or(path.file_name().map(Path::new))?;
    Some(format!("{}/{}", package.label(db), inner.display()))
}

/// The module of a declared package that `name` means.
pub(crate) fn find(db: &dyn Db, from: Module, name: &str) -> Option<Module> {
    let package = *declared_package(db, from, name)?.package.as_ref().ok()?;
    let inner = match name.split_once('/') {
        None => ENTRY.to_owned(),
        Some((_, inner)) if inner.ends_with(".scm") => inner.to_owned(),
        Some((_, inner)) if from.edition(db) == Edition::One => format!("{inner}.scm"),
        Some(_) => return None,
    };
    let path = normalize(&package.folder(db).join(inner));
    let file = path.starts_with(package.folder(db)).then(|| locate(db, &path))??;
    Some(module_in(db, package, file))
}

/// The module of a `file` that `from` has found beside itself. It is in the package of `from`, unless
/// the path has led into the folder of a declared one.
pub(crate) fn neighbour(db: &dyn Db, from: Module, file: File) -> Module {
    let declared = visible_packages(db, from).iter().filter_map(|it| it.package.as_ref().ok());
    let entered = declared.copied().filter(|package| {
        let folder = package.folder(db);
        file.path(db).starts_with(folder) && !from.path(db).starts_with(folder)
    });
    match entered.max_by_key(|package| package.folder(db)) {
        Some(package) => module_in(db, package, file),
        None => Module::in_package(db, file, from.syntax(db), from.package(db)),
    }
}

fn module_in(db: &dyn Db, package: Package, file: File) -> Module {
    let manifest = read_manifest(db, package.manifest(db)).as_ref().ok();
    let edition = manifest.and_then(|it| it.edition).unwrap_or_else(|| {
        db.detect_edition(locate(db, &package.folder(db).join(ENTRY)).unwrap_or(file))
    });
    let reader = manifest.map(|it| it.reader).unwrap_or_default();
    Module::in_package(db, file, Syntax { edition, reader }, Some(package))
}

/// The manifest whose lock file holds for `module`.
fn project_of(db: &dyn Db, module: Module) -> Option<File> {
    match module.package(db) {
        Some(package) => Some(package.project(db)),
        None if bundled::is_bundled(db, module) => None,
        None => find_manifest(db, module.path(db).parent()?),
    }
}
