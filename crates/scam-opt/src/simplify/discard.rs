//! Drops the work of building values that nothing uses.
//!
//! ```text
//! (begin "note" (for (x v) [(print x)]) v)  →  (begin (foreach (x v) (print (promote x))) v)
//! ```

use scam_ir::Effect;

use crate::ir::{Kind, Node};

/// Reduces `node` to what matters when its value does not.
pub(crate) fn discard(node: &mut Node) {
    let mut kept = Vec::new();
    effects(node.take(), &mut kept);
    *node = Node::block(kept);
}

pub(super) fn simplify_block(block: &mut Node) -> Option<Node> {
    let (mut items, mut kept) = (block.take_operands(), Vec::new());
    let last = items.pop()?;
    items.into_iter().for_each(|item| effects(item, &mut kept));
    if kept.is_empty() {
        return Some(last);
    }
    kept.push(last);
    block.operands = kept;
    None
}

/// Adds to `kept` the parts of `node` that matter when its value does not.
fn effects(mut node: Node, kept: &mut Vec<Node>) {
    let is_strict = node.strict_operands() == node.operands.len();
    match node.kind {
        Kind::Lambda(_) | Kind::Variable(_) | Kind::Function(_) => return,
        Kind::If | Kind::Let { .. } | Kind::BindWord(_) | Kind::Each { .. } => {
            node.operands[1..].iter_mut().for_each(discard);
        }
        _ if is_strict && node.own_effect() == Effect::None => {
            return node.operands.into_iter().for_each(|operand| effects(operand, kept));
        }
        _ => {}
    }
    if !node.is_pure() {
        kept.push(node);
    }
}
