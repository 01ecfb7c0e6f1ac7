//! Drops the encoding, decoding and escaping that can change nothing.

use scam_ir::{Builtin, Local, word};

use super::Context;
use crate::{
    ir::{Kind, Node},
    lower::{decoding_steps, encode_again},
    shape::{Bytes, Shape},
};

/// A list of at most this many nodes may be evaluated twice.
const MAX_CHEAP_LIST: usize = 4;

pub(super) fn applies(node: &Node) -> bool {
    matches!(
        node.kind,
        Kind::Encode
            | Kind::Decode
            | Kind::Equal
            | Kind::JoinEach
            | Kind::Builtin(Builtin::Firstword | Builtin::Lastword)
    ) || absence_of_needle(node).is_some()
}

pub(super) fn simplify(
    cx: &mut Context<'_, '_, '_>,
    node: &mut Node,
    shapes: &[Shape],
) -> Option<Node> {
    let (&shape, kind, absence) = (shapes.last()?, node.kind.clone(), absence_of_needle(node));
    let (last, others) = node.operands.split_last_mut()?;
    match kind {
        Kind::Encode => encode(cx, last, shape),
        Kind::Decode => is_own_element(shape).then(|| last.take()),
        Kind::Equal => {
            let first = &mut others[0];
            compare_encoded(cx, first, last).or_else(|| compare_encoded(cx, last, first))
        }
        Kind::JoinEach => join_each(cx, &mut others[0], last),
        Kind::Builtin(Builtin::Subst) => shape.is(absence?).then(|| last.take()),
        _ => shape.is(Bytes::NO_WHITESPACE).then(|| last.take()),
    }
}

/// If `node` is a `subst` whose replacement need not be evaluated, the fact that would leave it nothing to
/// replace.
fn absence_of_needle(node: &Node) -> Option<Bytes> {
    let operands = node.as_builtin(Builtin::Subst)?;
    let fact = match operands[0].as_literal()? {
        b"%" => Bytes::NO_PERCENT,
        b" " => Bytes::NO_SPACE,
        [b'!', ..] => Bytes::NO_BANG,
        _ => return None,
    };
    operands[1].is_pure().then_some(fact)
}

fn is_own_element(word: Shape) -> bool {
    decoding_steps(word).is_some_and(|steps| steps.is_empty())
}

/// A comparison that leaves `element` encoded, if the `other` side is a constant.
fn compare_encoded(cx: &mut Context<'_, '_, '_>, element: &mut Node, other: &Node) -> Option<Node> {
    let text = other.as_literal().filter(|it| element.kind == Kind::Decode && !it.is_empty())?;
    cx.shapes.of(&element.operands[0]).is_encoding().then_some(())?;
    Some(Node::new(Kind::Equal, [element.operands.pop()?, Node::literal(word::demote(text))]))
}

fn encode(cx: &mut Context<'_, '_, '_>, value: &mut Node, shape: Shape) -> Option<Node> {
    match value.kind {
        _ if shape.is(Bytes::PLAIN | Bytes::NOT_EMPTY) => Some(value.take()),
        Kind::Decode => {
            let word = Some(cx.shapes.of(&value.operands[0])).filter(|it| it.is_encoding())?;
            Some(encode_again(value.operands.pop()?, word))
        }
        // If only the literal parts of the value need encoding, that can be done now.
        Kind::Concat if shape.is(Bytes::NOT_EMPTY) => {
            let mut others = value.operands.iter().filter(|part| part.as_literal().is_none());
            others.all(|part| cx.shapes.of(part).is(Bytes::PLAIN)).then_some(())?;
            for part in &mut value.operands {
                if let Some(text) = part.as_literal() {
                    *part = Node::literal(word::demote(text));
                }
            }
            Some(value.take())
        }
        _ => None,
    }
}

/// Code for a joining loop whose values need no escapes.
fn join_each(cx: &mut Context<'_, '_, '_>, delimiter: &mut Node, each: &mut Node) -> Option<Node> {
    let (&Kind::Each { word, .. }, [list, body]) = (&each.kind, &mut each.operands[..]) else {
        return None;
    };
    let mut values = Shape::NEVER;
    body.for_each_tail(&mut |marked| values = values.either(cx.shapes.of(marked)));
    if !body.all_tails(|tail| tail.kind == Kind::Marked) {
        return None;
    }
    if values.is(Bytes::NO_SPACE) {
        body.for_each_tail_mut(&mut |marked| *marked = marked.operands[0].take());
        return Some(Node::with_spaces_as(delimiter.take(), each.take()));
    }
    if let (Kind::Marked, [value]) = (&body.kind, &body.operands[..])
        && let Some(whole) = around_words(word, list, value, delimiter)
    {
        return Some(whole);
    }
    // If there is no `!` to be confused with, that can end each value.
    (values.is(Bytes::NO_BANG) && cx.shapes.of(delimiter).is(Bytes::NO_BANG)).then_some(())?;
    body.for_each_tail_mut(&mut |it| *it = Node::between("", it.operands[0].take(), "!"));
    let joined =
        Node::builtin(Builtin::Subst, [Node::literal("! "), delimiter.take(), each.take()]);
    Some(Node::subst("!", "", joined))
}

/// Code without a loop, if `value` only puts fixed text around the loop's word. That text can then be a
/// part of the delimiter.
fn around_words(word: Local, list: &Node, value: &Node, delimiter: &Node) -> Option<Node> {
    let parts = Some(&value.operands).filter(|_| value.kind == Kind::Concat)?;
    let at = parts.iter().position(|part| part.is_local(word))?;
    let (before, after) = (&parts[..at], &parts[at + 1..]);
    let is_fixed = |part: &Node| part.is_trivial() && !part.is_local(word);
    let fits = list.is_pure()
        && list.has_at_most(MAX_CHEAP_LIST)
        && !list.any(&|it| it.is_loop() || matches!(it.kind, Kind::Let { .. }))
        && before.iter().chain(after).chain([delimiter]).all(is_fixed);
    if !fits {
        return None;
    }
    let joint = Node::concat(after.iter().chain([delimiter]).chain(before).cloned());
    let joined = Node::with_spaces_as(joint, Node::strip(list.clone()));
    let whole = Node::concat(before.iter().cloned().chain([joined]).chain(after.iter().cloned()));
    Some(Node::branch(Node::firstword(list.clone()), whole, Node::nil()))
}
