//! The graph of modules, whose edges are the `require` and `use` forms that `scan` finds.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Contents, Db, Module};
use scam_ir::Name;

use crate::{RequestKind, bundled, find_module, scan};

/// An edge of the graph. It has no position, so most edits leave it equal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Dependency {
    pub name: Name,
    pub kind: RequestKind,
    pub module: Option<Module>,
}

#[salsa::tracked(returns(deref))]
pub fn dependencies(db: &dyn Db, module: Module) -> Vec<Dependency> {
    let edge = |name: Name, kind| Dependency { module: find_module(db, module, &name), name, kind };
    match module.file(db).contents(db) {
        Contents::Source(source) => {
            let requests = scan(&source.text, module.syntax(db)).into_iter();
            requests.map(|request| edge(request.name, request.kind)).collect()
        }
        Contents::Object(object) => {
            object.requires.iter().map(|name| edge(name.clone(), RequestKind::Require)).collect()
        }
        Contents::Unreadable(_) => Vec::new(),
    }
}

/// All the modules that `roots` lead to through `edges`. Each comes after all those that it leads
/// to, unless they form a cycle.
pub fn post_order<I: IntoIterator<Item = Module>>(
    roots: impl IntoIterator<Item = Module>,
    mut edges: impl FnMut(Module) -> I,
) -> Vec<Module> {
    let (mut seen, mut order, mut stack) = (FxHashSet::default(), Vec::new(), Vec::new());
    for root in roots {
        if seen.insert(root) {
            stack.push((root, edges(root).into_iter()));
        }
        while let Some((module, rest)) = stack.last_mut() {
            match rest.find(|&next| seen.insert(next)) {
                Some(next) => stack.push((next, edges(next).into_iter())),
                None => {
                    order.push(*module);
                    stack.pop();
                }
            }
        }
    }
    order
}

/// If `from` requiring `to` closes a cycle, the modules on it, from `to` to `from`.
pub fn cycle_through(db: &dyn Db, from: Module, to: Module) -> Option<Vec<Module>> {
    let foreseen = || dependencies(db, from).iter().any(|it| it.module == Some(to));
    if bundled::is_bundled(db, to) || (!leads_to_cycle(db, to) && foreseen()) {
        return None;
    }
    let mut came_from = FxHashMap::from_iter([(to, None)]);
    let mut queue = VecDeque::from([to]);
    while let Some(module) = queue.pop_front() {
        if module == from {
            let mut cycle: Vec<_> = std::iter::successors(Some(from), |it| came_from[it]).collect();
            cycle.reverse();
            return Some(cycle);
        }
        for next in own_dependencies(db, module) {
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some(module)
            });
        }
    }
    None
}

/// Whether a cycle can be reached from `module`. This spares a program without cycles the search in
/// [`cycle_through`], which would take quadratic time.
#[salsa::tracked(returns(copy), cycle_result = |_, _, _| true)]
fn leads_to_cycle(db: &dyn Db, module: Module) -> bool {
    own_dependencies(db, module).any(|next| leads_to_cycle(db, next))
}

fn own_dependencies(db: &dyn Db, module: Module) -> impl Iterator<Item = Module> {
    let found = dependencies(db, module).iter().filter_map(|dependency| dependency.module);
    found.filter(move |&module| !bundled::is_bundled(db, module))
}
