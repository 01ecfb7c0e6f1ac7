//! Cheaper code for `eq?`, when one of its operands cannot hold a `!`.
//!
//! A value between two `!` is then found in that operand between two `!` only if the two are equal.

use scam_ir::{Builtin, Expr};
use scam_shape::{Shape, Shapes};

/// Whether a `findstring` with these operands has the outline of an inlined `eq?`.
pub(crate) fn is_comparison(operands: &[Expr]) -> bool {
    matches!(operands, [Expr::Builtin(Builtin::Subst, inner), one] if is_one(one) && is_one(&inner[1]))
}

/// If `expr` is an inlined `eq?` that one search can decide, replaces it and gives true.
#[inline]
pub(crate) fn simplify(expr: &mut Expr, shapes: &mut Shapes<'_>) -> bool {
    matches!(expr, Expr::Builtin(Builtin::Findstring, it) if is_comparison(it))
        && simplified(expr, shapes).map(|it| *expr = it).is_some()
}

fn simplified(expr: &Expr, shapes: &mut Shapes<'_>) -> Option<Expr> {
    let Expr::Builtin(_, operands) = expr else { return None };
    let Expr::Builtin(_, inner) = &operands[0] else { return None };
    let (mut needle, mut text) = (without_final_zero(&inner[0])?, without_final_zero(&inner[2])?);
    if !shapes.of(&text).is(Shape::NO_BANG) {
        // The operands may change places only if the order of their evaluation cannot matter.
        if !(needle.is_pure() && shapes.of(&needle).is(Shape::NO_BANG)) {
            return None;
        }
        std::mem::swap(&mut needle, &mut text);
    }
    let marked = |it| Expr::concat([Expr::literal("!"), it, Expr::literal("!")]);
    let search = Expr::builtin(Builtin::Findstring, [needle, text].map(marked));
    Some(Expr::branch(search, Expr::literal("1"), Expr::nil()))
}

/// The VALUE of `(.. VALUE 0)`.
fn without_final_zero(operand: &Expr) -> Option<Expr> {
    let Expr::Concat(parts) = operand else { return None };
    let (last, others) = parts.split_last()?;
    let last = Expr::literal(last.as_literal()?.strip_suffix(b"0")?);
    Some(Expr::concat(others.iter().cloned().chain([last])))
}

fn is_one(expr: &Expr) -> bool {
    expr.as_literal() == Some(b"1")
}
