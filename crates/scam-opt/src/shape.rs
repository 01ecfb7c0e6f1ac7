//! What can be known of a value without running the code.
//!
//! Every value is a string, so there are no types to infer. But a count is never nil, and the pieces of
//! a word hold no white space. Such facts say how much encoding a value needs, which is most of what
//! naive code costs. Every answer errs on the side of "not known".
//!
//! Make 3.81 does not split words at newline, CR, VT or FF, and the language leaves open what word
//! functions do with those. So a word is taken to hold no white space.

mod builtins;
mod bytes;
mod calls;
mod infer;
mod library;
mod nodes;

use scam_ir::word;
use serde::{Deserialize, Serialize};

pub(crate) use self::{
    builtins::leaves_text, bytes::Bytes, calls::Facts, infer::Shapes, nodes::of_node,
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub(crate) bytes: Bytes,
    /// There is one space between the words, and none at either end.
    is_normal: bool,
    /// Each word is the encoding of a value with these facts.
    elements: Option<Bytes>,
    /// Each word is the encoding of a value of which the same is true, as in vectors of vectors.
    is_nested: bool,
    /// Each word is a pair.
    fields: Option<Fields>,
    /// The value is a natural number with no needless zero, and is at most this. `u32::MAX` is no bound.
    pub(crate) at_most: Option<u32>,
}

/// The facts of the keys and of the values of a dictionary.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
struct Fields {
    key: Bytes,
    value: Bytes,
}

impl From<Bytes> for Shape {
    fn from(bytes: Bytes) -> Shape {
        Shape { bytes, ..Shape::default() }
    }
}

impl Shape {
    /// The shape of an expression that never gives a value. All that can be said is true of it.
    pub(crate) const NEVER: Shape = Shape {
        bytes: Bytes::ALL,
        is_normal: true,
        elements: Some(Bytes::ALL),
        is_nested: true,
        fields: Some(Fields { key: Bytes::ALL, value: Bytes::ALL }),
        at_most: Some(0),
    };
    pub(crate) const NIL: Shape = Shape { bytes: Bytes::NIL, at_most: None, ..Shape::NEVER };

    pub(crate) fn natural(at_most: u32) -> Shape {
        Shape { at_most: Some(at_most), ..Bytes::ALL.into() }
    }

    pub(crate) fn of_text(text: &[u8]) -> Shape {
        let bytes = Bytes::of_text(text);
        if text.is_empty() {
            return Shape::NIL;
        }
        if bytes.is(Bytes::PLAIN) {
            let number = word::index(text).filter(|_| text == b"0" || text[0] != b'0');
            return Shape { at_most: number.map(|it| it as u32), ..bytes.into() };
        }
        let is_normal = bytes.is(Bytes::NO_RARE_SPACE)
            && !(text.starts_with(b" ")
                || text.ends_with(b" ")
                || text.array_windows().any(|it| it == b"  "));
        let mut shape = Shape { is_normal, ..bytes.into() };
        if !bytes.is(Bytes::NO_PAIR_CODE) {
            let pairs = word::words(text).map(Shape::of_pair);
            shape.fields = pairs.reduce(Shape::either).and_then(|all| all.fields);
        } else if !bytes.is(Bytes::NO_BANG) && word::words(text).all(is_encoding) {
            shape.is_nested = bytes.is(Bytes::NOT_NESTED);
            shape.elements = Some(bytes.words().with(Bytes::WORD).decoded());
        }
        shape
    }

    pub(crate) fn is(self, facts: Bytes) -> bool {
        self.bytes.is(facts)
    }

    /// The same with some more facts about the bytes.
    pub(crate) fn with(self, facts: Bytes) -> Shape {
        Shape { bytes: self.bytes | facts, ..self }
    }

    pub(crate) fn is_normal(self) -> bool {
        self.is_normal || self.is(Bytes::NO_WHITESPACE)
    }

    fn is_nested(self) -> bool {
        self.is_nested || self.is(Bytes::NO_BANG)
    }

    /// The facts of the elements, if each word is known to be just what encoding one gives.
    pub(crate) fn elements(self) -> Option<Bytes> {
        let from_bytes = match self.is(Bytes::NO_BANG) {
            true => Some(self.bytes | Bytes::WORD),
            false => self.is_nested.then(|| (self.bytes | Bytes::WORD).decoded()),
        };
        match (self.elements, from_bytes) {
            (Some(known), Some(more)) => Some(known | more),
            _ => self.elements.or(from_bytes),
        }
    }

    /// Whether the value is just what encoding another gives, or else nil.
    pub(crate) fn is_encoding(self) -> bool {
        self.is(Bytes::NO_WHITESPACE) && self.elements().is_some()
    }

    /// The shape of a value that has either this shape or the `other`.
    pub(crate) fn either(self, other: Shape) -> Shape {
        let fields =
            |(a, b): (Fields, Fields)| Fields { key: a.key & b.key, value: a.value & b.value };
        Shape {
            bytes: self.bytes & other.bytes,
            is_normal: self.is_normal() && other.is_normal(),
            elements: self.elements().zip(other.elements()).map(|(a, b)| a & b),
            is_nested: self.is_nested() && other.is_nested(),
            fields: self.fields.zip(other.fields).map(fields),
            at_most: self.at_most.zip(other.at_most).map(|(a, b)| a.max(b)),
        }
    }

    /// Whether this shape says all that the `other` does.
    pub(crate) fn implies(self, other: Shape) -> bool {
        self.either(other) == other.either(other)
    }

    pub(crate) fn or_nil(self) -> Shape {
        self.either(Shape::NIL)
    }

    /// The shape of one of the words.
    pub(crate) fn word(self) -> Shape {
        self.with(Bytes::WORD)
    }

    /// The shape of some of the words, in normal form.
    pub(crate) fn words(self) -> Shape {
        Shape { bytes: self.bytes.words(), is_normal: true, ..self.or_nil() }
    }

    /// The shape of any number of such values, with a space between each two.
    pub(crate) fn repeated(self) -> Shape {
        let is_normal = self.is_normal() && self.is(Bytes::NOT_EMPTY);
        Shape { bytes: self.bytes.part().without(Bytes::NO_SPACE), is_normal, ..self.or_nil() }
    }

    pub(crate) fn encoded(self) -> Shape {
        let is_nested = self.is_nested();
        Shape { elements: Some(self.bytes), is_nested, ..self.bytes.encoded().into() }
    }

    pub(crate) fn decoded(self) -> Shape {
        let bytes = match self.elements {
            _ if self.is(Bytes::NO_BANG) => return self,
            Some(element) if self.is(Bytes::WORD) => self.bytes.decoded() | element,
            Some(element) if self.is(Bytes::NO_WHITESPACE) => self.bytes.decoded() | element.part(),
            _ => self.bytes.decoded(),
        };
        Shape { is_nested: self.is_nested && self.is(Bytes::NO_WHITESPACE), ..bytes.into() }
    }

    pub(crate) fn pair(key: Shape, value: Shape) -> Shape {
        let mut bytes = (key.bytes.encoded() & value.bytes.encoded()).without(Bytes::NO_PAIR_CODE);
        if !key.is(Bytes::NO_PERCENT) {
            bytes = bytes.without(Bytes::NO_OTHER_CODE);
        }
        Shape { fields: Some(Fields { key: key.bytes, value: value.bytes }), ..bytes.into() }
    }

    /// Whether a key of this dictionary may have a `%`, which is spelled `!8` there.
    pub(crate) fn may_escape_keys(self) -> bool {
        !self.is(Bytes::NO_OTHER_CODE)
            && !self.fields.is_some_and(|it| it.key.is(Bytes::NO_PERCENT))
    }

    /// The shape of the word that encodes the first key of this dictionary, with each `%` restored.
    pub(crate) fn key_word(self) -> Shape {
        let word = self.half_of_pair(self.fields.map(|it| it.key));
        match self.may_escape_keys() {
            true => Shape { bytes: word.bytes.without(Bytes::NO_PERCENT), ..word },
            false => word,
        }
    }

    /// The shape of the word that encodes the first value of this dictionary.
    pub(crate) fn value_word(self) -> Shape {
        self.half_of_pair(self.fields.map(|it| it.value))
    }

    fn half_of_pair(self, elements: Option<Bytes>) -> Shape {
        let half = Shape { elements, ..self.bytes.half_of_pair().into() };
        if elements.is_some() && self.is(Bytes::WORD) { half.word() } else { half }
    }

    /// The shape of one word of a constant, if it is a pair.
    fn of_pair(text: &[u8]) -> Shape {
        let halves = (text.array_windows().position(|it| it == b"!="))
            .map(|at| (&text[..at], &text[at + 2..]))
            .filter(|(key, value)| is_encoding(key) && !key.contains(&b'%') && is_encoding(value));
        let decoded = |half| Bytes::of_text(half).decoded();
        let fields = halves.map(|(key, value)| Fields { key: decoded(key), value: decoded(value) });
        Shape { fields, ..Shape::default() }
    }
}

/// Whether `text`, which is a word, is just what encoding some value gives.
fn is_encoding(text: &[u8]) -> bool {
    let mut codes = text.split(|&byte| byte == b'!').skip(1);
    text == b"!."
        || (!text.is_empty()
            && codes.all(|it| it.first().is_some_and(|code| b"012345+".contains(code))))
}
