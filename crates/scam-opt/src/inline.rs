//! Replaces calls of small library functions, and of lambdas that are called where they stand, by
//! their bodies.

use rustc_hash::FxHashMap;
use scam_ir::{Copier, Expr, Flavor, Lambda, Local, Name, Unit, runtime};

use crate::{Library, lets};

/// In nodes. Make reads the text of a branch even when it does not take it.
const MAX_SIZE: usize = 30;

/// Functions by Make name, sorted.
pub type Inlinable = Vec<(Name, Lambda)>;

pub(crate) fn run(
    statement: &mut Expr,
    copier: &mut Copier,
    own: &Candidates,
    library: Library<'_>,
) {
    statement.rewrite(&mut |expr| match expr {
        Expr::Call(global, slots) if global.is_bundled() => {
            let Some(callee) = own.found.get(global.name()).or_else(|| library(global.name()))
            else {
                return;
            };
            // A `let` that stays costs as much as the call did.
            if slots.len() <= callee.slots.len()
                && lets::would_vanish(&callee.slots, slots, &callee.body)
            {
                let locals: Vec<Local> = callee.slots.iter().map(|_| copier.fresh()).collect();
                let arguments: Vec<Expr> = locals.iter().copied().map(Expr::Local).collect();
                if let Ok(body) = copier.instantiate(&callee.body, &callee.slots, &arguments, None)
                {
                    *expr = bind(locals, std::mem::take(slots), body);
                }
            }
        }
        Expr::Apply(callee, slots) => match &mut **callee {
            Expr::Lambda(it) if slots.len() <= it.slots.len() && !it.body.observes_frame() => {
                *expr = bind(std::mem::take(&mut it.slots), std::mem::take(slots), it.body.take());
            }
            _ => {}
        },
        _ => {}
    });
}

fn bind(locals: Vec<Local>, slots: Vec<Expr>, body: Expr) -> Expr {
    let values = slots.into_iter().chain(std::iter::repeat_with(Expr::nil));
    Expr::bind(locals.into_iter().zip(values).collect(), body, false)
}

/// The functions of a bundled module that are worth inlining, gathered as they are optimised.
pub(crate) struct Candidates {
    assignments: FxHashMap<Name, usize>,
    found: FxHashMap<Name, Lambda>,
}

impl Candidates {
    pub(crate) fn new(unit: &Unit) -> Candidates {
        let mut assignments = FxHashMap::default();
        let is_bundled = |it: &Expr| matches!(it, Expr::Assign(it) if it.global.is_bundled());
        if unit.statements.iter().any(is_bundled) {
            for statement in &unit.statements {
                statement.walk(&mut |expr| {
                    if let Expr::Assign(it) = expr {
                        *assignments.entry(it.global.name().clone()).or_default() += 1;
                    }
                });
            }
        }
        Candidates { assignments, found: FxHashMap::default() }
    }

    pub(crate) fn consider(&mut self, statement: &Expr) {
        let Expr::Assign(assign) = statement else { return };
        let (Flavor::Function, Expr::Lambda(lambda)) = (assign.flavor, &assign.value) else {
            return;
        };
        let stays_home = |expr: &Expr| match expr {
            Expr::Call(global, _) => *global == assign.global,
            // Each of these would be another hidden function in every caller.
            Expr::Let(_) | Expr::Lambda(_) | Expr::Loop(_) => true,
            Expr::Require(_) | Expr::Placeholder(_) => true,
            Expr::Literal(text) => text.len() > 200,
            _ => false,
        };
        if assign.global.is_bundled()
            && !runtime::TRACERS.contains(&assign.global.name().as_str())
            && self.assignments.get(assign.global.name()) == Some(&1)
            && lambda.body.size() <= MAX_SIZE
            && !lambda.body.observes_frame()
            && !lambda.body.any(&stays_home)
        {
            self.found.insert(assign.global.name().clone(), Lambda::clone(lambda));
        }
    }

    pub(crate) fn finish(self) -> Inlinable {
        let mut found: Inlinable = self.found.into_iter().collect();
        found.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        found
    }
}
