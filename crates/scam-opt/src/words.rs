//! Uses Make's cheaper ways with single words. `foreach` binds a word in half the time of a call,
//! and without taxing the calls beneath it. Looking for a `!` costs less than a call that decodes.
//! And the values of a loop are encoded faster all at once.

use rustc_hash::FxHashSet;
use scam_ir::{Builtin, Expr, Local, runtime};
use scam_shape::{Shape, Shapes};

use crate::survey::{Survey, repeats};

/// The most bindings of a `let` that become nested `foreach`es. Each `foreach` is one more scope
/// for every look-up beneath it to walk.
const MAX_NESTED: usize = 3;

pub(crate) fn run(statement: &mut Expr, survey: &Survey, shapes: &mut Shapes<'_>) {
    let mut bound_words = FxHashSet::default();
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
                bound_words.extend(bindings.as_slice().iter().map(|(local, _)| *local));
                *expr = bindings
                    .rfold(it.body.take(), |body, (local, word)| Expr::each(local, word, body));
            }
        });
    }
    let (body, is_hot) = match statement {
        _ if !survey.has_coding => return,
        Expr::Assign(it) => match &mut it.value {
            Expr::Lambda(lambda) => (&mut lambda.body, survey.is_hot),
            value => (value, false),
        },
        _ => (statement, false),
    };
    quicken_coding(body, is_hot, &bound_words);
}

/// Replaces the calls that encode and decode, where longer code is faster. A `foreach` whose word
/// is one of the `bound_words` stands for a `let`, and so is not encoded as a list.
fn quicken_coding(expr: &mut Expr, is_hot: bool, bound_words: &FxHashSet<Local>) {
    match expr {
        Expr::Literal(_) | Expr::Local(_) => return,
        // Testing for a `!` in line triples the text, so it is only for code that is hot.
        Expr::Builtin(Builtin::Promote, operands) if is_hot && is_cheap(&operands[0]) => {
            let is_encoded =
                Expr::builtin(Builtin::Findstring, [Expr::literal("!"), operands[0].clone()]);
            let decoded = Expr::call_runtime(runtime::DECODE, operands.clone());
            *expr = Expr::branch(is_encoded, decoded, operands[0].take());
            return;
        }
        // The general version of guarded code runs only when there is something to decode.
        _ if expr.as_aside().is_some() => return,
        _ => {}
    }
    let is_hot = is_hot || repeats(expr);
    expr.for_each_child_mut(|child| quicken_coding(child, is_hot, bound_words));
    // One call that encodes the whole list costs about as much as a call that encodes one value.
    if let Expr::Each(each) = expr
        && !bound_words.contains(&each.word)
        && let Expr::Builtin(Builtin::Demote, value) = &mut each.body
    {
        each.body = Expr::concat([Expr::subst("!", "!1", value[0].take()), Expr::literal("!|")]);
        *expr = Expr::call_runtime(runtime::DEMOTE_EACH, [expr.take()]);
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
