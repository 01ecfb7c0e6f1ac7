//! Splitting and trimming text, and testing and removing its ends.

use scam_ir::{Builtin, Item, LAST_INDEX, word};

use crate::{
    ir::{Kind, Node, PAD},
    shape::{Bytes, Shape},
};

/// Whether `delimiter` can be looked for in encoded text: it cannot start inside a code such as `!0`, or with
/// the [`PAD`].
pub(crate) fn is_safe_in_codes(delimiter: &[u8]) -> bool {
    delimiter.first().is_some_and(|first| !b"012345+".contains(first))
        && !delimiter.starts_with(PAD.as_bytes())
}

/// Whether `text` stands for itself in a pattern, and is no more than a word.
pub(crate) fn is_affix(text: &[u8]) -> bool {
    Bytes::of_text(text).is(Bytes::NO_WILDCARD | Bytes::NO_WHITESPACE)
}

/// Whether `prefix`, which has this shape, is sure not to end in a backslash, which would escape a `%`.
pub(crate) fn can_precede_stem(prefix: &Node, shape: Shape) -> bool {
    let end = prefix.operands.last().filter(|_| prefix.kind == Kind::Concat).unwrap_or(prefix);
    end.as_literal().map_or(shape.is(Bytes::NO_BACKSLASH), |text| !text.ends_with(b"\\"))
}

/// A call of `starts-with?`, `remove-suffix` or their like.
#[derive(Clone, Copy)]
pub(crate) struct AffixCall {
    is_prefix: bool,
    pub(crate) removes: bool,
}

/// How an [`AffixCall`] can find its affix without escaping anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Search {
    /// By a pattern with a `%`, which can take a whole list too.
    Pattern,
    /// By a `!` that marks the end at which a match must be.
    Mark,
}

impl AffixCall {
    pub(crate) fn of(item: Item) -> Option<AffixCall> {
        let (is_prefix, removes) = match item {
            Item::StartsWith => (true, false),
            Item::EndsWith => (false, false),
            Item::RemovePrefix => (true, true),
            Item::RemoveSuffix => (false, true),
            _ => return None,
        };
        Some(AffixCall { is_prefix, removes })
    }

    /// The best search for the affix that `node` gives, if that and the text have these shapes.
    pub(crate) fn search(self, node: &Node, affix: Shape, text: Shape) -> Option<Search> {
        // `filter` cannot tell that nil has matched.
        let shows_match = self.removes || affix.is(Bytes::NOT_EMPTY) || text.is(Bytes::NOT_EMPTY);
        if affix.is(Bytes::NO_PERCENT | Bytes::NO_WHITESPACE)
            && (!self.is_prefix || can_precede_stem(node, affix))
            && text.is(Bytes::NO_WHITESPACE)
            && shows_match
        {
            return Some(Search::Pattern);
        }
        (affix.is(Bytes::NO_BANG) && text.is(Bytes::NO_BANG)).then_some(Search::Mark)
    }

    /// `text` with `end` on the side where the affix is not.
    fn open_ended(self, text: Node, end: &str) -> Node {
        if self.is_prefix { Node::between("", text, end) } else { Node::between(end, text, "") }
    }

    /// `text` with a mark on the side of the affix.
    fn marked(self, text: Node) -> Node {
        if self.is_prefix { Node::between("!", text, "") } else { Node::between("", text, "!") }
    }
}

/// The [`Kind::Pieces`] for a call of `split`.
pub(super) fn split(call: &mut Node, shapes: &[Shape]) -> Option<Node> {
    let ([delimiter, text], [delimiter_shape, text_shape]) = (&mut call.operands[..], shapes)
    else {
        return None;
    };
    if delimiter_shape.is(Bytes::WORD) && text_shape.is(Bytes::NO_WHITESPACE) {
        let list = Node::new(Kind::Cut, [delimiter.take(), text.take()]);
        return Some(Node::new(Kind::Pieces { is_encoded: false }, [list]));
    }
    let code = word::demote(delimiter.as_literal().filter(|it| is_safe_in_codes(it))?);
    let encoded = Node::encode(Node::between(PAD, text.take(), ""));
    let operands = [Node::literal(code), Node::literal(format!(" {PAD}")), encoded];
    Some(Node::new(Kind::Pieces { is_encoded: true }, [Node::builtin(Builtin::Subst, operands)]))
}

/// A builtin or none for `trim`.
pub(super) fn trim(call: &mut Node, shapes: &[Shape]) -> Option<Node> {
    let (Item::Trim, [text], [shape]) = (call.item()?, &mut call.operands[..], shapes) else {
        return None;
    };
    if shape.is(Bytes::NO_WHITESPACE) {
        return Some(text.take());
    }
    // `wordlist` keeps the spaces between its words.
    let all_words = || [Node::number(1), Node::number(LAST_INDEX), text.take()];
    shape.is(Bytes::NO_RARE_SPACE).then(all_words).map(|it| Node::builtin(Builtin::Wordlist, it))
}

/// One or two builtins for an [`AffixCall`].
pub(super) fn affix(node: &mut Node, shapes: &[Shape]) -> Option<Node> {
    let call = AffixCall::of(node.item()?)?;
    let ([affix, text], &[affix_shape, text_shape]) = (&mut node.operands[..], shapes) else {
        return None;
    };
    let search = call.search(affix, affix_shape, text_shape)?;
    let (affix, text) = (affix.take(), text.take());
    Some(match (search, call.removes) {
        (Search::Pattern, true) => Node::builtin(
            Builtin::Patsubst,
            [call.open_ended(affix, "%"), Node::literal("%"), text],
        ),
        (Search::Pattern, false) => {
            Node::truth_of(Node::builtin(Builtin::Filter, [call.open_ended(affix, "%"), text]))
        }
        (Search::Mark, true) => {
            let operands = [call.marked(affix), Node::nil(), call.marked(text)];
            let rest = Node::subst("!", "", Node::builtin(Builtin::Subst, operands));
            Node::shaped(text_shape.bytes.cut().part().into(), rest)
        }
        (Search::Mark, false) => {
            let operands = [call.marked(affix), call.marked(text)];
            Node::truth_of(Node::builtin(Builtin::Findstring, operands))
        }
    })
}
