//! Skips word encoding and decoding, or most of it, where the shape of the value allows.

use scam_ir::{Builtin, Expr};

use crate::shape::Shapes;

pub(crate) fn run(statement: &mut Expr) {
    Shapes::default().rewrite(statement, &|shapes, expr| {
        let Expr::Builtin(builtin @ (Builtin::Demote | Builtin::Promote), operands) = expr else {
            return;
        };
        let [operand] = &mut operands[..] else { return };
        let shape = shapes.of(operand);
        *expr = match (*builtin, operand) {
            (Builtin::Promote, Expr::Builtin(Builtin::Demote, inner)) if inner.len() == 1 => {
                inner[0].take()
            }
            (Builtin::Promote, operand) if shape.no_escapes => operand.take(),
            (Builtin::Demote, operand) if shape.no_whitespace => {
                let word = if shape.no_escapes {
                    operand.take()
                } else {
                    Expr::subst("!", "!1", operand.take())
                };
                if shape.not_empty {
                    word
                } else {
                    Expr::builtin(Builtin::Or, [word, Expr::literal("!.")])
                }
            }
            _ => return,
        };
    });
}
