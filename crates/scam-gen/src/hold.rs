//! Decides where a local can live in a global variable, which Make assigns in less than half the
//! time of a call.
//!
//! All functions share those variables. So a variable can hold a local only until code runs that
//! might use the same variable for another local.

use rustc_hash::FxHashSet;
use scam_ir::{Builtin, Effect, Expr, Global, Local, Space, runtime};

/// The functions whose calls leave alone the global variables that the caller relies on, besides those
/// that only encode and decode.
pub(crate) type Leaves<'a> = Option<&'a FxHashSet<Global>>;

/// Whether evaluating `expr` may run code that is not its own.
pub(crate) fn runs_other_code(expr: &Expr, leaves: Leaves<'_>) -> bool {
    match expr {
        Expr::Lambda(_) => false,
        _ => is_call(expr, leaves) || expr.any_child(|it| runs_other_code(it, leaves)),
    }
}

/// Whether every use of `locals` in `exprs` comes before any other code can have run.
pub(crate) fn survive<'e>(
    locals: &[Local],
    exprs: impl IntoIterator<Item = &'e Expr>,
    leaves: Leaves<'_>,
) -> bool {
    let mut scan = Scan { locals, leaves, is_spoilt: false };
    exprs.into_iter().all(|expr| scan.visit(expr))
}

/// Whether the Make text of `expr` has an `eval`, and so would have to be quoted twice inside
/// another `eval`.
pub(crate) fn has_eval(expr: &Expr) -> bool {
    match expr {
        Expr::Lambda(_) => false,
        Expr::Fold(_) | Expr::Apply(..) | Expr::Assign(_) | Expr::Require(_) => true,
        Expr::Builtin(Builtin::Eval, _) => true,
        _ => expr.any_child(has_eval),
    }
}

/// Whether the node `expr` may run code that uses the same variables. A fold does so itself.
fn is_call(expr: &Expr, leaves: Leaves<'_>) -> bool {
    match expr {
        Expr::Call(function, _) => {
            !runtime::is_codec(function) && !leaves.is_some_and(|it| it.contains(function))
        }
        Expr::Apply(..) | Expr::Declared(_) | Expr::Require(_) | Expr::Continue(..) => true,
        Expr::Fold(_) | Expr::VariableIn(..) => true,
        // In edition 1, any text that Make reads can give a global of the program a recursive value.
        Expr::Variable(global) => global.space() != Space::Quoted && !global.is_bundled(),
        Expr::Builtin(builtin, _) => builtin.effect() == Effect::CallsOut,
        _ => false,
    }
}

struct Scan<'l> {
    locals: &'l [Local],
    leaves: Leaves<'l>,
    /// Other code may have run by now.
    is_spoilt: bool,
}

impl Scan<'_> {
    #[inline(always)]
    fn visit(&mut self, expr: &Expr) -> bool {
        if self.is_spoilt {
            return !self.is_used_in(expr);
        }
        matches!(expr, Expr::Literal(_) | Expr::Local(_)) || self.visit_node(expr)
    }

    fn visit_node(&mut self, expr: &Expr) -> bool {
        let is_sound = match expr {
            // A closure takes its captures when it is made.
            Expr::Lambda(_) => true,
            Expr::Builtin(Builtin::If, operands) if let [test, then, otherwise] = &operands[..] => {
                self.visit(test) && {
                    let before = self.is_spoilt;
                    let is_sound = self.visit(then);
                    let after_then = std::mem::replace(&mut self.is_spoilt, before);
                    let is_sound = is_sound && self.visit(otherwise);
                    self.is_spoilt |= after_then;
                    is_sound
                }
            }
            // Nothing is left to notice what the message has run.
            Expr::Builtin(Builtin::Error, message) => {
                let before = self.is_spoilt;
                let is_sound = message.iter().all(|it| self.visit(it));
                self.is_spoilt = before;
                is_sound
            }
            Expr::Each(it) => self.visit(&it.list) && self.repeat(&it.body),
            // A fold assigns its own accumulator before it runs its body.
            Expr::Fold(it) => {
                self.visit(&it.list) && self.visit(&it.initial) && !self.is_used_in(&it.body)
            }
            Expr::Builtin(Builtin::Foreach, _) => !self.is_used_in(expr),
            _ => !expr.any_child(|child| !self.visit(child)),
        };
        self.is_spoilt |= is_call(expr, self.leaves);
        is_sound
    }

    fn repeat(&mut self, body: &Expr) -> bool {
        self.visit(body) && !(self.is_spoilt && self.is_used_in(body))
    }

    fn is_used_in(&self, expr: &Expr) -> bool {
        expr.any(&|it| matches!(it, Expr::Local(local) if self.locals.contains(local)))
    }
}
