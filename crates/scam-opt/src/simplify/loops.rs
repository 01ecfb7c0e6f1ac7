//! Simplifies a loop by what its list is made of.
//!
//! ```text
//! (for (x (for (y v) (f y))) (g x))  →  (for (y v) (g (f y)))
//! (foldl f z [a b])                  →  (f (f z a) b)
//! ```
//!
//! Either way the elements are never encoded.

use scam_ir::{Effect, Local, word};

use super::{stepped, structures::piece, substitute};
use crate::ir::{Kind, Locals, Node};

/// A loop over more known words than this stays a loop.
const MAX_UNROLLED_WORDS: usize = 6;
/// The limit on the nodes of all the copies of its body together.
const MAX_UNROLLED_SIZE: usize = 60;

pub(super) fn simplify(node: &mut Node, locals: &mut Locals) -> Option<Node> {
    let (word, body) = match &node.kind {
        Kind::Each { word, visible_as: None } => (*word, 1),
        Kind::Scan(scan) if scan.next.is_none() => (scan.word, node.step_index()),
        _ => return None,
    };
    match node.operands[0].kind {
        Kind::Pieces { is_encoded } => {
            let element = Node::encode(piece(Node::local(word), is_encoded));
            node.operands[0] = node.operands[0].operands.pop()?;
            substitute(&mut node.operands[body], word, &element, locals);
            Some(node.take())
        }
        Kind::Each { .. } => fuse(node, word, body, locals),
        _ if matches!(node.kind, Kind::Scan(_)) => unroll_fold(node, locals),
        _ => unroll_each(node, word, locals),
    }
}

/// Moves the end of a step into the branches of its value, where a branch that changes nothing shows.
pub(super) fn advance_in_branches(advance: &mut Node) -> Option<Node> {
    let [value @ Node { kind: Kind::If | Kind::Let { .. } | Kind::Block, .. }] =
        &mut advance.operands[..]
    else {
        return None;
    };
    value.for_each_tail_mut(&mut |tail| *tail = Node::new(advance.kind.clone(), [tail.take()]));
    Some(value.take())
}

/// Joins a loop with the one that makes its list.
fn fuse(consumer: &mut Node, word: Local, body: usize, locals: &mut Locals) -> Option<Node> {
    let (producer, others) = consumer.operands.split_first()?;
    let Kind::Each { word: source, visible_as: None } = producer.kind else { return None };
    let element = Some(&producer.operands[1]).filter(|it| it.kind == Kind::Encode)?;
    // Make runs builtins much faster on a whole list, so a loop that has nothing else stays apart.
    let is_wordwise = |node: &Node| {
        node.is_pure_itself()
            && (node.is_leaf()
                || matches!(
                    node.kind,
                    Kind::Concat | Kind::Builtin(_) | Kind::Decode | Kind::Encode | Kind::Unpad
                ))
    };
    let effects = [element.effect(), others.iter().map(Node::effect).max()?];
    // The work of the two is interleaved, and a scan that stops would leave some of it out.
    let can_interleave = match &consumer.kind {
        Kind::Scan(scan)
            if scan.state.len() != 1 || others[body - 1].any(&|it| it.kind == Kind::Stop) =>
        {
            effects[0] == Effect::None
        }
        _ => effects.contains(&Effect::None) || effects.iter().all(|it| *it <= Effect::Reads),
    };
    if !can_interleave || !element.any(&|node| !is_wordwise(node)) {
        return None;
    }

    let [list, mut element] = <[Node; 2]>::try_from(consumer.operands[0].take_operands()).ok()?;
    let (value, mut inner) = (locals.fresh(), consumer.operands[body].take());
    substitute(&mut inner, word, &Node::encode(Node::local(value)), locals);
    consumer.operands[0] = list;
    consumer.operands[body] = stepped(Node::bind(value, element.operands.pop()?, inner), locals);
    match &mut consumer.kind {
        Kind::Each { word, .. } => *word = source,
        Kind::Scan(scan) => scan.word = source,
        _ => {}
    }
    Some(consumer.take())
}

fn unroll_each(each: &mut Node, word: Local, locals: &mut Locals) -> Option<Node> {
    let [list, body] = &mut each.operands[..] else { return None };
    if matches!(list.kind, Kind::Encode | Kind::Pair) {
        return Some(Node::bind(word, list.take(), body.take()));
    }
    // Only a loop over a constant dictionary gains: taking a pair apart costs more than the loop.
    let text = list.as_literal()?;
    let takes_pair = |node: &Node| matches!(node.kind, Kind::PairKey | Kind::PairValue);
    let count = word::words(text).take(MAX_UNROLLED_WORDS + 1).count();
    if count > 0 && !(body.any(&takes_pair) && can_unroll(count, body)) {
        return None;
    }
    let copy = |text| {
        let mut copy = body.copy(locals);
        substitute(&mut copy, word, &Node::literal(text), locals);
        copy
    };
    Some(Node::spaced(word::words(text).map(copy).collect::<Vec<_>>()))
}

fn unroll_fold(fold: &mut Node, locals: &mut Locals) -> Option<Node> {
    let (Kind::Scan(scan), [list, initial, step, finish]) = (&fold.kind, &mut fold.operands[..])
    else {
        return None;
    };
    let fits = list.kind == Kind::Vector
        && scan.output.is_none()
        && can_unroll(list.operands.len(), step)
        && step.all_tails(|tail| tail.kind == Kind::Advance(1));
    if !fits {
        return None;
    }
    step.for_each_tail_mut(&mut |tail| *tail = tail.operands[0].take());

    // Every element is evaluated before the first step.
    let elements: Vec<_> =
        list.take_operands().into_iter().map(|it| (locals.fresh(), it)).collect();
    let (accumulator, mut result) = (scan.state[0], initial.take());
    for (element, _) in &elements {
        let so_far = locals.fresh();
        let mut copy = step.copy_with(&[(accumulator, so_far)], locals);
        substitute(&mut copy, scan.word, &Node::encode(Node::local(*element)), locals);
        result = stepped(Node::bind(so_far, result, copy), locals);
    }
    result = stepped(Node::bind(accumulator, result, finish.take()), locals);
    for (local, element) in elements.into_iter().rev() {
        result = stepped(Node::bind(local, element, result), locals);
    }
    Some(result)
}

fn can_unroll(count: usize, body: &Node) -> bool {
    count <= MAX_UNROLLED_WORDS
        && body.has_at_most(MAX_UNROLLED_SIZE / count)
        && !body.any(&Node::is_lambda)
}
