//! Errors and lints together, as `scam check` reports them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use scam_build::with_large_stack;
use scam_db::{Db, Module};
use scam_modules::{bundled, post_order, qualification_test};
use scam_report::Diagnostic;
use scam_workspace::MAX_DIAGNOSTICS;

use crate::Analysis;

impl Analysis<'_> {
    /// The errors and warnings, lints included, of some files and of all that they require. Each is
    /// given once, in the order of their places. A warning is left out if the nearest `scam.toml`
    /// allows it.
    pub fn check(&self, paths: &[&Path]) -> Vec<Diagnostic> {
        with_large_stack(|| {
            let is_makefile = |path: &&Path| {
                self.workspace.is_makefile(path) && self.workspace.file(path).is_ok()
            };
            let (makefiles, sources): (Vec<_>, Vec<_>) =
                paths.iter().copied().partition(is_makefile);
            let (db, mut roots) = (self.db, Vec::new());
            let mut found = self.lint_makefiles(&makefiles, true);
            for path in sources {
                match self.workspace.root_in_project(path) {
                    Ok(root) => roots.push(root),
                    Err(_) => found.extend(self.workspace.diagnostics(path)),
                }
            }
            let named: FxHashSet<_> = roots.iter().map(|root| root.module).collect();
            let program = self.analyze_all(roots.iter().map(|root| root.module));

            // Only the diagnostics of a single file can say that it is being read in the wrong edition.
            let broken: FxHashSet<_> = program.diagnostics.iter().map(|it| it.span.file).collect();
            for root in roots.iter().filter(|root| broken.contains(&root.module.file(db))) {
                let path = self.workspace.shown_path(root.module.file(db));
                found.extend(
                    self.workspace
                        .diagnostics(&path)
                        .into_iter()
                        .filter(|it| it.location.path == path),
                );
            }
            let mut checked = program.modules().to_vec();
            checked.retain(|&module| named.contains(&module) || !self.is_library(module));
            let lints = self.lint(&checked);
            let others = program.diagnostics.iter().take(MAX_DIAGNOSTICS).chain(&lints);
            found.extend(others.map(|it| self.workspace.locator(None).diagnostic(it)));
            self.tidy(found)
        })
    }

    /// The lints of one file, to go with its `Project::diagnostics`. A file with errors has none.
    pub fn lints(&self, path: &Path) -> Vec<Diagnostic> {
        with_large_stack(|| {
            if self.workspace.is_makefile(path) {
                return self.tidy(self.lint_makefiles(&[path], false));
            }
            let Ok(root) = self.workspace.root_in_project(path) else { return Vec::new() };
            let lints = self.lint(&[root.module]);
            self.tidy(lints.iter().map(|it| self.workspace.locator(None).diagnostic(it)).collect())
        })
    }

    /// The lints of the modules `checked`. A name is used if anything uses it, so this also reads their
    /// tests and the project's files that require them.
    fn lint(&self, checked: &[Module]) -> Vec<scam_db::Diagnostic> {
        let users = post_order(checked.iter().copied(), |module| {
            let requirers =
                self.workspace.survey().required_by(module.file(self.db)).iter().copied();
            requirers.chain(qualification_test(self.db, module))
        });
        let world = self.analyze_all(users);
        if world.is_too_deep() {
            return Vec::new();
        }
        scam_lint::lint(self.db, world.modules(), checked, &self.library_sources(checked))
    }

    /// Whether `module` is bundled, in a package or on the library path, and so somebody else's to mend.
    fn is_library(&self, module: Module) -> bool {
        let folders = self.db.options().library_path(self.db).iter();
        let mut folders = folders
            .map(|it| self.workspace.absolute(it))
            .filter(|it| !self.workspace.root().starts_with(it));
        bundled::is_bundled(self.db, module)
            || module.package(self.db).is_some()
            || folders.any(|folder| module.path(self.db).starts_with(folder))
    }

    /// Sorts diagnostics, and drops those that are allowed or repeated.
    fn tidy(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let place = |it: &Diagnostic| -> (PathBuf, usize) {
            (it.location.path.clone(), it.location.range.start)
        };
        let mut seen = FxHashSet::default();
        diagnostics.retain(|it| {
            seen.insert((place(it), it.message.clone())) && !self.workspace.allows(it)
        });
        diagnostics.sort_by_cached_key(place);
        diagnostics
    }
}
