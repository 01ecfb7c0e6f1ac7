//! Moves long branches out of line. Make reads the text of a call once for each call around it, so a long
//! `case` costs much whichever clause it takes.
//!
//! ```text
//! (if a SHORT (if b SHORT (if c LONG LONG)))  →  (if a SHORT (if b SHORT (if c (Aside LONG) (Aside LONG))))
//! ```

use crate::ir::{Kind, Node};

/// Reading past this many nodes once costs about as much as the way to a branch that is out of line.
const DETOUR: usize = 60;
/// The text for that way is as long as this many nodes.
const REFERENCE: usize = 5;
/// A branch inside fewer calls than this is too likely to be taken.
const LEAST_DEPTH: usize = 3;

/// Whether `code`, which is not lowered yet, has a `case`. Plainer code must stay as it was written.
pub(super) fn may_gain(code: &Node) -> bool {
    code.any(&|node| matches!(node.kind, Kind::HasTag(_)))
}

/// `depth` is the number of calls around `node`.
pub(super) fn set_aside(node: &mut Node, depth: usize) {
    let depth = match node.kind {
        Kind::Aside | Kind::Lambda(_) => return,
        Kind::Concat | Kind::Block | Kind::Let { .. } => depth,
        _ => depth + 1,
    };
    for (index, operand) in node.operands.iter_mut().enumerate() {
        let is_clause =
            node.kind == Kind::If && index > 0 && !matches!(operand.kind, Kind::If | Kind::Aside);
        if is_clause && depth >= LEAST_DEPTH && !operand.has_at_most(DETOUR / depth + REFERENCE) {
            set_aside(operand, 0);
            *operand = Node::new(Kind::Aside, [operand.take()]);
        } else {
            set_aside(operand, depth);
        }
    }
}
