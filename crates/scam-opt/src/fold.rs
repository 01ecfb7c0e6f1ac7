//! Computes what is constant, and simplifies conditions.

use bstr::ByteSlice;
use scam_ir::{Builtin, Expr, word};

/// How much longer than its operands a folded `subst` may be.
const MAX_GROWTH: usize = 1024;

pub(crate) fn run(statement: &mut Expr) {
    statement.rewrite(&mut |expr| {
        let folded = match expr {
            Expr::Concat(parts)
                if parts.iter().any(|it| matches!(it, Expr::Concat(_)))
                    || parts
                        .windows(2)
                        .any(|pair| pair.iter().all(|it| it.as_literal().is_some()))
                    || parts.iter().any(Expr::is_nil) =>
            {
                Some(Expr::concat(std::mem::take(parts)))
            }
            Expr::Builtin(Builtin::If, operands) => branch(operands),
            Expr::Builtin(Builtin::And, operands) => chain(operands, false),
            Expr::Builtin(Builtin::Or, operands) => chain(operands, true),
            Expr::Builtin(Builtin::Word, operands)
                if operands[0].as_index() == Some(1) && operands[1].as_literal().is_none() =>
            {
                Some(Expr::builtin(Builtin::Firstword, [operands[1].take()]))
            }
            Expr::Builtin(builtin, operands) => constant(*builtin, operands).map(Expr::literal),
            Expr::Each(it) if it.list.is_nil() => Some(Expr::nil()),
            Expr::Apply(callee, slots)
                if matches!(**callee, Expr::Function(_)) && slots.iter().all(Expr::is_pure) =>
            {
                Some(Expr::apply(callee.take(), std::mem::take(slots)))
            }
            _ => None,
        };
        if let Some(folded) = folded {
            *expr = folded;
        }
    });
}

fn truth(expr: &Expr) -> Option<bool> {
    expr.as_literal().map(|text| !text.is_empty())
}

fn branch(operands: &mut Vec<Expr>) -> Option<Expr> {
    operands.resize_with(3, Expr::nil);
    // `(if (not x) a b)` and `(if (if x 1) a b)` need only test x.
    while let Expr::Builtin(Builtin::If, inner) = &mut operands[0]
        && let [test, then, otherwise] = &mut inner[..]
        && let (Some(then), Some(otherwise)) = (truth(then), truth(otherwise))
        && then != otherwise
    {
        operands[0] = test.take();
        if otherwise {
            operands.swap(1, 2);
        }
    }
    as_test(&mut operands[0]);
    merge_clauses(operands);
    let taken = if truth(&operands[0])? { 1 } else { 2 };
    Some(operands[taken].take())
}

/// Merges an `if` with the `if` in its else branch, if the two look for different words in the same
/// list and lead to the same code.
fn merge_clauses(operands: &mut [Expr]) {
    let [Expr::Builtin(Builtin::Filter, test), then, otherwise] = operands else { return };
    if let Expr::Builtin(Builtin::If, next) = otherwise
        && let [Expr::Builtin(Builtin::Filter, next_test), next_then, last] = &mut next[..]
        && let (Some(first), Some(second)) = (test[0].as_literal(), next_test[0].as_literal())
        && test[1] == next_test[1]
        && test[1].is_pure()
        && then == next_then
    {
        test[0] = Expr::literal([first, b" ", second].concat());
        *otherwise = last.take();
    }
}

/// Simplifies an expression whose value matters only for whether it is nil.
fn as_test(test: &mut Expr) {
    match test {
        Expr::Builtin(Builtin::And | Builtin::Or, operands) => {
            operands.iter_mut().for_each(as_test)
        }
        Expr::Builtin(Builtin::If, operands)
            if let [_, then, otherwise] = &operands[..]
                && truth(then) == Some(true)
                && otherwise.is_nil() =>
        {
            *test = operands[0].take();
        }
        _ => {}
    }
}

/// Simplifies an `or`, which stops at a true operand (`stops_at` is true), or an `and`, which stops
/// at a false one. Gives the replacement if only one operand is left.
fn chain(operands: &mut Vec<Expr>, stops_at: bool) -> Option<Expr> {
    if let Some(stop) = operands.iter().position(|it| truth(it) == Some(stops_at)) {
        operands.truncate(stop + 1);
    }
    if stops_at && operands.len() > 1 {
        operands.pop_if(|last| last.is_nil());
    }
    let last = operands.pop()?;
    operands.retain(|operand| truth(operand).is_none());
    if operands.is_empty() {
        return Some(last);
    }
    operands.push(last);
    None
}

fn constant(builtin: Builtin, operands: &[Expr]) -> Option<Vec<u8>> {
    if !operands.iter().all(|it| it.as_literal().is_some()) {
        return None;
    }
    let texts: Vec<&[u8]> = operands.iter().filter_map(Expr::as_literal).collect();
    let nth = |index, list| word::words(list).nth(index).unwrap_or_default().to_vec();
    Some(match (builtin, &texts[..]) {
        (Builtin::Demote, [text]) => word::demote(text),
        (Builtin::Promote, [text]) => word::promote(text),
        (Builtin::Subst, [[], to, text]) => [*text, to].concat(),
        (Builtin::Subst, [from, to, text]) => {
            let growth = text.find_iter(from).count() * to.len().saturating_sub(from.len());
            (growth <= MAX_GROWTH).then(|| text.replace(from, to))?
        }
        (Builtin::Findstring, [part, text]) => text.find(part).map_or(vec![], |_| part.to_vec()),
        (Builtin::Strip, [list]) => bstr::join(" ", word::words(list)),
        (Builtin::Words, [list]) => word::words(list).count().to_string().into(),
        (Builtin::Firstword, [list]) => nth(0, list),
        (Builtin::Word, [_, list]) => nth(operands[0].as_index()?.checked_sub(1)?, list),
        (Builtin::Filter | Builtin::FilterOut, [patterns, list])
            if !patterns.contains(&b'%') && patterns.len() <= MAX_GROWTH =>
        {
            let matches = |it: &[u8]| word::words(patterns).any(|pattern| pattern == it);
            bstr::join(
                " ",
                word::words(list).filter(|it| matches(it) == (builtin == Builtin::Filter)),
            )
        }
        _ => return None,
    })
}
