//! Finding the words of a list.

use std::ops::Range;

use super::block::{self, Block, Offsets, STRIDE};
use crate::value::Value;

/// Whether `byte` separates words, as space, tab, LF, VT, FF and CR all do.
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

/// The offset of the first white space at or after `at`, or the length of `text`.
#[inline(always)]
pub(crate) fn word_end(text: &[u8], at: usize) -> usize {
    let rest = &text[at..];
    match Block::load(rest).spaces().bits() {
        0 if rest.len() <= 16 => text.len(),
        0 => at + long_word_end(rest),
        spaces => at + spaces.trailing_zeros() as usize,
    }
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
    Spans { text, next_stride: 0, edges: Offsets(0), in_word: 0 }
}

#[inline(always)]
pub(crate) fn split(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    spans(text).map(|span| &text[span])
}

/// Finds the places where white space begins or ends, a stride at a time.
pub(crate) struct Spans<'a> {
    text: &'a [u8],
    next_stride: usize,
    edges: Offsets,
    /// 1 if the last stride ended inside a word.
    in_word: u64,
}

impl Spans<'_> {
    #[inline(always)]
    fn next_edge(&mut self) -> Option<usize> {
        loop {
            if let Some(offset) = self.edges.next() {
                return Some(self.next_stride - STRIDE + offset);
            }
            let solid = solid(self.text.get(self.next_stride..)?);
            self.edges = Offsets(solid ^ (solid << 1 | self.in_word));
            self.in_word = solid >> 63;
            self.next_stride += STRIDE;
        }
    }
}

impl Iterator for Spans<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        Some(self.next_edge()?..self.next_edge()?)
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
    match value.padded() {
        Some(padded) => {
            (Block::new(padded).spaces().bits() | 1 << value.len()).trailing_zeros() as usize
        }
        None => word_end(value, 0),
    }
}

pub(crate) fn count(text: &[u8]) -> usize {
    starts(text).map(|starts| starts.count_ones() as usize).sum()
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
    if index > 2 {
        return far_start(list, index);
    }
    let mut at = skip_spaces(text, 0);
    for _ in 0..index {
        at = skip_spaces(text, word_end(text, at));
    }
    (at < text.len()).then_some(at)
}

/// `$(wordlist)`, for the words from `first` up to but not including `end`, counting from 0.
#[inline]
pub(crate) fn range(list: &Value, first: usize, end: usize) -> Value {
    let Some(start) = nth_start(list, first).filter(|_| first < end) else { return Value::EMPTY };
    let stop = if end > list.len() / 2 { None } else { nth_start(list, end) }.unwrap_or(list.len());
    list.slice(start..trim_end(&list[..stop]).len())
}

/// `$(lastword)`.
pub(crate) fn last(list: &Value) -> Value {
    let end = trim_end(list).len();
    list.slice(word_start(list, end)..end)
}

/// A bit for each byte of the first stride that is not white space.
#[inline(always)]
fn solid(text: &[u8]) -> u64 {
    !block::scan(text, Block::spaces) & block::below(text.len())
}

/// For each stride, a bit for each byte that starts a word.
#[inline(always)]
fn starts(text: &[u8]) -> impl Iterator<Item = u64> {
    let mut in_word = 0;
    text.chunks(STRIDE)
        .map(solid)
        .map(move |solid| solid & !(solid << 1 | std::mem::replace(&mut in_word, solid >> 63)))
}

#[inline(never)]
fn long_word_end(text: &[u8]) -> usize {
    block::position(text, Block::spaces).unwrap_or(text.len())
}

#[inline(never)]
fn far_start(list: &Value, index: usize) -> Option<usize> {
    let text = &**list;
    if index > text.len() / 2 || text.is_empty() {
        return None;
    }
    if let Some((starts, origin)) = list.word_starts(text.len().min(index * 4)) {
        return starts
            .get(index - usize::from(!is_space(text[0])))
            .map(|&start| start as usize - origin);
    }
    let mut left = index;
    for (stride, starts) in starts(text).enumerate() {
        match left.checked_sub(starts.count_ones() as usize) {
            Some(rest) => left = rest,
            None => return Offsets(starts).nth(left).map(|offset| stride * STRIDE + offset),
        }
    }
    None
}
