//! The optimiser: rewrites the intermediate language so that Make has less to do.
//!
//! One small pass a file. None of them inlines, folds or drops a global of the program, since
//! tracing, `memoize` and `set` may replace any of those while it runs. None adds a call or a loop
//! to a function that had only builtins, so such a function still needs no runtime. The exception
//! is [`Pass::TailCalls`], whose result can be read either way.

mod discard;
mod encoding;
mod fold;
mod inline;
mod lets;
mod shape;
mod tail_calls;
mod words;

use scam_ir::{Copier, Expr, Lambda, Name, Unit};

pub use crate::inline::Inlinable;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Inline,
    Lets,
    Fold,
    Discard,
    Encoding,
    TailCalls,
    Words,
}

impl Pass {
    /// The order in which they run.
    pub const PIPELINE: &[Pass] = &[
        Pass::Lets,
        Pass::Inline,
        Pass::Discard,
        Pass::Encoding,
        Pass::Lets,
        Pass::Fold,
        Pass::TailCalls,
        Pass::Words,
    ];
}

/// Finds the body of a function of the bundled library that is worth inlining.
pub type Library<'a> = &'a dyn Fn(&Name) -> Option<&'a Lambda>;

/// Runs `passes` on `unit`. Returns those of its functions that others may inline, which only a
/// bundled module has.
pub fn optimize(unit: &mut Unit, passes: &[Pass], library: Library<'_>) -> Inlinable {
    let mut copier = Copier::new(unit.locals, usize::MAX);
    let mut own = inline::Candidates::new(unit);
    for statement in &mut unit.statements {
        for pass in passes {
            match pass {
                Pass::Inline => inline::run(statement, &mut copier, &own, library),
                Pass::Lets => lets::run(statement),
                Pass::Fold => fold::run(statement),
                Pass::Discard => discard::run(statement),
                Pass::Encoding => encoding::run(statement),
                Pass::TailCalls => tail_calls::run(statement),
                Pass::Words => words::run(statement),
            }
        }
        own.consider(statement);
    }
    unit.locals = copier.locals();
    own.finish()
}

/// Whether evaluating it again costs no more than keeping its value would.
fn is_trivial(expr: &Expr) -> bool {
    match expr {
        Expr::Local(_) | Expr::Name(_) => true,
        Expr::Literal(text) => text.len() <= 64,
        _ => false,
    }
}
