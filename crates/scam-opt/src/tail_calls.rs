//! Turns a top-level function that calls itself last into a loop.
//!
//! Make has no tail calls, and each look-up walks every enclosing call. So recursion takes time
//! that is quadratic in its depth, until it overflows the stack.

use bstr::ByteSlice;
use scam_ir::{Builtin, Expr, Flavor, Global, Loop, SLOTS};

pub(crate) fn run(statement: &mut Expr) {
    let assign = match statement {
        Expr::Block(items) => return items.iter_mut().for_each(run),
        Expr::Assign(it) if it.flavor == Flavor::Function => it,
        _ => return,
    };
    let Expr::Lambda(lambda) = &mut assign.value else { return };
    let calls_itself =
        |expr: &Expr| matches!(expr, Expr::Call(global, _) if *global == assign.global);
    if !lambda.body.any(&calls_itself) || lambda.body.any(&reads_own_name) {
        return;
    }
    let mut width = lambda.slots.len();
    if continue_instead(&mut lambda.body, &assign.global, &mut width) {
        let takes_all = lambda.body.any(&|expr| matches!(expr, Expr::Arguments(_)));
        let width = if takes_all { SLOTS } else { width } as u8;
        let (function, body) = (assign.global.clone(), lambda.body.take());
        lambda.body = Expr::Loop(Box::new(Loop { function, width, body }));
    }
}

/// The rounds of a loop run under another name, which `$0` would show.
fn reads_own_name(expr: &Expr) -> bool {
    match expr {
        Expr::Builtin(Builtin::Variable | Builtin::Value, name) => name[..] == [Expr::literal("0")],
        Expr::Literal(text) => text.contains_str("$0") || text.contains_str("$(0)"),
        _ => false,
    }
}

/// Replaces the calls of `function` in tail position, and says whether there were any.
fn continue_instead(expr: &mut Expr, function: &Global, width: &mut usize) -> bool {
    let mut in_last = |items: &mut [Expr]| {
        items.last_mut().is_some_and(|it| continue_instead(it, function, width))
    };
    match expr {
        Expr::Call(global, slots) if global == function => {
            *width = slots.len().max(*width);
            *expr = Expr::Continue(std::mem::take(slots));
            true
        }
        Expr::Block(items) | Expr::Builtin(Builtin::Or | Builtin::And, items) => in_last(items),
        Expr::Let(it) => continue_instead(&mut it.body, function, width),
        Expr::Builtin(Builtin::If, operands) => {
            operands.chunks_mut(1).skip(1).map(in_last).filter(|&found| found).count() > 0
        }
        _ => false,
    }
}
