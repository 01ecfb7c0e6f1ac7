//! Splitting text, and testing and removing its ends.

use scam_ir::{Builtin, Item, word};

use crate::{
    ir::{Kind, Node, PAD},
    shape::{Bytes, Shape},
};

/// Whether `delimiter` can be looked for in encoded text: it cannot match inside a code such as `!0`,
/// start at the end of one, or take in a [`PAD`].
pub(crate) fn is_safe_in_codes(delimiter: &[u8]) -> bool {
    word::is_plain(delimiter)
        && delimiter.first().is_some_and(|first| !b"012345+".contains(first))
        && !delimiter.iter().any(|byte| PAD.as_bytes().contains(byte))
}

/// Whether `text` stands for itself in a pattern, and is no more than a word.
pub(crate) fn is_affix(text: &[u8]) -> bool {
    !text.iter().any(|&byte| matches!(byte, b'%' | b'\\') || word::is_whitespace(byte))
}

/// Whether a prefix or a suffix of this shape can be found in such a `text` without escaping either.
pub(crate) fn is_cheap_affix(affix: &Node, shape: Shape, text: Shape) -> bool {
    as_pattern(affix, text).is_some() || (shape.is(Bytes::NO_BANG) && text.is(Bytes::NO_BANG))
}

/// The [`Kind::Pieces`] for a call of `split`.
pub(super) fn split(call: &mut Node, shapes: &[Shape]) -> Option<Node> {
    let ([delimiter, text], [delimiter_shape, text_shape]) = (&mut call.operands[..], shapes)
    else {
        return None;
    };
    let cut = |delimiter: &mut Node, text| {
        Node::builtin(Builtin::Subst, [delimiter.take(), Node::literal(format!(" {PAD}")), text])
    };
    if delimiter_shape.is(Bytes::WORD) && text_shape.is(Bytes::NO_WHITESPACE) {
        let list = Node::between(PAD, cut(delimiter, text.take()), "");
        return Some(Node::new(Kind::Pieces { is_encoded: false }, [list]));
    }
    delimiter.as_literal().filter(|it| is_safe_in_codes(it))?;
    let list = cut(delimiter, Node::encode(Node::between(PAD, text.take(), "")));
    Some(Node::new(Kind::Pieces { is_encoded: true }, [list]))
}

/// One or two builtins for `starts-with?`, `remove-suffix` and their like.
pub(super) fn affix(call: &mut Node, shapes: &[Shape]) -> Option<Node> {
    let (is_prefix, removes) = match call.item()? {
        Item::StartsWith => (true, false),
        Item::EndsWith => (false, false),
        Item::RemovePrefix => (true, true),
        Item::RemoveSuffix => (false, true),
        _ => return None,
    };
    let ([affix, text], &[affix_shape, text_shape]) = (&mut call.operands[..], shapes) else {
        return None;
    };
    if let Some(affix) = as_pattern(affix, text_shape) {
        let pattern = if is_prefix { [affix, b"%"].concat() } else { [b"%", affix].concat() };
        return Some(match removes {
            true => Node::patsubst(pattern, "%", text.take()),
            false => Node::truth_of(Node::builtin(
                Builtin::Filter,
                [Node::literal(pattern), text.take()],
            )),
        });
    }
    is_cheap_affix(affix, affix_shape, text_shape).then_some(())?;
    // A `!` marks the end at which a match must be.
    let (before, after) = if is_prefix { ("!", "") } else { ("", "!") };
    let [affix, text] = [affix, text].map(|it| Node::between(before, it.take(), after));
    Some(match removes {
        true => {
            let rest =
                Node::subst("!", "", Node::builtin(Builtin::Subst, [affix, Node::nil(), text]));
            Node::shaped(text_shape.bytes.cut().part().into(), rest)
        }
        false => Node::truth_of(Node::builtin(Builtin::Findstring, [affix, text])),
    })
}

/// The text of `affix`, if it can be a part of a pattern that `text` is matched with.
fn as_pattern(affix: &Node, text: Shape) -> Option<&[u8]> {
    affix.as_literal().filter(|it| !it.is_empty() && is_affix(it) && text.is(Bytes::NO_WHITESPACE))
}
