//! Turns a recursive fold, such as a walk of a graph, into a loop that updates one variable.
//!
//! ```text
//! (define (visit seen name)
//!   (if (filter name seen) seen (conj (foldl visit seen (needs name)) name)))
//! →
//! (define (visit'each names)
//!   (for (name names)
//!     (unless (filter name ^acc)
//!       (visit'each (needs name))
//!       (set ^acc (conj ^acc name)))))
//! ```
//!
//! Each value of `seen` is dead once the next exists, so they can all be one variable. Then there is a
//! call for each list and not for each element, and a step that changes nothing assigns nothing.

use scam_ir::{Builtin, Flavor, Global, Local, runtime};

use super::{frames, program::may_miss_backtrace};
use crate::{
    ir::{Function, Kind, Locals, Node},
    simplify, spacing,
};

/// The most nodes that the function may have, since its body is there twice.
const MAX_SIZE: usize = 120;

pub(super) struct Walk {
    step: Step,
    /// Whether the accumulator has [a space in front](spacing). It must then start as nil.
    is_loose: bool,
    /// The function `NAME'each`, in normal form.
    pub(super) each: Function,
}

/// A function, and the slots in which a fold gives it the accumulator and the element.
#[derive(Clone, PartialEq, Eq)]
struct Step {
    function: Global,
    accumulator: usize,
    element: usize,
}

impl Walk {
    /// The walk of `function`, if that is a recursive fold that can become one. `starts_empty` says
    /// whether all the folds with it in other functions start from nil.
    pub(super) fn new(
        function: &Function,
        starts_empty: bool,
        locals: &mut Locals,
    ) -> Option<Walk> {
        let Function { global, slots, body } = function;
        let mut step = None;
        body.walk(&mut |node| {
            step = step.take().or(Step::of(node).filter(|it| it.function == *global))
        });
        let step = step.filter(|it| it.accumulator.max(it.element) < slots.len())?;
        // Another walk may start inside this one, since it restores the variable at its end. But a `try`
        // must not cut it short before then.
        let is_unfit = |node: &Node| {
            let fails = matches!(node.kind, Kind::Builtin(Builtin::Error | Builtin::Eval));
            fails || (may_miss_backtrace(node) && !node.calls(global))
        };
        if !body.has_at_most(MAX_SIZE) || body.any(&is_unfit) {
            return None;
        }
        let Function { mut slots, mut body, .. } = function.copy(locals);
        frames::detach(&mut body, &slots, Some(global)).then_some(())?;
        let body = step.in_place(body, slots[step.accumulator], locals)?;

        let (list, word) = (locals.fresh(), locals.fresh());
        let element = std::mem::replace(&mut slots[step.element], list);
        slots.remove(step.accumulator);
        let body = Node::bind(element, Node::decode(Node::local(word)), body);
        let mut body = Node::each(word, Node::local(list), body);
        simplify::run(&mut body, locals);
        let accumulator = Node::variable(&variable());
        let is_loose = starts_empty
            && spacing::loosen_accumulator(&mut body, &accumulator, for_each_assigned_value);
        let each = Function { global: global.companion("each"), slots, body };
        Some(Walk { step, is_loose, each })
    }

    /// Code with the same value as `fold`, if that is a use of this walk. The code restores the variable
    /// to what it held before.
    pub(super) fn start(&self, fold: &Node) -> Option<Node> {
        let (call, variable) = (self.step.call_each(fold)?, variable());
        let [list, initial, ..] = &fold.operands[..] else { return None };
        // The list is now evaluated after the initial value.
        let can_swap = list.is_pure() || initial.is_pure();
        (can_swap && (initial.is_nil() || !self.is_loose)).then(|| {
            let result = Node::variable(&variable);
            let result = if self.is_loose { Node::strip(result) } else { result };
            let walk = vec![Node::set(&variable, initial.clone()), call, result];
            let before = Node::leaf(Kind::Function(variable.clone()));
            Node::new(Kind::Assign(variable, Flavor::Data), [before, Node::block(walk)])
        })
    }
}

/// The accumulator of the innermost walk that is under way.
fn variable() -> Global {
    runtime::global("^acc")
}

fn for_each_assigned_value(code: &mut Node, visit: &mut dyn FnMut(&mut Node)) {
    code.rewrite(&mut |node| {
        if matches!(&node.kind, Kind::Assign(global, _) if *global == variable()) {
            visit(&mut node.operands[0]);
        }
    });
}

/// Whether `fold` folds with `function`, and starts from anything but nil.
pub(super) fn starts_filled(fold: &Node, function: &Global) -> bool {
    function_of(fold).as_ref() == Some(function) && !fold.operands[1].is_nil()
}

/// The function that `fold` folds with, if each step is just a call of that.
pub(super) fn function_of(fold: &Node) -> Option<Global> {
    Step::of(fold).map(|step| step.function)
}

/// The accumulator and the word of a fold, and the one expression that its step gives.
fn parts_of(fold: &Node) -> Option<(Local, Local, &Node)> {
    let (Kind::Scan(scan), [_, _, step, finish]) = (&fold.kind, &fold.operands[..]) else {
        return None;
    };
    let is_plain = scan.next.is_none() && scan.output.is_none() && finish.is_local(scan.state[0]);
    (is_plain && step.kind == Kind::Advance(1))
        .then(|| (scan.state[0], scan.word, &step.operands[0]))
}

impl Step {
    fn of(fold: &Node) -> Option<Step> {
        let (accumulator, word, call) = parts_of(fold)?;
        let (Kind::Call(function), slots) = (&call.kind, &call.operands) else { return None };
        let is_fixed =
            |slot: &&Node| slot.is_trivial() && !slot.uses(accumulator) && !slot.uses(word);
        (slots.iter().filter(is_fixed).count() + 2 == slots.len()).then_some(Step {
            function: function.clone(),
            accumulator: slots.iter().position(|slot| slot.is_local(accumulator))?,
            element: slots.iter().position(|slot| *slot == Node::decode(Node::local(word)))?,
        })
    }

    /// The call of `NAME'each` that does the work of `fold`.
    fn call_each(&self, fold: &Node) -> Option<Node> {
        let (_, _, call) = parts_of(fold).filter(|_| Step::of(fold).as_ref() == Some(self))?;
        let mut slots = call.operands.clone();
        slots[self.element] = fold.operands[0].clone();
        slots.remove(self.accumulator);
        Some(Node::new(Kind::Call(self.function.companion("each")), slots))
    }

    /// Code that assigns the value of `node` to the variable, which holds that of `current` when the code
    /// starts. Its own value is nothing but blanks.
    fn in_place(&self, mut node: Node, current: Local, locals: &mut Locals) -> Option<Node> {
        if node.is_local(current) {
            return Some(Node::nil());
        }
        if let Some(call) = self.call_each(&node) {
            let initial = node.operands[1].take();
            if initial.is_local(current) {
                return self.reading(call, current);
            }
            if call.uses(current) || self.recurses(&call) {
                return None;
            }
            return Some(Node::concat([self.in_place(initial, current, locals)?, call]));
        }
        let recurses = self.recurses(&node);
        match (&node.kind, &mut node.operands[..]) {
            (&Kind::Let { local, .. }, [value, body]) if self.recurses(value) => {
                let rest = Some(body.take()).filter(|body| !body.uses(current))?;
                let first = self.in_place(value.take(), current, locals)?;
                Some(Node::concat([first, self.in_place(rest, local, locals)?]))
            }
            (Kind::If | Kind::Let { .. }, [first, tails @ ..]) => {
                *first = self.reading(first.take(), current)?;
                for tail in tails {
                    *tail = self.in_place(tail.take(), current, locals)?;
                }
                Some(node)
            }
            _ if recurses => {
                let next = locals.fresh();
                let value = self.take_recursion(&mut node, next)?;
                self.in_place(Node::bind(next, value, node), current, locals)
            }
            _ => Some(Node::set(&variable(), self.reading(node, current)?)),
        }
    }

    /// Puts `local` in the place of the first operand of `node` that recurses, and gives that operand, if
    /// nothing can tell that it is evaluated first.
    fn take_recursion(&self, node: &mut Node, local: Local) -> Option<Node> {
        let index = node.operands.iter().position(|operand| self.recurses(operand))?;
        let can_move =
            index < node.strict_operands() && node.operands[..index].iter().all(Node::is_pure);
        let operand = Some(&mut node.operands[index]).filter(|_| can_move)?;
        match operand.kind {
            Kind::Concat => self.take_recursion(operand, local),
            _ => Some(std::mem::replace(operand, Node::local(local))),
        }
    }

    /// `node` with the variable in the place of `current`, or `None` if `node` recurses, and so could
    /// change the variable.
    fn reading(&self, mut node: Node, current: Local) -> Option<Node> {
        node.rewrite(&mut |inner| {
            if inner.is_local(current) {
                *inner = Node::variable(&variable());
            }
        });
        (!self.recurses(&node)).then_some(node)
    }

    fn recurses(&self, node: &Node) -> bool {
        node.any(&|inner| inner.calls(&self.function))
    }
}
