//! The builtins for the pieces of a text. Each piece starts with a [`PAD`], so that an empty one is still a
//! word.

use scam_ir::{Builtin, word};

use crate::{
    ir::{Kind, Node, PAD},
    shape::{Bytes, Shape},
};

/// Builtins in the place of `node`, if it is one of the kinds that this file covers.
pub(super) fn lower(node: &mut Node, shapes: &[Shape]) -> Option<Node> {
    Some(match (&node.kind, &mut node.operands[..]) {
        (Kind::Cut, [delimiter, text]) => {
            Node::between(PAD, replace(delimiter.take(), format!(" {PAD}"), text.take()), "")
        }
        (Kind::Unpad, [list]) => unpad(list.take()),
        (Kind::JoinPieces, [glue, list]) => Node::with_spaces_as(glue.take(), unpad(list.take())),
        (&Kind::Pieces { is_encoded }, [list]) => {
            let mut list = list.take();
            if !is_encoded && !shapes[0].is(Bytes::NO_BANG) {
                list = Node::subst("!", "!1", list);
            }
            unpad(Node::patsubst(PAD, format!("{PAD}!."), list))
        }
        _ => return None,
    })
}

/// Lets a literal beside a first piece serve as its pad, which then need not be removed.
///
/// ```text
/// (.. "-D" (Unpad (firstword (Cut "=" w))))  →  (firstword (.. "-D" (subst "=" " " w)))
/// ```
pub(super) fn pad_with_literals(code: &mut Node) {
    code.rewrite(&mut |node| {
        if node.kind != Kind::Concat {
            return;
        }
        for index in 1..node.operands.len() {
            let [before, after] = &mut node.operands[index - 1..=index] else { continue };
            if let Some(prefix) = as_word(before)
                && let Some([delimiter, text]) = first_piece(after)
            {
                let words = replace(delimiter.take(), " ", text.take());
                *after = Node::firstword(Node::concat([Node::literal(prefix), words]));
                *before = Node::nil();
            } else if let Some(suffix) = as_word(after)
                && let Some([delimiter, text]) = first_piece(before)
            {
                let words = replace(delimiter.take(), [suffix, b" "].concat(), text.take());
                *before = Node::firstword(Node::concat([words, after.take()]));
            }
        }
    });
}

fn as_word(node: &Node) -> Option<&[u8]> {
    node.as_literal().filter(|it| !it.is_empty() && !it.iter().copied().any(word::is_whitespace))
}

/// The operands of the [`Kind::Cut`] whose first piece `node` is.
fn first_piece(node: &mut Node) -> Option<&mut [Node]> {
    let (Kind::Unpad, [word]) = (&node.kind, &mut node.operands[..]) else { return None };
    word.as_builtin(Builtin::Firstword).filter(|list| list[0].kind == Kind::Cut)?;
    Some(&mut word.operands[0].operands)
}

fn replace(delimiter: Node, replacement: impl AsRef<[u8]>, text: Node) -> Node {
    Node::builtin(Builtin::Subst, [delimiter, Node::literal(replacement), text])
}

fn unpad(list: Node) -> Node {
    Node::patsubst(format!("{PAD}%"), "%", list)
}
