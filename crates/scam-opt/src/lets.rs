//! Removes bindings by moving each value to its use, and merges nested `let`s. Every `let` that
//! stays is a call for Make.

use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Expr, Let, Local};

use crate::is_trivial;

pub(crate) fn run(statement: &mut Expr) {
    statement.rewrite(&mut |expr| {
        if let Expr::Let(it) = expr {
            substitute_pure(it);
            substitute_first_evaluated(it);
            merge_inner(it);
            if it.bindings.is_empty() {
                *expr = it.body.take();
            }
        }
    });
}

/// Whether this pass would remove a `let` of these values altogether.
pub(crate) fn would_vanish(locals: &[Local], values: &[Expr], body: &Expr) -> bool {
    let uses = count_uses(locals.iter().copied(), body);
    let mut others =
        locals.iter().zip(values).filter(|(local, value)| !can_move(value, uses[local]));
    match (others.next(), others.next()) {
        (None, _) => true,
        (Some((&local, _)), None) => uses[&local].is_single() && first(body, local) == First::Found,
        _ => false,
    }
}

#[derive(Clone, Copy, Default)]
struct Uses {
    /// Places in the text.
    places: usize,
    /// The most evaluations that one run can make; more than any count if it is in a loop or lambda.
    evaluations: usize,
}

impl Uses {
    fn is_single(self) -> bool {
        self.places == 1 && self.evaluations == 1
    }
}

fn can_move(value: &Expr, uses: Uses) -> bool {
    if is_trivial(value) || (uses.places == 0 && matches!(value, Expr::Arguments(_))) {
        return true;
    }
    let is_cheap = || {
        matches!(value, Expr::Concat(_) | Expr::Builtin(Builtin::Word | Builtin::Firstword, _))
            && !value.any_child(|operand| !is_trivial(operand))
    };
    // A copy must bind nothing, as each local is bound in one place.
    let is_small = || {
        value.size() <= 6
            && !value.any(&|it| matches!(it, Expr::Let(_) | Expr::Each(_) | Expr::Lambda(_)))
    };
    let pays = match (uses.places, uses.evaluations) {
        (0 | 1, 0 | 1) => true,
        (2..=4, 1) => is_small(),
        (2..=4, 2) => is_cheap(),
        _ => false,
    };
    pays && value.is_pure()
}

fn substitute_pure(it: &mut Let) {
    let uses = count_uses(it.bindings.iter().map(|(local, _)| *local), &it.body);
    let movable = it.bindings.extract_if(.., |(local, value)| can_move(value, uses[local]));
    let mut values: FxHashMap<Local, Expr> =
        movable.filter(|(local, _)| uses[local].places > 0).collect();
    if !values.is_empty() {
        it.body.rewrite(&mut |expr| {
            if let Expr::Local(local) = *expr
                && let Some(value) = values.get_mut(&local)
            {
                *expr = if uses[&local].places == 1 { value.take() } else { value.clone() };
            }
        });
    }
}

/// A value with effects can move too, if nothing else with effects happens on the way.
fn substitute_first_evaluated(it: &mut Let) {
    while let Some((local, value)) = it.bindings.last() {
        let local = *local;
        // Under the remaining bindings it would run in another frame.
        if (it.bindings.len() > 1 && value.observes_frame())
            || first(&it.body, local) != First::Found
            || !count_uses([local], &it.body)[&local].is_single()
        {
            return;
        }
        let mut value = it.bindings.pop().map(|(_, value)| value);
        it.body.rewrite(&mut |expr| {
            if let Some(value) = value.take_if(|_| *expr == Expr::Local(local)) {
                *expr = value;
            }
        });
    }
}

fn merge_inner(outer: &mut Let) {
    let Expr::Let(inner) = &mut outer.body else { return };
    let is_outer = |expr: &Expr| matches!(expr, Expr::Local(it) if outer.bindings.iter().any(|(local, _)| local == it));
    if outer.bindings.len() < 16 && !inner.bindings.iter().any(|(_, value)| value.any(&is_outer)) {
        outer.bindings.append(&mut inner.bindings);
        outer.keeps_frame &= inner.keeps_frame;
        outer.body = inner.body.take();
    }
}

#[derive(PartialEq, Eq)]
enum First {
    /// The local is always reached, in this frame, before any effect.
    Found,
    /// Neither the local nor any effect is.
    Clear,
    Blocked,
}

fn first(expr: &Expr, local: Local) -> First {
    let certain = match expr {
        Expr::Local(it) if *it == local => return First::Found,
        Expr::Lambda(_) => return First::Clear,
        Expr::Builtin(builtin, _) if builtin.is_lazy() => Some(1),
        Expr::Each(_) => Some(1),
        Expr::Let(it) => Some(it.bindings.len()),
        _ => None,
    };
    let (mut result, mut seen) = (First::Clear, 0);
    expr.for_each_child(|child| {
        if result == First::Clear && certain.is_none_or(|count| seen < count) {
            result = first(child, local);
        }
        seen += 1;
    });
    match result {
        First::Clear if certain.is_some() || !expr.is_pure_node() => First::Blocked,
        result => result,
    }
}

fn count_uses(locals: impl IntoIterator<Item = Local>, body: &Expr) -> FxHashMap<Local, Uses> {
    let mut counter = Counter {
        uses: locals.into_iter().map(|local| (local, Uses::default())).collect(),
        log: Vec::new(),
    };
    counter.visit(body, 1);
    counter.uses
}

struct Counter {
    uses: FxHashMap<Local, Uses>,
    /// What has been added to `evaluations`, so that a branch can be taken back.
    log: Vec<(Local, usize)>,
}

impl Counter {
    const MANY: usize = 1000;

    fn visit(&mut self, expr: &Expr, weight: usize) {
        match expr {
            Expr::Local(local) => {
                if let Some(uses) = self.uses.get_mut(local) {
                    uses.places += 1;
                    uses.evaluations += weight;
                    self.log.push((*local, weight));
                }
            }
            Expr::Each(it) => {
                self.visit(&it.list, weight);
                self.visit(&it.body, Self::MANY);
            }
            Expr::Lambda(_) | Expr::Builtin(Builtin::Foreach, _) => {
                expr.for_each_child(|child| self.visit(child, Self::MANY));
            }
            Expr::Builtin(Builtin::If, operands) if let [test, then, otherwise] = &operands[..] => {
                self.visit(test, weight);
                self.either(then, otherwise, weight);
            }
            _ => expr.for_each_child(|child| self.visit(child, weight)),
        }
    }

    /// Counts the evaluations of whichever branch makes more.
    fn either(&mut self, then: &Expr, otherwise: &Expr, weight: usize) {
        let start = self.log.len();
        self.visit(then, weight);
        let mut reached = Vec::new();
        for (local, weight) in self.log.drain(start..).rev() {
            if let Some(uses) = self.uses.get_mut(&local) {
                reached.push((local, uses.evaluations));
                uses.evaluations -= weight;
            }
        }
        self.visit(otherwise, weight);
        for (local, evaluations) in reached {
            if let Some(uses) = self.uses.get_mut(&local).filter(|it| it.evaluations < evaluations)
            {
                self.log.push((local, evaluations - uses.evaluations));
                uses.evaluations = evaluations;
            }
        }
    }
}
