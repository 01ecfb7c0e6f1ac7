//! The numeric arguments of `word`, `wordlist` and `intcmp`.

use std::cmp::Ordering;

use bstr::ByteSlice;

use super::words;
use crate::error::{Flow, fatal};

/// The first argument of `word`, counting from 0.
#[inline]
pub(crate) fn word_index(text: &[u8]) -> Flow<usize> {
    match parse(text, "first", "word")? {
        ..1 => fatal("first argument to 'word' function must be greater than 0"),
        index => Ok(saturate(index - 1)),
    }
}

/// The first two arguments of `wordlist`, as a half-open range that counts from 0.
#[inline]
pub(crate) fn word_range(first: &[u8], last: &[u8]) -> Flow<(usize, usize)> {
    let first = match parse(first, "first", "wordlist")? {
        first @ ..1 => {
            return fatal(format!("invalid first argument to 'wordlist' function: '{first}'"));
        }
        first => first - 1,
    };
    match parse(last, "second", "wordlist")? {
        last @ ..0 => fatal(format!("invalid second argument to 'wordlist' function: '{last}'")),
        last => Ok((saturate(first), saturate(last))),
    }
}

/// An integer of any size, for `intcmp`.
pub(crate) struct Integer<'a> {
    negative: bool,
    /// The digits, without leading zeros.
    digits: &'a [u8],
}

impl<'a> Integer<'a> {
    pub(crate) fn new(text: &'a [u8], position: &str) -> Flow<Integer<'a>> {
        let (negative, digits) = sign_and_digits(text, |problem| {
            format!("non-numeric {position} argument to 'intcmp' function: {problem}")
        })?;
        let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
        Ok(Integer { negative: negative && !digits.is_empty(), digits })
    }

    pub(crate) fn compare(&self, other: &Integer<'_>) -> Ordering {
        let magnitude = (self.digits.len(), self.digits).cmp(&(other.digits.len(), other.digits));
        other.negative.cmp(&self.negative).then(if self.negative {
            magnitude.reverse()
        } else {
            magnitude
        })
    }

    pub(crate) fn text(&self) -> Vec<u8> {
        match self.digits {
            [] => b"0".to_vec(),
            digits if self.negative => [b"-", digits].concat(),
            digits => digits.to_vec(),
        }
    }
}

#[inline(always)]
fn parse(text: &[u8], position: &str, function: &str) -> Flow<i64> {
    if (1..=18).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
        return Ok(text.iter().fold(0, |number, digit| number * 10 + i64::from(digit - b'0')));
    }
    parse_unusual(text, position, function)
}

#[cold]
fn parse_unusual(text: &[u8], position: &str, function: &str) -> Flow<i64> {
    let describe =
        |problem| format!("invalid {position} argument to '{function}' function: {problem}");
    sign_and_digits(text, describe)?;
    match words::trim(text).to_str_lossy().parse() {
        Ok(number) => Ok(number),
        Err(_) => fatal(describe(format!("'{}' out of range", text.as_bstr()))),
    }
}

fn sign_and_digits(text: &[u8], describe: impl Fn(String) -> String) -> Flow<(bool, &[u8])> {
    let (negative, digits) = match words::trim(text) {
        [] => return fatal(describe("empty value".to_owned())),
        [sign @ (b'+' | b'-'), digits @ ..] => (*sign == b'-', digits),
        digits => (false, digits),
    };
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return fatal(describe(format!("'{}'", text.as_bstr())));
    }
    Ok((negative, digits))
}

fn saturate(number: i64) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}
