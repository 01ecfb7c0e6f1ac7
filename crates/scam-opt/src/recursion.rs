//! Turns recursion over `first` and `rest` into a [`Scan`]. `rest` copies its list, so the recursion takes
//! quadratic time where a `foreach` takes linear.
//!
//! ```text
//! (define (collect v found)
//!   (cond ((not v) found)
//!         ((f (first v)) (collect (rrest v) (conj found (nth 2 v))))
//!         (else (collect (rest v) found))))
//! →
//! (Scan w and next in v, found: (if (f (promote w)) (Advance 2 (conj found (promote next)))
//!                                                   (Advance 1 found)), then found)
//! ```

use scam_ir::{Builtin, Effect, LAST_INDEX, Local};

use crate::{
    ir::{Function, Kind, Locals, Node, Scan},
    simplify::{self, substitute},
};

/// The most nodes that the function may have, since its step is there twice.
const MAX_SIZE: usize = 200;

/// A body for `function` that does not call it, if it only goes through one of its parameters.
pub(crate) fn as_scan(function: &Function, locals: &mut Locals) -> Option<Node> {
    let body = &function.body;
    let fits = function.is_recursive()
        && body.has_at_most(MAX_SIZE)
        && !body.observes_frame()
        && !body.any(&Node::is_lambda);
    let mut candidates = (0..function.slots.len()).filter(|_| fits);
    candidates.find_map(|list| Recursion::new(function, list, locals).scan(locals))
}

struct Recursion<'f> {
    function: &'f Function,
    /// The position of the parameter that is the list.
    list: usize,
    /// The positions of the other parameters that some call changes.
    changing: Vec<usize>,
    word: Local,
    next: Local,
}

impl<'f> Recursion<'f> {
    fn new(function: &'f Function, list: usize, locals: &mut Locals) -> Recursion<'f> {
        let changes = |&index: &usize| {
            let keeps = |call: &Node| {
                call.operands.get(index).is_some_and(|it| it.is_local(function.slots[index]))
            };
            index != list && function.body.any(&|node| node.calls(&function.global) && !keeps(node))
        };
        let changing = (0..function.slots.len()).filter(changes).collect();
        Recursion { function, list, changing, word: locals.fresh(), next: locals.fresh() }
    }

    fn scan(&self, locals: &mut Locals) -> Option<Node> {
        let (slots, list) = (&self.function.slots, self.function.slots[self.list]);
        let renamed: Vec<_> = self.changing.iter().map(|&it| (slots[it], locals.fresh())).collect();
        let is_call = |node: &Node| node.calls(&self.function.global);

        let mut finish = self.function.body.copy_with(&renamed, locals);
        substitute(&mut finish, list, &Node::nil(), locals);
        let mut step = self.function.body.copy_with(&renamed, locals);
        self.on_first_word(&mut step, false);
        simplify::run(&mut step, locals);
        let builds_list = step.any(&|node| node.kind == Kind::Cons && is_call(&node.operands[1]));
        self.end_ways(&mut step, builds_list, locals)?;
        if step.any(&is_call) || finish.any(&is_call) || step.uses(list) {
            return None;
        }

        let stops = step.may_stop();
        let looks_ahead = step.uses(self.next) || step.any(&|node| node.kind == Kind::Advance(2));
        let state: Vec<_> = renamed.iter().map(|(_, local)| *local).collect();
        // Any but the simplest scan keeps its state in variables that other code would overwrite.
        let is_simple =
            !looks_ahead && state.len() + usize::from(stops) + usize::from(builds_list) <= 1;
        if (!is_simple && step.effect() == Effect::CallsOut)
            || (builds_list && (stops || !finish.is_nil()))
        {
            return None;
        }
        let output = builds_list.then(|| locals.fresh());
        let finish = output.map_or(finish, |output| Node::strip(Node::local(output)));
        let scan = Scan { word: self.word, next: looks_ahead.then_some(self.next), state, output };
        let initial = self.changing.iter().map(|&index| Node::local(slots[index]));
        let operands = [Node::local(list)].into_iter().chain(initial).chain([step, finish]);
        let scan = Node::new(Kind::Scan(Box::new(scan)), Vec::from_iter(operands));

        // A list of nothing but blanks is true, so the recursion takes one step with it.
        let blank = Node::new(Kind::Aside, [one_empty_step(scan.copy(locals), locals)?]);
        Some(Node::branch(Node::new(Kind::IsBlank, [Node::local(list)]), blank, scan))
    }

    /// Rewrites `node` for a list that has a word. `is_test` says whether only its truth matters.
    fn on_first_word(&self, node: &mut Node, is_test: bool) {
        let is_list = |node: &Node| node.is_local(self.function.slots[self.list]);
        let is_second = |node: &Node| {
            node.as_builtin(Builtin::Word)
                .is_some_and(|it| it[0].as_index() == Some(2) && is_list(&it[1]))
        };
        match (&node.kind, &node.operands[..]) {
            _ if is_test && is_list(node) => *node = Node::literal("1"),
            (Kind::Builtin(Builtin::Firstword), [list]) if is_list(list) => {
                *node = Node::local(self.word)
            }
            (Kind::Decode, [word]) if is_second(word) => node.operands[0] = Node::local(self.next),
            _ => {
                let last = node.operands.len().saturating_sub(1);
                for (index, operand) in node.operands.iter_mut().enumerate() {
                    let is_test = match node.kind {
                        Kind::If => index == 0 || is_test,
                        Kind::And => index < last || is_test,
                        Kind::Or => is_test,
                        _ => false,
                    };
                    self.on_first_word(operand, is_test);
                }
            }
        }
    }

    /// Ends each way through `node` with an `Advance` or a `Stop`.
    fn end_ways(&self, node: &mut Node, builds_list: bool, locals: &mut Locals) -> Option<()> {
        let is_call = |node: &Node| node.calls(&self.function.global);
        if !node.any(&is_call) {
            *node = Node::new(Kind::Stop, [node.take()]);
            return Some(());
        }
        let tails = node.tails();
        match (&node.kind, &mut node.operands[..]) {
            (Kind::And | Kind::Or, [.., last]) => {
                let last = last.take();
                node.operands.pop();
                let others = simplify::stepped(node.clone(), locals);
                *node = match node.kind {
                    Kind::And => Node::branch(others, last, Node::nil()),
                    _ => {
                        let value = locals.fresh();
                        Node::bind(
                            value,
                            others,
                            Node::branch(Node::local(value), Node::local(value), last),
                        )
                    }
                };
                self.end_ways(node, builds_list, locals)
            }
            (Kind::Cons, [element, call]) if is_call(call) => {
                // The element was evaluated before the arguments, and now comes after them.
                call.operands.iter().all(Node::is_pure).then_some(())?;
                *node = self.advance(call, Some(Node::encode(element.take())))?;
                Some(())
            }
            (Kind::Call(callee), _) if *callee == self.function.global => {
                *node = self.advance(node, builds_list.then(Node::nil))?;
                Some(())
            }
            _ if tails.is_empty() => None,
            (_, operands) => operands[tails]
                .iter_mut()
                .try_for_each(|tail| self.end_ways(tail, builds_list, locals)),
        }
    }

    fn advance(&self, call: &mut Node, output: Option<Node>) -> Option<Node> {
        (call.operands.len() <= self.function.slots.len()).then_some(())?;
        call.operands.resize_with(self.function.slots.len(), Node::nil);
        let [first, last, list] = call.operands[self.list].as_builtin(Builtin::Wordlist)? else {
            return None;
        };
        let is_rest =
            list.is_local(self.function.slots[self.list]) && last.as_index() == Some(LAST_INDEX);
        let words = first.as_index().filter(|first| is_rest && (2..=3).contains(first))? - 1;
        // A second list would still be copied in each round.
        let shortens =
            |&index: &usize| call.operands[index].as_builtin(Builtin::Wordlist).is_some();
        if self.changing.iter().any(shortens) {
            return None;
        }
        let state = self.changing.iter().map(|&index| call.operands[index].take());
        Some(Node::new(Kind::Advance(words as u8), Vec::from_iter(state.chain(output))))
    }
}

/// The value of `scan` if it were to take just one step, with nil for its words.
fn one_empty_step(mut scan: Node, locals: &mut Locals) -> Option<Node> {
    let (finish, mut step) = (scan.operands.pop()?, scan.operands.pop()?);
    let Kind::Scan(binders) = scan.kind else { return None };
    let carried: Vec<_> = binders.state.iter().chain(&binders.output).copied().collect();
    step.for_each_tail_mut(&mut |tail| {
        *tail = match tail.kind {
            Kind::Advance(_) => {
                let renamed: Vec<_> =
                    carried.iter().map(|&local| (local, locals.fresh())).collect();
                let values = renamed.iter().map(|(_, local)| *local).zip(tail.take_operands());
                Node::bind_all(values.collect(), finish.copy_with(&renamed, locals), true)
            }
            _ => tail.operands[0].take(),
        }
    });
    let words = binders.next.into_iter().chain([binders.word]).map(|word| (word, Node::nil()));
    let state = binders.state.into_iter().zip(scan.operands.split_off(1));
    let mut once = Node::bind_all(words.chain(state).collect(), step, true);
    simplify::run(&mut once, locals);
    Some(once)
}
