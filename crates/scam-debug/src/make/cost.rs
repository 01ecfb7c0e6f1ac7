//! What GNU Make would spend on each thing that the engine does.
//!
//! The engine's own time would mislead: it parses text once, shares strings, and finds a variable
//! in one step. Make scans text at each use, copies every value, and searches every scope. The unit
//! is about a nanosecond of Make's on a fast machine; docs/performance.md compares it with Make's
//! time.

use rustc_hash::FxHashSet;
use scam_engine::Event;

/// Make's own part in running a command.
const PROCESS: usize = 150_000;
const SYSTEM_CALL: usize = 500;
/// Looking for a name in the scope of one `call` or `foreach`.
const SCOPE: usize = 9;
/// From this size on, the C library gets a buffer from the kernel each time, page by page.
const LARGE_BUFFER: usize = 128 << 10;

#[derive(Default)]
pub(super) struct CostModel {
    /// The folders that Make has listed since it last ran a command.
    listed: FxHashSet<Vec<u8>>,
    /// For each call under way, the most arguments that it or a call around it has.
    widths: Vec<usize>,
}

impl CostModel {
    /// Make binds an empty value for each argument that only an enclosing call has.
    pub(super) fn call(&mut self, arguments: usize, scopes: usize) -> usize {
        let width = self.widths.last().map_or(arguments, |&outer| outer.max(arguments));
        self.widths.push(width);
        200 + 110 * width + 2 * SCOPE * scopes
    }

    pub(super) fn returned(&mut self) {
        self.widths.pop();
    }

    pub(super) fn event(&mut self, event: &Event<'_>, scopes: usize) -> usize {
        match *event {
            Event::Begin(_) => 70,
            Event::Line { text } => 150 + scan(text),
            Event::Definition { text, .. } => 300 + scan(text),
            Event::Expanded { text, result } => expression(text, result, scopes),
            Event::Builtin { name, arguments } => {
                builtin(name, arguments) + arguments.iter().map(|it| copy(it)).sum::<usize>()
            }
            Event::Loop { list } => 250 + 70 * words(list),
            Event::Appended { length } => length / 24 + length.saturating_sub(LARGE_BUFFER),
            Event::Rule { targets, prerequisites } => {
                words(targets) * (2000 + 65 * words(prerequisites))
            }
            Event::Searched { entries: ..=1, .. } => 300 + SYSTEM_CALL,
            Event::Searched { folder, entries } if self.listed.insert(folder.to_vec()) => {
                5 * SYSTEM_CALL + 450 * entries
            }
            Event::Searched { entries, .. } => 300 + 80 * entries,
            Event::Command { .. } => {
                self.listed.clear();
                PROCESS
            }
            Event::End { .. } => 0,
        }
    }

    /// Opening a makefile, and finding its lines.
    pub(super) fn file(&self, text: &[u8]) -> usize {
        8 * SYSTEM_CALL + text.len()
    }
}

/// Reading the `text` of a reference or a builtin, and writing its result.
fn expression(text: &[u8], result: &[u8], scopes: usize) -> usize {
    let inside = text.get(2..text.len().saturating_sub(1)).filter(|it| !it.is_empty());
    let inside = inside.unwrap_or(&text[1..]);
    let name_length = inside.iter().take_while(|it| matches!(it, b'a'..=b'z' | b'-')).count();
    let work = match inside.split_at(name_length) {
        // Make sorts the names that have matched.
        (b"wildcard", [b' ' | b'\t', ..]) => 120 + 250 * words(result),
        ([_, ..], [b' ' | b'\t', ..]) => 120,
        // An argument is found in the innermost scope.
        _ if inside.iter().all(u8::is_ascii_digit) => 35,
        _ if inside.contains(&b':') && inside.contains(&b'=') => {
            150 + SCOPE * scopes + 24 * words(result)
        }
        _ => 35 + SCOPE * scopes,
    };
    work + scan(text) + copy(result)
}

fn builtin(name: &[u8], arguments: &[&[u8]]) -> usize {
    match (name, arguments) {
        (b"filter" | b"filter-out", [patterns, list]) => filter(patterns, list),
        (b"sort", [list]) => {
            let count = words(list);
            scan(list) + 5 * count * count.max(2).ilog2() as usize
        }
        (b"word", [index, list]) => scan(first_words(index, list)) / 2,
        (b"wordlist", [_, last, list]) => scan(first_words(last, list)),
        (b"words" | b"lastword", [list]) => scan(list) / 2,
        (b"eval" | b"subst", [.., text]) => scan(text),
        (b"findstring", [_, text]) => copy(text),
        (
            b"patsubst" | b"strip" | b"addprefix" | b"addsuffix" | b"join" | b"dir" | b"notdir"
            | b"basename" | b"suffix",
            [.., list],
        ) => scan(list) + 14 * words(list),
        (b"abspath", [list]) => scan(list) + 32 * words(list),
        (b"realpath", [list]) => 6 * SYSTEM_CALL * words(list),
        (b"file" | b"info" | b"warning", _) => 3 * SYSTEM_CALL,
        _ => 0,
    }
}

/// Make tries each pattern on each word, except that it hashes two or more plain names.
fn filter(patterns: &[u8], list: &[u8]) -> usize {
    let wild = split(patterns).filter(|pattern| pattern.contains(&b'%')).count();
    let (plain, count) = (words(patterns) - wild, words(list));
    let for_plain = if plain >= 2 { 60 * (count + plain) } else { 14 * count * plain };
    scan(patterns) + scan(list) + 7 * count + 8 * count * wild + for_plain
}

/// As much of `list` as Make reads to find the word whose number is `index`.
fn first_words<'a>(index: &[u8], list: &'a [u8]) -> &'a [u8] {
    let index = str::from_utf8(index.trim_ascii()).ok().and_then(|it| it.parse().ok());
    let length: usize = split(list).take(index.unwrap_or(0)).map(|word| word.len() + 1).sum();
    &list[..length.min(list.len())]
}

/// Going through text a byte at a time.
fn scan(text: &[u8]) -> usize {
    text.len() / 2
}

fn copy(text: &[u8]) -> usize {
    text.len() / 40
}

fn words(list: &[u8]) -> usize {
    split(list).count()
}

fn split(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    list.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
