//! What is known about the bytes of a value, as far as it decides how the value must be encoded.

use std::ops::{BitAnd, BitOr};

use serde::{Deserialize, Serialize};

/// A set of facts about a value's bytes. `a & b` holds for a value of which either `a` or `b`
/// does, and `a | b` has the facts of both.
///
/// A *code* is a `!` with what follows it. Each level of encoding puts a `1` after the `!`, so the
/// facts about codes hold at any depth: `!110` counts as a code for a space.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Bytes(u16);

impl Bytes {
    pub(crate) const UNKNOWN: Bytes = Bytes(0);
    pub(crate) const NO_SPACE: Bytes = Bytes(1);
    /// The value has no tab, newline, CR, VT or FF.
    pub(crate) const NO_RARE_SPACE: Bytes = Bytes(1 << 1);
    pub(crate) const NOT_EMPTY: Bytes = Bytes(1 << 2);
    pub(crate) const NO_PERCENT: Bytes = Bytes(1 << 3);
    /// The value's only codes are those for a space and for nil, and the codes of records and
    /// dictionaries. The next five facts are known only together with this one.
    pub(crate) const TAME: Bytes = Bytes(1 << 4);
    pub(crate) const NO_SPACE_CODE: Bytes = Bytes(1 << 5);
    pub(crate) const NO_NIL_CODE: Bytes = Bytes(1 << 6);
    /// The value has no `!1`, and so has no code that has been encoded again.
    pub(crate) const NOT_NESTED: Bytes = Bytes(1 << 7);
    /// The value has no `!=`, which parts a key from its value.
    pub(crate) const NO_PAIR_CODE: Bytes = Bytes(1 << 8);
    /// The value has no `!:`, which starts a tag, and no `!8`, which is a `%` in a key.
    pub(crate) const NO_OTHER_CODE: Bytes = Bytes(1 << 9);
    /// This fact and the next three are about the characters that a closure must escape in the
    /// values that it captures.
    pub(crate) const NO_DOLLAR: Bytes = Bytes(1 << 10);
    pub(crate) const NO_OPEN: Bytes = Bytes(1 << 11);
    pub(crate) const NO_CLOSE: Bytes = Bytes(1 << 12);
    pub(crate) const NO_COMMA: Bytes = Bytes(1 << 13);
    /// As Make text, the value refers to no variables but automatic ones, such as `$@`.
    pub(crate) const INERT: Bytes = Bytes(1 << 14);
    pub(crate) const NO_BACKSLASH: Bytes = Bytes(1 << 15);

    pub(crate) const NO_BANG: Bytes = Bytes(0b11_1111 << 4);
    /// The value's only code is `!=`, as in a dictionary whose keys and values need no encoding.
    pub(crate) const PLAIN_PAIRS: Bytes = Bytes::NO_BANG.without(Bytes::NO_PAIR_CODE);
    pub(crate) const NO_REFERENCE: Bytes = Bytes::NO_DOLLAR.with(Bytes::INERT);
    const NO_SYNTAX: Bytes = Bytes(0b1_1111 << 10);
    /// The value stands for itself anywhere in a pattern.
    pub(crate) const NO_WILDCARD: Bytes = Bytes::NO_PERCENT.with(Bytes::NO_BACKSLASH);
    pub(crate) const NO_WHITESPACE: Bytes = Bytes::NO_SPACE.with(Bytes::NO_RARE_SPACE);
    pub(crate) const WORD: Bytes = Bytes::NO_WHITESPACE.with(Bytes::NOT_EMPTY);
    /// Encoding leaves the value as it is, unless the value is nil.
    pub(crate) const PLAIN: Bytes = Bytes::NO_WHITESPACE.with(Bytes::NO_BANG);
    pub(crate) const NIL: Bytes = Bytes::PLAIN.with(Bytes::NO_WILDCARD).with(Bytes::NO_SYNTAX);
    /// All the facts. They hold of a number, and of an expression that never gives a value.
    pub(crate) const ALL: Bytes = Bytes::NIL.with(Bytes::NOT_EMPTY);

    #[inline]
    pub(crate) fn of_text(text: &[u8]) -> Bytes {
        let mut lost = if text.is_empty() { Bytes::NOT_EMPTY } else { Bytes::UNKNOWN };
        for (index, &byte) in text.iter().enumerate() {
            lost = lost.with(match byte {
                b'!' => facts_lost_to_code(&text[index + 1..]),
                _ => LOST_TO_BYTE[usize::from(byte)],
            });
        }
        if lost.is(Bytes::NO_DOLLAR) && !is_inert(text) {
            lost = lost.with(Bytes::INERT);
        }
        Bytes::ALL.without(lost)
    }

    pub(crate) fn is(self, facts: Bytes) -> bool {
        self & facts == facts
    }

    /// Whether any of `facts` is among these.
    pub(crate) fn has_any(self, facts: Bytes) -> bool {
        self & facts != Bytes::UNKNOWN
    }

    pub(crate) const fn with(self, facts: Bytes) -> Bytes {
        Bytes(self.0 | facts.0)
    }

    pub(crate) const fn without(self, facts: Bytes) -> Bytes {
        Bytes(self.0 & !facts.0)
    }

    /// The facts of this value with an `other` joined to it.
    pub(crate) fn joined(self, other: Bytes) -> Bytes {
        self & other | (self | other) & Bytes::NOT_EMPTY
    }

    /// The facts of something that may be the value, some of its words, or nil.
    pub(crate) fn part(self) -> Bytes {
        self.without(Bytes::NOT_EMPTY)
    }

    /// The facts of some of the value's words, with one space between them.
    pub(crate) fn words(self) -> Bytes {
        match self.is(Bytes::NO_WHITESPACE) {
            true => self.part(),
            false => self.part().without(Bytes::NO_SPACE) | Bytes::NO_RARE_SPACE,
        }
    }

    /// The facts after a change that may cut through a code or a reference.
    pub(crate) fn cut(self) -> Bytes {
        self.cut_between_codes().without(self.lost_unless(Bytes::NO_BANG, Bytes::NO_BANG))
    }

    /// The facts after a change that may cut through a reference.
    pub(crate) fn cut_between_codes(self) -> Bytes {
        self.without(self.lost_unless(Bytes::NO_DOLLAR, Bytes::INERT))
    }

    /// The facts of the key or the value of a pair in this dictionary, still encoded.
    pub(crate) fn half_of_pair(self) -> Bytes {
        let half = self.part() | Bytes::NO_WHITESPACE;
        if self.is(Bytes::TAME | Bytes::NOT_NESTED) { half | Bytes::NO_PAIR_CODE } else { half }
    }

    pub(crate) fn encoded(self) -> Bytes {
        let lost = self.lost_unless(Bytes::NO_RARE_SPACE, Bytes::NO_BANG)
            | self.lost_unless(Bytes::NO_SPACE, Bytes::NO_SPACE_CODE)
            | self.lost_unless(Bytes::NOT_EMPTY, Bytes::NO_NIL_CODE)
            | self.lost_unless(Bytes::NO_BANG, Bytes::NOT_NESTED);
        self.without(lost) | Bytes::WORD
    }

    pub(crate) fn decoded(self) -> Bytes {
        if !self.is(Bytes::TAME) {
            return self & Bytes::NO_WILDCARD;
        }
        let lost = self.lost_unless(Bytes::NO_SPACE_CODE, Bytes::NO_SPACE)
            | self.lost_unless(Bytes::NO_NIL_CODE, Bytes::NOT_EMPTY);
        match self.is(Bytes::NOT_NESTED) {
            true => self.without(lost) | Bytes::NO_SPACE_CODE | Bytes::NO_NIL_CODE,
            false => self.without(lost),
        }
    }

    fn lost_unless(self, fact: Bytes, lost: Bytes) -> Bytes {
        if self.is(fact) { Bytes::UNKNOWN } else { lost }
    }
}

/// The facts that each byte other than `!` contradicts.
static LOST_TO_BYTE: [Bytes; 256] = {
    let (mut lost, mut byte) = ([Bytes::UNKNOWN; 256], 0);
    while byte < u8::MAX {
        lost[byte as usize] = match byte {
            b' ' => Bytes::NO_SPACE,
            b'\t'..=b'\r' => Bytes::NO_RARE_SPACE,
            b'%' => Bytes::NO_PERCENT,
            b'\\' => Bytes::NO_BACKSLASH,
            b'$' => Bytes::NO_DOLLAR,
            b'(' => Bytes::NO_OPEN,
            b')' => Bytes::NO_CLOSE,
            b',' => Bytes::NO_COMMA,
            _ => Bytes::UNKNOWN,
        };
        byte += 1;
    }
    lost
};

/// The facts that one code contradicts. `after` is the text that follows its `!`.
fn facts_lost_to_code(after: &[u8]) -> Bytes {
    let depth = after.iter().take_while(|&&byte| byte == b'1').count();
    let lost = match after.get(depth) {
        Some(b'0') => Bytes::NO_SPACE_CODE,
        Some(b'.') => Bytes::NO_NIL_CODE,
        Some(b'=') => Bytes::NO_PAIR_CODE,
        Some(b':' | b'8') => Bytes::NO_OTHER_CODE,
        _ => Bytes::NO_BANG,
    };
    if depth > 0 { lost | Bytes::NOT_NESTED } else { lost }
}

fn is_inert(text: &[u8]) -> bool {
    let mut bytes = text.iter();
    while bytes.any(|&byte| byte == b'$') {
        if !bytes.next().is_some_and(|name| b"$@<^*?|+".contains(name)) {
            return false;
        }
    }
    true
}

impl BitAnd for Bytes {
    type Output = Bytes;

    fn bitand(self, other: Bytes) -> Bytes {
        Bytes(self.0 & other.0)
    }
}

impl BitOr for Bytes {
    type Output = Bytes;

    fn bitor(self, other: Bytes) -> Bytes {
        self.with(other)
    }
}
