//! Frees the body of a function from its frame, so that it can run in another.
//!
//! A variable of the makefile may hold text, and `native-var` expands that where the function's
//! parameters are `$1` and the rest. So a body that moves must take its parameters along:
//!
//! ```text
//! (lambda (name kind) (native-var (.. "CMD_" kind)))
//!     → (variable-in name kind (.. "CMD_" kind))
//! ```
//!
//! Few variables hold a `$`, and only for those does the generated code make the frame.

use scam_ir::{Builtin, Expr, Global, Lambda, Space};

/// Makes the body of `lambda` independent of the frame that it runs in, and says whether that was
/// possible. If not, `lambda` is unchanged. `function` is its name, if it has one.
pub(crate) fn detach(lambda: &mut Lambda, function: Option<&Global>) -> bool {
    if !lambda.body.observes_frame() {
        return true;
    }
    let mut body = lambda.body.clone();
    let slots: Vec<Expr> = lambda.slots.iter().copied().map(Expr::Local).collect();
    pass_frame(&mut body, function, &slots);
    let is_detached = !body.observes_frame();
    if is_detached {
        lambda.body = body;
    }
    is_detached
}

/// Gives `slots` to each variable that `expr` expands in its own frame.
fn pass_frame(expr: &mut Expr, function: Option<&Global>, slots: &[Expr]) {
    match expr {
        Expr::Lambda(_) => return,
        Expr::Let(binding) if !binding.keeps_frame => {
            for (_, value) in &mut binding.bindings {
                pass_frame(value, function, slots);
            }
            return;
        }
        _ => expr.for_each_child_mut(|child| pass_frame(child, function, slots)),
    }
    let name = match expr {
        Expr::Builtin(Builtin::Variable, name) => name[0].take(),
        Expr::Declared(global) if global.space() == Space::Make && !global.is_bundled() => {
            Expr::literal(global.name().as_str())
        }
        _ => return,
    };
    *expr = Expr::VariableIn(function.cloned(), [slots, &[name]].concat());
}
