//! Finds the shape of each node in a function.

use rustc_hash::FxHashMap;
use scam_ir::Local;

use super::{Bytes, Facts, Shape, nodes};
use crate::ir::{Function, Kind, Node, Scan};

/// The deepest nesting of loops at which the state of a scan is analysed. Its shape takes a few passes
/// to settle, and the passes of nested scans multiply.
const MAX_NESTED_LOOPS: usize = 3;

/// Finds the shapes of nodes, and remembers those of the locals that it has met.
pub(crate) struct Shapes<'a> {
    facts: &'a Facts,
    locals: FxHashMap<Local, Shape>,
    /// The shapes of the operands of the nodes that are being walked.
    stack: Vec<Shape>,
    /// For each scan whose step is being walked, the shapes of what that step hands on.
    advances: Vec<Vec<Shape>>,
    /// How many loops are around the current node.
    loops: usize,
}

/// Says of a node whether a pass needs the shapes of its operands.
pub(crate) type Asks<'f> = &'f dyn Fn(&Node) -> bool;
type Observer<'f> = dyn FnMut(&Node, &[Shape]) + 'f;
type Rewriter<'f, 'a> = dyn FnMut(&mut Shapes<'a>, &mut Node, &[Shape]) + 'f;

/// What [`Shapes::leave`] has to undo after an operand.
enum Scope {
    Plain,
    LoopBody,
    Step,
    Guarded(Vec<(Local, Shape)>),
}

impl<'a> Shapes<'a> {
    pub(crate) fn new(facts: &'a Facts) -> Shapes<'a> {
        let (locals, stack, advances) = Default::default();
        Shapes { facts, locals, stack, advances, loops: 0 }
    }

    /// An analysis of the body of `function`.
    pub(crate) fn inside(function: &Function, facts: &'a Facts) -> Shapes<'a> {
        let mut shapes = Shapes::new(facts);
        let known = facts.parameters(&function.global);
        shapes.locals.extend(function.slots.iter().copied().zip(known.iter().copied()));
        shapes
    }

    pub(crate) fn of(&mut self, node: &Node) -> Shape {
        self.observe_inside(node, true, &|_| false, &mut |_, _| {})
    }

    /// Whether the facts tell anything of a value in `function`.
    pub(crate) fn gain_from(facts: &'a Facts, function: &Function) -> bool {
        let mut gains = facts.knows_callers_of(&function.global);
        let is_covered = |node: &Node| facts.cover(node);
        if !gains && function.body.any(&is_covered) {
            Shapes::new(facts).observe(&function.body, &is_covered, &mut |node, arguments| {
                gains |= facts.of_node(node, arguments).is_some_and(|it| it != Shape::default());
            });
        }
        gains
    }

    /// Shows `visit` every node, operands first. It gets the shapes of the node's operands if the node `asks`,
    /// and otherwise perhaps shapes that say nothing.
    pub(crate) fn observe(&mut self, node: &Node, asks: Asks<'_>, visit: &mut Observer<'_>) {
        self.observe_inside(node, false, asks, visit);
    }

    /// Like [`Shapes::observe`], for the nodes that have operands. `visit` may replace one by another of the
    /// same value.
    pub(crate) fn rewrite(
        &mut self,
        node: &mut Node,
        asks: Asks<'_>,
        visit: &mut Rewriter<'_, 'a>,
    ) {
        if !node.is_leaf() {
            self.rewrite_inside(node, false, asks, visit);
        }
    }

    /// Gives the shape of `node` if that `is_wanted`. Most shapes are not, and finding them is most of the work.
    fn observe_inside(
        &mut self,
        node: &Node,
        is_wanted: bool,
        asks: Asks<'_>,
        visit: &mut Observer<'_>,
    ) -> Shape {
        let (start, wants_all) = (self.stack.len(), asks(node));
        for (index, operand) in node.operands.iter().enumerate() {
            let scope = self.enter(node, index, start);
            let is_wanted = wants_all || needs_operand(node, index, is_wanted);
            let shape = match operand.is_leaf() {
                true => {
                    visit(operand, &[]);
                    self.of_leaf(operand, is_wanted)
                }
                false => self.observe_inside(operand, is_wanted, asks, visit),
            };
            self.leave(scope);
            self.stack.push(shape);
        }
        visit(node, &self.stack[start..]);
        let is_needed = is_wanted || matches!(node.kind, Kind::Advance(_));
        let shape = if is_needed { self.of_node(node, start) } else { Shape::default() };
        self.stack.truncate(start);
        shape
    }

    fn rewrite_inside(
        &mut self,
        node: &mut Node,
        is_wanted: bool,
        asks: Asks<'_>,
        visit: &mut Rewriter<'_, 'a>,
    ) -> Shape {
        let (start, wants_all) = (self.stack.len(), asks(node));
        for index in 0..node.operands.len() {
            let scope = self.enter(node, index, start);
            let is_wanted = wants_all || needs_operand(node, index, is_wanted);
            let shape = match &mut node.operands[index] {
                leaf if leaf.is_leaf() => self.of_leaf(leaf, is_wanted),
                operand => self.rewrite_inside(operand, is_wanted, asks, visit),
            };
            self.leave(scope);
            self.stack.push(shape);
        }
        let is_needed = is_wanted || matches!(node.kind, Kind::Advance(_));
        let shape = if is_needed { self.of_node(node, start) } else { Shape::default() };
        // The visitor may look at other nodes meanwhile.
        let mut stack = std::mem::take(&mut self.stack);
        visit(self, node, &stack[start..]);
        stack.truncate(start);
        self.stack = stack;
        shape
    }

    /// Gives `visit` each operand of `node` in turn, with the shapes that hold there. This is for a pass
    /// that works from the outside in.
    pub(crate) fn for_each_operand(
        &mut self,
        node: &mut Node,
        visit: &mut dyn FnMut(&mut Shapes<'a>, &mut Node),
    ) {
        let binds = matches!(node.kind, Kind::Let { .. }) || node.is_loop();
        let start = self.stack.len();
        for index in 0..node.operands.len() {
            let scope = self.enter(node, index, start);
            let is_bound = binds && index + 1 < node.operands.len() && !node.repeats(index);
            let shape = if is_bound { self.of(&node.operands[index]) } else { Shape::default() };
            visit(self, &mut node.operands[index]);
            self.leave(scope);
            self.stack.push(shape);
        }
        self.stack.truncate(start);
    }

    /// Runs `work` with some more facts known of some locals.
    pub(crate) fn assuming<T>(
        &mut self,
        facts: &[(Local, Bytes)],
        work: impl FnOnce(&mut Shapes<'a>) -> T,
    ) -> T {
        let scope = self.assume(facts.iter().copied());
        let result = work(self);
        self.leave(scope);
        result
    }

    pub(crate) fn local(&self, local: Local) -> Shape {
        self.locals.get(&local).copied().unwrap_or_default()
    }

    pub(crate) fn bind(&mut self, local: Local, shape: Shape) {
        self.locals.insert(local, shape);
    }

    /// Whether the node that is being visited stands in a loop.
    pub(crate) fn is_in_loop(&self) -> bool {
        self.loops > 0
    }

    /// Prepares for the operand of `node` at `index`. The shapes of those before it are on the stack
    /// from `start` on.
    #[inline(always)]
    fn enter(&mut self, node: &Node, index: usize, start: usize) -> Scope {
        use Kind::{BindWord, Each, Guard, Let, Scan};
        match node.kind {
            Let { .. } | BindWord(_) | Each { .. } | Scan(_) | Guard(_) if index > 0 => {
                self.enter_scope(node, index, start)
            }
            _ => Scope::Plain,
        }
    }

    fn enter_scope(&mut self, node: &Node, index: usize, start: usize) -> Scope {
        match &node.kind {
            Kind::Let { local, .. } | Kind::BindWord(local) if index == 1 => {
                self.bind(*local, self.stack[start])
            }
            Kind::Each { word, .. } if index == 1 => {
                self.bind(*word, self.stack[start].word());
                self.loops += 1;
                return Scope::LoopBody;
            }
            Kind::Scan(scan) if index == node.step_index() => {
                self.loops += 1;
                self.settle(scan, &node.operands[index], start);
                self.advances.push(Vec::new());
                return Scope::Step;
            }
            Kind::Guard(tests) if index + 1 == node.operands.len() => {
                let tested = node.operands.iter().zip(&tests.facts);
                return self
                    .assume(tested.filter_map(|(it, facts)| Some((it.as_local()?, *facts))));
            }
            _ => {}
        }
        Scope::Plain
    }

    #[inline(always)]
    fn leave(&mut self, scope: Scope) {
        match scope {
            Scope::Plain => {}
            Scope::LoopBody => self.loops -= 1,
            Scope::Step => {
                self.loops -= 1;
                self.advances.pop();
            }
            Scope::Guarded(saved) => self.locals.extend(saved.into_iter().rev()),
        }
    }

    fn assume(&mut self, facts: impl Iterator<Item = (Local, Bytes)>) -> Scope {
        let mut saved = Vec::new();
        for (local, facts) in facts {
            saved.push((local, self.local(local)));
            self.bind(local, self.local(local).with(facts));
        }
        Scope::Guarded(saved)
    }

    /// Binds the locals of `scan` to shapes that hold at every step.
    fn settle(&mut self, scan: &Scan, step: &Node, start: usize) {
        let word = self.stack[start].word();
        self.bind(scan.word, word);
        self.locals.extend(scan.next.map(|next| (next, word.either(Shape::NIL.encoded()))));

        let carried = || scan.state.iter().chain(&scan.output).copied();
        let mut shapes = self.stack[start + 1..].to_vec();
        shapes.extend(scan.output.map(|_| Shape::NIL.repeated()));
        if self.loops > MAX_NESTED_LOOPS {
            shapes.fill(Shape::default());
        }
        loop {
            self.locals.extend(carried().zip(shapes.iter().copied()));
            if shapes.iter().all(|shape| *shape == Shape::default()) {
                return;
            }
            self.advances.push(shapes.clone());
            self.of(step);
            let mut next = self.advances.pop().unwrap_or_default();
            if let (Some(_), Some(output)) = (scan.output, next.last_mut()) {
                *output = output.repeated();
            }
            if next == shapes {
                return;
            }
            shapes = next;
        }
    }

    #[inline(always)]
    fn of_leaf(&mut self, leaf: &Node, is_wanted: bool) -> Shape {
        if is_wanted { self.of_node(leaf, self.stack.len()) } else { Shape::default() }
    }

    fn of_node(&mut self, node: &Node, start: usize) -> Shape {
        let operands = &self.stack[start..];
        match &node.kind {
            Kind::Advance(_) => {
                let carried = self.advances.last_mut().into_iter().flatten();
                carried.zip(operands).for_each(|(known, shape)| *known = known.either(*shape));
                Shape::NEVER
            }
            Kind::Local(local) => self.local(*local),
            Kind::Variable(_) | Kind::Call(_) => {
                self.facts.of_node(node, operands).unwrap_or_default()
            }
            _ => nodes::of_node(node, operands),
        }
    }
}

/// Whether `node` binds its operand at `index`, or has a shape that `is_wanted` and may come from that of the
/// operand.
#[inline]
fn needs_operand(node: &Node, index: usize, is_wanted: bool) -> bool {
    match &node.kind {
        Kind::Let { .. } | Kind::BindWord(_) | Kind::Each { .. } => is_wanted || index == 0,
        Kind::Scan(_) => is_wanted || index < node.step_index(),
        Kind::Advance(_) => true,
        Kind::If | Kind::Guard(_) | Kind::Block => is_wanted && node.tails().contains(&index),
        Kind::Equal | Kind::Apply | Kind::Lambda(_) => false,
        _ => is_wanted,
    }
}
