//! The names and the documentation of modules, and the graph between them.

use std::path::{Path, PathBuf};

use crate::{DependencyGraph, Edition, Error, ManualPage, ModuleSummary, Project, Symbol};

impl Project {
    /// Every name that code at `offset` could use: the newest binding first, so locals before
    /// imports, and at the end the special forms and builtins.
    ///
    /// ```
    /// # use scam::{Options, Project, SymbolKind};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", ";; Greets.\n(define (hello who ?mark)\n  (print ");
    /// let names = project.environment_at("a.scm", project.offset("a.scm", 3, 10)?)?;
    ///
    /// assert_eq!((&*names[0].name, names[0].kind), ("who", SymbolKind::Parameter));
    /// assert_eq!(names[2].signature, "(hello who ?mark)");
    /// assert_eq!(names[2].make_name.as_deref(), Some("'hello"));
    /// assert_eq!(names[2].doc.as_deref(), Some("Greets."));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn environment_at(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Symbol>, Error> {
        self.analysis().environment_at(path.as_ref(), offset)
    }

    /// The exports and the opening comment of a file.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", ";; Limits.\n\n(define low 1)\n(define high &public 9)");
    /// let module = project.module_summary("a.scm")?;
    /// assert_eq!(module.doc.as_deref(), Some("Limits."));
    /// assert_eq!(module.exports.iter().map(|it| &it.name).collect::<Vec<_>>(), ["high"]);
    ///
    /// let core = project.bundled_module("core", scam::Edition::Three).unwrap();
    /// assert!(project.module_summary(core)?.exports.iter().any(|it| it.name == "reverse"));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn module_summary(&self, path: impl AsRef<Path>) -> Result<ModuleSummary, Error> {
        self.analysis().module_summary(path.as_ref())
    }

    /// What a file defines with `define`, `declare`, `defmacro` and `data`, at any depth, in the order
    /// of the text. A `declare` is left out if the file also has the `define`.
    pub fn document_symbols(&self, path: impl AsRef<Path>) -> Result<Vec<Symbol>, Error> {
        self.analysis().document_symbols(path.as_ref())
    }

    /// The top-level definitions of the [project's files](Project::include) whose names `matches`
    /// accepts.
    pub fn find_symbols(&self, matches: impl Fn(&str) -> bool) -> Result<Vec<Symbol>, Error> {
        self.analysis().find_symbols(matches)
    }

    /// The names that `require` finds in the bundled library, sorted.
    pub fn bundled_names(&self) -> Vec<String> {
        self.analysis().bundled_names()
    }

    /// The path of the bundled module that a program of `edition` gets by `name`. It can be asked
    /// about like any other file.
    pub fn bundled_module(&self, name: &str, edition: Edition) -> Option<PathBuf> {
        self.analysis().bundled_module(name, edition)
    }

    /// The path of the bundled module whose exports need no `require`.
    pub fn prelude(&self, edition: Edition) -> Option<PathBuf> {
        self.analysis().prelude(edition)
    }

    /// The special forms and builtins of an edition, sorted by name.
    pub fn intrinsics(&self, edition: Edition) -> Vec<Symbol> {
        self.analysis().intrinsics(edition)
    }

    /// The page for a source file.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", ";; Doubles TEXT.\n(define (twice text) &public (.. text text))");
    /// let page = project.manual_page("a.scm")?.to_markdown();
    /// assert_eq!(page, "# a.scm\n\n## `(twice text)`\n\n*Function.* Doubles TEXT.\n");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn manual_page(&self, path: impl AsRef<Path>) -> Result<ManualPage, Error> {
        self.analysis().manual_page(path.as_ref())
    }

    /// The prelude of an edition, with the special forms and builtins, and then each bundled module
    /// that its programs can require. Some of those are written in the other edition.
    pub fn manual(&self, edition: Edition) -> Result<Vec<ManualPage>, Error> {
        self.analysis().manual(edition)
    }

    /// The modules that the file at `path` leads to, with those that executable macros require for
    /// it. Missing modules and cycles are part of the answer.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("main.scm", r#"(require "lib.scm") (require "gone.scm")"#);
    /// project.set_file("lib.scm", "");
    ///
    /// let [lib, main] = &project.dependency_graph("main.scm")?.modules[..] else { panic!() };
    /// assert_eq!(main.dependencies[0].path.as_ref(), Some(&lib.path));
    /// assert_eq!(main.dependencies[1].path, None);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn dependency_graph(&self, path: impl AsRef<Path>) -> Result<DependencyGraph, Error> {
        self.analysis().dependency_graph(path.as_ref())
    }
}
