//! Finds the functions that must recurse as they did in Make.
//!
//! The compiler turns a cycle of tail calls into a loop, whose rounds get only the arguments that have
//! parameters. A call by name is never part of one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{expr::Expr, library::Function, names::SLOTS, reach::Reach};

/// The compiler makes no loop of a cycle that is anywhere near this long.
const MAX_SEARCH: usize = 256;

/// For each function that may read an argument for which it has no parameter, the callees through which
/// it may come back to itself by tail calls.
pub(crate) fn to_call_by_name<'a>(
    functions: &'a [Function<'_>],
    reach: &Reach<'_>,
) -> FxHashSet<(&'a str, &'a str)> {
    let tails: FxHashMap<&str, Vec<&str>> =
        functions.iter().map(|it| (it.name, tail_callees(&it.body))).collect();
    let leads_to = |from: &str, to: &str| {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![from]);
        while let Some(name) = pending.pop().filter(|_| seen.len() < MAX_SEARCH) {
            if name == to {
                return true;
            } else if seen.insert(name) {
                pending.extend(tails.get(name).into_iter().flatten());
            }
        }
        false
    };
    let mut calls = FxHashSet::default();
    for function in functions.iter().filter(|it| it.body.any(&|it| reads_more(it, reach))) {
        let callees = tails[function.name].iter().filter(|it| leads_to(it, function.name));
        calls.extend(callees.map(|&callee| (function.name, callee)));
    }
    calls
}

fn tail_callees(expr: &Expr) -> Vec<&str> {
    match expr {
        Expr::Call(name, _) => vec![name],
        Expr::Builtin("if", arguments) => arguments[1..].iter().flat_map(tail_callees).collect(),
        Expr::Builtin("and" | "or", parts) => tail_callees(&parts[parts.len() - 1]),
        Expr::Concat(parts)
            if let [before @ .., last] = &parts[..]
                && before.iter().all(Expr::is_void) =>
        {
            tail_callees(last)
        }
        _ => Vec::new(),
    }
}

/// Whether this node may read an argument other than through a parameter.
fn reads_more(expr: &Expr, reach: &Reach<'_>) -> bool {
    match expr {
        Expr::Argument(number) => *number > SLOTS,
        Expr::Variable(name) => reach.is_active(name),
        Expr::Computed(name) => name.parts().iter().all(|part| part.as_text().is_none()),
        Expr::Builtin("eval", text) => {
            text[0].any(&|it| it.as_text().is_some_and(|it| it.contains('$')))
        }
        Expr::Builtin("value" | "origin" | "flavor", name) => {
            name[0].as_text().is_some_and(|it| it.parse::<usize>().is_ok())
        }
        _ => false,
    }
}
