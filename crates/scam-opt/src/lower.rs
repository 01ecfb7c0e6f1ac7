//! The last pass, which chooses the encodings: from [`Node`] to an [`Expr`] of nothing but builtins,
//! calls and loops.
//!
//! ```text
//! (Pair key "a b")  →  (.. (subst "%" "!8" (or key "!.")) "!=a!0b")       if key is plain
//! ```
//!
//! Each value gets only the steps of encoding that its shape calls for.

mod convert;
mod encodings;
mod guards;
mod scans;
mod words;

use scam_ir::Expr;

pub(crate) use self::{
    convert::convert,
    encodings::{decoding_steps, encode, encoding_steps},
};
use crate::{
    ir::{Kind, Locals, Node},
    shape::Shapes,
    simplify,
};

/// `is_hot` says whether all of `code` is worth making faster at the price of longer text, and not just its
/// loops.
pub(crate) fn lower(
    mut code: Node,
    is_hot: bool,
    shapes: &mut Shapes<'_>,
    locals: &mut Locals,
) -> Expr {
    let is_abstract = |node: &Node| !node.is_leaf() && !convert::has_expr(node);
    if code.any(&|node| is_abstract(node) || words::may_gain(node)) {
        words::pad_bound_tags(&mut code);
        shapes.rewrite(&mut code, &mut |shapes, node, operands| {
            let lowered = match node.kind {
                Kind::Guard(_) => Some(guards::lower(node)),
                Kind::Scan(_) => scans::lower(node, locals),
                Kind::Let { .. } => words::bind_by_loop(node, operands),
                _ => encodings::lower(node, operands, shapes, locals),
            };
            if let Some(lowered) = lowered {
                *node = lowered;
            }
        });
        simplify::run(&mut code, locals);
        words::quicken_coding(&mut code, is_hot);
    }
    convert(code, shapes)
}
