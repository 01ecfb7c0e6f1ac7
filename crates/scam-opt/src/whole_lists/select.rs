//! Loops that leave some words out, which become `filter` or `filter-out`.

use scam_ir::Builtin;

use super::{Mapped, Mapper, Proviso, as_loop, is_invariant};
use crate::{
    ir::{Kind, Node},
    shape::Bytes,
    specialize::is_affix,
};

impl Mapper<'_, '_> {
    /// The values of an `if` with these operands that are not nil, if one branch always is.
    pub(super) fn select(&mut self, operands: &[Node], list: Mapped) -> Option<Mapped> {
        let (builtin, test, value) = match operands {
            [test, value, nil] if nil.is_nil() => (Builtin::Filter, test, value),
            [test, nil, value] if nil.is_nil() => (Builtin::FilterOut, test, value),
            _ => return None,
        };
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
        let mut doubtful = vec![list.clone(), members.clone()];
        doubtful.retain(|text| !self.shapes.of(text).is(Bytes::NO_PERCENT));
        if !doubtful.is_empty() {
            self.proviso = Some(Proviso::NoPercentIn(doubtful));
        }
        Some(members.clone())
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
