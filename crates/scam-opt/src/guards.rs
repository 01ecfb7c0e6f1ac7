//! Tests once, for a whole loop or call, that its values need no encoding, as they mostly do not.
//!
//! The code is then there twice. The general version goes out of line, and the passes after this one
//! find that the other has nothing to encode or decode.

use rustc_hash::FxHashSet;
use scam_ir::{Builtin, Copier, Expr, Local};
use scam_shape::{Shape, Shapes, guarded};

use crate::{as_function, encoding};

/// In nodes: the most that is worth having twice, of a loop and of a function without one.
const MAX_LOOP: usize = 200;
const MAX_FUNCTION: usize = 60;

const MAX_TESTED: usize = 6;

/// How many rounds a loop is taken to have.
const ROUNDS: usize = 8;

/// These costs are in thousands of Make's instructions.
const LEAST_GAIN: usize = 12;
/// A list that is computed must be kept in a variable to be tested, and is often short.
const LEAST_GAIN_IF_COMPUTED: usize = 70;

pub(crate) fn run(statement: &mut Expr, copier: &mut Copier, shapes: &mut Shapes<'_>) {
    let has_loop = statement.any(&is_loop);
    let is_small = as_function(statement).is_some_and(|(_, it)| it.body.has_at_most(MAX_FUNCTION));
    if !((has_loop || is_small) && statement.any(&is_coding)) {
        return;
    }
    let mut encoded = FxHashSet::default();
    shapes.observe(statement, &mut |node| note_encoded(node.expr, &mut encoded));
    let mut guards = Guards { copier, shapes, encoded };
    if let Expr::Assign(it) = statement
        && let Expr::Lambda(lambda) = &mut it.value
        && !has_loop
    {
        guards.guard(&mut lambda.body, LEAST_GAIN);
    } else {
        guards.visit(statement);
    }
}

struct Guards<'g, 's> {
    copier: &'g mut Copier,
    shapes: &'g mut Shapes<'s>,
    /// The locals that are records or dictionaries, and so would fail any test.
    encoded: FxHashSet<Local>,
}

impl Guards<'_, '_> {
    fn visit(&mut self, expr: &mut Expr) {
        let is_guarded = list_of(expr).is_some()
            && expr.has_at_most(MAX_LOOP)
            && expr.any(&is_coding)
            && (self.guard_computed_list(expr) || self.guard(expr, LEAST_GAIN));
        if !is_guarded {
            expr.for_each_child_mut(|child| self.visit(child));
        }
    }

    /// Guards a loop whose list no test of a local could say anything about.
    fn guard_computed_list(&mut self, region: &mut Expr) -> bool {
        let Some(list) = list_of(region) else { return false };
        let free: Vec<_> = list.free_locals().into_iter().map(|it| (it, Shape::PLAIN)).collect();
        let saved = self.shapes.assume(&free);
        let is_testable = self.shapes.of(list).is(Shape::NO_BANG);
        self.shapes.restore(&saved);
        let (shape, local) = (self.shapes.of(list), self.copier.fresh());
        if is_testable || list.any(&has_code) {
            return false;
        }
        let value = std::mem::replace(list, Expr::Local(local));
        self.shapes.bind(local, shape);
        let is_guarded = self.guard(region, LEAST_GAIN_IF_COMPUTED);
        match list_of(region).filter(|_| !is_guarded) {
            Some(list) => *list = value,
            None => *region = Expr::bind(vec![(local, value)], region.take(), true),
        }
        is_guarded
    }

    fn guard(&mut self, region: &mut Expr, least_gain: usize) -> bool {
        // One `lambda` must give one text for the same captures.
        if region.any(&|it| matches!(it, Expr::Lambda(_) | Expr::Require(_))) {
            return false;
        }
        let tests = self.choose_tests(region, least_gain);
        let general = match tests.is_empty() {
            true => None,
            false => self.copier.instantiate(region, &[], &[], None).ok(),
        };
        let saved = self.shapes.assume(&tests);
        self.shapes.of(region);
        if general.is_some() {
            self.visit_inner_loops(region);
        }
        self.shapes.restore(&saved);
        general.map(|general| *region = guarded(&tests, general, region.take())).is_some()
    }

    fn visit_inner_loops(&mut self, region: &mut Expr) {
        match loop_inside(region) {
            Some(inner) => self.visit_inner_loops(inner),
            None => region.for_each_child_mut(|child| self.visit(child)),
        }
    }

    /// The fewest and weakest tests that save as much as testing everything would.
    fn choose_tests(&mut self, region: &Expr, least_gain: usize) -> Vec<(Local, Shape)> {
        let is_worth_testing =
            |it: &Local| !self.encoded.contains(it) && !self.shapes.local(*it).is(Shape::PLAIN);
        let candidates = region.free_locals().into_iter().filter(is_worth_testing).take(MAX_TESTED);
        let mut tests: Vec<_> = candidates.map(|it| (it, Shape::PLAIN)).collect();
        let (untested, mut best) = (self.cost(region, &[]), self.cost(region, &tests));
        if best + least_gain > untested {
            return Vec::new();
        }
        for index in 0..tests.len() {
            for weaker in [Shape::UNKNOWN, Shape::NO_BANG] {
                tests[index].1 = weaker;
                let cost = self.cost(region, &tests);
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
        if best + own_cost + least_gain > untested { Vec::new() } else { tests }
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

/// The list of a loop. What strips or joins its values counts as a part of it.
fn list_of(region: &mut Expr) -> Option<&mut Expr> {
    match region {
        Expr::Each(it) => Some(&mut it.list),
        Expr::Fold(it) => Some(&mut it.list),
        _ => list_of(loop_inside(region)?),
    }
}

/// If `expr` strips or joins the values of a loop, its operand that leads to the loop.
fn loop_inside(expr: &mut Expr) -> Option<&mut Expr> {
    let Expr::Builtin(builtin, operands) = expr else { return None };
    let joins = *builtin == Builtin::Subst
        && operands[0].as_literal().is_some_and(|it| it.starts_with(b"~"));
    let inner = operands.last_mut().filter(|_| joins || *builtin == Builtin::Strip)?;
    (is_loop(inner) || loop_inside(inner).is_some()).then_some(inner)
}

fn is_loop(expr: &Expr) -> bool {
    matches!(expr, Expr::Each(_) | Expr::Fold(_))
}

fn is_coding(expr: &Expr) -> bool {
    matches!(expr, Expr::Builtin(Builtin::Demote | Builtin::Promote, _))
}

/// Whether it is a literal with the mark of a record or a dictionary.
fn has_code(expr: &Expr) -> bool {
    expr.as_literal().is_some_and(|it| it.windows(2).any(|it| matches!(it, b"!:" | b"!=")))
}

/// Notes the locals in which `expr` looks for such a mark.
fn note_encoded(expr: &Expr, encoded: &mut FxHashSet<Local>) {
    if let Expr::Builtin(Builtin::Filter | Builtin::Subst, operands) = expr
        && let [needle, .., subject] = &operands[..]
        && needle.any(&has_code)
    {
        encoded.extend(subject.free_locals());
    }
}
