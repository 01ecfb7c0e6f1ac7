//! Logical lines, continuations and comments.

use std::ops::Range;

use crate::text::{search, words};
use crate::value::Value;

/// The lines of a text, each with the backslash-newlines that continue it.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    text: &'a Value,
    at: usize,
    number: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a Value) -> Lines<'a> {
        Lines { text, at: 0, number: 1 }
    }

    /// The number of the next line.
    pub(super) fn number(&self) -> usize {
        self.number
    }
}

impl Iterator for Lines<'_> {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        let (text, start) = (&**self.text, self.at);
        if start >= text.len() {
            return None;
        }
        loop {
            let end =
                search::find(&text[self.at..], b"\n").map_or(text.len(), |found| self.at + found);
            self.at = end + 1;
            self.number += 1;
            if end == text.len() || trailing_backslashes(&text[start..end]).is_multiple_of(2) {
                return Some(self.text.slice(start..end));
            }
        }
    }
}

pub(super) fn trailing_backslashes(text: &[u8]) -> usize {
    text.iter().rev().take_while(|&&byte| byte == b'\\').count()
}

/// Turns each backslash-newline, with the blanks around it, into one space. Under `.POSIX`, the
/// blanks before it stay.
pub(super) fn joined(line: &Value, posix: bool) -> Value {
    if !search::contains(line, b'\n') {
        return line.clone();
    }
    let mut result = Vec::with_capacity(line.len());
    let mut rest = &**line;
    while let Some(end) = search::find(rest, b"\n") {
        result.extend_from_slice(&rest[..end - trailing_backslashes(&rest[..end]).div_ceil(2)]);
        if !posix {
            result.truncate(words::trim_end_blanks(&result).len());
        }
        result.push(b' ');
        rest = &rest[end + 1..];
        rest = &rest[rest.iter().take_while(|&&byte| words::is_blank(byte)).count()..];
    }
    result.extend_from_slice(rest);
    Value::from_vec(result)
}

pub(super) fn without_comment(line: &Value) -> Value {
    if search::contains(line, b'#') { cut(line, b"#").0 } else { line.clone() }
}

/// The text before the first of `stops` that is neither escaped nor inside a reference, and the text
/// from that stop on. Backslashes before a stop are halved, and an odd one escapes it.
pub(super) fn cut(line: &Value, stops: &[u8]) -> (Value, Value) {
    let mut unescaped = Vec::new();
    let mut kept: Range<usize> = 0..line.len();
    let mut at = 0;
    while at < line.len() {
        if line[at] == b'$' {
            at = reference_end(line, at);
            continue;
        }
        if stops.contains(&line[at]) {
            let slashes = trailing_backslashes(&line[..at]);
            if slashes.is_multiple_of(2) {
                kept.end = at - slashes / 2;
                break;
            }
            unescaped.extend_from_slice(&line[kept.start..at - slashes.div_ceil(2)]);
            kept.start = at;
        }
        at += 1;
    }
    let mut before = Value::from_vec(unescaped);
    if kept.start == 0 {
        before = line.slice(kept);
    } else {
        before.append(&[&line[kept]]);
    }
    (before, line.slice(at..line.len()))
}

/// The end of the reference that starts with the `$` at `dollar`, or of the text.
pub fn reference_end(text: &[u8], dollar: usize) -> usize {
    let (opener, closer) = match text.get(dollar + 1) {
        Some(b'(') => (b'(', b')'),
        Some(b'{') => (b'{', b'}'),
        _ => return (dollar + 2).min(text.len()),
    };
    let mut depth = 0;
    let close = memchr::memchr2_iter(opener, closer, &text[dollar..]).find(|&at| {
        depth += if text[dollar + at] == opener { 1 } else { -1 };
        depth == 0
    });
    close.map_or(text.len(), |close| dollar + close + 1)
}

/// The first `stop` that no backslash escapes.
pub fn find_unescaped(text: &[u8], stop: u8) -> Option<usize> {
    memchr::memchr_iter(stop, text).find(|&at| trailing_backslashes(&text[..at]).is_multiple_of(2))
}
