//! The word encoding, which lets any value travel as one word of a list.
//!
//! These are the compile-time versions of `demote` and `promote` in the runtime.

use bstr::ByteSlice;

/// The bytes at which Make 4 splits words, each with the letter that follows `!` in its code.
const WHITESPACE: [(u8, u8); 6] =
    [(b' ', b'0'), (b'\t', b'+'), (b'\n', b'2'), (b'\r', b'3'), (0x0b, b'4'), (0x0c, b'5')];

pub fn is_whitespace(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Whether encoding leaves every byte of `value` as it is.
pub fn is_plain(value: &[u8]) -> bool {
    !value.iter().any(|&byte| byte == b'!' || is_whitespace(byte))
}

/// Whether a text file can hold `value`: it is UTF-8, with no control bytes but tab and newline.
#[inline]
pub fn is_text(value: &[u8]) -> bool {
    value.iter().all(|byte| (b' '..=b'~').contains(byte))
        || (!value.iter().copied().any(is_control) && value.is_utf8())
}

pub fn is_control(byte: u8) -> bool {
    byte.is_ascii_control() && !matches!(byte, b'\t' | b'\n')
}

pub fn demote(value: &[u8]) -> Vec<u8> {
    if value.is_empty() {
        return b"!.".to_vec();
    }
    let mut word = Vec::with_capacity(value.len());
    for &byte in value {
        match WHITESPACE.iter().find(|(space, _)| *space == byte) {
            Some(&(_, code)) => word.extend([b'!', code]),
            None if byte == b'!' => word.extend(b"!1"),
            None => word.push(byte),
        }
    }
    word
}

/// Decodes `text`. Like the runtime's chain of substitutions, this accepts any text, even if
/// `demote` could not have produced it.
pub fn promote(text: &[u8]) -> Vec<u8> {
    if !text.contains(&b'!') {
        return text.to_vec();
    }
    let mut value = text.replace("!.", "");
    for (space, code) in WHITESPACE {
        value = value.replace([b'!', code], [space]);
    }
    value.replace("!1", "!")
}

/// The value of `text`, if every Make reads it as the same number.
pub fn index(text: &[u8]) -> Option<usize> {
    let digits = Some(text).filter(|it| (1..=9).contains(&it.len()))?;
    digits.iter().try_fold(0, |number, &digit| {
        digit.is_ascii_digit().then(|| number * 10 + usize::from(digit - b'0'))
    })
}

pub fn words(list: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    list.split(|&byte| is_whitespace(byte)).filter(|word| !word.is_empty())
}

pub fn vector<T: AsRef<[u8]>>(items: impl IntoIterator<Item = T>) -> Vec<u8> {
    bstr::join(" ", items.into_iter().map(|item| demote(item.as_ref())))
}

/// The key and the value of a dictionary's word.
pub fn split_pair(pair: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let (key, value) = pair.split_once_str("!=")?;
    Some((promote(&key.replace("!8", "%")), promote(value)))
}
