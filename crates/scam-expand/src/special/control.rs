//! Blocks and conditionals.

use scam_ir::Expr;

use crate::{call::Call, executable::unmarked, expander::Expander};

pub(crate) fn begin(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    ex.block(call.range, call.arguments)
}

/// Like `begin`, but what the forms define stays in scope after it.
pub(crate) fn splice(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Expr::block(call.arguments.iter().map(|form| ex.statement(form)).collect())
}

pub(crate) fn when(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    guarded(ex, call, |test, body| Expr::branch(test, body, Expr::nil()))
}

pub(crate) fn unless(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    guarded(ex, call, |test, body| Expr::branch(test, Expr::nil(), body))
}

pub(crate) fn cond(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    ex.deeper(call.arguments.len(), call.range, |ex| {
        let mut clauses = Vec::with_capacity(call.arguments.len());
        for (count, clause) in (1..).zip(call.arguments) {
            let Some([test, body @ ..]) = clause.list().filter(|items| items.len() > 1) else {
                ex.malformed(call, clause.range, "has a clause that is not a test and a body");
                continue;
            };
            let is_else = test.symbol().is_some_and(|name| unmarked(name) == "else");
            if is_else && count < call.arguments.len() && !ex.dialect.allows_empty_forms {
                ex.malformed(call, test.range, "has clauses after `else`");
            }
            clauses.push(((!is_else).then(|| ex.expr(test)), ex.block(clause.range, body)));
        }
        first_match(clauses)
    })
}

/// The body of the first clause whose test is true or absent.
pub(super) fn first_match(clauses: Vec<(Option<Expr>, Expr)>) -> Expr {
    clauses.into_iter().rfold(Expr::nil(), |otherwise, (test, body)| match test {
        Some(test) => Expr::branch(test, body, otherwise),
        None => body,
    })
}

fn guarded(ex: &mut Expander<'_>, call: Call<'_>, branch: fn(Expr, Expr) -> Expr) -> Expr {
    match call.arguments {
        [test, body @ ..] if !body.is_empty() || ex.dialect.allows_empty_forms => {
            branch(ex.expr(test), ex.block(call.range, body))
        }
        _ => ex.malformed(call, call.range, "needs a test and a body"),
    }
}
