//! The modules of a program, and the `require` and `use` forms between them.

use std::path::{Path, PathBuf};

use scam_build::with_large_stack;
use scam_db::{Contents, Module};
use scam_expand::expand;
use scam_ir::Name;
use scam_modules::{RequestKind, bundled, cycle_through, find_module, post_order, scan};
use scam_report::{Error, Location, serialize_path};
use scam_syntax::{Edition, TextRange};
use serde::{Serialize, Serializer};

use crate::Analysis;

/// A module and all that it leads to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DependencyGraph {
    /// The module that was asked about.
    #[serde(serialize_with = "serialize_path")]
    pub root: PathBuf,
    /// All the modules, each after those that it depends on, cycles apart.
    pub modules: Vec<ModuleNode>,
}

/// One module of a [`DependencyGraph`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ModuleNode {
    /// Its path: absolute, or from the project's root.
    #[serde(serialize_with = "serialize_path")]
    pub path: PathBuf,
    /// The edition that it is read in.
    pub edition: Edition,
    /// It is part of the bundled library. What such a module requires is left out, unless it is the
    /// root.
    pub is_bundled: bool,
    /// Its `require` and `use` forms, in the order of the text.
    pub dependencies: Vec<Dependency>,
}

/// A `require` or a `use`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Dependency {
    /// The string that names the module.
    pub name: String,
    /// What it takes from the module.
    pub kind: DependencyKind,
    /// The [`ModuleNode::path`] of the module, unless there is no such module.
    #[serde(serialize_with = "serialize_optional_path")]
    pub path: Option<PathBuf>,
    /// That module leads back to this one, which is an error.
    pub is_cyclic: bool,
    /// The string, or the macro call that makes it.
    pub location: Location,
}

/// What one module takes from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DependencyKind {
    /// Its exports.
    Require,
    /// All its top-level names.
    RequirePrivate,
    /// Its executable macros, in edition 1.
    Use,
}

impl Dependency {
    /// Whether it leads to a module of the bundled library.
    pub fn is_bundled(&self) -> bool {
        self.path.as_deref().is_some_and(bundled::contains)
    }
}

pub(crate) struct Edge {
    pub(crate) name: Name,
    kind: RequestKind,
    range: TextRange,
    pub(crate) target: Option<Module>,
    is_cyclic: bool,
}

impl Analysis<'_> {
    /// The modules that the file at `path` leads to, with those that executable macros require for
    /// it. Missing modules and cycles are part of the answer.
    pub fn dependency_graph(&self, path: &Path) -> Result<DependencyGraph, Error> {
        with_large_stack(|| {
            let (db, root) = (self.db, self.analyzed(path)?);
            let edges = |module| match module != root && bundled::is_bundled(db, module) {
                true => Vec::new(),
                false => self.edges(module),
            };
            let order = post_order([root], |it| edges(it).into_iter().filter_map(|it| it.target));
            let modules = order.into_iter().map(|it| self.node(it, &edges(it))).collect();
            Ok(DependencyGraph { root: self.workspace.shown_path(root.file(db)), modules })
        })
    }

    /// The dependencies of `module`. Expansion knows those that work, and the others are found in the text.
    fn edges(&self, module: Module) -> Vec<Edge> {
        let db = self.db;
        let working = expand(db, module).imports.iter().map(|it| Edge {
            name: it.name.clone(),
            kind: it.kind,
            range: it.range,
            target: Some(it.module),
            is_cyclic: false,
        });
        let mut broken = self.written_edges(module);
        broken.retain(|edge| edge.is_cyclic || edge.target.is_none());
        let mut edges: Vec<_> = working.chain(broken).collect();
        edges.sort_by_key(|edge| edge.range.start());
        edges
    }

    /// The dependencies that the text of `module` shows.
    pub(crate) fn written_edges(&self, module: Module) -> Vec<Edge> {
        let db = self.db;
        let requested: Vec<_> = match module.file(db).contents(db) {
            Contents::Object(object) => {
                let names = object.requires.iter().cloned();
                names.map(|name| (name, RequestKind::Require, TextRange::default())).collect()
            }
            _ => {
                let requests = scan(module.file(db).text(db), module.syntax(db)).into_iter();
                requests.map(|it| (it.name, it.kind, it.range)).collect()
            }
        };
        let edges = requested.into_iter().map(|(name, kind, range)| {
            let target = find_module(db, module, &name);
            let is_cyclic = target.is_some_and(|it| cycle_through(db, module, it).is_some());
            Edge { name, kind, range, target, is_cyclic }
        });
        edges.collect()
    }

    pub(crate) fn node(&self, module: Module, edges: &[Edge]) -> ModuleNode {
        ModuleNode {
            path: self.workspace.shown_path(module.file(self.db)),
            edition: module.edition(self.db),
            is_bundled: bundled::is_bundled(self.db, module),
            dependencies: edges.iter().map(|edge| self.dependency(module, edge)).collect(),
        }
    }

    fn dependency(&self, from: Module, edge: &Edge) -> Dependency {
        Dependency {
            name: edge.name.to_string(),
            kind: match edge.kind {
                RequestKind::Require => DependencyKind::Require,
                RequestKind::RequirePrivate => DependencyKind::RequirePrivate,
                RequestKind::Use => DependencyKind::Use,
            },
            path: edge.target.map(|module| self.workspace.shown_path(module.file(self.db))),
            is_cyclic: edge.is_cyclic,
            location: self.location(from, edge.range),
        }
    }
}

fn serialize_optional_path<S: Serializer>(
    path: &Option<PathBuf>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    path.as_deref().map(Path::to_string_lossy).serialize(serializer)
}
