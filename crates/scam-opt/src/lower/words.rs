//! Uses Make's cheaper ways with single words. `foreach` binds a word in half the time of a call, and
//! without taxing the calls beneath it. Looking for a `!` costs less than a call that decodes. And the
//! values of a loop are encoded faster all at once.

use scam_ir::{Builtin, runtime};

use crate::{
    ir::{Kind, Node},
    shape::{Bytes, Shape},
};

/// Whether this file may have anything to do at `node`.
pub(super) fn may_gain(node: &Node) -> bool {
    matches!(
        node.kind,
        Kind::Let { .. } | Kind::Encode | Kind::Decode | Kind::Lambda(_) | Kind::VariableIn(_)
    )
}

/// Makes sure that a tag which is kept in a local is a word. The padding matches no clause, since no tag
/// is a lone `!`.
pub(super) fn pad_bound_tags(code: &mut Node) {
    code.rewrite(&mut |node| {
        if let (Kind::Let { .. }, [tag, _]) = (&node.kind, &mut node.operands[..])
            && tag.kind == Kind::Tag
        {
            *tag = Node::firstword(Node::between("", tag.operands[0].take(), " !"));
        }
    });
}

/// The `foreach` for a `let` whose value is one word.
pub(super) fn bind_by_loop(binding: &mut Node, shapes: &[Shape]) -> Option<Node> {
    let Kind::Let { local, .. } = binding.kind else { return None };
    shapes[0].is(Bytes::WORD).then(|| Node::new(Kind::BindWord(local), binding.take_operands()))
}

/// Replaces the calls that encode and decode, where longer code is faster.
pub(super) fn quicken_coding(node: &mut Node, is_hot: bool) {
    match (&node.kind, &mut node.operands[..]) {
        // Testing for a `!` in line triples the text, so it is only for code that is hot.
        (Kind::Decode, [word]) if is_hot && is_cheap(word) => {
            let decoded = Node::new(Kind::Call(runtime::global(runtime::DECODE)), [word.clone()]);
            *node = Node::branch(Node::findstring("!", word.clone()), decoded, word.take());
            return;
        }
        (Kind::Encode, [text]) if spells_space(text) => {
            node.kind = Kind::Call(runtime::global(runtime::ENCODE_SPACED));
        }
        (Kind::Aside, _) => return,
        _ => {}
    }
    // One call that encodes the whole list costs about as much as a call that encodes one value.
    if let (Kind::Each { .. }, [_, body]) = (&node.kind, &mut node.operands[..])
        && body.kind == Kind::Encode
    {
        *body = Node::between("", Node::subst("!", "!1", body.operands[0].take()), "!|");
        *node = Node::new(Kind::Call(runtime::global(runtime::DEMOTE_EACH)), [node.take()]);
    }
    for index in 0..node.operands.len() {
        let is_hot = is_hot || node.repeats(index);
        quicken_coding(&mut node.operands[index], is_hot);
    }
}

fn spells_space(text: &Node) -> bool {
    text.kind == Kind::Concat && text.operands.iter().any(|part| part.spells(b' '))
}

/// Whether `value` costs less to evaluate twice than to pass to a function.
fn is_cheap(value: &Node) -> bool {
    match value.kind {
        Kind::Builtin(Builtin::Firstword | Builtin::Lastword | Builtin::Word) => {
            value.is_pure_itself()
                && value.operands.last().is_some_and(|it| it.as_local().is_some())
        }
        _ => matches!(value.kind, Kind::Local(_) | Kind::Variable(_)) && value.can_drop(),
    }
}
