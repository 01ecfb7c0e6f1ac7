//! Simplifies `if`, `and` and `or`.
//!
//! ```text
//! (if (not x) (or nil a 1 b) c)  →  (if x c (or a 1))
//! ```

use scam_ir::Builtin;

use crate::ir::{Kind, Node};

pub(super) fn simplify(node: &mut Node) -> Option<Node> {
    match node.kind {
        Kind::If => branch(&mut node.operands),
        _ => chain(&mut node.operands, node.kind == Kind::Or),
    }
}

/// Whether `node` is sure to be true, or sure to be nil, with no need to evaluate it.
fn truth(node: &Node) -> Option<bool> {
    match &node.kind {
        Kind::Literal(text) => Some(!text.is_empty()),
        Kind::Encode | Kind::Vector | Kind::Record(_) | Kind::Pair | Kind::Cons | Kind::Conj => {
            node.can_drop().then_some(true)
        }
        _ => None,
    }
}

fn branch(operands: &mut [Node]) -> Option<Node> {
    // `(if (not x) a b)` and `(if (if x 1) a b)` need only test x.
    while let (Kind::If, [test, then, otherwise]) =
        (&operands[0].kind, &mut operands[0].operands[..])
        && let (Some(then), Some(otherwise)) = (truth(then), truth(otherwise))
        && then != otherwise
    {
        operands[0] = test.take();
        if otherwise {
            operands.swap(1, 2);
        }
    }
    as_test(&mut operands[0]);
    merge_clauses(operands);
    match truth(&operands[0]) {
        Some(holds) => Some(operands[if holds { 1 } else { 2 }].take()),
        None => (operands[1].is_trivial() && operands[1] == operands[2] && operands[0].can_drop())
            .then(|| operands[1].take()),
    }
}

/// Merges an `if` with the `if` in its else branch, if the two look for different words in the same list
/// and lead to the same code.
fn merge_clauses(operands: &mut [Node]) {
    let [test, then, otherwise] = operands else { return };
    if let (Kind::If, [next_test, next_then, _]) = (&otherwise.kind, &otherwise.operands[..])
        && let Some([first, list]) = test.as_builtin(Builtin::Filter)
        && let Some([second, next_list]) = next_test.as_builtin(Builtin::Filter)
        && let (Some(first), Some(second)) = (first.as_literal(), second.as_literal())
        && list == next_list
        && list.is_pure()
        && then == next_then
    {
        test.operands[0] = Node::literal([first, b" ", second].concat());
        *otherwise = otherwise.operands[2].take();
    }
}

/// Simplifies a node whose value matters only for whether it is nil.
fn as_test(test: &mut Node) {
    match (&test.kind, &mut test.operands[..]) {
        (Kind::And | Kind::Or, operands) => operands.iter_mut().for_each(as_test),
        (Kind::If, [inner, then, otherwise]) if truth(then) == Some(true) && otherwise.is_nil() => {
            *test = inner.take();
        }
        (Kind::Pieces { .. }, [list]) => *test = list.take(),
        _ => {}
    }
}

/// Simplifies an `or`, which stops at a true operand (`stops_at` is true), or an `and`, which stops at a
/// false one. Gives the replacement if only one operand is left.
fn chain(operands: &mut Vec<Node>, stops_at: bool) -> Option<Node> {
    if let Some(stop) = operands.iter().position(|operand| truth(operand) == Some(stops_at)) {
        operands.truncate(stop + 1);
    }
    if stops_at && operands.len() > 1 {
        operands.pop_if(|last| last.is_nil());
    }
    let last = operands.pop()?;
    operands.retain(|operand| truth(operand).is_none());
    if operands.is_empty() {
        return Some(last);
    }
    if !stops_at {
        operands.iter_mut().for_each(as_test);
    }
    operands.push(last);
    None
}
