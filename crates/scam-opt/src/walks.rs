//! Turns a recursive fold, such as a walk of a graph, into a loop that updates one variable.
//!
//! ```text
//! (define (visit seen name)
//!   (if (filter name seen) seen (conj (foldl visit seen (needs name)) name)))
//! ```
//!
//! Each value of `seen` is dead once the next exists, so they can all be the variable
//! `visit'so-far`. The function `visit'each` takes a whole list, and has the body of `visit` in its
//! loop. So there is a call for each list and not for each element, and a step that changes nothing
//! assigns nothing.

use scam_ir::{Builtin, Copier, Expr, Flavor, Fold, Global, Lambda, Local, Name};
use scam_shape::library;

use crate::frames;

const MAX_SIZE: usize = 120;

pub(crate) struct Walk {
    step: Step,
    /// The definition of the function `NAME'each`, in normal form.
    pub(crate) definition: Expr,
    pub(crate) is_used: bool,
}

/// A function, and the slots in which a fold gives it the accumulator and the element.
#[derive(Clone, PartialEq, Eq)]
struct Step {
    function: Global,
    accumulator: usize,
    element: usize,
}

impl Walk {
    /// The walk of `function`, if that is a recursive fold that can become one. `lambda` is the
    /// normal form of `function`.
    pub(crate) fn new(function: &Global, lambda: &Lambda, copier: &mut Copier) -> Option<Walk> {
        let mut step = None;
        lambda.body.walk(&mut |expr| {
            if let Expr::Fold(it) = expr {
                step = step.take().or(Step::of(it).filter(|it| it.function == *function));
            }
        });
        let step = step.filter(|it| it.accumulator.max(it.element) < lambda.slots.len())?;
        // Another walk may start inside this one, since it restores the variable at its end. But a
        // `try` must not cut it short before then.
        let is_unfit = |expr: &Expr| match expr {
            Expr::Call(callee, _) => callee != function && !library::is_leaf(callee),
            Expr::Builtin(Builtin::Word | Builtin::Wordlist, _) => !expr.is_pure_node(),
            Expr::Builtin(Builtin::Call | Builtin::Error, _) => true,
            Expr::Builtin(Builtin::Variable, name) => !matches!(name[0], Expr::Concat(_)),
            Expr::Apply(..) | Expr::Lambda(_) | Expr::Declared(_) | Expr::Require(_) => true,
            _ => false,
        };
        if lambda.body.size() > MAX_SIZE || lambda.body.any(&is_unfit) {
            return None;
        }
        let copy =
            copier.instantiate(&Expr::Lambda(Box::new(lambda.clone())), &[], &[], None).ok()?;
        let Expr::Lambda(mut each) = copy else { return None };
        frames::detach(&mut each, Some(function)).then_some(())?;
        let body = step.in_place(each.body.take(), each.slots[step.accumulator])?;

        let (list, word) = (copier.fresh(), copier.fresh());
        let element = std::mem::replace(&mut each.slots[step.element], list);
        each.slots.remove(step.accumulator);
        let body = Expr::bind(vec![(element, Expr::promote(Expr::Local(word)))], body, true);
        each.body = Expr::each(word, Expr::Local(list), body);
        let mut definition =
            Expr::assign(step.own("each"), Flavor::Function, Expr::Lambda(each), Expr::nil());
        crate::lets::run(&mut definition);
        Some(Walk { step, definition, is_used: false })
    }

    /// Code with the same value as `fold`, if `fold` is a use of this walk. The code restores the
    /// variable `NAME'so-far` to what it held before.
    pub(crate) fn start(&mut self, fold: &Fold) -> Option<Expr> {
        let (call, variable) = (self.step.call_each(fold)?, self.step.own("so-far"));
        let start = Expr::assign(variable.clone(), Flavor::Data, fold.initial.clone(), Expr::nil());
        let walk = Expr::block(vec![start, call, Expr::Variable(variable.clone())]);
        self.is_used = true;
        Some(Expr::assign(variable.clone(), Flavor::Data, Expr::Function(variable), walk))
    }
}

/// The function that the body of `fold` calls, if the body is just that call.
pub(crate) fn function_of(fold: &Fold) -> Option<&Global> {
    if let Expr::Call(function, _) = &fold.body { Some(function) } else { None }
}

impl Step {
    fn of(fold: &Fold) -> Option<Step> {
        let Expr::Call(function, slots) = &fold.body else { return None };
        let accumulator = slots.iter().position(|it| *it == Expr::Local(fold.accumulator))?;
        let element = slots.iter().position(|it| *it == Expr::promote(Expr::Local(fold.word)))?;
        let is_fixed = |it: &&Expr| match it {
            Expr::Local(local) => ![fold.accumulator, fold.word].contains(local),
            _ => it.as_literal().is_some(),
        };
        (slots.iter().filter(is_fixed).count() + 2 == slots.len()).then(|| Step {
            function: function.clone(),
            accumulator,
            element,
        })
    }

    fn call_each(&self, fold: &Fold) -> Option<Expr> {
        let Expr::Call(_, slots) = &fold.body else { return None };
        (Step::of(fold)? == *self).then(|| {
            let mut slots = slots.clone();
            slots[self.element] = fold.list.clone();
            slots.remove(self.accumulator);
            Expr::Call(self.own("each"), slots)
        })
    }

    /// Code that assigns the value of `expr` to `NAME'so-far`. When the code starts, that variable
    /// holds the value of `current`.
    fn in_place(&self, expr: Expr, current: Local) -> Option<Expr> {
        let uses_current = |expr: &Expr| expr.any(&|it| *it == Expr::Local(current));
        Some(match expr {
            Expr::Local(local) if local == current => Expr::nil(),
            Expr::Builtin(Builtin::If, mut operands) if operands.len() == 3 => {
                let [test, then, otherwise] = [0, 1, 2].map(|index| operands[index].take());
                Expr::branch(
                    self.reading(test, current)?,
                    self.in_place(then, current)?,
                    self.in_place(otherwise, current)?,
                )
            }
            Expr::Fold(it) if let Some(call) = self.call_each(&it) => {
                if it.initial == Expr::Local(current) {
                    return Some(Expr::block(vec![self.reading(call, current)?, Expr::nil()]));
                }
                if uses_current(&call) || self.recurses(&call) {
                    return None;
                }
                Expr::block(vec![self.in_place(it.initial, current)?, call, Expr::nil()])
            }
            Expr::Let(mut it) if it.bindings.len() == 1 && self.recurses(&it.bindings[0].1) => {
                let (next, value) = it.bindings.pop().filter(|_| !uses_current(&it.body))?;
                Expr::concat([self.in_place(value, current)?, self.in_place(it.body, next)?])
            }
            Expr::Let(mut it) => {
                for (_, value) in &mut it.bindings {
                    *value = self.reading(value.take(), current)?;
                }
                it.body = self.in_place(it.body.take(), current)?;
                Expr::Let(it)
            }
            value => Expr::assign(
                self.own("so-far"),
                Flavor::Data,
                self.reading(value, current)?,
                Expr::nil(),
            ),
        })
    }

    /// `expr` with the variable `NAME'so-far` in the place of `current`, or `None` if `expr`
    /// recurses, and so could change the variable.
    fn reading(&self, mut expr: Expr, current: Local) -> Option<Expr> {
        expr.rewrite(&mut |it| {
            if *it == Expr::Local(current) {
                *it = Expr::Variable(self.own("so-far"));
            }
        });
        (!self.recurses(&expr)).then_some(expr)
    }

    fn recurses(&self, expr: &Expr) -> bool {
        expr.any(&|it| matches!(it, Expr::Call(callee, _) if *callee == self.function))
    }

    /// The walk's own global `NAME'SUFFIX`. Its name holds a quote, which no symbol can, so it
    /// cannot clash with a global of the program.
    fn own(&self, suffix: &str) -> Global {
        Global::new(self.function.space(), Name::from_iter([self.function.name(), "'", suffix]))
    }
}
