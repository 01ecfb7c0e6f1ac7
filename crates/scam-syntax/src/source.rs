//! Turns the bytes of a file into text, and back, without loss.
//!
//! SCAM source is bytes, but rowan holds `str`. So each byte that is not UTF-8 is carried as a
//! character of its own at the very end of Unicode's private use area.

use std::borrow::Cow;

use crate::{TextRange, TextSize};

/// The text of a file, and what it takes to write it back as it was.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    pub text: String,
    pub encoding: Encoding,
    /// Whether the file's lines end with a lone CR, which `text` has as LF.
    cr_line_ends: bool,
    /// The first byte that is not valid in `encoding`.
    pub first_invalid: Option<TextRange>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Source {
    pub fn decode(bytes: Vec<u8>) -> Source {
        let utf16 = match bytes.as_slice() {
            [0xff, 0xfe, ..] => {
                decode_utf16(&bytes, u16::from_le_bytes).zip(Some(Encoding::Utf16Le))
            }
            [0xfe, 0xff, ..] => {
                decode_utf16(&bytes, u16::from_be_bytes).zip(Some(Encoding::Utf16Be))
            }
            _ => None,
        };
        let (bytes, encoding) = utf16.unwrap_or((bytes, Encoding::Utf8));
        let (mut text, first_invalid) = match String::from_utf8(bytes) {
            Ok(text) if !may_hold_stand_ins(&text) => (text, None),
            Ok(text) => decode_with_stand_ins(text.as_bytes()),
            Err(error) => decode_with_stand_ins(error.as_bytes()),
        };
        let cr_line_ends = !text.contains('\n') && text.contains('\r');
        if cr_line_ends {
            text = text.replace('\r', "\n");
        }
        Source { text, encoding, cr_line_ends, first_invalid }
    }

    /// The bytes of a file that holds `text`, saved the way this one was.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text =
            if self.cr_line_ends { text.replace('\n', "\r").into() } else { Cow::from(text) };
        let bytes = original_bytes(&text);
        let to_bytes = match self.encoding {
            Encoding::Utf8 => return bytes.into_owned(),
            Encoding::Utf16Le => u16::to_le_bytes,
            Encoding::Utf16Be => u16::to_be_bytes,
        };
        String::from_utf8_lossy(&bytes).encode_utf16().flat_map(to_bytes).collect()
    }
}

/// The bytes that a piece of [`Source::text`] was decoded from.
pub fn original_bytes(text: &str) -> Cow<'_, [u8]> {
    if !may_hold_stand_ins(text) {
        return Cow::Borrowed(text.as_bytes());
    }
    let mut bytes = Vec::with_capacity(text.len());
    for c in text.chars() {
        match byte_for(c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    Cow::Owned(bytes)
}

/// The stand-in for the byte `b`, which is never ASCII, is this plus `b`.
const STAND_IN_BASE: u32 = 0x10_ff00;

fn may_hold_stand_ins(text: &str) -> bool {
    memchr::memchr(0xf4, text.as_bytes()).is_some()
}

fn byte_for(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(STAND_IN_BASE)?).ok().filter(|byte| !byte.is_ascii())
}

fn decode_with_stand_ins(bytes: &[u8]) -> (String, Option<TextRange>) {
    fn push_stand_ins(text: &mut String, bytes: &[u8]) {
        text.extend(bytes.iter().filter_map(|&it| char::from_u32(STAND_IN_BASE + u32::from(it))));
    }
    let mut text = String::with_capacity(bytes.len());
    let mut first_invalid = None;
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match byte_for(c) {
                // A real character of the stand-in range travels as its four bytes.
                Some(_) => push_stand_ins(&mut text, c.encode_utf8(&mut [0; 4]).as_bytes()),
                None => text.push(c),
            }
        }
        if !chunk.invalid().is_empty() {
            first_invalid.get_or_insert(TextRange::at(TextSize::of(&text), TextSize::new(4)));
            push_stand_ins(&mut text, chunk.invalid());
        }
    }
    (text, first_invalid)
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Vec<u8>> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().map(String::into_bytes)
}
