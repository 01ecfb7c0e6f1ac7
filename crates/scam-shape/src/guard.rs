//! Guards, which test for shapes at run time. The analysis recognises the code that this module
//! writes, so every pass knows what holds in the branch that a guard protects.

use scam_ir::{Builtin, Expr, Local};

use crate::Shape;

/// Code that runs `fast` if each local in `assumptions` has its shape, and otherwise runs
/// `general`, which is kept out of line. Each shape must be [`Shape::NO_BANG`] or [`Shape::PLAIN`].
pub fn guarded(assumptions: &[(Local, Shape)], general: Expr, fast: Expr) -> Expr {
    let locals = |shape: Shape| {
        let tested = assumptions.iter().filter(move |(_, it)| it.is(shape));
        tested.map(|&(local, _)| Expr::Local(local))
    };
    let mut test = Expr::builtin(
        Builtin::Findstring,
        [Expr::literal("!"), Expr::concat(locals(Shape::NO_BANG))],
    );
    if locals(Shape::PLAIN).next().is_some() {
        // Only `strip` knows all six kinds of white space on every Make.
        let dot = || std::iter::once(Expr::literal("."));
        let padded = Expr::concat(dot().chain(locals(Shape::PLAIN)).chain(dot()));
        let has_space = Expr::word(2, Expr::builtin(Builtin::Strip, [padded]));
        test = Expr::builtin(Builtin::Or, [test, has_space]);
    }
    Expr::branch(test, Expr::aside(general), fast)
}

/// If `operands` are those of an `if` that [`guarded`] made, the shapes that hold in its fast
/// branch, which is the last operand.
#[inline]
pub fn assumptions(operands: &[Expr]) -> Option<Vec<(Local, Shape)>> {
    let [test, general, _] = operands else { return None };
    general.as_aside()?;
    let tests = match test {
        Expr::Builtin(Builtin::Or, tests) => tests,
        _ => std::slice::from_ref(test),
    };
    let mut found = Vec::new();
    for test in tests {
        let (text, shape) = match test {
            Expr::Builtin(Builtin::Findstring, it) if it[0].as_literal() == Some(b"!") => {
                (&it[1], Shape::NO_BANG)
            }
            Expr::Builtin(Builtin::Word, it) if let Expr::Builtin(Builtin::Strip, it) = &it[1] => {
                (&it[0], Shape::NO_WHITESPACE)
            }
            _ => continue,
        };
        let parts = if let Expr::Concat(parts) = text { parts } else { std::slice::from_ref(text) };
        found.extend(parts.iter().filter_map(|part| match part {
            Expr::Local(local) => Some((*local, shape)),
            _ => None,
        }));
    }
    Some(found)
}
