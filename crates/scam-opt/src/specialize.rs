//! Replaces general operations by cheaper ones, where the shapes of their operands allow.
//!
//! ```text
//! (remove-suffix ".c" word)       →  (patsubst "%.c" "%" word)
//! (nth 2 (split ":" word))        →  (Unpad (word 2 (Cut ":" word)))
//! (demote (.. "-I" (promote w)))  →  (.. "-I" w)                  if w has no `!`
//! ```
//!
//! It works in rounds. Each leaves nodes that the simplifier can join with their users, so the next
//! round starts from simple code again.

mod elision;
mod folds;
mod numbers;
mod scans;
mod text;

use scam_ir::{Gives, Item};

pub(crate) use self::text::{AffixCall, Search, can_precede_stem, is_affix, is_safe_in_codes};
use crate::{
    inline::Inliner,
    ir::{Kind, Locals, Node},
    library::Library,
    shape::{self, Bytes, Shape, Shapes},
    simplify, whole_lists,
};

pub(crate) fn run(
    code: &mut Node,
    shapes: &mut Shapes<'_>,
    library: &Library<'_>,
    locals: &mut Locals,
) {
    let mut round = |applies: fn(&Node) -> bool, rule: Rule| {
        if !code.any(&applies) {
            return;
        }
        let mut has_changed = false;
        shapes.rewrite(code, &applies, &mut |shapes, node, operands| {
            let mut cx = Context { shapes, library, locals };
            if let Some(better) = applies(node).then(|| rule(&mut cx, node, operands)).flatten() {
                (*node, has_changed) = (better, true);
            }
        });
        if has_changed {
            simplify::run(code, locals);
        }
    };
    if !library.keeps_calls {
        round(folds::applies, folds::simplify);
        round(|node| node.kind == Kind::IfInert || node.item() == Some(Item::Split), choose_form);
        round(is_library_call, library_call);
    }
    round(|node| matches!(node.kind, Kind::Scan(_) | Kind::IsBlank), scans::simplify);
    round(elision::applies, elision::simplify);
}

/// Gives what is to take the place of a node, whose operands have these shapes.
type Rule = fn(&mut Context<'_, '_, '_>, &mut Node, &[Shape]) -> Option<Node>;

struct Context<'c, 's, 'l> {
    shapes: &'c mut Shapes<'s>,
    library: &'c Library<'l>,
    locals: &'c mut Locals,
}

fn choose_form(cx: &mut Context<'_, '_, '_>, node: &mut Node, operands: &[Shape]) -> Option<Node> {
    let (Kind::IfInert, [call, inlined]) = (&node.kind, &mut node.operands[..]) else {
        return text::split(node, operands);
    };
    let mut is_inert = true;
    cx.shapes.observe(inlined, &|node| node.kind == Kind::DetachedEval, &mut |node, text| {
        is_inert &= node.kind != Kind::DetachedEval || text[0].is(Bytes::INERT);
    });
    Some(if is_inert { inlined.take() } else { call.take() })
}

fn is_library_call(node: &Node) -> bool {
    matches!(&node.kind, Kind::Library(routine) if routine.says_more_than_its_body())
}

fn library_call(cx: &mut Context<'_, '_, '_>, call: &mut Node, operands: &[Shape]) -> Option<Node> {
    let (Kind::Library(routine), true) = (&call.kind, is_library_call(call)) else { return None };
    // Building a vector costs far more than the call.
    let builds_vector =
        matches!(routine.gives, Some(Gives::Numbers | Gives::Vector | Gives::WordsOfAll));
    let better = text::affix(call, operands)
        .or_else(|| text::trim(call, operands))
        .or_else(|| numbers::simplify(cx, call, operands));
    if better.is_some() {
        return better;
    }
    // `whole_lists` has yet to see a change of case.
    if builds_vector || whole_lists::maps_characters(call) {
        return None;
    }
    let shape = shape::of_node(call, operands);
    let mut body =
        Inliner { library: cx.library, locals: cx.locals }.expand(call, cx.shapes.is_in_loop())?;
    cx.shapes.rewrite(&mut body, &is_library_call, &mut |shapes, inner, operands| {
        let mut cx = Context { shapes, library: cx.library, locals: cx.locals };
        if let Some(better) = library_call(&mut cx, inner, operands) {
            *inner = better;
        }
    });
    Some(if cx.shapes.of(&body).implies(shape) { body } else { Node::shaped(shape, body) })
}
