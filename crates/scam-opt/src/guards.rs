//! Tests once, for a whole loop or call, that its values need no encoding, as they mostly do not.
//!
//! ```text
//! (for (x v) (.. dir x))  →  (Guard v has no `!`, dir is plain: LOOP, LOOP)
//! ```
//!
//! The general version goes out of line, and the later passes find that the fast one has nothing to
//! encode or decode.

mod cost;
mod demand;

use scam_ir::{Builtin, Effect, Local};

use self::cost::{Cost, ROUNDS};
use crate::{
    ir::{Function, Kind, Locals, Node},
    shape::{Bytes, Shape, Shapes},
    tail_calls,
};

/// The most nodes that code may have to be worth keeping in two versions.
const MAX_SIZE: usize = 400;
/// The most nodes outside its loops that a function which calls others may have, to be in two versions as a
/// whole.
const MAX_AROUND_CALLS: usize = 32;
/// The most locals that one guard tests.
const MAX_TESTED: usize = 6;
/// The least that a guard must save, beyond its own cost and that of its text.
const LEAST_GAIN: Cost = 10;
/// The same for a value that has to be kept in a variable to be tested. Such a list is often short.
const LEAST_GAIN_IF_COMPUTED: Cost = 60;
/// A round that costs this much hardly notices a test of its word. With that, one word that needs decoding
/// does not slow the others.
const HEAVY_ROUND: Cost = 60;

/// Adds guards to the body of `function`. If that has had calls inlined, `original` is the body without
/// them, which is the shorter general version. Says whether a guard now falls back on that.
pub(crate) fn in_function(
    function: &mut Function,
    original: Option<&Node>,
    shapes: &mut Shapes<'_>,
    locals: &mut Locals,
) -> bool {
    if !function.body.any(&cost::depends_on_shapes) {
        return false;
    }
    let mut guards = Guards { shapes, locals };
    guards.guard_words(&mut function.body);
    let is_recursive = function.is_recursive();
    let body = &function.body;
    let mut tests = Vec::new();
    if is_recursive && tail_calls::can_run_in_place(function) {
        tests = guards.choose_lasting_tests(function);
    }
    if tests.is_empty() && (original.is_some() || is_one_region(body)) {
        tests = guards.choose_tests(body, LEAST_GAIN, 1);
    }
    // Recursion that has become a loop must stay one, to need no stack.
    let original = original.filter(|code| !code.any(&|it| it.calls(&function.global)));
    let general = original.unwrap_or(body);
    if tests.is_empty() || general.any(&Node::is_lambda) {
        guards.visit(&mut function.body);
        return false;
    }
    let general = general.copy(guards.locals);
    guards.guard(&mut function.body, &tests, general, |guards, it| guards.visit(it));
    original.is_some()
}

/// The tests that are worth making once for all the levels of a `function` that recurses.
pub(crate) fn for_recursion(
    function: &Function,
    shapes: &mut Shapes<'_>,
    locals: &mut Locals,
) -> Vec<(Local, Bytes)> {
    Guards { shapes, locals }.choose_lasting_tests(function)
}

/// What is left of `tests` of the parameters of `function` for its calls in `body`, if they hold at first.
pub(crate) fn passed_on(
    function: &Function,
    body: &Node,
    tests: &[(Local, Bytes)],
    shapes: &mut Shapes<'_>,
) -> Vec<(Local, Bytes)> {
    let mut left = tests.to_vec();
    let mut check_call = |node: &Node, arguments: &[Shape]| {
        for (local, facts) in left.iter_mut().filter(|_| node.calls(&function.global)) {
            let index = function.slots.iter().position(|slot| slot == local);
            let argument =
                index.and_then(|index| arguments.get(index)).copied().unwrap_or_default();
            let lost = demand::TESTABLE.into_iter().filter(|group| !argument.is(*facts & *group));
            *facts = lost.fold(*facts, Bytes::without);
        }
    };
    shapes.assuming(tests, |shapes| {
        shapes.observe(body, &|it| it.calls(&function.global), &mut check_call)
    });
    left.retain(|(_, facts)| *facts != Bytes::UNKNOWN);
    left
}

/// Adds guards to the loops of a statement that defines no function.
pub(crate) fn in_statement(code: &mut Node, shapes: &mut Shapes<'_>, locals: &mut Locals) {
    if code.any(&Node::is_loop) && code.any(&cost::depends_on_shapes) {
        Guards { shapes, locals }.visit(code);
    }
}

/// Whether a guard round all of `body` would double little more than guards round its loops.
fn is_one_region(body: &Node) -> bool {
    fn outside_loops(node: &Node) -> usize {
        if node.is_loop() { 0 } else { 1 + node.operands.iter().map(outside_loops).sum::<usize>() }
    }
    // Around a call, each `let` is a hidden function, and a second version would double them all.
    outside_loops(body) <= MAX_AROUND_CALLS || body.effect() < Effect::CallsOut
}

struct Guards<'g, 's> {
    shapes: &'g mut Shapes<'s>,
    locals: &'g mut Locals,
}

impl Guards<'_, '_> {
    fn visit(&mut self, node: &mut Node) {
        let is_guarded = list_of(node).is_some()
            && node.has_at_most(MAX_SIZE)
            && node.any(&cost::depends_on_shapes)
            && (self.guard_computed_list(node) || self.guard_loop(node, LEAST_GAIN));
        if !is_guarded {
            self.visit_operands(node);
        }
    }

    fn visit_operands(&mut self, node: &mut Node) {
        // A guard for each word has been dealt with as a whole.
        if !matches!(node.kind, Kind::Guard(_)) && node.any(&Node::is_loop) {
            let locals = &mut *self.locals;
            self.shapes
                .for_each_operand(node, &mut |shapes, it| Guards { shapes, locals }.visit(it));
        }
    }

    fn visit_inner_loops(&mut self, region: &mut Node) {
        match collected(region) {
            Some(inner) => self.visit_inner_loops(inner),
            None => self.visit_operands(region),
        }
    }

    /// Gives each loop with a heavy body a guard for its word.
    fn guard_words(&mut self, node: &mut Node) {
        if !node.any(&Node::is_loop) {
            return;
        }
        let locals = &mut *self.locals;
        self.shapes
            .for_each_operand(node, &mut |shapes, it| Guards { shapes, locals }.guard_words(it));
        let (Kind::Each { word, .. }, [list, body]) = (&node.kind, &mut node.operands[..]) else {
            return;
        };
        let tests = [(*word, Bytes::NO_BANG)];
        // Only a list from outside is likely to have a stray `!`. And a body of nothing but builtins may
        // yet take the whole list at once.
        let is_heavy = list.as_local().is_some()
            && can_guard(body)
            && body.any(&|it| matches!(it.kind, Kind::If | Kind::Call(_)) || it.is_loop())
            && cost::of_work(body) >= HEAVY_ROUND
            && !demand::of(body).is_unlikely(*word, Bytes::NO_BANG)
            && self.gain(body, &tests, 1) >= LEAST_GAIN;
        if is_heavy {
            let general = body.copy(self.locals);
            self.guard(body, &tests, general, |guards, it| guards.visit(it));
        }
    }

    /// Guards a loop whose list is computed, if no test of the locals in that list could show that it
    /// needs no decoding. The list is bound to a new local, which the guard can test.
    fn guard_computed_list(&mut self, region: &mut Node) -> bool {
        let Some(list) = list_of(region).filter(|list| list.as_local().is_none()) else {
            return false;
        };
        let free: Vec<_> = list.free_locals().into_iter().map(|it| (it, Bytes::PLAIN)).collect();
        if self.shapes.assuming(&free, |shapes| shapes.of(list)).is(Bytes::TAME) {
            return false;
        }
        let (shape, local) = (self.shapes.of(list), self.locals.fresh());
        let mut value = std::mem::replace(list, Node::local(local));
        self.shapes.bind(local, shape);
        let is_guarded = self.guard_loop(region, LEAST_GAIN_IF_COMPUTED);
        match list_of(region).filter(|_| !is_guarded) {
            Some(list) => *list = value,
            None => {
                self.visit(&mut value);
                *region = Node::bind(local, value, region.take());
            }
        }
        is_guarded
    }

    fn guard_loop(&mut self, region: &mut Node, least_gain: Cost) -> bool {
        let tests = self.choose_tests(region, least_gain, 1);
        if !tests.is_empty() {
            let general = region.copy(self.locals);
            self.guard(region, &tests, general, |guards, it| guards.visit_inner_loops(it));
        }
        !tests.is_empty()
    }

    /// Makes `region` the fast version of a guard. `visit` adds further guards to it.
    fn guard(
        &mut self,
        region: &mut Node,
        tests: &[(Local, Bytes)],
        mut general: Node,
        visit: for<'g, 's> fn(&mut Guards<'g, 's>, &mut Node),
    ) {
        general.rewrite(&mut |node| {
            if let (Kind::Guard(_), [.., inner, _]) = (&node.kind, &mut node.operands[..]) {
                *node = inner.take();
            }
        });
        let locals = &mut *self.locals;
        self.shapes.assuming(tests, |shapes| visit(&mut Guards { shapes, locals }, region));
        let tested = tests.iter().map(|&(local, facts)| (Node::local(local), facts));
        *region = Node::guard(tested.collect(), general, region.take());
    }

    /// The fewest and weakest tests that save about as much as testing everything would. They are made
    /// once for so many `runs` of the region.
    fn choose_tests(&mut self, region: &Node, least_gain: Cost, runs: Cost) -> Vec<(Local, Bytes)> {
        if !can_guard(region) {
            return Vec::new();
        }
        let demands = demand::of(region);
        let wanted = |local| (local, demands.worth_testing(local, self.shapes.local(local).bytes));
        let candidates = region.free_locals().into_iter().map(wanted);
        let mut tests: Vec<_> =
            candidates.filter(|(_, facts)| *facts != Bytes::UNKNOWN).take(MAX_TESTED).collect();
        let least_gain = least_gain + cost::of_text(region);
        if tests.is_empty() {
            return tests;
        }
        let untested = self.cost(region, &[], runs);
        if untested < least_gain {
            return Vec::new();
        }
        let mut best = self.cost(region, &tests, runs);
        if best - cost::of_tests(&tests) + least_gain > untested {
            return Vec::new();
        }
        for index in 0..tests.len() {
            for fact in demand::TESTABLE {
                let before = tests[index].1;
                if !before.has_any(fact) {
                    continue;
                }
                tests[index].1 = before.without(fact);
                match self.cost(region, &tests, runs) {
                    cost if cost <= best => best = cost,
                    _ => tests[index].1 = before,
                }
            }
        }
        tests.retain(|(_, facts)| *facts != Bytes::UNKNOWN && best + least_gain <= untested);
        tests
    }

    /// Tests of the parameters of `function` that hold for all its calls of itself, if they hold at first.
    fn choose_lasting_tests(&mut self, function: &Function) -> Vec<(Local, Bytes)> {
        let body = &function.body;
        let mut tests = self.choose_tests(body, LEAST_GAIN, ROUNDS);
        while !tests.is_empty() {
            let left = passed_on(function, body, &tests, self.shapes);
            if left == tests {
                break;
            }
            tests = Some(left)
                .filter(|it| self.gain(body, it, ROUNDS) >= LEAST_GAIN)
                .unwrap_or_default();
        }
        tests
    }

    fn gain(&mut self, region: &Node, tests: &[(Local, Bytes)], runs: Cost) -> Cost {
        self.cost(region, &[], runs).saturating_sub(self.cost(region, tests, runs))
    }

    /// The cost of making `tests`, and of the encoding in `runs` of a region that has passed them.
    fn cost(&mut self, region: &Node, tests: &[(Local, Bytes)], runs: Cost) -> Cost {
        let encoding = self.shapes.assuming(tests, |shapes| cost::of_encoding(region, shapes));
        cost::of_tests(tests) + encoding * runs
    }
}

fn can_guard(region: &Node) -> bool {
    // A `lambda` must give the same text for the same captures, which two versions of it might not.
    region.has_at_most(MAX_SIZE)
        && !region.any(&|node| matches!(node.kind, Kind::Lambda(_) | Kind::Require(_)))
}

/// The list that the loop `region` runs over. What strips or joins the loop's values counts as a part of
/// the loop.
fn list_of(region: &mut Node) -> Option<&mut Node> {
    if region.is_loop() { region.operands.first_mut() } else { list_of(collected(region)?) }
}

/// If `node` could strip or join the values of a loop, the operand that would have them. A delimiter must
/// be pure, since the loop's list may come to be evaluated before it.
fn collected(node: &mut Node) -> Option<&mut Node> {
    match (&node.kind, &mut node.operands[..]) {
        (Kind::Builtin(Builtin::Strip), [values]) => Some(values),
        (Kind::JoinEach, [delimiter, values]) if delimiter.is_pure() => Some(values),
        _ => None,
    }
}
