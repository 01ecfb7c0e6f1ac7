//! The SCAM files under a folder, and what each requires, found without compiling any.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use scam_build::{Database, Setup, choose_edition};
use scam_db::{Contents, Module, from_root, line_index, locate};
use scam_modules::{bundled, cycle_through, find_module, scan};

pub(crate) struct Tree {
    /// Sorted by path.
    pub(crate) sources: Vec<Source>,
    /// Missing modules, cycles and unreadable files, a line each.
    pub(crate) problems: Vec<String>,
}

pub(crate) struct Source {
    /// From the folder of the tree.
    pub(crate) path: PathBuf,
    pub(crate) needs: Vec<Need>,
}

#[derive(PartialEq, Eq)]
pub(crate) enum Need {
    File(PathBuf),
    Bundled(String),
    Missing(String),
}

impl Tree {
    pub(crate) fn scan(folder: &Path) -> anyhow::Result<Tree> {
        let root =
            folder.canonicalize().with_context(|| format!("cannot open {}", folder.display()))?;
        ensure!(root.is_dir(), "{} is not a folder", folder.display());
        let mut db =
            Database::new(Setup { root: root.clone(), reads_disk: true, ..Setup::default() });
        db.set_library_path(scam::Options::from_env().library_path);

        let mut scanner = Scanner { db: &db, problems: Vec::new(), cycles: BTreeSet::new() };
        let mut sources = Vec::new();
        for path in files(&root)? {
            if path.extension().is_some_and(|it| it == "scm") {
                sources.push(Source { needs: scanner.needs_of(&root.join(&path)), path });
            }
        }
        scanner.problems.dedup();
        Ok(Tree { sources, problems: scanner.problems })
    }
}

impl Source {
    pub(crate) fn is_test(&self) -> bool {
        self.path.to_string_lossy().ends_with("-q.scm")
    }
}

/// The files under `folder`, as sorted paths from there, apart from hidden and ignored ones.
pub(crate) fn files(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let found = scam_store::find_files(folder, |_| true);
    found.map(|path| Ok(path?.strip_prefix(folder)?.to_owned())).collect()
}

struct Scanner<'a> {
    db: &'a Database,
    problems: Vec<String>,
    /// The files on each cycle reported so far.
    cycles: BTreeSet<BTreeSet<PathBuf>>,
}

impl Scanner<'_> {
    fn needs_of(&mut self, path: &Path) -> Vec<Need> {
        let db = self.db;
        let Some(file) = locate(db, path) else { return Vec::new() };
        let shown = self.relative(path);
        if let Contents::Unreadable(reason) = file.contents(db) {
            self.problems.push(format!("{}: {reason}", shown.display()));
        }
        let module = match choose_edition(db, file, None, None) {
            Ok(choice) => Module::new(db, file, choice.syntax),
            Err(error) => {
                let manifest = self.relative(error.span.file.path(db));
                self.problems.push(format!("{}: {}", manifest.display(), error.message));
                return Vec::new();
            }
        };

        let mut needs = Vec::new();
        for request in scan(file.text(db), module.syntax(db)) {
            let line = line_index(db, file).line(request.range.start());
            let (place, name) = (format!("{}:{line}", shown.display()), request.name.to_string());
            let need = match find_module(db, module, &name) {
                Some(found) if bundled::is_bundled(db, found) => Need::Bundled(name),
                Some(found) => {
                    self.check_for_cycle(&place, module, found);
                    Need::File(self.relative(found.path(db)))
                }
                None => {
                    self.problems.push(format!("{place}: there is no module \"{name}\""));
                    Need::Missing(name)
                }
            };
            if !needs.contains(&need) {
                needs.push(need);
            }
        }
        needs
    }

    fn check_for_cycle(&mut self, place: &str, from: Module, to: Module) {
        let Some(cycle) = cycle_through(self.db, from, to) else { return };
        let modules = std::iter::once(from).chain(cycle);
        let paths: Vec<PathBuf> = modules.map(|it| self.relative(it.path(self.db))).collect();
        if self.cycles.insert(paths.iter().cloned().collect()) {
            let chain: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
            self.problems.push(format!("{place}: a cycle of modules: {}", chain.join(" -> ")));
        }
    }

    fn relative(&self, path: &Path) -> PathBuf {
        from_root(self.db, path).to_owned()
    }
}
