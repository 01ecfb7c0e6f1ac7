//! Uses Make's cheaper ways with single words: `foreach` binds one in half the time of a call, and
//! without taxing the calls beneath it, and looking for a `!` costs less than a call that decodes.

use scam_ir::{Builtin, Expr, runtime};
use scam_shape::{Shape, Shapes};

use crate::heat;

/// Each `foreach` is one more scope for every look-up beneath it to walk.
const MAX_NESTED: usize = 3;

pub(crate) fn run(statement: &mut Expr, shapes: &mut Shapes<'_>) {
    let may_bind_words = |expr: &Expr| {
        matches!(expr, Expr::Let(it) if (1..=MAX_NESTED).contains(&it.bindings.len())
            && it.bindings.iter().all(|(_, value)| shapes.may_be_word(value)))
    };
    if statement.any(&may_bind_words) {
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
    if let Expr::Assign(it) = statement
        && let Expr::Lambda(lambda) = &mut it.value
    {
        let is_hot = heat::is_hot(&it.global, lambda);
        decode_in_line(&mut lambda.body, is_hot);
    } else {
        decode_in_line(statement, false);
    }
}

/// The test triples the text, so it is only for code that [is hot](heat).
fn decode_in_line(expr: &mut Expr, is_hot: bool) {
    match expr {
        Expr::Builtin(Builtin::Promote, operands) if is_hot && is_cheap(&operands[0]) => {
            let is_encoded =
                Expr::builtin(Builtin::Findstring, [Expr::literal("!"), operands[0].clone()]);
            let decoded = Expr::call_runtime(runtime::DECODE, operands.clone());
            *expr = Expr::branch(is_encoded, decoded, operands[0].take());
        }
        Expr::Literal(_) | Expr::Local(_) => {}
        // The general version of guarded code runs only when there is something to decode.
        _ if expr.as_aside().is_some() => {}
        _ => {
            let is_hot = is_hot || heat::repeats(expr);
            expr.for_each_child_mut(|child| decode_in_line(child, is_hot));
        }
    }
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
