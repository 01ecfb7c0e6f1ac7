//! Searching and replacing fixed text.

use memchr::memmem;

use crate::error::Flow;
use crate::output::{Output, copy};
use crate::value::Value;

/// The offset of the first `needle`, which must not be empty.
#[inline(always)]
pub(crate) fn find(text: &[u8], needle: &[u8]) -> Option<usize> {
    if text.len() >= LONG {
        return find_in_long(text, needle);
    }
    let last_start = text.len().checked_sub(needle.len())?;
    (0..=last_start).find(|&at| text[at] == needle[0] && starts_with(&text[at + 1..], &needle[1..]))
}

/// `$(findstring)`, as a condition.
#[inline]
pub(crate) fn contains(text: &[u8], needle: &[u8]) -> bool {
    !needle.is_empty() && find(text, needle).is_some()
}

/// Like the method on slices, but short prefixes do not go through `memcmp`.
#[inline(always)]
pub(crate) fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    if prefix.len() > 8 {
        return text.starts_with(prefix);
    }
    text.len() >= prefix.len() && prefix.iter().zip(text).all(|(a, b)| a == b)
}

#[inline(always)]
pub(crate) fn ends_with(text: &[u8], suffix: &[u8]) -> bool {
    text.len().checked_sub(suffix.len()).is_some_and(|start| starts_with(&text[start..], suffix))
}

/// `$(subst)`. If there is nothing to replace, it writes nothing and returns false.
#[inline]
pub(crate) fn replace(out: &mut Output, text: &[u8], from: &[u8], to: &Value) -> Flow<bool> {
    if from.is_empty() {
        out.push(text)?;
        out.push_value(to)?;
        return Ok(true);
    }
    let Some(first) = find(text, from) else { return Ok(false) };
    replace_from(out, text, first, from, to).map(|()| true)
}

/// From this length on, a vectorised search pays for its set-up.
const LONG: usize = 24;

#[inline(never)]
fn find_in_long(text: &[u8], needle: &[u8]) -> Option<usize> {
    let [first, rest @ ..] = needle else { return None };
    let mut at = 0;
    // Looking for the first byte is quickest, unless that byte turns out to be common.
    for _ in 0..3 {
        at += memchr::memchr(*first, &text[at..])? + 1;
        if starts_with(&text[at..], rest) {
            return Some(at - 1);
        }
    }
    let text = &text[at..];
    let found =
        if needle.len() <= 32 { find_by_ends(text, needle) } else { memmem::find(text, needle) };
    found.map(|found| at + found)
}

/// Tests 16 places at a time for the needle's first and last bytes.
fn find_by_ends(text: &[u8], needle: &[u8]) -> Option<usize> {
    let reach = needle.len() - 1;
    let mut at = 0;
    while let Some(marks) = mark_ends(text, at, needle[0], needle[reach], reach) {
        if let Some(found) =
            Marks(marks).map(|mark| at + mark).find(|&at| starts_with(&text[at..], needle))
        {
            return Some(found);
        }
        at += 16;
    }
    (at..text.len()).find(|&at| starts_with(&text[at..], needle))
}

/// One bit for each of the 16 places from `at` that has `first` there and `last` further on.
#[inline(always)]
fn mark_ends(text: &[u8], at: usize, first: u8, last: u8, reach: usize) -> Option<u128> {
    let tails = text.get(at + reach..)?.first_chunk::<16>()?;
    let heads = text[at..].first_chunk::<16>()?;
    Some(u128::from_le_bytes(std::array::from_fn(|i| {
        u8::from((heads[i] == first) & (tails[i] == last))
    })))
}

struct Marks(u128);

impl Iterator for Marks {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let mark = (self.0 != 0).then(|| self.0.trailing_zeros() as usize / 8)?;
        self.0 &= self.0 - 1;
        Some(mark)
    }
}

#[inline(never)]
fn replace_from(out: &mut Output, text: &[u8], first: usize, from: &[u8], to: &Value) -> Flow {
    if let ([from], [to]) = (from, &**to) {
        let room = out.room(text.len())?;
        room.iter_mut()
            .zip(text)
            .for_each(|(new, old)| *new = if old == from { *to } else { *old });
        out.advance(text.len());
        return Ok(());
    }
    let mut done = 0;
    let mut at = first;
    let reach = from.len() - 1;
    while reach < 32
        && let Some(marks) = mark_ends(text, at, from[0], from[reach], reach)
    {
        for found in Marks(marks).map(|mark| at + mark) {
            if found >= done && (reach < 2 || starts_with(&text[found..], from)) {
                push_gap(out, &text[done..], found - done)?;
                out.push_value(to)?;
                done = found + from.len();
            }
        }
        at += 16;
    }
    at = at.max(done);
    while let Some(found) = find(&text[at..], from) {
        out.push(&text[done..at + found])?;
        out.push_value(to)?;
        at += found + from.len();
        done = at;
    }
    out.push(&text[done..])
}

/// Appends the first `len` bytes of `text`, with one fixed-size copy if that will do.
#[inline(always)]
fn push_gap(out: &mut Output, text: &[u8], len: usize) -> Flow {
    match text.first_chunk::<32>() {
        Some(chunk) if len <= 32 => out.room(32)?.copy_from_slice(chunk),
        _ => copy(out.room(len)?, &text[..len]),
    }
    out.advance(len);
    Ok(())
}
