//! What some files `require` and `use`, read from their text. Nothing is expanded, so no macro runs.

use std::{
    collections::BTreeSet,
    fmt, iter,
    path::{Path, PathBuf},
};

use scam_build::with_large_stack;
use scam_db::{Contents, Module};
use scam_modules::{cycle_through, declared_package};
use scam_report::{Error, serialize_path};
use serde::Serialize;

use crate::{Analysis, ModuleNode, graph::Edge};

/// The graph of some source files, as their text gives it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Scan {
    /// The files that could be read. Their dependencies may lead to modules that are not among them.
    pub modules: Vec<ModuleNode>,
    /// Missing modules, cycles, and files that could not be read. Each is given once. A git package
    /// that is still to be fetched is not among them.
    pub problems: Vec<ScanProblem>,
}

/// A fault in the graph of a [`Scan`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ScanProblem {
    /// The file that has it.
    #[serde(serialize_with = "serialize_path")]
    pub path: PathBuf,
    /// The line, unless it concerns the whole file.
    pub line: Option<u32>,
    /// What is wrong.
    pub message: String,
}

impl Scan {
    /// Fails with a list of the problems, if there are any.
    pub fn ensure_sound(&self) -> Result<(), Error> {
        if self.problems.is_empty() {
            return Ok(());
        }
        let lines: Vec<String> = self.problems.iter().map(ScanProblem::to_string).collect();
        Err(Error::Invalid(format!("the graph is unsound:\n{}", lines.join("\n"))))
    }

    fn report(&mut self, path: &Path, line: Option<u32>, message: String) {
        let problem = ScanProblem { path: path.to_owned(), line, message };
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    /// Reports why the file at `path` has no module. A broken `scam.toml` is the fault of that file.
    fn report_error(&mut self, path: &Path, error: Error) {
        let Error::Compile(diagnostics) = error else {
            return self.report(path, None, error.to_string());
        };
        for diagnostic in diagnostics {
            let location = diagnostic.location;
            self.report(&location.path, Some(location.line), diagnostic.message);
        }
    }
}

impl fmt::Display for ScanProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.path.display(), self.message),
            None => write!(f, "{}: {}", self.path.display(), self.message),
        }
    }
}

impl Analysis<'_> {
    /// What the files at `paths` require, in the order given.
    pub fn scan(&self, paths: &[&Path]) -> Scan {
        with_large_stack(|| {
            let mut scanner =
                Scanner { analysis: self, scan: Scan::default(), cycles: BTreeSet::new() };
            for path in paths {
                match self.workspace.root_in_project(path) {
                    Ok(root) => scanner.add(path, root.module),
                    Err(error) => scanner.scan.report_error(path, error),
                }
            }
            scanner.scan
        })
    }
}

struct Scanner<'a> {
    analysis: &'a Analysis<'a>,
    scan: Scan,
    /// The files on each cycle reported so far.
    cycles: BTreeSet<BTreeSet<PathBuf>>,
}

impl Scanner<'_> {
    fn add(&mut self, path: &Path, module: Module) {
        let (analysis, db) = (self.analysis, self.analysis.db);
        if let Contents::Unreadable(reason) = module.file(db).contents(db) {
            return self.scan.report(path, None, reason.to_string());
        }
        let edges = analysis.written_edges(module);
        let node = analysis.node(module, &edges);
        for (edge, dependency) in edges.iter().zip(&node.dependencies) {
            if let Some(message) = self.new_problem(module, edge) {
                self.scan.report(path, Some(dependency.location.line), message);
            }
        }
        self.scan.modules.push(ModuleNode { path: path.to_owned(), ..node });
    }

    fn new_problem(&mut self, from: Module, edge: &Edge) -> Option<String> {
        let Analysis { workspace, db } = *self.analysis;
        let Some(to) = edge.target else {
            return match declared_package(db, from, &edge.name).map(|it| (it.is_git, &it.package)) {
                // A scan fetches nothing. A build will, and will report what goes wrong.
                Some((true, Err(_))) => None,
                Some((false, Err(reason))) => Some(reason.clone()),
                _ => Some(format!("there is no module \"{}\"", edge.name)),
            };
        };
        let modules = iter::once(from).chain(cycle_through(db, from, to)?);
        let paths: Vec<PathBuf> = modules.map(|it| workspace.shown_path(it.file(db))).collect();
        let chain: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
        let is_new = self.cycles.insert(paths.iter().cloned().collect());
        is_new.then(|| format!("a cycle of modules: {}", chain.join(" -> ")))
    }
}
