//! Tests once, for a whole loop or call, that its values need no encoding, as they mostly do not.
//!
//! The guarded code then exists in two versions. The general version goes out of line, and the
//! passes after this one find that the fast version has nothing to encode or decode.

use rustc_hash::FxHashSet;
use scam_ir::{Builtin, Copier, Expr, Global, Lambda, Local};
use scam_shape::{Shape, Shapes, guarded, library};

use crate::{
    encoding,
    survey::{Survey, has_structure},
    tail_calls,
};

/// The most nodes that a loop may have to be worth keeping in two versions. The same goes for a
/// function that loops, or that splits a text. Any other is guarded only if it is small
/// ([`Survey::is_small`]).
const MAX_LOOP: usize = 200;

const MAX_TESTED: usize = 6;

/// How many times a loop is assumed to run its body, for estimating costs.
const ROUNDS: usize = 8;

/// The least saving for which a guard is added. Costs here are in thousands of machine instructions
/// that Make runs.
const LEAST_GAIN: usize = 12;
/// The least saving if the loop's list is computed. Such a list must be kept in a variable to be
/// tested, and is often short.
const LEAST_GAIN_IF_COMPUTED: usize = 70;

pub(crate) fn run(
    statement: &mut Expr,
    survey: &Survey,
    copier: &mut Copier,
    shapes: &mut Shapes<'_>,
) {
    if !(survey.has_coding && (survey.has_loop || survey.is_hot || survey.has_split)) {
        return;
    }
    let mut guards = Guards { copier, shapes, structured: &survey.structured };
    guards.shapes.bind_locals_of(statement);
    if let Expr::Assign(it) = statement
        && let Expr::Lambda(lambda) = &mut it.value
        && guards.guard_function(&it.global, lambda, survey)
    {
        return;
    }
    if survey.has_loop {
        guards.visit(statement);
    }
}

struct Guards<'g, 's> {
    copier: &'g mut Copier,
    shapes: &'g mut Shapes<'s>,
    /// The locals that are records or dictionaries, and so would fail any test.
    structured: &'g FxHashSet<Local>,
}

impl Guards<'_, '_> {
    /// Tests the arguments of `function` for the sake of its whole body, if that pays.
    fn guard_function(&mut self, function: &Global, lambda: &mut Lambda, survey: &Survey) -> bool {
        if survey.is_recursive
            && lambda.body.has_at_most(MAX_LOOP)
            && tail_calls::can_run_in_place(function, lambda)
        {
            let Lambda { slots, body, .. } = lambda;
            let tests = self.choose_tests(body, LEAST_GAIN, ROUNDS);
            if tail_calls::keeps_shapes(function, slots, body, &tests, self.shapes) {
                return self.guard_by(&tests, body, Self::visit);
            }
        }
        let body = &mut lambda.body;
        // Around a call, each `let` is a hidden function, and a second version would double them all.
        let calls_out = |it: &Expr| library::calls_out(it, library::is_leaf);
        let fits = survey.is_small
            || (survey.has_split && body.has_at_most(MAX_LOOP) && !body.any(&calls_out));
        fits && (!survey.has_loop || is_pipeline(body)) && {
            let tests = self.choose_tests(body, LEAST_GAIN, 1);
            self.guard_by(&tests, body, Self::visit)
        }
    }

    fn visit(&mut self, expr: &mut Expr) {
        let is_guarded = list_of(expr).is_some()
            && expr.has_at_most(MAX_LOOP)
            && expr.any(&is_coding)
            && (self.guard_computed_list(expr) || self.guard_loop(expr, LEAST_GAIN));
        if !is_guarded {
            self.visit_children(expr);
        }
    }

    fn visit_children(&mut self, expr: &mut Expr) {
        self.shapes.bind_locals_of(expr);
        expr.for_each_child_mut(|child| {
            if !matches!(child, Expr::Literal(_) | Expr::Local(_)) {
                self.visit(child);
            }
        });
    }

    /// Guards a loop whose list is computed, if no test of the locals in that list could show that
    /// it needs no decoding. The list is bound to a new local, which the guard can test.
    fn guard_computed_list(&mut self, region: &mut Expr) -> bool {
        let Some(list) = list_of(region) else { return false };
        if matches!(list, Expr::Local(_)) {
            return false;
        }
        let free: Vec<_> = list.free_locals().into_iter().map(|it| (it, Shape::PLAIN)).collect();
        let saved = self.shapes.assume(&free);
        let is_testable = self.shapes.of(list).is(Shape::NO_BANG);
        self.shapes.restore(&saved);
        if is_testable || list.any(&has_structure) {
            return false;
        }
        let (shape, local) = (self.shapes.of(list), self.copier.fresh());
        let mut value = std::mem::replace(list, Expr::Local(local));
        self.shapes.bind(local, shape);
        let is_guarded = self.guard_loop(region, LEAST_GAIN_IF_COMPUTED);
        match list_of(region).filter(|_| !is_guarded) {
            Some(list) => *list = value,
            None => {
                self.visit(&mut value);
                *region = Expr::bind(vec![(local, value)], region.take(), true);
            }
        }
        is_guarded
    }

    fn guard_loop(&mut self, region: &mut Expr, least_gain: usize) -> bool {
        let tests = self.choose_tests(region, least_gain, 1);
        self.guard_by(&tests, region, Self::visit_inner_loops)
    }

    /// Guards `region` if there are any `tests`. `visit` adds further guards to its fast version.
    fn guard_by(
        &mut self,
        tests: &[(Local, Shape)],
        region: &mut Expr,
        visit: fn(&mut Self, &mut Expr),
    ) -> bool {
        if tests.is_empty() {
            return false;
        }
        let Ok(general) = self.copier.instantiate(region, &[], &[], None) else { return false };
        let saved = self.shapes.assume(tests);
        visit(self, region);
        self.shapes.restore(&saved);
        *region = guarded(tests, general, region.take());
        true
    }

    fn visit_inner_loops(&mut self, region: &mut Expr) {
        match collected(region) {
            Some(inner) => self.visit_inner_loops(inner),
            None => self.visit_children(region),
        }
    }

    /// The fewest and weakest tests that save as much as testing everything would. They are made
    /// once for so many `runs` of the region.
    fn choose_tests(
        &mut self,
        region: &Expr,
        least_gain: usize,
        runs: usize,
    ) -> Vec<(Local, Shape)> {
        // A `lambda` must give the same text for the same captures, which two versions of it might
        // not.
        if region.any(&|it| matches!(it, Expr::Lambda(_) | Expr::Require(_))) {
            return Vec::new();
        }
        let is_worth_testing =
            |it: &Local| !self.structured.contains(it) && !self.shapes.local(*it).is(Shape::PLAIN);
        let candidates =
            inputs_of_coding(region).into_iter().filter(is_worth_testing).take(MAX_TESTED);
        let mut tests: Vec<_> = candidates.map(|it| (it, Shape::PLAIN)).collect();
        if tests.is_empty() {
            return tests;
        }
        let (untested, mut best) = (self.cost(region, &[]), self.cost(region, &tests));
        if best * runs + least_gain > untested * runs {
            return Vec::new();
        }
        for index in 0..tests.len() {
            for weaker in [Shape::UNKNOWN, Shape::NO_BANG] {
                tests[index].1 = weaker;
                let tests_nothing = tests.iter().all(|(_, shape)| *shape == Shape::UNKNOWN);
                let cost = if tests_nothing { untested } else { self.cost(region, &tests) };
                if cost <= best {
                    best = cost;
                    break;
                }
                tests[index].1 = Shape::PLAIN;
            }
        }
        tests.retain(|(_, shape)| *shape != Shape::UNKNOWN);
        let looks_for_space = tests.iter().any(|(_, shape)| *shape == Shape::PLAIN);
        let own_cost = if looks_for_space { 11 } else { 5 };
        if best * runs + own_cost + least_gain > untested * runs { Vec::new() } else { tests }
    }

    fn cost(&mut self, region: &Expr, tests: &[(Local, Shape)]) -> usize {
        let (saved, mut total) = (self.shapes.assume(tests), 0);
        self.shapes.observe(region, &mut |node| {
            total +=
                encoding::cost(node.expr, node.operands) * ROUNDS.pow(node.loops.min(3) as u32);
        });
        self.shapes.restore(&saved);
        total
    }
}

/// The list that the loop `region` runs over. A `strip` or `subst` that strips or joins the loop's
/// values counts as a part of the loop.
fn list_of(region: &mut Expr) -> Option<&mut Expr> {
    match region {
        Expr::Each(it) => Some(&mut it.list),
        Expr::Fold(it) => Some(&mut it.list),
        _ => list_of(collected(region)?),
    }
}

/// If `expr` could strip or join the values of a loop, the operand that would have them. A delimiter
/// must be pure, since the loop's list may come to be evaluated before it.
#[inline]
fn collected(expr: &mut Expr) -> Option<&mut Expr> {
    let Expr::Builtin(builtin, operands) = expr else { return None };
    match (builtin, &mut operands[..]) {
        (Builtin::Strip, [values]) => Some(values),
        (Builtin::Subst, [Expr::Literal(joint), delimiter, values]) => {
            (joint.starts_with(b"~") && delimiter.is_pure()).then_some(values)
        }
        _ => None,
    }
}

fn is_loop(expr: &Expr) -> bool {
    matches!(expr, Expr::Each(_) | Expr::Fold(_))
}

fn is_coding(expr: &Expr) -> bool {
    matches!(expr, Expr::Builtin(Builtin::Demote | Builtin::Promote, _))
}

/// Whether `body` always runs a loop, and encodes or decodes outside that loop too. One test of the
/// function's arguments then serves all of it, at no more cost than the loop's own.
fn is_pipeline(body: &Expr) -> bool {
    fn always_loops(expr: &Expr) -> bool {
        match expr {
            Expr::Builtin(builtin, operands) if builtin.is_lazy() => {
                operands.first().is_some_and(always_loops)
            }
            Expr::Lambda(_) => false,
            _ => is_loop(expr) || expr.any_child(always_loops),
        }
    }
    /// Counts the outermost loops, and the nodes that encode or decode outside their bodies.
    fn stages(expr: &Expr) -> usize {
        let mut count = usize::from(is_coding(expr) || is_loop(expr));
        match expr {
            Expr::Each(it) => count += stages(&it.list),
            Expr::Fold(it) => count += stages(&it.list),
            _ => expr.for_each_child(|child| count += stages(child)),
        }
        count
    }
    always_loops(body) && stages(body) > 1
}

/// The free locals of `region` whose shapes can make a difference to what it encodes and decodes.
fn inputs_of_coding(region: &Expr) -> Vec<Local> {
    fn gather(expr: &Expr, matters: bool, found: &mut Vec<Local>) {
        match expr {
            Expr::Local(local) => found.extend(matters.then_some(*local)),
            Expr::Each(it) => {
                gather(&it.list, true, found);
                gather(&it.body, matters, found);
            }
            Expr::Let(it) => {
                it.bindings.iter().for_each(|(_, value)| gather(value, true, found));
                gather(&it.body, matters, found);
            }
            _ => {
                let matters = matters || is_coding(expr) || is_loop(expr);
                expr.for_each_child(|child| gather(child, matters, found));
            }
        }
    }
    let (mut found, mut free) = (Vec::new(), region.free_locals());
    gather(region, false, &mut found);
    free.retain(|local| found.contains(local));
    free
}
