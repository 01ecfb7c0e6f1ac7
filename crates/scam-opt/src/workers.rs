//! Splits a function that recurses into a *wrapper*, which does once what need not be done at each level,
//! and a *worker*, which does the rest.
//!
//! ```text
//! (define (up path) (if (findstring "/" path) (cons path (up (parent path)))))
//! →
//! (define (up path) (Guard path is plain: AS-WRITTEN, (strip (up'levels path))))
//! (define (up'levels path) (if (findstring "/" path) (.. path " " (up'levels (parent path)))))
//! ```
//!
//! This counts on the function keeping its definition.

use scam_ir::{Builtin, Local};

use crate::{
    guards,
    inline::program::may_miss_backtrace,
    ir::{Function, Kind, Locals, Node},
    shape::{Bytes, Shapes},
    spacing, tail_calls,
};

pub(crate) struct Split {
    pub(crate) wrapper: Function,
    /// It has the same slots as the wrapper.
    pub(crate) worker: Function,
    /// What holds of those in the worker.
    pub(crate) tests: Vec<(Local, Bytes)>,
}

/// Splits `function` if that pays. `original` is its body with no calls inlined.
pub(crate) fn split(
    function: &Function,
    original: &Node,
    shapes: &mut Shapes<'_>,
    locals: &mut Locals,
) -> Option<Split> {
    let Function { global, slots, body } = function;
    // The worker's name must not show in a backtrace, or as `$0`.
    let shows_name = |node: &Node| {
        node.kind == Kind::Builtin(Builtin::Error)
            || (may_miss_backtrace(node) && !node.calls(global))
    };
    if !tail_calls::recurses_in_depth(function) || body.observes_frame() || body.any(&shows_name) {
        return None;
    }
    let tests = guards::for_recursion(function, shapes, locals);
    let loose = spacing::loosen_recursion(body, global);
    if tests.is_empty() && loose.is_none() {
        return None;
    }

    let name = global.companion("levels");
    let mut start = Node::call_on(name.clone(), slots);
    if loose.is_some() {
        start = Node::strip(start);
    }
    if !tests.is_empty() {
        let tested = tests.iter().map(|&(local, facts)| (Node::local(local), facts));
        start = Node::guard(tested.collect(), original.copy(locals), start);
    }
    let mut levels = loose.unwrap_or_else(|| body.clone());
    levels.rewrite(&mut |node| {
        if node.calls(global) {
            node.kind = Kind::Call(name.clone());
        }
    });
    Some(Split {
        wrapper: Function { global: global.clone(), slots: slots.clone(), body: start },
        worker: Function { global: name, slots: slots.clone(), body: levels },
        tests,
    })
}
