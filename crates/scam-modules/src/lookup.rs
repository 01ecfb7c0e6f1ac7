//! Finds the module that the name in a `require` means.

use std::path::{Component, Path, PathBuf};

use scam_db::{Contents, Db, File, Module, locate};
use scam_syntax::Edition;

use crate::{bundled, declared_package, packages};

/// The first that there is of: a file beside `from`, one of a declared package, one on the library
/// path, and a bundled module.
pub fn find_module(db: &dyn Db, from: Module, name: &str) -> Option<Module> {
    if let Some((_, file)) = find_beside(db, from, name) {
        return bundled::module(db, file).or_else(|| Some(packages::neighbour(db, from, file)));
    }
    match declared_package(db, from, name) {
        // Nothing else may stand in for a package that cannot be had.
        Some(declared) if declared.package.is_err() => None,
        _ => packages::find(db, from, name).or_else(|| find_in_libraries(db, from, name)),
    }
}

/// Like [`find_module`], as if no package were declared. Detecting an edition needs this, since a
/// package's edition may have to be detected to find its modules.
pub fn find_outside_packages(db: &dyn Db, from: Module, name: &str) -> Option<Module> {
    match find_beside(db, from, name) {
        Some((_, file)) => Some(module_like(db, from, file)),
        None => find_in_libraries(db, from, name),
    }
}

/// The path, as programs and messages show it, of the file that `name` finds from the module
/// `from`. `from_spelling` is the path that is shown for `from`.
pub fn spell(db: &dyn Db, from: Module, from_spelling: &Path, name: &str) -> Option<PathBuf> {
    let (candidate, _) = find_beside(db, from, name).or_else(|| find_on_path(db, from, name))?;
    let path = candidate.folder.or(from_spelling.parent())?.join(candidate.path);
    Some(match from.edition(db) {
        Edition::One => path,
        Edition::Three => normalize(&path),
    })
}

/// The `X-q.scm` beside `X.scm`. The tests of a package are not for its users' builds to run.
#[salsa::tracked(returns(copy))]
pub fn qualification_test(db: &dyn Db, module: Module) -> Option<Module> {
    let path = module.path(db);
    if path.extension()? != "scm" || bundled::is_bundled(db, module) || module.package(db).is_some()
    {
        return None;
    }
    Some(Module::new(db, locate(db, &test_of(path))?, module.syntax(db)))
}

/// What the name of a qualification test has in the place of its module's `.scm`.
pub const TEST_SUFFIX: &str = "-q.scm";

/// The path of the qualification test for the module at `path`.
pub fn test_of(path: &Path) -> PathBuf {
    let mut name = path.with_extension("").into_os_string();
    name.push(TEST_SUFFIX);
    name.into()
}

pub fn is_test(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(TEST_SUFFIX.as_bytes())
}

/// `path` with its `.` and `..` steps resolved as far as the text allows.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::with_capacity(path.as_os_str().len());
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}

struct Candidate<'db> {
    /// The folder of the library path that `path` starts from, or `None` for the folder of the
    /// requiring module.
    folder: Option<&'db Path>,
    path: PathBuf,
}

fn find_in_libraries(db: &dyn Db, from: Module, name: &str) -> Option<Module> {
    if let Some((_, file)) = find_on_path(db, from, name) {
        return Some(module_like(db, from, file));
    }
    match from.edition(db) {
        Edition::One => bundled::find(db, Path::new(name).file_stem()?.to_str()?, Edition::One),
        Edition::Three => bundled::find(db, name, Edition::Three),
    }
}

/// The module of `file`, read as `from` is unless it is bundled.
fn module_like(db: &dyn Db, from: Module, file: File) -> Module {
    bundled::module(db, file).unwrap_or_else(|| Module::new(db, file, from.syntax(db)))
}

fn find_beside<'db>(db: &'db dyn Db, from: Module, name: &str) -> Option<(Candidate<'db>, File)> {
    let probe = |path: String| {
        let file = locate(db, &normalize(&from.path(db).parent()?.join(&path)))?;
        Some((Candidate { folder: None, path: path.into() }, file))
    };
    match from.edition(db) {
        Edition::One => {
            probe(format!("{name}.scm")).or_else(|| probe(format!("{name}.min"))).or_else(|| {
                // A build leaves all objects in one folder, wherever their sources were.
                let Contents::Object(_) = from.file(db).contents(db) else { return None };
                probe(format!("{}.min", name.rsplit('/').next()?))
            })
        }
        Edition::Three if name.ends_with(".scm") => probe(name.into()),
        Edition::Three => None,
    }
}

fn find_on_path<'db>(db: &'db dyn Db, from: Module, name: &str) -> Option<(Candidate<'db>, File)> {
    if from.edition(db) == Edition::One || !name.ends_with(".scm") {
        return None;
    }
    db.options().library_path(db).iter().find_map(|folder| {
        let file = locate(db, &normalize(&db.options().root(db).join(folder).join(name)))?;
        Some((Candidate { folder: Some(folder), path: name.into() }, file))
    })
}
