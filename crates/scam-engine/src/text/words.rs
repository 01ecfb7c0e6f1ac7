//! Finding the words of a list.

use std::ops::Range;

use crate::value::Value;

/// Space, tab, LF, VT, FF and CR all separate words.
#[inline(always)]
pub(crate) fn is_space(byte: u8) -> bool {
    (byte == b' ') | (byte.wrapping_sub(b'\t') < 5)
}

#[inline(always)]
pub(crate) fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

#[inline]
pub(crate) fn trim_start(text: &[u8]) -> &[u8] {
    &text[skip_spaces(text, 0)..]
}

#[inline]
pub(crate) fn trim_end(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., last] = text
        && is_space(*last)
    {
        text = rest;
    }
    text
}

#[inline]
pub(crate) fn trim(text: &[u8]) -> &[u8] {
    trim_end(trim_start(text))
}

pub(crate) fn trim_end_blanks(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1)]
}

/// The first word, and what follows the space after it.
pub(crate) fn split_first(text: &[u8]) -> (&[u8], &[u8]) {
    let text = trim_start(text);
    let (word, rest) = text.split_at(word_end(text, 0));
    (word, trim_start(rest))
}

#[inline(always)]
pub(crate) fn skip_spaces(text: &[u8], mut at: usize) -> usize {
    while at < text.len() && is_space(text[at]) {
        at += 1;
    }
    at
}

/// The offset of the first space at or after `at`, or the length.
#[inline(always)]
pub(crate) fn word_end(text: &[u8], mut at: usize) -> usize {
    let start = at;
    while let Some(chunk) = text[at..].first_chunk() {
        // The lowest bit set marks the first byte below `!`.
        let bytes = u64::from_le_bytes(*chunk);
        let low = bytes.wrapping_sub(0x2121_2121_2121_2121) & !bytes & 0x8080_8080_8080_8080;
        if low == 0 {
            at += 8;
            if at - start == 24 {
                at = skip_solid_blocks(text, at);
            }
            continue;
        }
        at += low.trailing_zeros() as usize / 8;
        if is_space(text[at]) {
            return at;
        }
        at += 1;
    }
    while at < text.len() && !is_space(text[at]) {
        at += 1;
    }
    at
}

/// The start of the word that holds or ends at `at`.
#[inline]
pub(crate) fn word_start(text: &[u8], at: usize) -> usize {
    text[..at].iter().rposition(|&byte| is_space(byte)).map_or(0, |space| space + 1)
}

#[inline(always)]
pub(crate) fn next_span(text: &[u8], at: usize) -> Option<Range<usize>> {
    let start = skip_spaces(text, at);
    (start < text.len()).then(|| start..word_end(text, start))
}

#[inline(always)]
pub(crate) fn spans(text: &[u8]) -> Spans<'_> {
    Spans { text, at: 0 }
}

#[inline(always)]
pub(crate) fn split(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    spans(text).map(|span| &text[span])
}

pub(crate) struct Spans<'a> {
    text: &'a [u8],
    at: usize,
}

impl Iterator for Spans<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        next_span(self.text, self.at).inspect(|span| self.at = span.end)
    }
}

/// Whether the value is one word with nothing around it.
#[inline(always)]
pub(crate) fn is_single(value: &Value) -> bool {
    !value.is_empty() && first_space(value) == value.len()
}

/// `word_end` from offset 0, without a loop for a short value.
#[inline(always)]
pub(crate) fn first_space(value: &Value) -> usize {
    if let Some(padded) = value.padded() {
        // The padding and the length are below `!` too, so some byte always is.
        const ONES: u128 = u128::MAX / 255;
        let bytes = u128::from_le_bytes(*padded);
        let at = (bytes.wrapping_sub(ONES * 0x21) & !bytes & (ONES * 0x80)).trailing_zeros()
            as usize
            / 8;
        if at == value.len() || padded[at & 15] == b' ' {
            return at;
        }
    }
    word_end(value, 0)
}

pub(crate) fn count(text: &[u8]) -> usize {
    let Some(&first) = text.first() else { return 0 };
    let blocks = text.chunks(BLOCK).zip(text[1..].chunks(BLOCK));
    usize::from(!is_space(first))
        + blocks.map(|(before, at)| count_starts(before, at)).sum::<usize>()
}

/// `$(words)`.
pub(crate) fn count_in(list: &Value) -> usize {
    match list.word_starts(list.len()) {
        Some((starts, _)) => starts.len() + usize::from(!is_space(list[0])),
        None => count(list),
    }
}

/// `$(word)`, counting from 0.
#[inline]
pub(crate) fn nth(list: &Value, index: usize) -> Value {
    if index == 0 {
        match first_space(list) {
            0 => {}
            end if end == list.len() => return list.clone(),
            end => return list.slice(0..end),
        }
    }
    nth_start(list, index).map_or(Value::EMPTY, |start| list.slice(start..word_end(list, start)))
}

/// Where the word at `index` starts, counting from 0.
#[inline]
pub(crate) fn nth_start(list: &Value, index: usize) -> Option<usize> {
    let text = &**list;
    let mut at = skip_spaces(text, 0);
    if index > 4 {
        return far_start(list, index);
    }
    for _ in 0..index {
        at = skip_spaces(text, word_end(text, at));
    }
    (at < text.len()).then_some(at)
}

/// `$(wordlist)`, for the words from `first` up to but not including `end`, counting from 0.
#[inline]
pub(crate) fn range(list: &Value, first: usize, end: usize) -> Value {
    let Some(start) = nth_start(list, first).filter(|_| first < end) else { return Value::EMPTY };
    let stop = nth_start(list, end).unwrap_or(list.len());
    list.slice(start..trim_end(&list[..stop]).len())
}

/// `$(lastword)`.
pub(crate) fn last(list: &Value) -> Value {
    let end = trim_end(list).len();
    list.slice(word_start(list, end)..end)
}

/// Small enough for a byte to hold the count of the words that start in it.
const BLOCK: usize = 128;

/// Written so that the compiler vectorises it.
#[inline(always)]
fn count_starts(before: &[u8], at: &[u8]) -> usize {
    let starts =
        before.iter().zip(at).map(|(&before, &at)| u8::from(is_space(before) & !is_space(at)));
    usize::from(starts.fold(0, u8::wrapping_add))
}

#[inline(never)]
fn skip_solid_blocks(text: &[u8], at: usize) -> usize {
    let blocks = text[at..].as_chunks::<32>().0.iter();
    at + 32
        * blocks
            .take_while(|block| block.iter().fold(u8::MAX, |least, &byte| least.min(byte)) > b' ')
            .count()
}

#[inline(never)]
fn far_start(list: &Value, index: usize) -> Option<usize> {
    let text = &**list;
    if index > text.len() / 2 || text.is_empty() {
        return None;
    }
    let mut left = index - usize::from(!is_space(text[0]));
    if let Some((starts, origin)) = list.word_starts(text.len().min(index * 8)) {
        return starts.get(left).map(|&start| start as usize - origin);
    }
    let mut at = 0;
    while let Some(block) = text[at..].first_chunk::<33>() {
        let Some(rest) = left.checked_sub(count_starts(&block[..32], &block[1..])) else { break };
        left = rest;
        at += 32;
    }
    (at + 1..text.len()).filter(|&at| is_space(text[at - 1]) && !is_space(text[at])).nth(left)
}
