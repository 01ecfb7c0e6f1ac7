//! The last pass, which chooses the encodings: from [`Node`] to an [`Expr`] of nothing but builtins,
//! calls and loops.
//!
//! ```text
//! (Pair key "a b")  →  (.. (subst "%" "!8" (or key "!.")) "!=a!0b")       if key is plain
//! ```
//!
//! Each value gets only the steps of encoding that its shape calls for.

mod branches;
mod convert;
mod encodings;
mod guards;
mod pieces;
mod scans;
mod words;

use scam_ir::{Expr, Rounds};

pub(crate) use self::{
    convert::convert,
    encodings::{decoding_steps, encode, encode_again, encoding_steps},
};
use crate::{
    ir::{Kind, Locals, Node},
    shape::Shapes,
    simplify,
};

/// How much of some code is worth making faster at the price of longer text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hot {
    Nothing,
    Loops,
    All,
}

pub(crate) fn lower(
    mut code: Node,
    hot: Hot,
    shapes: &mut Shapes<'_>,
    locals: &mut Locals,
) -> Expr {
    // The generator takes the first test in such a loop for its guard.
    let has_one_test = matches!(code.kind, Kind::Loop(_, _, Rounds::InPlaceWithOneTest, _));
    let has_cases = hot == Hot::All && branches::may_gain(&code);
    let is_abstract = |node: &Node| !node.is_leaf() && !convert::has_expr(node);
    let needs_shapes = |node: &Node| match node.kind {
        Kind::Guard(_) | Kind::Scan(_) | Kind::Shaped(_) => false,
        Kind::Encode | Kind::Decode | Kind::VariableIn(_) => true,
        _ => is_abstract(node),
    };
    if code.any(&|node| is_abstract(node) || words::may_gain(node)) {
        words::pad_bound_tags(&mut code);
        pieces::pad_with_literals(&mut code);
        shapes.rewrite(&mut code, &needs_shapes, &mut |shapes, node, operands| {
            let lowered = match node.kind {
                Kind::Guard(_) => Some(guards::lower(node, has_one_test)),
                Kind::Scan(_) => scans::lower(node, locals),
                Kind::Pieces { .. } | Kind::Cut | Kind::Unpad | Kind::JoinPieces => {
                    pieces::lower(node, operands)
                }
                Kind::Let { .. } => words::bind_by_loop(node, operands),
                _ => encodings::lower(node, operands, shapes, locals),
            };
            if let Some(lowered) = lowered {
                *node = lowered;
            }
        });
        encodings::finish_decoding(&mut code);
        simplify::run(&mut code, locals);
        if hot != Hot::Nothing {
            words::quicken_coding(&mut code, hot == Hot::All);
        }
    }
    if has_cases {
        branches::set_aside(&mut code, 0);
    }
    convert(code, shapes)
}
