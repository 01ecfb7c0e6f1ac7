//! Folds whose work the library can do for all the elements at once. The loop that is left only lists what
//! each step would bring.
//!
//! ```text
//! (foldl (lambda (d x) (dict-set (dir x) x d)) nil v)  →  (latest-pairs (foreach (x v) {(dir x): x}))
//! (foldl (lambda (n x) (+ n (size x))) 0 v)            →  (add-all 0 (for (x v) (size x)))
//! ```

use scam_ir::{Builtin, Effect, Item, Local};

use super::Context;
use crate::{
    ir::{Kind, Node},
    shape::Shape,
    simplify,
};

pub(super) fn applies(node: &Node) -> bool {
    let combines = |node: &Node| matches!(node.item(), Some(Item::DictSet | Item::Plus));
    match node.item() {
        Some(Item::DictGet) => node.any(&|it| it.item() == Some(Item::LatestPairs)),
        _ => matches!(node.kind, Kind::Scan(_)) && node.any(&combines),
    }
}

pub(super) fn simplify(cx: &mut Context<'_, '_, '_>, node: &mut Node, _: &[Shape]) -> Option<Node> {
    match node.kind {
        Kind::Scan(_) => at_once(cx, node),
        _ => look_up(cx, node),
    }
}

/// A look-up among the pairs of such a fold, if nothing else needs its dictionary.
fn look_up(cx: &mut Context<'_, '_, '_>, call: &mut Node) -> Option<Node> {
    let dictionary = call.operands.get_mut(1).filter(|it| it.item() == Some(Item::LatestPairs))?;
    *dictionary = dictionary.operands.pop()?;
    Some(cx.library.call_item(Item::LatestValue, call.take_operands()))
}

fn at_once(cx: &mut Context<'_, '_, '_>, fold: &mut Node) -> Option<Node> {
    let (Kind::Scan(scan), [list, initial, step, finish]) = (&fold.kind, &mut fold.operands[..])
    else {
        return None;
    };
    let (&[accumulator], None, None) = (&scan.state[..], scan.next, scan.output) else {
        return None;
    };
    let ways = step.count_tails();
    if step.count(|it| it.is_local(accumulator)) != ways || !initial.is_pure() {
        return None;
    }
    let is_step_of =
        |item: &Item| step.all_tails(|tail| brings(*item, tail, accumulator).is_some());
    let item = [Item::DictSet, Item::Plus].into_iter().find(is_step_of)?;
    // `+` fails on a number that is too long, and nothing must show that it now does so later.
    let acts = |node: &Node| {
        node.own_effect() > Effect::Reads
            && node.item() != Some(Item::Plus)
            && !matches!(node.kind, Kind::VariableIn(_) | Kind::Builtin(Builtin::Variable))
    };
    let fits = if item == Item::DictSet { initial.is_nil() } else { !step.any(&acts) };
    if !fits {
        return None;
    }

    step.for_each_tail_mut(&mut |tail| {
        *tail = brings(item, tail, accumulator).unwrap_or_else(Node::nil);
    });
    let mut words = Node::each(scan.word, list.take(), step.take());
    simplify::run(&mut words, cx.locals);
    let all = match item {
        Item::DictSet => cx.library.call_item(Item::LatestPairs, [words]),
        _ => cx.library.call_item(Item::AddAll, [initial.take(), words]),
    };
    Some(simplify::stepped(Node::bind(accumulator, all, finish.take()), cx.locals))
}

/// The word that a way through a step has for `item` to combine with the accumulator, or nil if it only
/// hands that on.
fn brings(item: Item, tail: &Node, accumulator: Local) -> Option<Node> {
    let (Kind::Advance(1), [value]) = (&tail.kind, &tail.operands[..]) else { return None };
    if value.is_local(accumulator) {
        return Some(Node::nil());
    }
    match (value.item().filter(|it| *it == item)?, &value.operands[..]) {
        (Item::DictSet, [key, value, so_far]) if so_far.is_local(accumulator) => {
            Some(Node::new(Kind::Pair, [key.clone(), value.clone()]))
        }
        (Item::Plus, [so_far, number] | [number, so_far]) if so_far.is_local(accumulator) => {
            Some(match (&number.kind, &number.operands[..]) {
                (Kind::Decode, [word]) if word.as_local().is_some() => word.clone(),
                _ => Node::encode(number.clone()),
            })
        }
        _ => None,
    }
}
