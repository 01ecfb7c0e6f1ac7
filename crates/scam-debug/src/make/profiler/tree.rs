//! The tree of what led to what, from which a flame graph is drawn.

use rustc_hash::FxHashMap;

use crate::{WorkStack, profile::MAX_STACK};

pub(super) struct Tree {
    /// The first is the root, which has no name.
    nodes: Vec<Node>,
    /// The node of each frame.
    open: Vec<usize>,
}

#[derive(Default)]
struct Node {
    name: Vec<u8>,
    parent: Option<usize>,
    children: FxHashMap<Vec<u8>, usize>,
    depth: usize,
    work: u64,
}

impl Default for Tree {
    fn default() -> Tree {
        Tree { nodes: vec![Node::default()], open: Vec::new() }
    }
}

impl Tree {
    /// Opens a frame. One that has no name is shown as a part of its caller.
    pub(super) fn enter(&mut self, name: Option<&[u8]>) {
        let parent = &self.nodes[self.current()];
        let node = match name {
            Some(name) if name != parent.name && parent.depth < MAX_STACK => self.child(name),
            _ => self.current(),
        };
        self.open.push(node);
    }

    pub(super) fn leave(&mut self) {
        self.open.pop();
    }

    pub(super) fn charge(&mut self, work: u64) {
        let node = self.current();
        self.nodes[node].work += work;
    }

    pub(super) fn add_leaf(&mut self, name: &[u8], work: u64) {
        let node = self.child(name);
        self.nodes[node].work += work;
    }

    pub(super) fn into_stacks(self) -> Vec<WorkStack> {
        let stack = |node: &Node| {
            let path = std::iter::successors(Some(node), |it| Some(&self.nodes[it.parent?]));
            let named = path.filter(|it| it.parent.is_some());
            let mut names: Vec<_> = named.map(|it| it.name.clone()).collect();
            names.reverse();
            WorkStack { names, work: node.work }
        };
        self.nodes[1..].iter().map(stack).collect()
    }

    fn current(&self) -> usize {
        self.open.last().copied().unwrap_or(0)
    }

    fn child(&mut self, name: &[u8]) -> usize {
        let (parent, next) = (self.current(), self.nodes.len());
        if let Some(&child) = self.nodes[parent].children.get(name) {
            return child;
        }
        self.nodes[parent].children.insert(name.to_vec(), next);
        let depth = self.nodes[parent].depth + 1;
        self.nodes.push(Node {
            name: name.to_vec(),
            parent: Some(parent),
            depth,
            ..Node::default()
        });
        next
    }
}
