//! Text that Make expands, as plain data with no positions, and patterns for what is not known.

use scam_make_syntax::ast::{self, Part};

/// Stands for text that is not known. No makefile can hold it.
pub const ANY: char = '\0';

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Text {
    pub pieces: Vec<Piece>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    Literal(String),
    Reference {
        name: Text,
        substitution: Option<Box<(Text, Text)>>,
    },
    Call {
        builtin: &'static str,
        arguments: Vec<Text>,
    },
    /// Text that comes from something other than Make.
    Unknown,
}

impl Text {
    pub fn new(text: &ast::Text) -> Text {
        Text::of_parts(text.parts())
    }

    pub(crate) fn of_parts(parts: Vec<Part>) -> Text {
        Text { pieces: parts.into_iter().map(Piece::new).collect() }
    }

    pub(crate) fn unknown() -> Text {
        Text { pieces: vec![Piece::Unknown] }
    }

    /// The literal text, with [`ANY`] for each reference and call.
    pub fn pattern(&self) -> String {
        let mut pattern = String::new();
        for piece in &self.pieces {
            match piece {
                Piece::Literal(literal) => pattern.push_str(literal),
                _ => pattern.push(ANY),
            }
        }
        pattern
    }

    /// Its pieces at every depth, each before those inside it.
    pub fn all_pieces(&self) -> impl Iterator<Item = &Piece> {
        let mut pending: Vec<&Piece> = self.pieces.iter().rev().collect();
        std::iter::from_fn(move || {
            let piece = pending.pop()?;
            let inner: Vec<&Text> = match piece {
                Piece::Reference { name, substitution: Some(sides) } => {
                    vec![name, &sides.0, &sides.1]
                }
                Piece::Reference { name, .. } => vec![name],
                Piece::Call { arguments, .. } => arguments.iter().collect(),
                Piece::Literal(_) | Piece::Unknown => Vec::new(),
            };
            pending.extend(inner.iter().flat_map(|text| &text.pieces).rev());
            Some(piece)
        })
    }

    pub fn calls(&self, name: &str) -> bool {
        self.all_pieces().any(|it| matches!(it, Piece::Call { builtin, .. } if *builtin == name))
    }

    /// The highest `N` for which it has `$N`.
    pub fn parameter_count(&self) -> usize {
        let numbers = self.all_pieces().filter_map(|piece| match piece {
            Piece::Reference { name, .. } => name.pattern().parse::<u8>().ok(),
            _ => None,
        });
        numbers.max().map_or(0, usize::from)
    }
}

impl Piece {
    fn new(part: Part) -> Piece {
        match part {
            Part::Literal(literal) => Piece::Literal(literal.value),
            Part::Reference(reference) => {
                let sides = reference.substitution();
                Piece::Reference {
                    name: Text::new(&reference.name()),
                    substitution: sides.map(|(from, to)| (Text::new(&from), Text::new(&to)).into()),
                }
            }
            Part::Call(call) => Piece::Call {
                builtin: call.name(),
                arguments: call.arguments().map(|it| Text::new(&it)).collect(),
            },
        }
    }

    /// The pattern for the name of the variable that it expands or calls.
    pub fn variable(&self) -> Option<String> {
        match self {
            Piece::Reference { name, .. } => Some(name.pattern()),
            Piece::Call { builtin: "call", arguments } => {
                Some(arguments.first()?.pattern().trim_ascii().to_owned())
            }
            _ => None,
        }
    }
}

/// Whether `text` is what `pattern` gives for some choice of each [`ANY`].
pub(crate) fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once(ANY) else { return pattern == text };
    let (middle, end) = rest.rsplit_once(ANY).unwrap_or(("", rest));
    let inner = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    let mut parts = middle.split(ANY);
    inner.is_some_and(|inner| {
        parts.try_fold(inner, |it, part| Some(it.split_once(part)?.1)).is_some()
    })
}
