//! Frees the body of a function from its frame, so that it can run in another.
//!
//! A variable of the makefile may hold text, and `native-var` expands that where the function's
//! parameters are `$1` and the rest. So a body that moves must take its parameters along:
//!
//! ```text
//! (lambda (name kind) (native-var (.. "CMD_" kind)))  →  (VariableIn name kind (.. "CMD_" kind))
//! ```
//!
//! Few variables hold a `$`, and only for those does the generated code make the frame.

use scam_ir::{Builtin, Global, Local, Space};

use crate::ir::{Kind, Node};

/// Makes `body` independent of the frame that it runs in, and says whether that was possible. If not,
/// `body` is unchanged. `function` is the name of its function, if that has one. Only then is an `eval`
/// detached, since the caller must be able to fall back on a call.
pub(super) fn detach(body: &mut Node, slots: &[Local], function: Option<&Global>) -> bool {
    if !body.observes_frame() {
        return true;
    }
    let mut detached = body.clone();
    pass_frame(&mut detached, slots, function);
    let is_free = !detached.observes_frame();
    if is_free {
        *body = detached;
    }
    is_free
}

/// Gives `slots` to each variable that `node` expands in its own frame.
fn pass_frame(node: &mut Node, slots: &[Local], function: Option<&Global>) {
    let in_frame = match node.kind {
        Kind::Lambda(_) => 0,
        Kind::Let { keeps_frame: false, .. } => 1,
        _ => node.operands.len(),
    };
    node.operands[..in_frame].iter_mut().for_each(|operand| pass_frame(operand, slots, function));
    let name = match &node.kind {
        Kind::Builtin(Builtin::Variable) => node.operands[0].take(),
        Kind::Declared(global) if global.space() == Space::Make && !global.is_bundled() => {
            Node::literal(global.name().as_str())
        }
        Kind::Builtin(Builtin::Eval) if function.is_some() => {
            return node.kind = Kind::DetachedEval;
        }
        _ => return,
    };
    let operands = slots.iter().copied().map(Node::local).chain([name]);
    *node = Node::new(Kind::VariableIn(function.cloned()), Vec::from_iter(operands));
}
