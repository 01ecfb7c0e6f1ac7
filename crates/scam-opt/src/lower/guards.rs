//! The builtins that test for the facts of a guard.

use scam_ir::{Builtin, Global};

use crate::{
    ir::{Kind, Node, Tests},
    shape::Bytes,
};

/// A guard whose versions have come out the same is dropped, unless it `must_stay`.
pub(super) fn lower(guard: &mut Node, must_stay: bool) -> Node {
    let (Kind::Guard(tests), [values @ .., general, fast]) = (&guard.kind, &mut guard.operands[..])
    else {
        return guard.take();
    };
    if !must_stay && general.is_copy_of(fast) {
        return fast.take();
    }
    let general = Node::new(Kind::Aside, [general.take()]);
    // All the tests are made for the fast version anyway, so joining them spares an `or`.
    Node::branch(Node::concat(failures(tests, values)), general, fast.take())
}

/// Tests of which one is true if the guard does not hold.
fn failures(tests: &Tests, values: &[Node]) -> Vec<Node> {
    let tested = |wanted: &dyn Fn(Bytes) -> bool| -> Vec<Node> {
        let pairs = values.iter().zip(&tests.facts).filter(|(_, facts)| wanted(**facts));
        pairs.map(|(value, _)| value.clone()).collect()
    };
    let search = |needle, values: Vec<Node>| {
        (!values.is_empty()).then(|| Node::findstring(needle, Node::concat(values)))
    };

    // Plain values are searched for a `!` along with white space, and the others by themselves.
    let is_all_plain =
        tested(&|it| it.is(Bytes::NO_RARE_SPACE) && !it.is(Bytes::NO_BANG)).is_empty();
    let mut words = tested(&|it| it.is(Bytes::NO_WHITESPACE));
    let spaced = tested(&|it| it.is(Bytes::NO_RARE_SPACE) && !it.is(Bytes::NO_SPACE));
    words.extend((!spaced.is_empty()).then(|| Node::subst(" ", "", Node::concat(spaced))));
    let finds_bangs = is_all_plain && !words.is_empty();
    let mut lists =
        tested(&|it| it.is(Bytes::NO_BANG) && !(finds_bangs && it.is(Bytes::NO_RARE_SPACE)));
    let dictionaries = tested(&|it| it.is(Bytes::PLAIN_PAIRS) && !it.is(Bytes::NO_BANG));
    lists.extend(dictionaries.into_iter().map(|it| Node::subst("!=", "", it)));
    let mut bangs = search("!", lists);
    words.extend(bangs.take_if(|_| finds_bangs));
    let blank_if_nil = |value| Node::branch(value, Node::nil(), Node::literal(" "));
    words.extend(tested(&|it| it.is(Bytes::NOT_EMPTY)).into_iter().map(blank_if_nil));

    let spaces = (!words.is_empty()).then(|| {
        let mut text = Node::between(".", Node::concat(words), ".");
        if finds_bangs {
            text = Node::subst("!", " ", text);
        }
        // Only `strip` knows all six kinds of white space on every Make.
        Node::word(2, Node::strip(text))
    });
    let percents = search("%", tested(&|it| it.is(Bytes::NO_PERCENT)));
    let backslashes = search("\\", tested(&|it| it.is(Bytes::NO_BACKSLASH)));
    let references = search("$", tested(&|it| it.is(Bytes::NO_DOLLAR)));
    let of_values = [bangs, spaces, percents, backslashes, references].into_iter().flatten();
    of_values.chain(tests.unreplaced.iter().map(is_replaced)).collect()
}

fn is_replaced(export: &Global) -> Node {
    let text = Node::between("<", Node::leaf(Kind::Function(export.clone())), ">");
    Node::builtin(Builtin::Subst, [Node::variable(&export.original_text()), Node::nil(), text])
}
