//! Compares counts of words, with each other or with a literal, by `word` and `filter` and not by
//! arithmetic.

use scam_ir::{Builtin, Expr};

/// Code that tests whether `a` is greater than `b`. If `holds` is false, the test is negated.
pub(crate) fn greater(a: &mut Expr, b: &mut Expr, holds: bool) -> Option<Expr> {
    // Two counts may be evaluated in either order.
    let may_swap = a.is_pure() || b.is_pure();
    let (least, most) = (a.as_index(), b.as_index());
    let (test, holds) = match (counted(a), counted(b)) {
        (Some(list), None) => (Expr::word(most? + 1, list.take()), holds),
        (None, Some(list)) => (Expr::word(least.filter(|&it| it > 0)?, list.take()), !holds),
        (Some(long), Some(short)) if may_swap => {
            let next =
                Expr::builtin(Builtin::Words, [Expr::spaced([Expr::literal("x"), short.take()])]);
            (Expr::builtin(Builtin::Word, [next, long.take()]), holds)
        }
        _ => return None,
    };
    let [then, otherwise] = if holds { ["1", ""] } else { ["", "1"] }.map(Expr::literal);
    Some(Expr::branch(test, then, otherwise))
}

/// Code that tests whether `a` and `b` are the same number.
pub(crate) fn equal(a: &mut Expr, b: &mut Expr) -> Option<Expr> {
    let number = |it: &Expr| it.as_index().map(|it| Expr::literal(it.to_string()));
    let operands = match (counted(a).is_some(), counted(b).is_some()) {
        (true, true) => [a.take(), b.take()],
        (true, false) => [number(b)?, a.take()],
        (false, true) => [number(a)?, b.take()],
        (false, false) => return None,
    };
    Some(Expr::branch(Expr::builtin(Builtin::Filter, operands), Expr::literal("1"), Expr::nil()))
}

/// The LIST of `(words LIST)`.
fn counted(count: &mut Expr) -> Option<&mut Expr> {
    if let Expr::Builtin(Builtin::Words, list) = count { list.first_mut() } else { None }
}
