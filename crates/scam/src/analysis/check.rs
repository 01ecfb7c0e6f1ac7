//! Errors and lints together, as `scam check` reports them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use scam_build::with_large_stack;
use scam_db::{Db, Module};
use scam_modules::{bundled, find_manifest, post_order, qualification_test, read_manifest};

use crate::{Diagnostic, Project, project::MAX_DIAGNOSTICS};

impl Project {
    /// The errors and warnings, lints included, of some files and of all that they require. Each is
    /// given once, in the order of their places. A warning is left out if the nearest `scam.toml`
    /// allows it.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(require \"b.scm\")\n(print oops)");
    /// project.set_file("b.scm", "(define spare 1)");
    /// let codes: Vec<_> = project.check(&["a.scm"]).iter().map(|it| it.code).collect();
    /// assert_eq!(codes, ["undefined-name", "unused-name"]);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn check(&self, paths: &[impl AsRef<Path>]) -> Vec<Diagnostic> {
        with_large_stack(|| {
            let (db, mut found, mut roots) = (&self.db, Vec::new(), Vec::new());
            for path in paths.iter().map(AsRef::as_ref) {
                match self.root_in_project(path) {
                    Ok(root) => roots.push(root),
                    Err(_) => found.extend(self.diagnostics(path)),
                }
            }
            let named: FxHashSet<_> = roots.iter().map(|root| root.module).collect();
            let program = self.analyze_all(roots.iter().map(|root| root.module));

            // Only these can say that a file is being read in the wrong edition.
            let broken: FxHashSet<_> = program.diagnostics.iter().map(|it| it.span.file).collect();
            for root in roots.iter().filter(|root| broken.contains(&root.module.file(db))) {
                let path = self.shown_path(root.module.file(db));
                found.extend(
                    self.diagnostics(&path).into_iter().filter(|it| it.location.path == path),
                );
            }
            let mut subjects = program.modules().to_vec();
            subjects.retain(|&module| named.contains(&module) || !self.is_library(module));
            let lints = self.lint(&subjects);
            let others = program.diagnostics.iter().take(MAX_DIAGNOSTICS).chain(&lints);
            found.extend(others.map(|it| self.locator(None).diagnostic(it)));
            self.tidy(found)
        })
    }

    /// The lints of one file, to go with its [`Project::diagnostics`]. A file with errors has none.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(let ((x 1)) 2)");
    /// assert_eq!(project.lints("a.scm")[0].message, "the variable `x` is never used");
    ///
    /// project.set_file("scam.toml", "[check]\nallow = ['unused-name']");
    /// assert_eq!(project.lints("a.scm"), []);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn lints(&self, path: impl AsRef<Path>) -> Vec<Diagnostic> {
        with_large_stack(|| {
            let Ok(root) = self.root_in_project(path.as_ref()) else { return Vec::new() };
            let lints = self.lint(&[root.module]);
            self.tidy(lints.iter().map(|it| self.locator(None).diagnostic(it)).collect())
        })
    }

    /// A name is used if anything uses it, so this also reads the subjects' tests and the project's
    /// files that require them.
    fn lint(&self, subjects: &[Module]) -> Vec<scam_db::Diagnostic> {
        let users = post_order(subjects.iter().copied(), |module| {
            let requirers = self.survey().required_by(module.file(&self.db)).iter().copied();
            requirers.chain(qualification_test(&self.db, module))
        });
        let world = self.analyze_all(users);
        if world.is_too_deep() {
            return Vec::new();
        }
        scam_lint::lint(&self.db, world.modules(), subjects)
    }

    /// Whether it is somebody else's to mend.
    fn is_library(&self, module: Module) -> bool {
        let folders = self.db.options().library_path(&self.db).iter();
        let mut folders =
            folders.map(|it| self.absolute(it)).filter(|it| !self.root().starts_with(it));
        bundled::is_bundled(&self.db, module)
            || folders.any(|folder| module.path(&self.db).starts_with(folder))
    }

    /// Sorts, and drops what is allowed or has been said.
    fn tidy(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let place = |it: &Diagnostic| -> (PathBuf, usize) {
            (it.location.path.clone(), it.location.range.start)
        };
        let mut seen = FxHashSet::default();
        diagnostics.retain(|it| seen.insert((place(it), it.message.clone())) && !self.allows(it));
        diagnostics.sort_by_cached_key(place);
        diagnostics
    }

    pub(crate) fn allows(&self, diagnostic: &Diagnostic) -> bool {
        let path = self.absolute(&diagnostic.location.path);
        let manifest = path.parent().and_then(|folder| find_manifest(&self.db, folder));
        let manifest = manifest.and_then(|file| read_manifest(&self.db, file).as_ref().ok());
        manifest.is_some_and(|it| it.check.allow.iter().any(|it| it.0.name() == diagnostic.code))
    }
}
