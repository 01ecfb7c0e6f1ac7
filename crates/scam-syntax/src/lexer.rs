//! Cuts text into tokens. The editions differ only in which bytes end an atom and in what a number
//! may look like.

use crate::{Edition, Syntax, SyntaxKind, TextRange, TextSize};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: SyntaxKind,
    pub text: &'a str,
    pub start: TextSize,
}

impl Token<'_> {
    pub fn range(&self) -> TextRange {
        TextRange::at(self.start, TextSize::of(self.text))
    }
}

/// The tokens of `text`, which together hold every byte of it.
pub fn tokenize(text: &str, syntax: Syntax) -> impl Iterator<Item = Token<'_>> {
    let rules = match syntax.edition {
        Edition::One => &EDITION_1,
        Edition::Three => &EDITION_3,
    };
    let first_line = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = text.as_bytes().get(start..).filter(|rest| !rest.is_empty())?;
        let (kind, len) = if start < first_line {
            (SyntaxKind::Whitespace, first_line)
        } else if let Some(len) = syntax.reader.comment_len(rest, start == first_line) {
            (SyntaxKind::Comment, len)
        } else if start == first_line && rest.starts_with(rules.shebang) {
            (SyntaxKind::Shebang, line_len(rest))
        } else {
            rules.token(rest)
        };
        let token =
            Token { kind, text: &text[start..start + len], start: TextSize::new(start as u32) };
        start += len;
        Some(token)
    })
}

const BYTE_ORDER_MARK: &str = "\u{feff}";

struct Rules {
    classes: [Class; 256],
    shebang: &'static [u8],
    exponent_signs: &'static [u8],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Atom,
    /// A byte that no atom may hold. It is still read as part of the atom, for better recovery.
    Forbidden,
    Space,
    Delimiter,
}

static EDITION_1: Rules =
    Rules { classes: classes(b"()[]\"'`,;", b"\0"), shebang: b"#!", exponent_signs: b"-" };

static EDITION_3: Rules =
    Rules { classes: classes(b"()[]\"'`,;{}:", b"\0$%"), shebang: b"#", exponent_signs: b"+-" };

const fn classes(delimiters: &[u8], forbidden: &[u8]) -> [Class; 256] {
    const fn assign(classes: &mut [Class; 256], mut bytes: &[u8], class: Class) {
        while let [byte, rest @ ..] = bytes {
            classes[*byte as usize] = class;
            bytes = rest;
        }
    }
    let mut classes = [Class::Atom; 256];
    assign(&mut classes, b" \t\n\r\x0b\x0c", Class::Space);
    assign(&mut classes, delimiters, Class::Delimiter);
    assign(&mut classes, forbidden, Class::Forbidden);
    classes
}

impl Rules {
    /// The kind and length of the token that the non-empty `text` starts with.
    #[inline(always)]
    fn token(&self, text: &[u8]) -> (SyntaxKind, usize) {
        match self.class(text[0]) {
            Class::Space => (SyntaxKind::Whitespace, self.run(text, |it| it == Class::Space)),
            Class::Atom | Class::Forbidden => self.atom(text),
            Class::Delimiter => match text {
                [b';', ..] => (SyntaxKind::Comment, line_len(text)),
                [b'"', ..] => string(text),
                [b'(', ..] => (SyntaxKind::OpenParen, 1),
                [b')', ..] => (SyntaxKind::CloseParen, 1),
                [b'[', ..] => (SyntaxKind::OpenBracket, 1),
                [b']', ..] => (SyntaxKind::CloseBracket, 1),
                [b'{', ..] => (SyntaxKind::OpenBrace, 1),
                [b'}', ..] => (SyntaxKind::CloseBrace, 1),
                [b':', ..] => (SyntaxKind::Colon, 1),
                [b'\'', ..] => (SyntaxKind::Quote, 1),
                [b'`', ..] => (SyntaxKind::Backquote, 1),
                [b',', b'@', ..] => (SyntaxKind::CommaAt, 2),
                _ => (SyntaxKind::Comma, 1),
            },
        }
    }

    fn atom(&self, text: &[u8]) -> (SyntaxKind, usize) {
        let len = self.run(text, |it| it == Class::Atom);
        if text.get(len).is_some_and(|&byte| self.class(byte) == Class::Forbidden) {
            (SyntaxKind::BadAtom, self.run(text, |it| matches!(it, Class::Atom | Class::Forbidden)))
        } else if self.after_number(&text[..len]).is_some_and(<[u8]>::is_empty) {
            (SyntaxKind::Number, len)
        } else {
            (SyntaxKind::Symbol, len)
        }
    }

    /// What follows the number that `atom` starts with.
    fn after_number<'a>(&self, atom: &'a [u8]) -> Option<&'a [u8]> {
        fn after_digits(text: &[u8]) -> Option<&[u8]> {
            let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
            (count > 0).then(|| &text[count..])
        }
        let mut rest = after_digits(atom.strip_prefix(b"-").unwrap_or(atom))?;
        if let [b'.', fraction @ ..] = rest {
            rest = after_digits(fraction).unwrap_or(fraction);
        }
        match rest {
            [b'e' | b'E', sign, digits @ ..] if self.exponent_signs.contains(sign) => {
                after_digits(digits)
            }
            [b'e' | b'E', digits @ ..] => after_digits(digits),
            _ => Some(rest),
        }
    }

    fn run(&self, text: &[u8], belongs: impl Fn(Class) -> bool) -> usize {
        text.iter().position(|&byte| !belongs(self.class(byte))).unwrap_or(text.len())
    }

    fn class(&self, byte: u8) -> Class {
        self.classes[usize::from(byte)]
    }
}

fn line_len(text: &[u8]) -> usize {
    match memchr::memchr(b'\n', text) {
        Some(end) if text[..end].ends_with(b"\r") => end - 1,
        Some(end) => end,
        None => text.len(),
    }
}

fn string(text: &[u8]) -> (SyntaxKind, usize) {
    let mut at = 1;
    while let Some(next) = text.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        at += next;
        if text[at] == b'"' {
            return (SyntaxKind::String, at + 1);
        }
        at += 2;
    }
    (SyntaxKind::UnclosedString, text.len())
}
