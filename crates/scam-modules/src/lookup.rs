//! Finds the module that the name in a `require` means.

use std::path::{Component, Path, PathBuf};

use scam_db::{Contents, Db, File, Module, locate};
use scam_syntax::Edition;

use crate::bundled;

pub fn find_module(db: &dyn Db, from: Module, name: &str) -> Option<Module> {
    if let Some((_, file)) = find_file(db, from, name) {
        return bundled::module(db, file).or_else(|| Some(Module::new(db, file, from.syntax(db))));
    }
    match from.edition(db) {
        Edition::One => bundled::find(db, Path::new(name).file_stem()?.to_str()?, Edition::One),
        Edition::Three => bundled::find(db, name, Edition::Three),
    }
}

/// The path, as programs and messages show it, of the file that `name` finds from the module
/// `from`. `from_spelling` is the path that is shown for `from`.
pub fn spell(db: &dyn Db, from: Module, from_spelling: &Path, name: &str) -> Option<PathBuf> {
    let (candidate, _) = find_file(db, from, name)?;
    let path = candidate.folder.or(from_spelling.parent())?.join(candidate.path);
    Some(match from.edition(db) {
        Edition::One => path,
        Edition::Three => normalize(&path),
    })
}

/// The `X-q.scm` beside `X.scm`.
#[salsa::tracked(returns(copy))]
pub fn qualification_test(db: &dyn Db, module: Module) -> Option<Module> {
    let path = module.path(db);
    if path.extension()? != "scm" || bundled::is_bundled(db, module) {
        return None;
    }
    let mut name = path.file_stem()?.to_owned();
    name.push("-q.scm");
    Some(Module::new(db, locate(db, &path.with_file_name(name))?, module.syntax(db)))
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

fn find_file<'db>(db: &'db dyn Db, from: Module, name: &str) -> Option<(Candidate<'db>, File)> {
    let beside = |path: String| Candidate { folder: None, path: path.into() };
    let probe = |candidate: Candidate<'db>| {
        let path = match candidate.folder {
            Some(folder) => db.options().root(db).join(folder).join(&candidate.path),
            None => from.path(db).parent()?.join(&candidate.path),
        };
        Some((candidate, locate(db, &normalize(&path))?))
    };
    match from.edition(db) {
        Edition::One => probe(beside(format!("{name}.scm")))
            .or_else(|| probe(beside(format!("{name}.min"))))
            .or_else(|| {
                // A build leaves all objects in one folder, wherever their sources were.
                let Contents::Object(_) = from.file(db).contents(db) else { return None };
                probe(beside(format!("{}.min", name.rsplit('/').next()?)))
            }),
        Edition::Three if name.ends_with(".scm") => probe(beside(name.into())).or_else(|| {
            let mut folders = db.options().library_path(db).iter();
            folders.find_map(|it| probe(Candidate { folder: Some(it), path: name.into() }))
        }),
        Edition::Three => None,
    }
}
