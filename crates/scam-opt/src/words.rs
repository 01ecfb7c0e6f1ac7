//! Uses Make's cheaper ways with single words: `foreach` binds one in half the time of a call, and
//! without taxing the calls beneath it, and looking for a `!` costs less than a call that decodes.

use scam_ir::{Builtin, Expr, runtime};
use scam_shape::{Shape, Shapes};

/// Each `foreach` is one more scope for every look-up beneath it to walk.
const MAX_NESTED: usize = 3;

pub(crate) fn run(statement: &mut Expr, shapes: &mut Shapes<'_>) {
    if statement
        .any(&|it| matches!(it, Expr::Let(it) if (1..=MAX_NESTED).contains(&it.bindings.len())))
    {
        shapes.rewrite(statement, &mut |_, expr, operands| {
            if let Expr::Let(it) = expr
                && (1..=MAX_NESTED).contains(&it.bindings.len())
                && operands[..it.bindings.len()].iter().all(|it| it.is(Shape::WORD))
            {
                let bindings = std::mem::take(&mut it.bindings).into_iter();
                *expr = bindings
                    .rfold(it.body.take(), |body, (local, word)| Expr::each(local, word, body));
            }
        });
    }
    statement.rewrite(&mut |expr| {
        if let Expr::Builtin(Builtin::Promote, operands) = expr
            && is_cheap(&operands[0])
        {
            let is_encoded =
                Expr::builtin(Builtin::Findstring, [Expr::literal("!"), operands[0].clone()]);
            let decoded = Expr::call_runtime(runtime::DECODE, operands.clone());
            *expr = Expr::branch(is_encoded, decoded, operands[0].take());
        }
    });
}

/// Whether `value` costs less to evaluate twice than to pass to a function.
pub(crate) fn is_cheap(value: &Expr) -> bool {
    match value {
        Expr::Builtin(Builtin::Firstword | Builtin::Lastword | Builtin::Word, operands) => {
            value.is_pure_node() && matches!(operands.last(), Some(Expr::Local(_)))
        }
        _ => matches!(value, Expr::Local(_)),
    }
}
