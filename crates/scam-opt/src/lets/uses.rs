//! Counts how often some locals are written and evaluated in an expression.

use std::cell::Cell;

use scam_ir::{Builtin, Expr, Local};

#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    /// How many times the local is written in the code.
    pub(super) places: usize,
    /// The most times that one run can evaluate the local. A use in a loop or a `lambda` counts as
    /// more than any real count.
    pub(super) evaluations: usize,
}

/// The uses of each local that was counted, sorted by local.
pub(super) struct Counts(Vec<(Local, Uses)>);

pub(super) fn count_uses(locals: impl IntoIterator<Item = Local>, body: &Expr) -> Counts {
    let mut counts: Vec<_> = locals.into_iter().map(|local| (local, Uses::default())).collect();
    counts.sort_unstable_by_key(|(local, _)| *local);
    let mut counter = Counter { counts: Counts(counts), log: Vec::new() };
    if !counter.counts.0.is_empty() {
        counter.visit(body, 1);
    }
    counter.counts
}

/// Whether `local` stands in more than one place in `body`. The search stops at the second.
pub(super) fn is_used_twice(local: Local, body: &Expr) -> bool {
    let is_seen = Cell::new(false);
    body.any(&|expr| matches!(expr, Expr::Local(it) if *it == local && is_seen.replace(true)))
}

impl Uses {
    pub(super) fn is_single(self) -> bool {
        self.places == 1 && self.evaluations == 1
    }
}

impl Counts {
    /// The uses of `local`, or `None` if it was not counted.
    pub(super) fn get(&self, local: Local) -> Option<Uses> {
        Some(self.0[self.index(local)?].1)
    }

    pub(super) fn of(&self, local: Local) -> Uses {
        self.get(local).expect("the local was counted")
    }

    fn index(&self, local: Local) -> Option<usize> {
        self.0.binary_search_by_key(&local, |(local, _)| *local).ok()
    }
}

struct Counter {
    counts: Counts,
    /// Each addition to `evaluations`, as an index into `counts` and an amount, so that the
    /// additions of a branch can be undone.
    log: Vec<(usize, usize)>,
}

impl Counter {
    const MANY: usize = 1000;

    #[inline(always)]
    fn visit(&mut self, expr: &Expr, weight: usize) {
        match expr {
            Expr::Literal(_) => {}
            Expr::Local(local) => {
                if let Some(index) = self.counts.index(*local) {
                    self.counts.0[index].1.places += 1;
                    self.add(index, weight);
                }
            }
            _ => self.visit_children(expr, weight),
        }
    }

    fn visit_children(&mut self, expr: &Expr, weight: usize) {
        match expr {
            Expr::Each(it) => {
                self.visit(&it.list, weight);
                self.visit(&it.body, Self::MANY);
            }
            Expr::Fold(it) => {
                self.visit(&it.list, weight);
                self.visit(&it.initial, weight);
                self.visit(&it.body, Self::MANY);
            }
            Expr::Lambda(_) | Expr::Builtin(Builtin::Foreach, _) => {
                expr.for_each_child(|child| self.visit(child, Self::MANY));
            }
            Expr::Builtin(Builtin::If, operands) if let [test, then, otherwise] = &operands[..] => {
                self.visit(test, weight);
                self.either(then, otherwise, weight);
            }
            // Builtins are by far the commonest nodes, so they skip the second dispatch in
            // `for_each_child`.
            Expr::Builtin(_, operands) => operands.iter().for_each(|it| self.visit(it, weight)),
            _ => expr.for_each_child(|child| self.visit(child, weight)),
        }
    }

    /// Counts the evaluations of whichever branch makes more.
    #[inline(never)]
    fn either(&mut self, then: &Expr, otherwise: &Expr, weight: usize) {
        let start = self.log.len();
        self.visit(then, weight);
        let mut reached = Vec::new();
        for (index, weight) in self.log.drain(start..).rev() {
            let evaluations = &mut self.counts.0[index].1.evaluations;
            reached.push((index, *evaluations));
            *evaluations -= weight;
        }
        self.visit(otherwise, weight);
        for (index, evaluations) in reached {
            if let more @ 1.. = evaluations.saturating_sub(self.counts.0[index].1.evaluations) {
                self.add(index, more);
            }
        }
    }

    fn add(&mut self, index: usize, evaluations: usize) {
        self.counts.0[index].1.evaluations += evaluations;
        self.log.push((index, evaluations));
    }
}
