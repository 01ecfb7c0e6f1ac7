//! The value of a string literal.

use std::ops::Range;

use crate::{Edition, original_bytes};

/// What a backslash in a string starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Escape {
    /// `\n`, `\t`, `\"` or `\\`.
    Common(u8),
    /// `\xHH`, which edition 1 keeps as written.
    Hex(u8),
    /// Anything else, which edition 1 keeps as written and edition 3 refuses.
    Unknown,
}

/// The escapes in the text of a string token, each with its place in that text.
pub fn escapes(text: &str) -> impl Iterator<Item = (Range<usize>, Escape)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + memchr::memchr(b'\\', &text.as_bytes()[at..])?;
        let rest = &text[start + 1..];
        let (len, escape) = match rest.chars().next() {
            Some('n') => (1, Escape::Common(b'\n')),
            Some('t') => (1, Escape::Common(b'\t')),
            Some(c @ ('"' | '\\')) => (1, Escape::Common(c as u8)),
            Some('x') if let Some(byte) = hex_byte(&rest[1..]) => (3, Escape::Hex(byte)),
            other => (other.map_or(0, char::len_utf8), Escape::Unknown),
        };
        at = start + 1 + len;
        Some((start..at, escape))
    })
}

/// The bytes that a string token stands for. A CR LF in it is one line end, however the file was
/// saved.
pub fn string_value(token: &str, edition: Edition) -> Vec<u8> {
    let text = token.strip_prefix('"').unwrap_or(token);
    let text = text.strip_suffix('"').unwrap_or(text);
    let mut value = Vec::with_capacity(text.len());
    let mut copied = 0;
    for (range, escape) in escapes(text) {
        let byte = match (escape, edition) {
            (Escape::Common(byte), _) | (Escape::Hex(byte), Edition::Three) => byte,
            _ => continue,
        };
        push_verbatim(&mut value, &text[copied..range.start]);
        value.extend((byte != 0).then_some(byte));
        copied = range.end;
    }
    push_verbatim(&mut value, &text[copied..]);
    value
}

fn push_verbatim(value: &mut Vec<u8>, text: &str) {
    let mut copied = 0;
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        if text[at..].starts_with("\r\n") {
            value.extend_from_slice(&original_bytes(&text[copied..at]));
            copied = at + 1;
        }
    }
    value.extend_from_slice(&original_bytes(&text[copied..]));
}

fn hex_byte(text: &str) -> Option<u8> {
    let digits = text.get(..2).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    u8::from_str_radix(digits, 16).ok()
}
