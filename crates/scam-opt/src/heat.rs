//! A guess at which code is *hot*: worth making faster even if that makes it longer.
//!
//! Loops and recursive functions are hot. So are small functions, where more text costs little, and
//! those of the library, which many programs call in their loops.

use scam_ir::{Expr, Global, Lambda};

/// In nodes.
const SMALL: usize = 60;

/// Whether all of the function `name` is hot.
pub(crate) fn is_hot(name: &Global, function: &Lambda) -> bool {
    name.is_bundled()
        || function.body.has_at_most(SMALL)
        || function.body.any(&|it| matches!(it, Expr::Call(callee, _) if callee == name))
}

/// Whether `expr` may evaluate an operand many times.
pub(crate) fn repeats(expr: &Expr) -> bool {
    matches!(expr, Expr::Each(_) | Expr::Fold(_) | Expr::Lambda(_) | Expr::Loop(_))
}

/// Visits `expr` and all inside it, and says of each node whether it is hot.
pub(crate) fn walk(expr: &Expr, is_hot: bool, visit: &mut impl FnMut(&Expr, bool)) {
    visit(expr, is_hot);
    let is_hot = is_hot || repeats(expr);
    expr.for_each_child(|child| walk(child, is_hot, visit));
}
