//! What is known about the bytes of a value, as far as it decides how the value must be encoded.

use std::ops::{BitAnd, BitOr};

/// A set of facts about a value's bytes. `a & b` holds for a value that has either shape `a` or
/// shape `b`, and `a | b` has the facts of both.
///
/// A *code* is a `!` with what follows it. Each level of encoding puts a `1` after the `!`, so the
/// facts about codes hold at any depth: `!110` counts as a code for a space.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape(u16);

impl Shape {
    pub const UNKNOWN: Shape = Shape(0);
    pub const NO_SPACE: Shape = Shape(1);
    /// The value has no tab, newline, CR, VT or FF.
    pub const NO_RARE_SPACE: Shape = Shape(1 << 1);
    pub const NOT_EMPTY: Shape = Shape(1 << 2);
    pub const NO_PERCENT: Shape = Shape(1 << 3);
    /// The value's only codes are those for a space and for nil, and the codes of records and
    /// dictionaries. The next four facts are known only together with this one.
    pub const TAME: Shape = Shape(1 << 4);
    pub const NO_SPACE_CODE: Shape = Shape(1 << 5);
    pub const NO_NIL_CODE: Shape = Shape(1 << 6);
    /// The value has no `!1`, and so has no code that has been encoded again.
    pub const NOT_NESTED: Shape = Shape(1 << 7);
    /// The value has none of the codes of records and dictionaries: `!:`, `!=` and `!8`.
    pub const NO_STRUCTURE: Shape = Shape(1 << 8);
    /// This fact and the next three are about the characters that a closure must escape in the
    /// values that it captures.
    pub const NO_DOLLAR: Shape = Shape(1 << 9);
    pub const NO_OPEN: Shape = Shape(1 << 10);
    pub const NO_CLOSE: Shape = Shape(1 << 11);
    pub const NO_COMMA: Shape = Shape(1 << 12);

    pub const NO_BANG: Shape = Shape(0b1_1111_0000);
    const NO_SYNTAX: Shape = Shape(0b1111 << 9);
    pub const NO_WHITESPACE: Shape = Shape::NO_SPACE.with(Shape::NO_RARE_SPACE);
    pub const WORD: Shape = Shape::NO_WHITESPACE.with(Shape::NOT_EMPTY);
    /// Encoding leaves the value as it is, unless the value is nil.
    pub const PLAIN: Shape = Shape::NO_WHITESPACE.with(Shape::NO_BANG);
    pub const NIL: Shape = Shape::PLAIN.with(Shape::NO_PERCENT).with(Shape::NO_SYNTAX);
    /// All the facts. This is the shape of a number, and of an expression that never gives a value.
    pub const ALL: Shape = Shape::NIL.with(Shape::NOT_EMPTY);

    #[inline]
    pub fn of_text(text: &[u8]) -> Shape {
        let mut lost = if text.is_empty() { Shape::NOT_EMPTY } else { Shape::UNKNOWN };
        for (index, &byte) in text.iter().enumerate() {
            lost = lost.with(match byte {
                b'!' => facts_lost_to_code(&text[index + 1..]),
                _ => LOST_TO_BYTE[usize::from(byte)],
            });
        }
        Shape::ALL.without(lost)
    }

    pub fn is(self, facts: Shape) -> bool {
        self & facts == facts
    }

    pub const fn with(self, facts: Shape) -> Shape {
        Shape(self.0 | facts.0)
    }

    pub const fn without(self, facts: Shape) -> Shape {
        Shape(self.0 & !facts.0)
    }

    /// The shape of the concatenation of a value of this shape and one of shape `other`.
    pub fn joined(self, other: Shape) -> Shape {
        self & other | (self | other) & Shape::NOT_EMPTY
    }

    /// The shape of something that may be the value, some of its words, or nil.
    pub fn part(self) -> Shape {
        self.without(Shape::NOT_EMPTY)
    }

    /// The shape of some of the value's words, with one space between them.
    pub fn words(self) -> Shape {
        match self.is(Shape::NO_WHITESPACE) {
            true => self.part(),
            false => self.part().without(Shape::NO_SPACE) | Shape::NO_RARE_SPACE,
        }
    }

    /// The shape after a change that may cut through a code.
    pub fn cut(self) -> Shape {
        if self.is(Shape::NO_BANG) { self } else { self.without(Shape::NO_BANG) }
    }

    pub fn demoted(self) -> Shape {
        let lost_unless = |fact, lost| if self.is(fact) { Shape::UNKNOWN } else { lost };
        let lost = lost_unless(Shape::NO_RARE_SPACE, Shape::NO_BANG)
            | lost_unless(Shape::NO_SPACE, Shape::NO_SPACE_CODE)
            | lost_unless(Shape::NOT_EMPTY, Shape::NO_NIL_CODE)
            | lost_unless(Shape::NO_BANG, Shape::NOT_NESTED);
        self.without(lost) | Shape::WORD
    }

    pub fn promoted(self) -> Shape {
        if !self.is(Shape::TAME) {
            return self & Shape::NO_PERCENT;
        }
        let lost_unless = |fact, lost| if self.is(fact) { Shape::UNKNOWN } else { lost };
        let lost = lost_unless(Shape::NO_SPACE_CODE, Shape::NO_SPACE)
            | lost_unless(Shape::NO_NIL_CODE, Shape::NOT_EMPTY);
        match self.is(Shape::NOT_NESTED) {
            true => self.without(lost) | Shape::NO_SPACE_CODE | Shape::NO_NIL_CODE,
            false => self.without(lost),
        }
    }
}

/// The facts that each byte other than `!` contradicts.
static LOST_TO_BYTE: [Shape; 256] = {
    let (mut lost, mut byte) = ([Shape::UNKNOWN; 256], 0);
    while byte < u8::MAX {
        lost[byte as usize] = match byte {
            b' ' => Shape::NO_SPACE,
            b'\t'..=b'\r' => Shape::NO_RARE_SPACE,
            b'%' => Shape::NO_PERCENT,
            b'$' => Shape::NO_DOLLAR,
            b'(' => Shape::NO_OPEN,
            b')' => Shape::NO_CLOSE,
            b',' => Shape::NO_COMMA,
            _ => Shape::UNKNOWN,
        };
        byte += 1;
    }
    lost
};

/// The facts that one code contradicts. `after` is the text that follows its `!`.
fn facts_lost_to_code(after: &[u8]) -> Shape {
    let depth = after.iter().take_while(|&&byte| byte == b'1').count();
    let lost = match after.get(depth) {
        Some(b'0') => Shape::NO_SPACE_CODE,
        Some(b'.') => Shape::NO_NIL_CODE,
        Some(b':' | b'=' | b'8') => Shape::NO_STRUCTURE,
        _ => Shape::NO_BANG,
    };
    if depth > 0 { lost | Shape::NOT_NESTED } else { lost }
}

impl BitAnd for Shape {
    type Output = Shape;

    fn bitand(self, other: Shape) -> Shape {
        Shape(self.0 & other.0)
    }
}

impl BitOr for Shape {
    type Output = Shape;

    fn bitor(self, other: Shape) -> Shape {
        self.with(other)
    }
}
