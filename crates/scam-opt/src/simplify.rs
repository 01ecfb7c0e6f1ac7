//! Rewrites that always pay, and need no shapes. The other passes count on this one to tidy up.
//!
//! ```text
//! (let ((v [a "b"])) (if (nth 2 v) (first v)))  →  a
//! ```
//!
//! Each rule looks at one node whose operands are already simple, and gives what is to take its place.

mod conditions;
mod constants;
mod discard;
mod lets;
mod loops;
mod structures;
mod uses;

use scam_ir::Local;

pub(crate) use self::{discard::discard, lets::bindings_left};
use crate::ir::{Kind, Locals, Node};

pub(crate) fn run(code: &mut Node, locals: &mut Locals) {
    code.rewrite(&mut |node| step(node, locals));
}

/// Simplifies `node`, whose operands are already simple.
pub(crate) fn step(node: &mut Node, locals: &mut Locals) {
    while !node.is_leaf()
        && let Some(simpler) = apply_rule(node, locals)
    {
        *node = simpler;
    }
}

/// The same as [`step`], for a node that has just been built.
pub(crate) fn stepped(mut node: Node, locals: &mut Locals) -> Node {
    step(&mut node, locals);
    node
}

/// Puts a copy of `value` in the place of each use of `local`, and simplifies what that changes. The
/// value may itself use the local.
pub(crate) fn substitute(node: &mut Node, local: Local, value: &Node, locals: &mut Locals) {
    replace_uses(node, local, &mut |locals| value.copy(locals), locals);
}

/// Says whether there were any uses.
fn replace_uses(
    node: &mut Node,
    local: Local,
    value: &mut impl FnMut(&mut Locals) -> Node,
    locals: &mut Locals,
) -> bool {
    if node.is_local(local) {
        *node = value(locals);
        return true;
    }
    let mut first_changed = None;
    for (index, operand) in node.operands.iter_mut().enumerate() {
        if replace_uses(operand, local, value, locals) {
            first_changed.get_or_insert(index);
        }
    }
    // Looking at each `let` again would take cubic time for a long chain of them.
    let is_settled = matches!(node.kind, Kind::Let { .. }) && first_changed == Some(1);
    if first_changed.is_some() && !is_settled {
        step(node, locals);
    }
    first_changed.is_some()
}

fn apply_rule(node: &mut Node, locals: &mut Locals) -> Option<Node> {
    match node.kind {
        Kind::Let { .. } => lets::simplify(node, locals),
        Kind::If | Kind::And | Kind::Or => conditions::simplify(node),
        Kind::Block => discard::simplify_block(node),
        Kind::Each { .. } | Kind::Scan(_) => loops::simplify(node, locals),
        Kind::Advance(_) => loops::advance_in_branches(node),
        _ => constants::fold(node).or_else(|| structures::simplify(node, locals)),
    }
}
