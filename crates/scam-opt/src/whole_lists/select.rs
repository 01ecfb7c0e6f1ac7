//! Loops that leave some words out, which become `filter` or `filter-out`.

use scam_ir::{Builtin, Local};

use super::{Mapped, Mapper, Proviso, as_loop, is_invariant};
use crate::{
    ir::{Kind, Node},
    shape::Bytes,
    specialize::is_affix,
};

impl Mapper<'_, '_> {
    /// The values of an `if` with these operands that are not nil, if one branch always is.
    pub(super) fn select(&mut self, operands: &[Node], list: Mapped) -> Option<Mapped> {
        let (builtin, test, value) = selection(operands)?;
        // The patterns are now evaluated before the list, which is safe as they are pure.
        let keep =
            |patterns, list: Mapped| Mapped::normal(Node::builtin(builtin, [patterns, list.list]));
        let mapped = if let Some(patterns) = self.patterns(test, &Node::local(self.word)) {
            self.map(value, keep(patterns, list))?
        } else if let Some(patterns) = self.patterns(test, value) {
            keep(patterns, self.words(value, list)?)
        } else {
            let members = self.members(test, &list.list)?;
            self.map(value, keep(members, list))?
        };
        // Counting cannot tell a word that has vanished from one that was left out.
        (!self.may_vanish()).then_some(mapped)
    }

    /// The words of `list` that `builtin` keeps, if `test` compares each, or a key that is made from it,
    /// with what is the same for all.
    pub(super) fn kept(&mut self, builtin: Builtin, test: &Node, list: Local) -> Option<Node> {
        if let Some(patterns) = self.patterns(test, &Node::local(self.word)) {
            return Some(Node::builtin(builtin, [patterns, Node::local(list)]));
        }
        let (key, wanted, doubtful) = match (&test.kind, &test.operands[..]) {
            (Kind::Builtin(Builtin::Filter), [key, members]) if self.is_invariant(members) => {
                // The key is the pattern.
                let doubtful = vec![members.clone(), Node::local(list)];
                (key, Node::patsubst("%", "!%!%", members.clone()), doubtful)
            }
            (Kind::Builtin(Builtin::Filter), [names, key]) if self.is_invariant(names) => {
                (key, Node::patsubst("%", "!%!%", names.clone()), vec![names.clone()])
            }
            (Kind::Equal, [key, name] | [name, key])
                if self.is_fixed(name, Bytes::NO_WHITESPACE) =>
            {
                (key, Node::between("!", name.clone(), "!%"), vec![name.clone()])
            }
            _ => return None,
        };

        if test.any(&|it| it.spells(b'%')) || !self.shapes.local(list).is(Bytes::NO_BANG) {
            return None;
        }
        let without_percents = [(self.word, Bytes::NO_PERCENT)];
        let key_shape = self.shapes.assuming(&without_percents, |shapes| shapes.of(key));
        let keys = self.marked(key, list).filter(|_| key_shape.is(Bytes::NO_PERCENT))?;
        self.rule_out_percents(doubtful);
        // Each word becomes `!KEY!WORD` for a while.
        let tagged = Node::builtin(Builtin::Join, [Node::addsuffix("!", keys), Node::local(list)]);
        let found = Node::builtin(builtin, [wanted, tagged]);
        Some(Node::patsubst("%!", "", Node::subst("!", "! ", found)))
    }

    /// Patterns that match just the values of `subject` for which `test` is true.
    fn patterns(&self, test: &Node, subject: &Node) -> Option<Node> {
        match (&test.kind, &test.operands[..]) {
            (Kind::Builtin(Builtin::Filter), [patterns, text])
                if text == subject && self.is_invariant(patterns) =>
            {
                Some(patterns.clone())
            }
            (Kind::Equal, [text, name] | [name, text])
                if text == subject && name.as_literal().is_some_and(is_affix) =>
            {
                Some(name.clone())
            }
            (Kind::And, tests) => {
                let (mut fixed, varying): (Vec<_>, Vec<_>) =
                    tests.iter().cloned().partition(|test| self.is_invariant(test));
                let [test] = &varying[..] else { return None };
                fixed.push(self.patterns(test, subject)?);
                Some(Node::new(Kind::And, fixed))
            }
            (Kind::Or, tests) => {
                let patterns = tests.iter().map(|test| self.patterns(test, subject));
                Some(Node::spaced(patterns.collect::<Option<Vec<_>>>()?))
            }
            _ => None,
        }
    }

    /// The MEMBERS of a test `(filter WORD MEMBERS)`. They can be the patterns in their turn, if neither
    /// they nor `list` hold a `%`.
    fn members(&mut self, test: &Node, list: &Node) -> Option<Node> {
        let [word, members] = test.as_builtin(Builtin::Filter)? else { return None };
        if !word.is_local(self.word) || list.as_local().is_none() || !self.is_invariant(members) {
            return None;
        }
        self.rule_out_percents(vec![list.clone(), members.clone()]);
        Some(members.clone())
    }

    /// Makes it a proviso that `texts` hold no `%`, unless their shapes say so.
    fn rule_out_percents(&mut self, mut texts: Vec<Node>) {
        texts.retain(|text| !self.shapes.of(text).is(Bytes::NO_PERCENT));
        if !texts.is_empty() {
            self.proviso = Some(Proviso::NoPercentIn(texts));
        }
    }
}

/// For an `if` with these operands of which one branch is nil: the builtin that keeps the words which take
/// the other branch, the test, and that branch.
pub(super) fn selection(operands: &[Node]) -> Option<(Builtin, &Node, &Node)> {
    match operands {
        [test, value, nil] if nil.is_nil() => Some((Builtin::Filter, test, value)),
        [test, nil, value] if nil.is_nil() => Some((Builtin::FilterOut, test, value)),
        _ => None,
    }
}

/// Moves work out of `node`, which strips or picks from a loop that has to stay.
pub(super) fn lighten(node: &mut Node) {
    let Some((each, _)) = as_loop(node) else { return };
    let (&Kind::Each { word, .. }, [_, body]) = (&each.kind, &mut each.operands[..]) else {
        return;
    };
    match (&body.kind, &mut body.operands[..]) {
        (Kind::Builtin(Builtin::Strip), [inner]) => *body = inner.take(),
        (&Kind::Builtin(builtin @ (Builtin::Filter | Builtin::FilterOut)), [patterns, inner])
            if is_invariant(patterns, word) =>
        {
            let patterns = patterns.take();
            *body = inner.take();
            *each = Node::builtin(builtin, [patterns, each.take()]);
            if node.kind == Kind::Builtin(Builtin::Strip) {
                *node = node.operands[0].take();
            }
        }
        _ => {}
    }
}
