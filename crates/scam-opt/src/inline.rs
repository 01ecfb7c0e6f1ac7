//! Replaces calls of small functions, and of lambdas that are called where they stand, by their
//! bodies.

use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Copier, Expr, Global, Lambda, Local, Name, runtime};

use crate::{Context, Optimizer, as_function, fold, frames, idioms, lets};

/// The most nodes that the body of an inlined function may have. Longer text has a cost, since Make
/// reads the text of a branch even when it does not take it.
pub(crate) const MAX_SIZE: usize = 30;

/// A function of at most this many nodes is inlined even if one argument then has to be kept in a
/// variable.
const TINY: usize = 10;

/// The functions that other modules may inline, sorted by Make name.
pub type Inlinable = Vec<(Name, Lambda)>;

pub(crate) fn run(statement: &mut Expr, optimizer: &mut Optimizer<'_>) {
    statement.rewrite(&mut |expr| inline(expr, optimizer));
}

/// Inlines at the node `expr`, whose operands have been through this pass already.
pub(crate) fn inline(expr: &mut Expr, optimizer: &mut Optimizer<'_>) {
    let Context { library, keeps_library_calls, .. } = optimizer.context;
    if library.is_some() && !keeps_library_calls && idioms::rewrite(expr, optimizer) {
        return;
    }
    match expr {
        Expr::Call(global, slots) => {
            let Optimizer { context, copier, candidates, own, .. } = optimizer;
            let callee = match global.is_bundled() {
                true => {
                    candidates.found.get(global.name()).or_else(|| context.library?(global.name()))
                }
                false => own.inlinable(global),
            };
            let Some(callee) = callee.filter(|it| slots.len() <= it.slots.len()) else { return };
            let is_own = !global.is_bundled();
            let Some((mut body, has_functions)) = instantiate(callee, slots, is_own, copier) else {
                return;
            };
            own.has_inlined |= is_own;
            if has_functions {
                run(&mut body, optimizer);
            }
            *expr = body;
        }
        Expr::Apply(callee, slots) => {
            if let Expr::Lambda(it) = &mut **callee
                && slots.len() <= it.slots.len()
                && frames::detach(it, None)
            {
                *expr = bind(std::mem::take(&mut it.slots), std::mem::take(slots), it.body.take());
            }
        }
        _ => {}
    }
}

/// The body of `callee` for the arguments `slots`, if that is cheaper than the call. On success,
/// the arguments are moved out of `slots`. The flag says whether a function was put where the body
/// calls a parameter.
fn instantiate(
    callee: &Lambda,
    slots: &mut Vec<Expr>,
    is_own: bool,
    copier: &mut Copier,
) -> Option<(Expr, bool)> {
    let is_put_in = |(local, value): (&Local, &Expr)| {
        matches!(value, Expr::Lambda(_) | Expr::Function(_)) && is_only_called(*local, &callee.body)
    };
    let put_in: Vec<bool> = callee.slots.iter().zip(&*slots).map(is_put_in).collect();
    let others = callee.slots.iter().zip(&*slots).zip(&put_in).filter(|(_, put_in)| !**put_in);
    let has_functions = put_in.contains(&true);
    let pays =
        match lets::left_to_bind(others.map(|((local, value), _)| (*local, value)), &callee.body) {
            0 => true,
            // The program's own functions are inlined only if they call nothing, so a variable can
            // hold the value.
            1 => has_functions || is_own || callee.body.size() <= TINY,
            _ => has_functions,
        };
    if !pays {
        return None;
    }
    let (mut arguments, mut locals) = (Vec::new(), Vec::new());
    let mut functions = slots.iter().zip(&put_in).map(|(value, put_in)| put_in.then_some(value));
    for _ in &callee.slots {
        let function = functions.next().flatten().cloned();
        arguments.push(function.unwrap_or_else(|| Expr::Local(*locals.push_mut(copier.fresh()))));
    }
    let body = copier.instantiate(&callee.body, &callee.slots, &arguments, None).ok()?;
    let values = std::mem::take(slots).into_iter().zip(put_in).filter(|(_, put_in)| !put_in);
    Some((bind(locals, values.map(|(value, _)| value).collect(), body), has_functions))
}

/// Whether `local` stands in one place in `body`, as the function of a call.
fn is_only_called(local: Local, body: &Expr) -> bool {
    let (mut places, mut calls) = (0, 0);
    body.walk(&mut |expr| match expr {
        Expr::Local(it) if *it == local => places += 1,
        Expr::Apply(callee, _) if **callee == Expr::Local(local) => calls += 1,
        _ => {}
    });
    (places, calls) == (1, 1)
}

pub(crate) fn bind(locals: Vec<Local>, slots: Vec<Expr>, body: Expr) -> Expr {
    let values = slots.into_iter().chain(std::iter::repeat_with(Expr::nil));
    let mut bound = Expr::bind(locals.into_iter().zip(values).collect(), body, false);
    lets::reduce(&mut bound);
    bound
}

/// Whether the node `expr` keeps `function` from being inlined, because a copy in each caller would
/// recurse, would depend on its module, or would cost too much.
pub(crate) fn stays_home(expr: &Expr, function: &Global) -> bool {
    match expr {
        Expr::Call(global, _) => global == function,
        // Each of these would be another hidden function in every caller.
        Expr::Let(_) | Expr::Lambda(_) | Expr::Fold(_) => true,
        Expr::Require(_) | Expr::Placeholder(_) => true,
        Expr::Literal(text) => text.len() > 200,
        _ => false,
    }
}

/// Whether `expr` reads a variable by a computed name. In the library that is a cache before a slower
/// path, and the engine has Rust for the function as a whole.
fn looks_up(expr: &Expr) -> bool {
    matches!(expr, Expr::Builtin(Builtin::Value, name) if name[0].as_literal().is_none())
}

/// The functions of a bundled module that are worth inlining, gathered as they are optimised.
pub(crate) struct Candidates {
    assignments: FxHashMap<Name, usize>,
    found: FxHashMap<Name, Lambda>,
}

impl Candidates {
    pub(crate) fn new(statements: &[Expr]) -> Candidates {
        let mut assignments = FxHashMap::default();
        let is_bundled = |it: &Expr| matches!(it, Expr::Assign(it) if it.global.is_bundled());
        if statements.iter().any(is_bundled) {
            for statement in statements {
                statement.walk(&mut |expr| {
                    if let Expr::Assign(it) = expr {
                        *assignments.entry(it.global.name().clone()).or_default() += 1;
                    }
                });
            }
        }
        Candidates { assignments, found: FxHashMap::default() }
    }

    /// Records the function that `statement` defines, if it is worth inlining. `statement` is in
    /// normal form.
    pub(crate) fn consider(&mut self, statement: &Expr) {
        let Some((global, lambda)) = as_function(statement).filter(|(it, _)| it.is_bundled())
        else {
            return;
        };
        let mut lambda = lambda.clone();
        fold::run(&mut lambda.body);
        if !runtime::TRACERS.contains(&global.name().as_str())
            && !idioms::needs_the_call(global.name())
            && self.assignments.get(global.name()) == Some(&1)
            && lambda.body.size() <= MAX_SIZE
            && !lambda.body.observes_frame()
            && !lambda.body.any(&|it| stays_home(it, global) || looks_up(it))
        {
            self.found.insert(global.name().clone(), lambda);
        }
    }

    pub(crate) fn finish(self) -> Inlinable {
        let mut found: Inlinable = self.found.into_iter().collect();
        found.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        found
    }
}
