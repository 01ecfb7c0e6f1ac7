//! Prerequisites with a colon in their names.
//!
//! Make 3.81 keeps the backslash of `\:` in a prerequisite. But once it has the second colon of a
//! static pattern rule it looks for no other, so `a: b\:c` can be given to it as `a: %: b:c`.

use bstr::ByteSlice;

use super::{guarded, word};
use crate::reader::find_unescaped;

/// An expression for `text`, which follows the colon after `targets`.
pub(super) fn prerequisites(targets: &[u8], text: &[u8]) -> Vec<u8> {
    // A pattern rule cannot be a static one as well.
    if !text.contains_str("\\:") || find_unescaped(targets, b'%').is_some() {
        return word(text);
    }
    let for_make_3 = match find_unescaped(text, b':') {
        Some(colon) => [&text[..=colon], &unescape_colons(&text[colon + 1..])].concat(),
        None => [b"%: ", &escape_percents(&unescape_colons(text))[..]].concat(),
    };
    let condition = b"$(if $(filter 3.%,$(MAKE_VERSION)),";
    [&condition[..], &guarded(&for_make_3), b",", &guarded(text), b")"].concat()
}

fn unescape_colons(text: &[u8]) -> Vec<u8> {
    with_backslashes_before(b':', text, |count| count / 2)
}

fn escape_percents(text: &[u8]) -> Vec<u8> {
    with_backslashes_before(b'%', text, |count| count * 2 + 1)
}

/// Changes the number of backslashes before each `special` byte of `text`.
fn with_backslashes_before(special: u8, text: &[u8], change: fn(usize) -> usize) -> Vec<u8> {
    let mut changed = Vec::new();
    for &byte in text {
        if byte == special {
            let count = changed.iter().rev().take_while(|&&it| it == b'\\').count();
            changed.resize(changed.len() - count + change(count), b'\\');
        }
        changed.push(byte);
    }
    changed
}
