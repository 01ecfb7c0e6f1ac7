//! Walking and copying nodes.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::Local;

use super::{Function, Kind, Node};

/// The source of new locals in a module.
pub(crate) struct Locals(u32);

impl Locals {
    /// Locals that start after the first `taken`.
    pub(crate) fn after(taken: u32) -> Locals {
        Locals(taken)
    }

    pub(crate) fn fresh(&mut self) -> Local {
        self.0 += 1;
        Local(self.0 - 1)
    }
}

impl Node {
    /// Visits this node and all inside it, parents first.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.walk(visit));
    }

    /// Visits this node and all inside it, operands first.
    pub(crate) fn rewrite(&mut self, visit: &mut impl FnMut(&mut Node)) {
        self.operands.iter_mut().for_each(|operand| operand.rewrite(visit));
        visit(self);
    }

    /// Whether `test` holds for this node or any inside it.
    pub(crate) fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        fn any_of(nodes: &[Node], test: &impl Fn(&Node) -> bool) -> bool {
            nodes.iter().any(|it| test(it) || (!it.is_leaf() && any_of(&it.operands, test)))
        }
        any_of(std::slice::from_ref(self), test)
    }

    /// Visits each node that may give the value of this one, and has no [tails](Node::tails) itself.
    pub(crate) fn for_each_tail<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        match &self.operands[self.tails()] {
            [] => visit(self),
            tails => tails.iter().for_each(|tail| tail.for_each_tail(visit)),
        }
    }

    pub(crate) fn for_each_tail_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        let tails = self.tails();
        match tails.is_empty() {
            true => visit(self),
            false => self.operands[tails].iter_mut().for_each(|it| it.for_each_tail_mut(visit)),
        }
    }

    /// Whether `test` holds for all that [`Node::for_each_tail`] visits.
    pub(crate) fn all_tails(&self, test: impl Fn(&Node) -> bool) -> bool {
        let mut holds = true;
        self.for_each_tail(&mut |tail| holds &= test(tail));
        holds
    }

    /// How many nodes [`Node::for_each_tail`] visits.
    pub(crate) fn count_tails(&self) -> usize {
        let mut count = 0;
        self.for_each_tail(&mut |_| count += 1);
        count
    }

    /// Whether some way through this step of a scan ends the scan.
    pub(crate) fn may_stop(&self) -> bool {
        !self.all_tails(|tail| tail.kind != Kind::Stop)
    }

    pub(crate) fn uses(&self, local: Local) -> bool {
        self.any(&|node| node.is_local(local))
    }

    /// The number of nodes for which `test` holds.
    pub(crate) fn count(&self, test: impl Fn(&Node) -> bool) -> usize {
        let mut count = 0;
        self.walk(&mut |node| count += usize::from(test(node)));
        count
    }

    pub(crate) fn size(&self) -> usize {
        self.count(|_| true)
    }

    /// Whether the [size](Node::size) is at most `nodes`. The count stops when it passes that.
    pub(crate) fn has_at_most(&self, nodes: usize) -> bool {
        fn left_after(node: &Node, left: usize) -> Option<usize> {
            node.operands.iter().try_fold(left.checked_sub(1)?, |left, it| left_after(it, left))
        }
        left_after(self, nodes).is_some()
    }

    /// The locals that the node uses and does not bind, in order of first use.
    pub(crate) fn free_locals(&self) -> Vec<Local> {
        let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
        self.walk(&mut |node| match &node.kind {
            Kind::Local(local) => free.extend(seen.insert(*local).then_some(*local)),
            Kind::Let { local, .. } | Kind::BindWord(local) | Kind::Each { word: local, .. } => {
                _ = seen.insert(*local)
            }
            Kind::Lambda(slots) => seen.extend(slots),
            Kind::Scan(scan) => {
                seen.extend(scan.state.iter().chain(&scan.next).chain(&scan.output));
                seen.insert(scan.word);
            }
            _ => {}
        });
        free
    }

    /// A copy that binds new locals in the place of those that this binds.
    pub(crate) fn copy(&self, locals: &mut Locals) -> Node {
        self.copy_with(&[], locals)
    }

    /// A [copy](Node::copy) in which the first of each pair of `renamed` has become the second.
    pub(crate) fn copy_with(&self, renamed: &[(Local, Local)], locals: &mut Locals) -> Node {
        let mut copy = self.clone();
        copy.rename(&mut renamed.iter().copied().collect(), locals);
        copy
    }

    /// Whether the two differ only in the locals that they bind.
    pub(crate) fn is_copy_of(&self, other: &Node) -> bool {
        // No real local has so high a number.
        let renumbered = |node: &Node| node.copy(&mut Locals::after(u32::MAX / 2));
        self.size() == other.size() && renumbered(self) == renumbered(other)
    }

    fn rename(&mut self, names: &mut FxHashMap<Local, Local>, locals: &mut Locals) {
        let mut rebind = |local: &mut Local| {
            let fresh = locals.fresh();
            names.insert(std::mem::replace(local, fresh), fresh);
        };
        match &mut self.kind {
            Kind::Let { local, .. } | Kind::BindWord(local) | Kind::Each { word: local, .. } => {
                rebind(local)
            }
            Kind::Lambda(slots) => slots.iter_mut().for_each(rebind),
            Kind::Scan(scan) => {
                rebind(&mut scan.word);
                scan.state
                    .iter_mut()
                    .chain(&mut scan.next)
                    .chain(&mut scan.output)
                    .for_each(rebind);
            }
            Kind::Local(local) => *local = names.get(local).copied().unwrap_or(*local),
            _ => {}
        }
        self.operands.iter_mut().for_each(|operand| operand.rename(names, locals));
    }
}

impl Function {
    /// A copy with new locals throughout.
    pub(crate) fn copy(&self, locals: &mut Locals) -> Function {
        let renamed: Vec<_> = self.slots.iter().map(|&slot| (slot, locals.fresh())).collect();
        let body = self.body.copy_with(&renamed, locals);
        let slots = renamed.into_iter().map(|(_, fresh)| fresh).collect();
        Function { global: self.global.clone(), slots, body }
    }

    pub(crate) fn is_recursive(&self) -> bool {
        self.body.any(&|node| node.calls(&self.global))
    }
}
