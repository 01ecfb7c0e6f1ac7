//! Turns top-level functions that call themselves or each other in tail position into loops.
//!
//! Make has no tail calls, and each look-up of a variable walks every enclosing call. So recursion
//! takes time that is quadratic in its depth, until it overflows the stack.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Expr, Flavor, Global, Lambda, Local, Loop, Rounds, SLOTS};
use scam_shape::{Shape, Shapes, assumptions, library};

use crate::{as_function, fold};

/// More functions than this in one cycle of tail calls are left to recurse.
const MAX_GROUP: usize = 64;

/// The functions of a module that can reach each other by tail calls. Each is mapped to the number
/// of its group, and to how many slots a round of that group hands to the next.
#[derive(Default)]
pub(crate) struct Groups(FxHashMap<Global, (usize, usize)>);

/// If `trusts_library` is false, every round is a call, which is what a debugger can follow.
pub(crate) fn run(
    statement: &mut Expr,
    groups: &Groups,
    shapes: &mut Shapes<'_>,
    trusts_library: bool,
) {
    let Some((function, lambda)) = as_function(statement) else { return };
    let mut may_loop = groups.0.contains_key(function);
    tail_calls(&lambda.body, &mut |callee, _| may_loop |= callee == function);
    if !may_loop || !can_loop(lambda) {
        return;
    }
    let rounds = match &lambda.body {
        _ if !(trusts_library && can_run_in_place(function, lambda)) => Rounds::Called,
        Expr::Builtin(Builtin::If, operands)
            if let Some(tests) = assumptions(operands)
                && keeps_shapes(function, &lambda.slots, &operands[2], &tests, shapes) =>
        {
            Rounds::InPlaceWithOneTest
        }
        _ => Rounds::InPlace,
    };
    let Expr::Assign(assign) = statement else { return };
    let (function, Expr::Lambda(lambda)) = (&assign.global, &mut assign.value) else { return };
    let group = groups.0.get(function);
    let (mut width, mut loops) = (group.map_or(0, |(_, width)| *width), false);
    for_each_tail_call(&mut lambda.body, &mut |call| {
        if let Expr::Call(callee, slots) = call
            && (callee == function || (group.is_some() && groups.0.get(callee) == group))
        {
            (width, loops) = (width.max(slots.len()), true);
            *call = Expr::Continue(callee.clone(), std::mem::take(slots));
        }
    });
    if loops {
        let (width, body) = (width.max(self::width(lambda)).max(1) as u8, lambda.body.take());
        let function = function.clone();
        lambda.body = Expr::Loop(Box::new(Loop { function, width, rounds, body }));
    }
}

/// Whether `function`, whose definition is `lambda`, is a loop that can have [`Rounds::InPlace`]. The
/// library's functions cannot, since such a loop may call them.
pub(crate) fn can_run_in_place(function: &Global, lambda: &Lambda) -> bool {
    let mut rounds = 0;
    tail_calls(&lambda.body, &mut |callee, slots| {
        rounds += usize::from(callee == function && slots <= lambda.slots.len());
    });
    if rounds == 0 || function.is_bundled() || lambda.body.observes_frame() {
        return false;
    }
    let mut calls = 0;
    lambda.body.walk(&mut |expr| {
        let replaces = matches!(expr, Expr::Assign(it) if it.flavor == Flavor::Function || it.global == *function);
        calls += usize::from(replaces || library::calls_out(expr, library::is_leaf));
    });
    calls == rounds
}

/// Whether each call of `function` in `body` has arguments that pass `tests`, given that the
/// `parameters` pass them.
pub(crate) fn keeps_shapes(
    function: &Global,
    parameters: &[Local],
    body: &Expr,
    tests: &[(Local, Shape)],
    shapes: &mut Shapes<'_>,
) -> bool {
    let (saved, mut keeps) = (shapes.assume(tests), !tests.is_empty());
    shapes.observe(body, &mut |node| {
        if matches!(node.expr, Expr::Call(callee, _) if callee == function) {
            keeps &= tests.iter().all(|(local, shape)| {
                let index = parameters.iter().position(|it| it == local);
                index.is_some_and(|it| node.operands.get(it).is_none_or(|it| it.is(*shape)))
            });
        }
    });
    shapes.restore(&saved);
    keeps
}

/// The version of a function for a program that may copy its text into another makefile. There is
/// one only if the later passes could make `fast` need more than builtins. `general` and `fast` are
/// both in normal form.
pub(crate) fn plain_version(general: &Expr, fast: &Expr) -> Option<Expr> {
    let (function, lambda) = as_function(general).filter(|(it, _)| !it.is_bundled())?;
    let needs_runtime = |expr: &Expr| match expr {
        Expr::Builtin(builtin, _) => matches!(builtin, Builtin::Demote | Builtin::Promote),
        Expr::Lambda(_) | Expr::Apply(..) | Expr::Fold(_) | Expr::Arguments(_) => true,
        _ => expr.global().is_some_and(Global::is_bundled),
    };
    let may_differ = |expr: &Expr| match expr {
        Expr::Call(callee, _) => callee.space() == function.space(),
        _ => matches!(expr, Expr::Each(_)),
    };
    if lambda.body.any(&needs_runtime) || (general == fast && !lambda.body.any(&may_differ)) {
        return None;
    }
    let mut plain = general.clone();
    crate::lets::run(&mut plain);
    fold::run(&mut plain);
    Some(plain)
}

impl Groups {
    pub(crate) fn new(statements: &[Expr]) -> Groups {
        let mut functions: FxHashMap<&Global, Option<usize>> = FxHashMap::default();
        for (index, statement) in statements.iter().enumerate() {
            if let Some((global, _)) = as_function(statement).filter(|(it, _)| !it.is_bundled()) {
                functions.entry(global).and_modify(|it| *it = None).or_insert(Some(index));
            }
        }
        // For each statement, its function's tail calls: the index of the callee's statement, and
        // the number of slots.
        let mut calls: Vec<Vec<(usize, usize)>> = vec![Vec::new(); statements.len()];
        for &index in functions.values().flatten() {
            let Some((_, lambda)) = as_function(&statements[index]) else { continue };
            tail_calls(&lambda.body, &mut |callee, slots| {
                calls[index].extend(functions.get(callee).copied().flatten().map(|it| (it, slots)));
            });
        }

        let mut groups = Groups::default();
        // A cycle has to call some function before its definition.
        for first in (0..calls.len()).filter(|&it| calls[it].iter().any(|&(to, _)| to > it)) {
            let reaches_first = |&it: &usize| reachable(&calls, it).contains(&first);
            let members: Vec<usize> =
                reachable(&calls, first).into_iter().filter(reaches_first).collect();
            let lambdas = members.iter().filter_map(|&it| as_function(&statements[it]));
            let slots = members.iter().flat_map(|&it| &calls[it]).map(|&(_, slots)| slots);
            let width = slots.chain(lambdas.clone().map(|(_, it)| width(it))).max().unwrap_or(0);
            if lambdas.clone().all(|(global, it)| can_loop(it) && !groups.0.contains_key(global)) {
                groups.0.extend(lambdas.map(|(global, _)| (global.clone(), (first, width))));
            }
        }
        groups
    }
}

/// The statements that one or more calls lead to from `start`, or none if they are too many.
fn reachable(calls: &[Vec<(usize, usize)>], start: usize) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![start]);
    while let Some(from) = pending.pop() {
        for &(to, _) in &calls[from] {
            if !found.contains(&to) {
                found.push(to);
                pending.push(to);
            }
        }
        if found.len() > MAX_GROUP {
            return Vec::new();
        }
    }
    found
}

fn width(lambda: &Lambda) -> usize {
    let takes_all = lambda.body.any(&|expr| matches!(expr, Expr::Arguments(_)));
    if takes_all { SLOTS } else { lambda.slots.len() }
}

fn can_loop(lambda: &Lambda) -> bool {
    let mut has_call = false;
    tail_calls(&lambda.body, &mut |_, _| has_call = true);
    has_call && !lambda.body.any(&reads_own_name)
}

/// Whether `expr` reads `$0`. A function that does cannot become a loop, since its rounds would run
/// under another name, which `$0` would show.
fn reads_own_name(expr: &Expr) -> bool {
    match expr {
        Expr::Builtin(Builtin::Variable | Builtin::Value, name) => name[..] == [Expr::literal("0")],
        Expr::Literal(text) => {
            text.contains(&b'$') && ["$0", "$(0)", "${0}"].iter().any(|it| text.contains_str(it))
        }
        _ => false,
    }
}

/// The operands of `expr` that are in tail position: their value may be that of `expr`, with
/// nothing left to do.
macro_rules! tails {
    ($expr:expr, $($borrow:tt)+) => {
        match $expr {
            Expr::Block(items) | Expr::Builtin(Builtin::Or | Builtin::And, items) => {
                let last = items.len().saturating_sub(1);
                $($borrow)+ items[last..]
            }
            Expr::Builtin(Builtin::If, operands) => $($borrow)+ operands[1..],
            _ => $($borrow)+ [],
        }
    };
}

/// Gives `visit` each function that `expr` calls in tail position, and the number of slots.
fn tail_calls(expr: &Expr, visit: &mut impl FnMut(&Global, usize)) {
    match expr {
        Expr::Call(callee, slots) => visit(callee, slots.len()),
        Expr::Let(it) => tail_calls(&it.body, visit),
        _ => tails!(expr, &).iter().for_each(|it| tail_calls(it, visit)),
    }
}

fn for_each_tail_call(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
    match expr {
        Expr::Call(..) => visit(expr),
        Expr::Let(it) => for_each_tail_call(&mut it.body, visit),
        _ => tails!(expr, &mut).iter_mut().for_each(|it| for_each_tail_call(it, visit)),
    }
}
