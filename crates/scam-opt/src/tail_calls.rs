//! Turns top-level functions that call themselves or each other in tail position into loops.
//!
//! ```text
//! (define (last-of v) (if (word 2 v) (last-of (rest v)) v))
//! →  (define (last-of v) (Loop (if (word 2 v) (Continue (rest v)) v)))
//! ```
//!
//! Make has no tail calls, and each look-up of a variable walks every enclosing call. So recursion takes
//! time that is quadratic in its depth, until it overflows the stack.

use std::ops::Range;

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Effect, Flavor, Global, Replacer, Rounds, SLOTS};

use crate::{
    guards,
    ir::{Function, Kind, Node},
    shape::Shapes,
    statement::Statement,
};

/// More functions than this in one cycle of tail calls are left to recurse.
const MAX_GROUP: usize = 64;

/// The functions of a module that can reach each other by tail calls.
#[derive(Default)]
pub(crate) struct Groups(FxHashMap<Global, Group>);

#[derive(Clone, Copy, PartialEq, Eq)]
struct Group {
    /// The index of the statement of its first function.
    first: usize,
    /// How many slots a round hands to the next.
    width: usize,
}

/// If `trusts_library` is false, every round is a call, which is what a debugger can follow.
pub(crate) fn run(
    function: &mut Function,
    groups: &Groups,
    shapes: &mut Shapes<'_>,
    trusts_library: bool,
    replacer: Replacer,
) {
    let (global, group) = (function.global.clone(), groups.0.get(&function.global));
    let continues =
        |callee: &Global| *callee == global || (group.is_some() && groups.0.get(callee) == group);
    let mut width = None;
    for_each_call(&function.body, &mut |callee, slots| {
        width = width.max(continues(callee).then_some(slots));
    });
    let Some(width) = width.filter(|_| !function.body.any(&reads_own_name)) else { return };
    let width = width.max(group.map_or(1, |it| it.width)).max(width_of(function));

    let rounds = match &function.body.kind {
        _ if !(trusts_library && can_run_in_place(function)) => Rounds::Called,
        Kind::Guard(_) if holds_throughout(function, shapes) => Rounds::InPlaceWithOneTest,
        _ => Rounds::InPlace,
    };
    mark_calls(&mut function.body, &continues);
    let kind = Kind::Loop(global, width as u8, rounds, replacer);
    function.body = Node::new(kind, [function.body.take()]);
}

/// Whether `function` calls itself anywhere but in tail position.
pub(crate) fn recurses_in_depth(function: &Function) -> bool {
    function.body.count(|it| it.calls(&function.global)) > own_tail_calls(function)
}

pub(crate) fn own_tail_calls(function: &Function) -> usize {
    let mut count = 0;
    for_each_call(&function.body, &mut |callee, _| {
        count += usize::from(*callee == function.global)
    });
    count
}

/// Whether `function` is a loop that can have [`Rounds::InPlace`]. The library's functions cannot, since
/// such a loop may call them.
pub(crate) fn can_run_in_place(function: &Function) -> bool {
    fn calls_out(node: &Node, function: &Global) -> usize {
        let replaces = matches!(&node.kind, Kind::Assign(it, flavor) if *flavor == Flavor::Function || it == function);
        let inner = node.operands.iter().filter(|_| node.kind != Kind::Fail);
        usize::from(replaces || node.own_effect() == Effect::CallsOut)
            + inner.map(|operand| calls_out(operand, function)).sum::<usize>()
    }
    let Function { global, slots, body } = function;
    let mut rounds = 0;
    for_each_call(body, &mut |callee, given| {
        rounds += usize::from(callee == global && given <= slots.len())
    });
    rounds > 0
        && !global.is_bundled()
        && !body.observes_frame()
        && calls_out(body, global) == rounds
}

/// Whether the guard that is the body of `function` holds for every round if it holds for the first.
fn holds_throughout(function: &Function, shapes: &mut Shapes<'_>) -> bool {
    let (Kind::Guard(tests), [values @ .., _, fast]) =
        (&function.body.kind, &function.body.operands[..])
    else {
        return false;
    };
    let tested =
        values.iter().zip(&tests.facts).map(|(value, facts)| Some((value.as_local()?, *facts)));
    let tests = tested.collect::<Option<Vec<_>>>();
    tests.is_some_and(|tests| guards::passed_on(function, fast, &tests, shapes) == tests)
}

impl Groups {
    pub(crate) fn of(statements: &[Statement]) -> Groups {
        let function =
            |index: usize| statements[index].as_function().filter(|it| !it.global.is_bundled());
        let mut indexes: FxHashMap<&Global, Option<usize>> = FxHashMap::default();
        for (index, function) in (0..statements.len()).filter_map(|it| Some((it, function(it)?))) {
            indexes.entry(&function.global).and_modify(|it| *it = None).or_insert(Some(index));
        }
        // For each statement, its function's tail calls: the index of the callee's statement, and the
        // number of slots.
        let mut calls: Vec<Vec<(usize, usize)>> = vec![Vec::new(); statements.len()];
        for &index in indexes.values().flatten() {
            for_each_call(statements[index].code(), &mut |callee, slots| {
                calls[index].extend(indexes.get(callee).copied().flatten().map(|it| (it, slots)));
            });
        }

        let mut groups = Groups::default();
        // A cycle has to call some function before its definition.
        for first in (0..calls.len()).filter(|&it| calls[it].iter().any(|&(to, _)| to > it)) {
            let mut members = reachable(&calls, first);
            members.retain(|&member| reachable(&calls, member).contains(&first));
            let functions = || members.iter().filter_map(|&member| function(member));
            let slots = members.iter().flat_map(|&member| &calls[member]).map(|&(_, slots)| slots);
            let width = slots.chain(functions().map(width_of)).fold(1, usize::max);
            if functions().all(|it| !it.body.any(&reads_own_name) && !groups.has(&it.global)) {
                groups.0.extend(functions().map(|it| (it.global.clone(), Group { first, width })));
            }
        }
        groups
    }

    pub(crate) fn has(&self, function: &Global) -> bool {
        self.0.contains_key(function)
    }
}

/// The statements that one or more calls lead to from `start`, or none if they are too many.
fn reachable(calls: &[Vec<(usize, usize)>], start: usize) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![start]);
    while let Some(from) = pending.pop() {
        for &(to, _) in &calls[from] {
            if !found.contains(&to) {
                found.push(to);
                pending.push(to);
            }
        }
        if found.len() > MAX_GROUP {
            return Vec::new();
        }
    }
    found
}

fn width_of(function: &Function) -> usize {
    let takes_all = function.body.any(&|node| matches!(node.kind, Kind::Arguments(_)));
    if takes_all { SLOTS } else { function.slots.len() }
}

/// Whether `node` reads `$0`. A function that does cannot become a loop, since its rounds would run under
/// another name, which `$0` would show.
fn reads_own_name(node: &Node) -> bool {
    match &node.kind {
        Kind::Builtin(Builtin::Variable | Builtin::Value) => {
            node.operands[0].as_literal() == Some(b"0")
        }
        Kind::Literal(text) => {
            text.contains(&b'$') && ["$0", "$(0)", "${0}"].iter().any(|it| text.contains_str(it))
        }
        _ => false,
    }
}

/// The operands of `node` whose value may be that of `node`, with nothing left to do.
fn last_operands(node: &Node) -> Range<usize> {
    match node.kind {
        Kind::And | Kind::Or => node.operands.len() - 1..node.operands.len(),
        _ => node.tails(),
    }
}

/// Gives `visit` each function that `node` calls in tail position, and the number of slots.
fn for_each_call(node: &Node, visit: &mut impl FnMut(&Global, usize)) {
    match node.callee() {
        Some(callee) => visit(callee, node.operands.len()),
        None => node.operands[last_operands(node)].iter().for_each(|it| for_each_call(it, visit)),
    }
}

fn mark_calls(node: &mut Node, continues: &impl Fn(&Global) -> bool) {
    match node.callee() {
        Some(callee) if continues(callee) => node.kind = Kind::Continue(callee.clone()),
        Some(_) => {}
        None => {
            let last = last_operands(node);
            node.operands[last].iter_mut().for_each(|it| mark_calls(it, continues));
        }
    }
}
