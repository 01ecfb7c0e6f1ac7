//! Lists that are built with a space beside every word, and stripped once at the end. `cons` and `conj`
//! have to look at their list first, since they put no space beside an empty one.
//!
//! ```text
//! (foldl (lambda (seen x) (if (filter x seen) seen (conj seen x))) nil v)
//! →  (strip (foldl (lambda (seen x) (if (filter x seen) seen (.. seen " " [x]))) nil v))
//! ```

use scam_ir::{Builtin, Global};

use crate::ir::{Kind, Node};

/// Has each `conj` to `list` in `code` add a space in any case, if nothing else in `code` could tell. Says
/// whether it has. `list` is a local or a variable whose first value is in normal form, and `for_each_update`
/// visits the code for each of its later values.
pub(crate) fn loosen_accumulator(
    code: &mut Node,
    list: &Node,
    for_each_update: impl Fn(&mut Node, &mut dyn FnMut(&mut Node)),
) -> bool {
    let is_conj = |node: &Node| node.kind == Kind::Conj && node.operands[0] == *list;
    let (mut additions, mut repeats, mut others) = (0, 0, 0);
    for_each_update(code, &mut |value| match value {
        _ if is_conj(value) => additions += 1,
        _ if value == list => repeats += 1,
        _ => others += 1,
    });
    let mut readers = 0;
    code.walk(&mut |node| {
        let uses = node.operands.iter().enumerate().filter(|(_, operand)| *operand == list);
        readers += uses.filter(|(index, _)| !needs_spacing(node, *index)).count();
    });
    if additions == 0 || others > 0 || code.count(|it| it == list) > additions + repeats + readers {
        return false;
    }
    for_each_update(code, &mut |value| {
        if is_conj(value) {
            *value = Node::spaced([list.clone(), Node::encode(value.operands[1].take())]);
        }
    });
    code.rewrite(&mut |node| {
        if let (Kind::VariableIn(_), [slots @ .., _]) = (&node.kind, &mut node.operands[..]) {
            slots.iter_mut().filter(|it| *it == list).for_each(|it| *it = Node::strip(it.take()));
        }
    });
    true
}

/// `body` with a space beside the result of each call of `function`, if its value is always in normal form
/// and it does nothing with those results but add words to them.
pub(crate) fn loosen_recursion(body: &Node, function: &Global) -> Option<Node> {
    let mut loose = body.clone();
    let (mut joined_calls, mut is_normal) = (0, true);
    for_each_result(&mut loose, &mut |result| {
        let calls = |parts: &[Node]| parts.iter().filter(|it| it.calls(function)).count();
        match (&result.kind, &mut result.operands[..]) {
            (Kind::Call(callee), _) if callee == function => joined_calls += 1,
            (Kind::Cons, [element, list]) if list.calls(function) => {
                *result = Node::spaced([Node::encode(element.take()), list.take()]);
                joined_calls += 1;
            }
            (Kind::Conj, [list, element]) if list.calls(function) => {
                *result = Node::spaced([list.take(), Node::encode(element.take())]);
                joined_calls += 1;
            }
            (Kind::Builtin(Builtin::Strip), [lists]) if lists.is_spaced() => {
                joined_calls += calls(&lists.operands);
                *result = lists.take();
            }
            (Kind::Builtin(Builtin::Strip) | Kind::Encode | Kind::Vector | Kind::Pair, _) => {}
            _ => is_normal &= result.is_nil(),
        }
    });
    (is_normal && joined_calls == body.count(|it| it.calls(function))).then_some(loose)
}

/// Visits each node that may give the value of `node`, if that is not nil.
fn for_each_result(node: &mut Node, visit: &mut impl FnMut(&mut Node)) {
    node.for_each_tail_mut(&mut |tail| match (&tail.kind, tail.operands.last_mut()) {
        (Kind::And, Some(last)) => visit(last),
        _ => visit(tail),
    });
}

/// Whether `node` could tell if its operand at `index` had a space in front.
fn needs_spacing(node: &Node, index: usize) -> bool {
    use Builtin::{Filter, FilterOut, Firstword, Lastword, Sort, Strip, Words};
    let is_last = index + 1 == node.operands.len();
    match node.kind {
        Kind::Builtin(Filter | FilterOut | Firstword | Lastword | Sort | Strip | Words) => false,
        Kind::If | Kind::Each { .. } => index > 0,
        // A slot is seldom evaluated, so it can strip the list.
        Kind::VariableIn(_) => is_last,
        _ => true,
    }
}
