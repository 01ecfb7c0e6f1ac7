//! Finds where the pieces of a call end. Each function is given text that starts with its piece.

use memchr::{memchr_iter, memchr2_iter};

/// Whether `byte` is white space. Unlike Rust's own test, this counts the vertical tab.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The length of a bare word. A `]` is part of it only if there is no call for that to close.
pub(crate) fn word(text: &[u8], in_brackets: bool) -> usize {
    let ends = |&byte: &u8| is_space(byte) || (in_brackets && byte == b']');
    text.iter().position(ends).unwrap_or(text.len())
}

/// The length of `{text}`, with its braces.
pub(crate) fn braced(text: &[u8]) -> Option<usize> {
    let mut depth = 0_usize;
    for index in memchr2_iter(b'{', b'}', text).filter(|&index| !is_escaped(text, index)) {
        if text[index] == b'{' {
            depth += 1;
        } else {
            depth -= 1;
            if depth == 0 {
                return Some(index + 1);
            }
        }
    }
    None
}

/// The length of `'text'` or `"text"`, with its quotes.
pub(crate) fn quoted(text: &[u8]) -> Option<usize> {
    let mut quotes = memchr_iter(text[0], text).skip(1);
    Some(quotes.find(|&index| !is_escaped(text, index))? + 1)
}

/// Whether a backslash precedes the byte at `index`. A backslash does not escape another backslash.
fn is_escaped(text: &[u8], index: usize) -> bool {
    text[..index].ends_with(b"\\")
}
