//! Takes from a [`Scan`] the state that it can do without. Each value that it carries costs an assignment
//! for each word.
//!
//! ```text
//! (foldl (lambda (found x) (if (f x) (conj found x) found)) nil v)  →  (strip (for ... (if (f x) [x])))
//! (any? (lambda (x) (filter p x)) v)                                →  (if (strip (foreach ...)) 1)
//! ```

use scam_ir::{Builtin, Effect, Local, runtime};

use super::Context;
use crate::{
    ir::{Kind, Locals, Node, Scan},
    shape::{Bytes, Shape},
    simplify, spacing,
};

/// A pure step of at most this many nodes costs less to run for the words after a match than to skip.
const MAX_UNSKIPPED: usize = 60;

pub(super) fn simplify(
    cx: &mut Context<'_, '_, '_>,
    node: &mut Node,
    shapes: &[Shape],
) -> Option<Node> {
    if node.kind == Kind::IsBlank {
        return (shapes[0].is_normal() && node.can_drop()).then(Node::nil);
    }
    let Kind::Scan(scan) = &mut node.kind else { return None };
    let (mut finish, mut step) = (node.operands.pop()?, node.operands.pop()?);
    let mut operands = std::mem::take(&mut node.operands);
    let stops = step.may_stop();

    let is_output = |&index: &usize| {
        let (initial, shape) = (&operands[1 + index], shapes[1 + index]);
        initial.is_trivial()
            && shape.is_normal()
            && is_only_added_to(scan.state[index], index, &step)
    };
    if !stops
        && scan.output.is_none()
        && let Some(index) = (0..scan.state.len()).find(is_output)
    {
        let (local, initial) = (scan.state.remove(index), operands.remove(1 + index));
        let output = *scan.output.insert(cx.locals.fresh());
        step.for_each_tail_mut(&mut |advance| {
            let added =
                added_to(local, &mut advance.operands.remove(index)).unwrap_or_else(Node::nil);
            advance.operands.push(added);
        });
        let all = if initial.is_nil() {
            vec![Node::local(output)]
        } else {
            vec![initial, Node::local(output)]
        };
        finish = Node::bind(local, Node::strip(Node::spaced(all)), finish);
    }

    if let (&[local], None, false) = (&scan.state[..], scan.output, stops)
        && shapes[1].is_normal()
        && spacing::loosen_accumulator(&mut step, &Node::local(local), for_each_next_value)
    {
        simplify::substitute(&mut finish, local, &Node::strip(Node::local(local)), cx.locals);
    }

    let is_stateless = scan.state.is_empty() && scan.next.is_none();
    Some(match scan.output {
        Some(output) if is_stateless => {
            step.for_each_tail_mut(&mut |advance| *advance = advance.operands[0].take());
            Node::bind(output, Node::each(scan.word, operands.pop()?, step), finish)
        }
        None if is_stateless => {
            let found = shapes[shapes.len() - 2];
            search(scan.word, [operands.pop()?, step, finish], found, cx.locals)
        }
        _ => {
            operands.extend([step, finish]);
            Node::new(Kind::Scan(Box::new(Scan::clone(scan))), operands)
        }
    })
}

fn for_each_next_value(step: &mut Node, visit: &mut dyn FnMut(&mut Node)) {
    step.for_each_tail_mut(&mut |advance| visit(&mut advance.operands[0]));
}

/// Whether `step` does nothing with the value that it carries at `index` but hand it on, with or without
/// words added at its end.
fn is_only_added_to(local: Local, index: usize, step: &Node) -> bool {
    let ways = step.count_tails();
    let is_handed_on = |advance: &Node| {
        advance.operands.get(index).is_some_and(|value| {
            // What is added comes to be evaluated last.
            let can_wait =
                value.can_drop() || advance.operands[index + 1..].iter().all(Node::is_pure);
            can_wait && added_to(local, &mut value.clone()).is_some()
        })
    };
    step.count(|node| node.is_local(local)) == ways && step.all_tails(is_handed_on)
}

/// The words that `value` has after those of `local`, if it is that with some added.
fn added_to(local: Local, value: &mut Node) -> Option<Node> {
    match (&value.kind, &mut value.operands[..]) {
        (Kind::Local(other), _) if *other == local => Some(Node::nil()),
        (Kind::Conj, [vector, element]) if vector.is_local(local) => {
            Some(Node::encode(element.take()))
        }
        (Kind::Builtin(Builtin::Strip), [Node { kind: Kind::Concat, operands: parts }]) => {
            let is_parted = parts.get(1)?.as_literal()?.starts_with(b" ");
            (parts[0].is_local(local) && is_parted).then(|| Node::concat(parts.drain(1..)))
        }
        _ => None,
    }
}

/// A scan that only looks for a word to stop at. `found` is the shape of what it then gives.
fn search(
    word: Local,
    [list, mut step, finish]: [Node; 3],
    found: Shape,
    locals: &mut Locals,
) -> Node {
    let runs_all = step.can_drop() && step.has_at_most(MAX_UNSKIPPED);
    let is_one =
        |tail: &Node| tail.kind != Kind::Stop || tail.operands[0].as_literal() == Some(b"1");
    if runs_all && step.all_tails(is_one) {
        // In this form, `whole_lists` may make a `filter` of the loop.
        step.for_each_tail_mut(&mut |tail| {
            *tail = if tail.kind == Kind::Stop { Node::local(word) } else { Node::nil() };
        });
        return Node::branch(Node::strip(Node::each(word, list, step)), Node::literal("1"), finish);
    }
    let is_word = found.is(Bytes::WORD);
    let (calls_out, result) = (step.effect() == Effect::CallsOut, locals.fresh());
    let variable = runtime::global(runtime::FOUND);
    // A search inside the step would leave its own result in the variable of a fold.
    let keeps_result = !runs_all && !calls_out && !step.any(&|it| matches!(it.kind, Kind::Scan(_)));
    step.for_each_tail_mut(&mut |tail| {
        if tail.kind != Kind::Stop {
            return *tail = if keeps_result { Node::local(result) } else { Node::nil() };
        }
        let value = tail.operands[0].take();
        let word = if is_word { value } else { Node::encode(value) };
        *tail = if calls_out { Node::set(&variable, word) } else { word };
    });
    let first = if runs_all {
        Node::firstword(Node::each(word, list, step))
    } else if calls_out {
        // Nothing runs while this variable has a value, so no step has to mind what others do with it.
        let so_far = || Node::variable(&variable);
        let each = Node::each(word, list, Node::branch(so_far(), Node::nil(), step));
        let taken = Node::concat([so_far(), Node::set(&variable, Node::nil())]);
        let shape = if is_word { found } else { found.encoded() };
        Node::shaped(shape.or_nil(), Node::block(vec![each, taken]))
    } else {
        let step = Node::advance([Node::branch(Node::local(result), Node::local(result), step)]);
        Node::fold(result, word, [list, Node::nil(), step])
    };
    if is_word {
        return Node::or([first, finish]);
    }
    let kept = locals.fresh();
    Node::bind(
        kept,
        first,
        Node::branch(Node::local(kept), Node::decode(Node::local(kept)), finish),
    )
}
