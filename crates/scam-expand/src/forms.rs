//! Forms as SCAM values: quoting makes them, and executable macros take and return them.

use std::borrow::Cow;

use scam_ir::{Builtin, Expr, word};
use scam_syntax::{Form, FormKind, MAX_NESTING, Prefix, TextRange, original_bytes};

use crate::{executable::unmarked, expander::Expander};

/// The runtime function that gives the vector of the forms that `,@` splices. It is defined in
/// `runtime/splice.scm`.
const SPLICED: &str = "^spliced";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Edition 1: a vector whose first item is a one-character tag.
    Vectors,
    /// Edition 3: the records of the `parse` module.
    Records,
}

/// The kind of an encoded form. The variants are in the order of the records' tags, `!:P0` to
/// `!:P9`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tag {
    List,
    String,
    Symbol,
    Dictionary,
    Prefixed(Prefix),
    Error,
    Vector,
}

const TAGS: [(Tag, &str); 10] = [
    (Tag::List, "L"),
    (Tag::String, "Q"),
    (Tag::Symbol, "S"),
    (Tag::Dictionary, "D"),
    (Tag::Prefixed(Prefix::Quote), "'"),
    (Tag::Prefixed(Prefix::Quasiquote), "`"),
    (Tag::Prefixed(Prefix::Unquote), ","),
    (Tag::Prefixed(Prefix::Splice), "@"),
    (Tag::Error, "E"),
    (Tag::Vector, "L"),
];

/// How a form is being turned into a value.
pub(crate) struct Quoting<'p> {
    pub(crate) encoding: Encoding,
    /// Inside a quasi-quote, how many more quasi-quotes are nested around the current form. An
    /// unquote is evaluated only at level 0.
    pub(crate) level: Option<usize>,
    /// When the arguments of a macro are encoded, the source range that each position, from 1,
    /// stands for. Quoted forms have no position, so that no interface holds one.
    pub(crate) places: Option<&'p mut Vec<TextRange>>,
}

impl Expander<'_> {
    /// The value of the form at `range`, which is `inner` after a `prefix` such as `'`.
    pub(crate) fn prefixed(&mut self, prefix: Prefix, inner: &Form, range: TextRange) -> Expr {
        let level = match prefix {
            Prefix::Quote => None,
            Prefix::Quasiquote => Some(0),
            Prefix::Unquote | Prefix::Splice => return self.stray_unquote(prefix, range),
        };
        self.encode(inner, &mut Quoting { encoding: self.dialect.forms, level, places: None })
    }

    /// Inside a quasi-quote, turns `(unquote x)` into `,x`, and likewise for `unquote-splicing` and
    /// `quasiquote`. Any other form is returned as it is.
    fn abbreviated<'f>(&self, form: &'f Form, quoting: &Quoting<'_>) -> Cow<'f, Form> {
        match quoting.level.and_then(|_| self.long_quotation(form)) {
            None | Some((Prefix::Quote, _)) => Cow::Borrowed(form),
            Some((prefix, inner)) => {
                let kind = FormKind::Prefixed(prefix, Box::new(inner.clone()));
                Cow::Owned(Form { range: form.range, kind })
            }
        }
    }

    /// Encodes a form as a value. The result is a literal unless something in the form is unquoted.
    pub(crate) fn encode(&mut self, form: &Form, quoting: &mut Quoting<'_>) -> Expr {
        let records = quoting.encoding == Encoding::Records;
        let form = &*self.abbreviated(form, quoting);
        let (tag, contents) = match &form.kind {
            FormKind::Symbol(name) => {
                let name = if quoting.places.is_some() { name } else { unmarked(name) };
                (Tag::Symbol, Expr::demote(Expr::literal(original_bytes(name))))
            }
            FormKind::Literal(value) => (Tag::String, Expr::demote(Expr::Literal(value.clone()))),
            FormKind::Error => (Tag::Error, Expr::literal("error")),
            FormKind::List(items) => (Tag::List, self.encode_all(items, quoting)),
            FormKind::Vector(items) if records => {
                (Tag::Vector, Expr::demote(self.encode_all(items, quoting)))
            }
            FormKind::Vector(items) => {
                let head = Form { range: form.range, kind: FormKind::Symbol("vector".into()) };
                (Tag::List, self.encode_all(std::iter::once(&head).chain(items), quoting))
            }
            FormKind::Dictionary(pairs) => {
                let pairs = pairs.iter().map(|(key, value)| {
                    Expr::pair(self.encode(key, quoting), self.encode(value, quoting))
                });
                (Tag::Dictionary, Expr::spaced(pairs))
            }
            FormKind::Prefixed(prefix, inner) => {
                let outer = quoting.level;
                quoting.level = match (prefix, outer) {
                    (Prefix::Unquote, Some(0)) => return self.expr(inner),
                    (Prefix::Splice, Some(0)) => return self.stray_unquote(*prefix, form.range),
                    (Prefix::Unquote | Prefix::Splice, Some(level)) => Some(level - 1),
                    (Prefix::Quasiquote, Some(level)) => Some(level + 1),
                    _ => outer,
                };
                let inner = self.encode(inner, quoting);
                quoting.level = outer;
                (Tag::Prefixed(*prefix), if records { inner } else { Expr::demote(inner) })
            }
        };
        let contents = self.encoded(contents, form.range);
        let position = quoting.places.as_mut().map_or(0, |places| {
            places.push(form.range);
            places.len()
        });
        let index = TAGS.iter().position(|(it, _)| *it == tag).unwrap_or_default();
        let head = match (records, position) {
            (true, _) => format!("!:P{index} {position}"),
            (false, 0) => TAGS[index].1.to_owned(),
            (false, _) => format!("{}.{position}", TAGS[index].1),
        };
        if !records && contents.is_nil() {
            return Expr::literal(head);
        }
        Expr::spaced([Expr::literal(head), contents])
    }

    /// The vector of the values of `forms`.
    pub(crate) fn encode_all<'f>(
        &mut self,
        forms: impl IntoIterator<Item = &'f Form>,
        quoting: &mut Quoting<'_>,
    ) -> Expr {
        let mut spliced = false;
        let vector = Expr::spaced(forms.into_iter().map(|form| {
            let form = &*self.abbreviated(form, quoting);
            match &form.kind {
                FormKind::Prefixed(Prefix::Splice, inner) if quoting.level == Some(0) => {
                    spliced = true;
                    match quoting.encoding {
                        Encoding::Records => Expr::call_runtime(SPLICED, [self.expr(inner)]),
                        // In this encoding a list cannot be told from a vector of forms that starts
                        // with `()`.
                        Encoding::Vectors => self.expr(inner),
                    }
                }
                _ => Expr::demote(self.encode(form, quoting)),
            }
        }));
        if spliced { Expr::builtin(Builtin::Strip, [vector]) } else { vector }
    }
}

/// Reads the value that a macro returned.
pub(crate) struct Decoder<'a> {
    pub(crate) encoding: Encoding,
    pub(crate) places: &'a [TextRange],
    /// The range of the macro call, which is given to forms that have no position of their own.
    pub(crate) call: TextRange,
    /// The mark to add to the name of each symbol that has no position of its own.
    pub(crate) mark: &'a str,
}

pub(crate) enum DecodeError {
    /// The value is, or holds, an error form with this message.
    Reported(TextRange, String),
    NotAForm(Vec<u8>),
    TooDeep,
}

impl Decoder<'_> {
    pub(crate) fn decode(&self, value: &[u8], depth: usize) -> Result<Form, DecodeError> {
        if depth > MAX_NESTING {
            return Err(DecodeError::TooDeep);
        }
        let not_a_form = || DecodeError::NotAForm(value.to_vec());
        let (tag, position, contents) = self.split(value).ok_or_else(not_a_form)?;
        let place = position.checked_sub(1).and_then(|index| self.places.get(index));
        let range = place.copied().unwrap_or(self.call);
        let first = || word::promote(word::words(contents).next().unwrap_or_default());
        let text = || String::from_utf8_lossy(&first()).into_owned();
        let all = |vector: &[u8]| -> Result<Vec<Form>, DecodeError> {
            word::words(vector).map(|it| self.decode(&word::promote(it), depth + 1)).collect()
        };
        let kind = match tag {
            Tag::Symbol if place.is_some() => FormKind::Symbol(text().into()),
            Tag::Symbol => FormKind::Symbol((text() + self.mark).into()),
            Tag::String => FormKind::Literal(first().into()),
            Tag::Error => return Err(DecodeError::Reported(range, text())),
            Tag::List => FormKind::List(all(contents)?),
            Tag::Vector => FormKind::Vector(all(&first())?),
            Tag::Dictionary => {
                let pairs = word::words(contents).map(|pair| {
                    let (key, value) = word::split_pair(pair).ok_or_else(not_a_form)?;
                    Ok((self.decode(&key, depth + 1)?, self.decode(&value, depth + 1)?))
                });
                FormKind::Dictionary(pairs.collect::<Result<_, _>>()?)
            }
            Tag::Prefixed(prefix) => {
                let inner = match self.encoding {
                    Encoding::Vectors => self.decode(&first(), depth + 1),
                    Encoding::Records => self.decode(contents, depth + 1),
                };
                FormKind::Prefixed(prefix, Box::new(inner?))
            }
        };
        Ok(Form { range, kind })
    }

    /// The tag, the position and the remaining words of a form.
    fn split<'v>(&self, value: &'v [u8]) -> Option<(Tag, usize, &'v [u8])> {
        fn next_word(text: &[u8]) -> (&[u8], &[u8]) {
            let text = text.trim_ascii_start();
            text.split_at(text.iter().position(|&it| word::is_whitespace(it)).unwrap_or(text.len()))
        }
        let (head, rest) = next_word(value);
        let (index, position, contents) = match (self.encoding, head) {
            (Encoding::Records, [b'!', b':', b'P', digit @ b'0'..=b'9']) => {
                let (position, contents) = next_word(rest);
                (usize::from(digit - b'0'), position, contents)
            }
            (Encoding::Vectors, [letter, position @ ..]) if matches!(position, [] | [b'.', ..]) => {
                let index = TAGS.iter().position(|(_, it)| it.as_bytes() == [*letter])?;
                (index, position.get(1..).unwrap_or_default(), rest)
            }
            _ => return None,
        };
        let position = str::from_utf8(position).ok().and_then(|it| it.parse().ok());
        Some((TAGS[index].0, position.unwrap_or(0), contents))
    }
}
