//! Searching and replacing fixed text.

use memchr::memmem;

use super::block::{self, Block, Offsets, STRIDE};
use crate::error::Flow;
use crate::output::Output;
use crate::value::Value;

/// The offset of the first `needle`, which must not be empty.
#[inline(always)]
pub(crate) fn find(text: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [byte] if text.len() <= 16 => {
            Offsets(Block::load(text).equal(byte).bits() & block::below(text.len())).next()
        }
        _ if text.len() < needle.len() => None,
        _ => find_slowly(text, needle),
    }
}

/// Like [`find`], and quicker when both are short.
#[inline(always)]
pub(crate) fn find_value(text: &Value, needle: &Value) -> Option<usize> {
    let (Some(padded), Some(wanted)) = (text.padded(), needle.padded()) else {
        return find(text, needle);
    };
    let places = (text.len() + 1).saturating_sub(needle.len());
    let mut starts = Offsets(Block::new(padded).equal(wanted[0]).bits() & block::below(places));
    if needle.len() == 1 {
        starts.next()
    } else {
        starts.find(|&at| starts_with(&padded[at..], needle))
    }
}

#[inline(always)]
pub(crate) fn find_byte(text: &Value, byte: u8) -> Option<usize> {
    let Some(padded) = text.padded() else { return find_slowly(text, &[byte]) };
    Offsets(Block::new(padded).equal(byte).bits() & block::below(text.len())).next()
}

#[inline(always)]
pub(crate) fn contains(text: &[u8], byte: u8) -> bool {
    find(text, &[byte]).is_some()
}

/// `$(findstring)`, as a condition.
#[inline(always)]
pub(crate) fn findstring(needle: &Value, text: &Value) -> bool {
    !needle.is_empty() && find_value(text, needle).is_some()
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
    text.len() >= suffix.len() && starts_with(&text[text.len() - suffix.len()..], suffix)
}

/// `$(subst)`. If there is nothing to replace, it writes nothing and returns false.
#[inline(always)]
pub(crate) fn replace(out: &mut Output, text: &Value, from: &Value, to: &Value) -> Flow<bool> {
    let first = if from.is_empty() { Some(text.len()) } else { find_value(text, from) };
    let Some(first) = first else { return Ok(false) };
    replace_from(out, text, first, from, to).map(|()| true)
}

/// Copies `text`, with replacements at some of the places from `first` on.
///
/// `candidates` gives a bit for each place to ask about, in the stride that starts at an offset.
/// `replacement` gives the length to replace at such a place, and with what: at most 15 bytes,
/// padded, with their count last.
#[inline(always)]
pub(super) fn rewrite<'a>(
    out: &mut Output,
    text: &[u8],
    first: usize,
    candidates: impl Fn(usize) -> u64,
    replacement: impl Fn(usize) -> Option<(usize, &'a [u8; 16])>,
) -> Flow {
    let mut done = 0;
    for start in (first..text.len()).step_by(STRIDE) {
        let candidates = candidates(start);
        if candidates == 0 {
            continue;
        }
        let room = out.room(start.saturating_sub(done) + 16 * (STRIDE + 2))?;
        let mut len = 0;
        for at in Offsets(candidates).map(|offset| start + offset) {
            let Some((old_len, new)) = replacement(at).filter(|_| at >= done) else { continue };
            match text[done..].first_chunk::<16>() {
                Some(chunk) if at - done <= 16 => room[len..len + 16].copy_from_slice(chunk),
                _ => crate::output::copy(&mut room[len..], &text[done..at]),
            }
            len += at - done;
            room[len..len + 16].copy_from_slice(new);
            len += usize::from(new[15]);
            done = at + old_len;
        }
        out.advance(len);
    }
    out.push(&text[done..])
}

/// The longest needle to search for by checking each likely place. For a longer one, that could
/// take quadratic time.
const LONGEST_SCANNED_NEEDLE: usize = 32;

#[inline(never)]
fn find_slowly(text: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [byte] if text.len() > 2 * STRIDE => memchr::memchr(byte, text),
        [byte] => block::position(text, |block| block.equal(byte)),
        _ if text.len() == needle.len() => (text == needle).then_some(0),
        _ if needle.len() > LONGEST_SCANNED_NEEDLE => memmem::find(text, needle),
        _ if text.len() > 16 * STRIDE => {
            // Look near the start first: a match there is not worth the set-up of `memmem`.
            const NEAR: usize = 2 * STRIDE;
            find_by_ends(&text[..NEAR + needle.len() - 1], needle)
                .or_else(|| memmem::find(&text[NEAR..], needle).map(|found| NEAR + found))
        }
        _ => find_by_ends(text, needle),
    }
}

fn find_by_ends(text: &[u8], needle: &[u8]) -> Option<usize> {
    (0..=text.len() - needle.len()).step_by(STRIDE).find_map(|start| {
        let mut places =
            Offsets(matching_ends(&text[start..], needle)).map(|offset| start + offset);
        places.find(|&at| needle.len() == 2 || starts_with(&text[at..], needle))
    })
}

/// The places in the first stride where the first and last bytes of `needle` would fit.
#[inline(always)]
fn matching_ends(text: &[u8], needle: &[u8]) -> u64 {
    let reach = needle.len() - 1;
    match block::scan(text, |block| block.equal(needle[0])) {
        heads if heads == 0 || reach == 0 => heads,
        heads => {
            heads
                & block::scan(text.get(reach..).unwrap_or_default(), |block| {
                    block.equal(needle[reach])
                })
        }
    }
}

#[inline(never)]
fn replace_from(out: &mut Output, text: &[u8], first: usize, from: &[u8], to: &Value) -> Flow {
    match (from, to.padded()) {
        ([], _) => out.push(text).and_then(|()| out.push_value(to)),
        (&[from], Some(&[to, .., 1])) => {
            let room = out.room(text.len())?;
            room.iter_mut()
                .zip(text)
                .for_each(|(new, &old)| *new = if old == from { to } else { old });
            out.advance(text.len());
            Ok(())
        }
        (_, Some(to)) if from.len() <= LONGEST_SCANNED_NEEDLE => {
            let candidates = |start: usize| matching_ends(&text[start..], from);
            let replacement = |at: usize| {
                (from.len() <= 2 || starts_with(&text[at..], from)).then_some((from.len(), to))
            };
            rewrite(out, text, first, candidates, replacement)
        }
        _ => {
            let (mut rest, mut found) = (text, Some(first));
            let finder = (from.len() > LONGEST_SCANNED_NEEDLE).then(|| memmem::Finder::new(from));
            while let Some(at) = found {
                out.push(&rest[..at])?;
                out.push_value(to)?;
                rest = &rest[at + from.len()..];
                found = finder.as_ref().map_or_else(|| find(rest, from), |it| it.find(rest));
            }
            out.push(rest)
        }
    }
}
