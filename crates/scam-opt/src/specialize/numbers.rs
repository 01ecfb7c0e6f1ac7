//! Compares and counts with natural numbers, without the library's general arithmetic.

use scam_ir::{Builtin, Item};

use super::Context;
use crate::{ir::Node, shape::Shape};

/// A number that is known to be at most this is compared by a list of all those below it.
const MAX_LISTED: u32 = 20;

pub(super) fn simplify(
    cx: &mut Context<'_, '_, '_>,
    call: &mut Node,
    shapes: &[Shape],
) -> Option<Node> {
    let item = call.item()?;
    let ([a, b], [a_shape, b_shape]) = (&mut call.operands[..], shapes) else { return None };
    let (a_bound, b_bound) = a_shape.at_most.zip(b_shape.at_most)?;
    match item {
        Item::SameNumber => {
            Some(Node::truth_of(Node::builtin(Builtin::Filter, [a.take(), b.take()])))
        }
        Item::Plus if b.as_index() == Some(1) => {
            Some(cx.library.call_item(Item::Successor, [a.take()]))
        }
        Item::Less => below(cx, a, b, b_bound).map(Node::truth_of),
        Item::AtLeast => below(cx, a, b, b_bound).map(Node::not),
        Item::Greater => below(cx, b, a, a_bound).map(Node::truth_of),
        Item::AtMost => below(cx, b, a, a_bound).map(Node::not),
        _ => None,
    }
}

/// A test of whether `a` is less than `b`, which is at most `bound`.
fn below(cx: &mut Context<'_, '_, '_>, a: &mut Node, b: &mut Node, bound: u32) -> Option<Node> {
    // The two may be evaluated in either order.
    (a.is_pure() || b.is_pure() || (a.can_drop() && b.can_drop())).then_some(())?;
    let (least, most) = (a.as_index(), b.as_index());
    Some(match (counted(a), counted(b)) {
        (None, Some(list)) if let Some(least) = least => Node::word(least + 1, list.take()),
        (Some(list), None) if let Some(most @ 1..) = most => {
            Node::not(Node::word(most, list.take()))
        }
        (Some(short), Some(long)) => {
            let next = Node::builtin(Builtin::Words, [Node::between("x ", short.take(), "")]);
            Node::builtin(Builtin::Word, [next, long.take()])
        }
        _ if bound <= MAX_LISTED => {
            let numbers = Node::spaced((0..bound as usize).map(Node::number));
            let smaller = Node::builtin(Builtin::Wordlist, [Node::number(1), b.take(), numbers]);
            Node::builtin(Builtin::Filter, [a.take(), smaller])
        }
        _ => cx.library.call_item(Item::NaturalBelow, [a.take(), b.take()]),
    })
}

/// The LIST of `(words LIST)`.
fn counted(count: &mut Node) -> Option<&mut Node> {
    count.as_builtin(Builtin::Words)?;
    count.operands.first_mut()
}
