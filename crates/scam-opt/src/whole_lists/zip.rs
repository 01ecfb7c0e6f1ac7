//! A loop over the positions of a list that joins its words with those of another. Picking a word by its
//! position copies the list, so the loop takes quadratic time.
//!
//! ```text
//! (foreach (i (indices a)) (.. (word i a) "=" (word i b)))
//! →  (join (addsuffix "=" a) (wordlist 1 (words a) b))
//! ```

use scam_ir::{Builtin, Item};

use super::is_invariant;
use crate::{
    ir::{Kind, Node},
    shape::{Bytes, Shapes},
};

pub(super) fn join(each: &Node, shapes: &mut Shapes<'_>) -> Option<Node> {
    let (&Kind::Each { word: position, visible_as: None }, [indices, body]) =
        (&each.kind, &each.operands[..])
    else {
        return None;
    };
    let ([counted], Some(Item::Indices), Kind::Concat) =
        (&indices.operands[..], indices.item(), &body.kind)
    else {
        return None;
    };
    counted.as_local()?;
    let picked = |part: &Node| match part.as_builtin(Builtin::Word)? {
        [index, list] if index.is_local(position) && list.as_local().is_some() => {
            Some(list.clone())
        }
        _ => None,
    };
    // From the word of the counted list outwards, each position has a word to join more to.
    let start = body.operands.iter().position(|part| picked(part).as_ref() == Some(counted))?;
    let before = body.operands[..start].iter().rev().map(|part| (part, true));
    let after = body.operands[start + 1..].iter().map(|part| (part, false));
    let mut joined = counted.clone();
    for (part, goes_before) in after.chain(before) {
        joined = match picked(part) {
            Some(list) => {
                let count = Node::builtin(Builtin::Words, [counted.clone()]);
                let words = Node::builtin(Builtin::Wordlist, [Node::number(1), count, list]);
                Node::builtin(
                    Builtin::Join,
                    if goes_before { [words, joined] } else { [joined, words] },
                )
            }
            None if is_invariant(part, position) && shapes.of(part).is(Bytes::NO_WHITESPACE) => {
                let add = if goes_before { Builtin::Addprefix } else { Builtin::Addsuffix };
                Node::builtin(add, [part.clone(), joined])
            }
            None => return None,
        };
    }
    Some(joined)
}
