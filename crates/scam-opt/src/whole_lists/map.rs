//! Loops that change each word, which become `patsubst`, `addprefix` and their like.

use bstr::ByteSlice;
use scam_ir::{Builtin, Gives};

use super::{Mapped, Mapper, Proviso, maps_characters};
use crate::{
    ir::{Kind, Node},
    lower::{decoding_steps, encode},
    shape::{Bytes, leaves_text},
    specialize::{can_precede_stem, is_affix},
};

impl Mapper<'_, '_> {
    /// The values of `body` for the words of `list`.
    pub(super) fn map(&mut self, body: &Node, list: Mapped) -> Option<Mapped> {
        match (&body.kind, &body.operands[..]) {
            (Kind::Local(local), _) if *local == self.word => Some(list),
            (Kind::Builtin(builtin), operands) => self.builtin(*builtin, operands, list),
            (Kind::Concat, parts) => self.concat(parts, list),
            (Kind::Encode, [value]) => self.encode(value, list),
            // A value that has been mapped is never nil.
            (Kind::Or | Kind::Shaped(_), [first, ..]) => self.map(first, list),
            (Kind::Library(routine), [text]) if maps_characters(body) => {
                let inner = self.words(text, list)?;
                // Other white space than the space may be replaced too.
                let keeps_words = inner.is_normal || routine.gives == Some(Gives::Recased);
                let words = if keeps_words { inner.list } else { Node::strip(inner.list) };
                let is_normal = inner.is_normal || !keeps_words;
                Some(Mapped {
                    list: Node::new(body.kind.clone(), [words]),
                    is_normal,
                    has_words: true,
                })
            }
            _ => None,
        }
    }

    /// Like [`Mapper::map`], if each value is one word.
    pub(super) fn words(&mut self, body: &Node, list: Mapped) -> Option<Mapped> {
        self.map(body, list).filter(|mapped| mapped.has_words)
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Node], list: Mapped) -> Option<Mapped> {
        match (builtin, operands) {
            (Builtin::Subst | Builtin::Patsubst, [from, to, text])
                if self.is_fixed(from, Bytes::WORD) && self.is_fixed(to, Bytes::NO_WHITESPACE) =>
            {
                let inner = self.words(text, list)?;
                let (keeps_words, is_normal) = match builtin {
                    Builtin::Subst => (self.is_fixed(to, Bytes::WORD), inner.is_normal),
                    _ => (leaves_text(to), inner.is_normal || has_wildcard(from)),
                };
                if !keeps_words {
                    self.allow_vanishing()?;
                }
                let list = Node::builtin(builtin, [from.clone(), to.clone(), inner.list]);
                Some(Mapped { list, is_normal, has_words: true })
            }
            (Builtin::Dir | Builtin::Basename | Builtin::Notdir | Builtin::Suffix, [path]) => {
                let inner = self.words(path, list)?;
                if builtin != Builtin::Dir {
                    self.allow_vanishing()?;
                }
                Some(Mapped::normal(Node::builtin(builtin, [inner.list])))
            }
            _ => None,
        }
    }

    fn encode(&mut self, value: &Node, list: Mapped) -> Option<Mapped> {
        let shape = Some(self.shapes.of(value)).filter(|it| it.is(Bytes::NO_WHITESPACE))?;
        let inner = match (&value.kind, &value.operands[..]) {
            (&Kind::Builtin(cut @ (Builtin::Basename | Builtin::Notdir)), [path])
                if shape.is(Bytes::PLAIN) =>
            {
                let paths = self.words(path, list)?.list;
                if self.may_vanish() {
                    return Some(Mapped::normal(Node::builtin(cut, [paths])));
                }
                let (kept, pattern) = keeping_a_letter(cut, paths);
                let kept = Node::patsubst("x", pattern.replace('%', "!."), kept);
                return Some(Mapped::normal(Node::patsubst(pattern, "%", kept)));
            }
            // Only a word that is all prefix and suffix has no stem.
            (Kind::Builtin(Builtin::Patsubst), [pattern, stem, text])
                if stem.as_literal() == Some(b"%")
                    && shape.is(Bytes::PLAIN)
                    && let Some([prefix, suffix]) = self.around_stem(pattern) =>
            {
                let bare = Node::concat([prefix.clone(), suffix.clone()]);
                let filled = Node::concat([prefix, Node::literal("!."), suffix]);
                let words = self.words(text, list)?.list;
                let words = Node::builtin(Builtin::Patsubst, [bare, filled, words]);
                let operands = [pattern.clone(), stem.clone(), words];
                return Some(Mapped::normal(Node::builtin(Builtin::Patsubst, operands)));
            }
            _ => self.words(value, list)?,
        };
        Some(Mapped { list: encode(inner.list, shape.with(Bytes::NOT_EMPTY)), ..inner })
    }

    /// What `pattern` has before and after its `%`, if it is sure to have just one, and to be a word without
    /// that.
    fn around_stem(&mut self, pattern: &Node) -> Option<[Node; 2]> {
        let is_joined = pattern.kind == Kind::Concat;
        let parts = if is_joined { &pattern.operands[..] } else { std::slice::from_ref(pattern) };
        let halves = |(at, part): (usize, &Node)| {
            let (before, after) = part.as_literal()?.split_once_str("%")?;
            let prefix = parts[..at].iter().cloned().chain([Node::literal(before)]);
            let suffix = [Node::literal(after)].into_iter().chain(parts[at + 1..].iter().cloned());
            Some([Node::concat(prefix), Node::concat(suffix)])
        };
        let ends = parts.iter().enumerate().find_map(halves)?;
        let is_plain = can_precede_stem(&ends[0], self.shapes.of(&ends[0]))
            && self.is_fixed(&Node::concat(ends.clone()), Bytes::NO_PERCENT | Bytes::WORD);
        is_plain.then_some(ends)
    }

    fn concat(&mut self, parts: &[Node], list: Mapped) -> Option<Mapped> {
        let at = parts.iter().position(|part| !self.is_invariant(part))?;
        let (mut before, mut after) = (&parts[..at], &parts[at + 1..]);
        if !after.iter().all(|part| self.is_invariant(part)) {
            return None;
        }
        // An encoded nil has to stay a word until the affixes are on.
        if let (Kind::Decode, [word]) = (&parts[at].kind, &parts[at].operands[..])
            && self.is_word_or_nil(word)
            && self.has_plain_affixes(before, after)
        {
            let mapped =
                self.map(&Node::concat(before.iter().chain([word]).chain(after).cloned()), list)?;
            return Some(Mapped { list: Node::subst("!.", "", mapped.list), ..mapped });
        }
        let [prefix, suffix] = [before.last(), after.first()].map(|part| {
            part.and_then(Node::as_literal).filter(|it| is_affix(it)).unwrap_or_default()
        });
        // One `patsubst` can add both of the literals beside the word.
        let mut with_literals = |pattern, list| {
            before = &before[..before.len() - usize::from(!prefix.is_empty())];
            after = &after[usize::from(!suffix.is_empty())..];
            Mapped::normal(Node::patsubst(pattern, [prefix, b"%", suffix].concat(), list))
        };
        let mut mapped = match (&parts[at].kind, &parts[at].operands[..]) {
            (&Kind::Builtin(cut @ (Builtin::Basename | Builtin::Notdir)), [path])
                if !(prefix.is_empty() && suffix.is_empty()) =>
            {
                let inner = self.words(path, list)?.list;
                let (cut, pattern) = match self.may_vanish() {
                    true => (Node::builtin(cut, [inner]), "%"),
                    false => keeping_a_letter(cut, inner),
                };
                with_literals(pattern, cut)
            }
            _ if !prefix.is_empty() && !suffix.is_empty() => {
                with_literals("%", self.words(&parts[at], list)?.list)
            }
            _ => self.map(&parts[at], list)?,
        };
        let mut affixes = [(Builtin::Addsuffix, after), (Builtin::Addprefix, before)]
            .map(|(builtin, parts)| (builtin, Node::concat(parts.iter().cloned())));
        // An affix with white space in it has to be added last, since it would split the words.
        if !self.shapes.of(&affixes[0].1).is(Bytes::NO_WHITESPACE) {
            affixes.reverse();
        }
        for (builtin, affix) in affixes.into_iter().filter(|(_, affix)| !affix.is_nil()) {
            let has_words = self.shapes.of(&affix).is(Bytes::NO_WHITESPACE);
            let list = mapped.has_words.then_some(mapped.list)?;
            mapped = Mapped { has_words, ..Mapped::normal(Node::builtin(builtin, [affix, list])) };
        }
        Some(mapped)
    }

    /// Whether decoding `word` changes nothing but an encoded nil.
    fn is_word_or_nil(&mut self, word: &Node) -> bool {
        decoding_steps(self.shapes.of(word)).is_some_and(|steps| steps == [("!.", "")])
    }

    fn has_plain_affixes(&mut self, before: &[Node], after: &[Node]) -> bool {
        let both = Node::concat(before.iter().chain(after).cloned());
        self.shapes.of(&both).is(Bytes::PLAIN | Bytes::NOT_EMPTY)
    }

    /// Notes that a step may leave nothing of a word. Fails if there is another proviso.
    fn allow_vanishing(&mut self) -> Option<()> {
        self.proviso.get_or_insert(Proviso::NoWordVanishes);
        self.may_vanish().then_some(())
    }
}

/// Code for `basename` or `notdir` of `list` that needs no proviso: each word first gets an `x` that they
/// keep. Also gives the pattern whose stem is the word without the `x`.
fn keeping_a_letter(cut: Builtin, list: Node) -> (Node, &'static str) {
    let (add, pattern) = match cut {
        Builtin::Basename => (Builtin::Addprefix, "x%"),
        _ => (Builtin::Addsuffix, "%x"),
    };
    (Node::builtin(cut, [Node::builtin(add, [Node::literal("x"), list])]), pattern)
}

/// Whether `pattern` surely has a `%` that no backslash escapes. Without one, `patsubst` keeps the white
/// space between words as it is.
fn has_wildcard(pattern: &Node) -> bool {
    let has_one = |text: &[u8]| text.windows(2).any(|pair| pair[0] != b'\\' && pair[1] == b'%');
    match &pattern.kind {
        Kind::Literal(text) => text.starts_with(b"%") || has_one(text),
        Kind::Concat => pattern.operands.iter().filter_map(Node::as_literal).any(has_one),
        _ => false,
    }
}
