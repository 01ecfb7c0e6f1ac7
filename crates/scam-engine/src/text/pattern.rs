//! Patterns with `%`: `filter`, `filter-out`, `patsubst` and substitution references.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::search::{self, ends_with, starts_with};
use super::words;
use crate::error::Flow;
use crate::memory;
use crate::output::Output;
use crate::value::Value;

/// A filter with more patterns than this keeps those without a `%` in a hash set.
const FEW_LITERALS: usize = 8;

/// Text that is cut at its first unescaped `%`, if it has one.
pub(crate) struct Pattern {
    prefix: Value,
    suffix: Option<Value>,
}

impl Pattern {
    #[inline]
    pub(crate) fn new(text: &Value) -> Pattern {
        match search::find_byte(text, b'%') {
            None => Pattern { prefix: text.clone(), suffix: None },
            Some(at) if at > 0 && text[at - 1] == b'\\' => Pattern::with_escapes(text),
            Some(at) => {
                Pattern { prefix: text.slice(0..at), suffix: Some(text.slice(at + 1..text.len())) }
            }
        }
    }

    pub(crate) fn has_wildcard(&self) -> bool {
        self.suffix.is_some()
    }

    /// Parses a pattern that has escapes. Backslashes are special only before a `%`, and only up to
    /// the first unescaped one.
    #[cold]
    fn with_escapes(text: &Value) -> Pattern {
        let mut prefix = Vec::new();
        for (at, &byte) in text.iter().enumerate() {
            if byte == b'%' {
                let slashes = text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
                prefix.truncate(prefix.len() - slashes.div_ceil(2));
                if slashes % 2 == 0 {
                    let suffix = Some(text.slice(at + 1..text.len()));
                    return Pattern { prefix: Value::from_vec(prefix), suffix };
                }
            }
            prefix.push(byte);
        }
        Pattern { prefix: Value::from_vec(prefix), suffix: None }
    }

    #[inline(always)]
    pub(crate) fn matches(&self, word: &[u8]) -> bool {
        match &self.suffix {
            None => word.len() == self.prefix.len() && starts_with(word, &self.prefix),
            Some(suffix) => {
                word.len() >= self.prefix.len() + suffix.len()
                    && starts_with(word, &self.prefix)
                    && ends_with(word, suffix)
            }
        }
    }

    /// The next matching word from `at`, which is not inside a word. On a long list this searches
    /// for the pattern's text instead of visiting each word.
    #[inline]
    fn next_match(&self, list: &[u8], mut at: usize) -> Option<Range<usize>> {
        let clue = match &self.suffix {
            Some(suffix) if suffix.len() > self.prefix.len() => suffix,
            _ => &self.prefix,
        };
        loop {
            if list.len() - at > 64 && !clue.is_empty() {
                at += words::word_start(&list[at..], search::find(&list[at..], clue)?);
            }
            let span = words::next_span(list, at)?;
            if self.matches(&list[span.clone()]) {
                return Some(span);
            }
            at = span.end;
        }
    }
}

/// The first argument of `filter` or `filter-out`.
pub(crate) enum Filter {
    One(Pattern),
    Many { patterns: Vec<Pattern>, literals: FxHashSet<Value> },
}

impl Filter {
    #[inline]
    pub(crate) fn new(patterns: &Value) -> Flow<Filter> {
        if words::is_single(patterns) {
            Ok(Filter::One(Pattern::new(patterns)))
        } else {
            Filter::many(patterns)
        }
    }

    /// How many patterns each word is tried against.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Filter::One(_) => 1,
            Filter::Many { patterns, .. } => patterns.len() + 1,
        }
    }

    /// Whether the result would hold anything.
    #[inline]
    pub(crate) fn passes_any(&self, list: &Value, keep: bool) -> bool {
        if words::first_space(list) == list.len() {
            return !list.is_empty() && self.matches_value(list) == keep;
        }
        match self {
            Filter::One(pattern) if keep => pattern.next_match(list, 0).is_some(),
            _ => words::split(list).any(|word| self.matches(word) == keep),
        }
    }

    /// Writes the words that match, or with `keep` false those that do not.
    #[inline(always)]
    pub(crate) fn apply(&self, out: &mut Output, list: &Value, keep: bool) -> Flow {
        match words::is_single(list) {
            true if self.matches_value(list) == keep => out.end_with(list.clone()),
            true => Ok(()),
            false => self.apply_to_many(out, list, keep),
        }
    }

    #[inline(never)]
    fn apply_to_many(&self, out: &mut Output, list: &Value, keep: bool) -> Flow {
        let text = &**list;
        let mut kept = Runs { list, run: 0..0 };
        match self {
            Filter::One(pattern) if keep && text.len() > 64 => {
                while let Some(span) = pattern.next_match(text, kept.run.end) {
                    kept.add(out, span)?;
                }
            }
            _ => {
                for span in words::spans(text) {
                    if self.matches(&text[span.clone()]) == keep {
                        kept.add(out, span)?;
                    }
                }
            }
        }
        out.end_with(list.slice(kept.run))
    }

    fn many(text: &Value) -> Flow<Filter> {
        let count = words::count(text);
        memory::require(count * 2 * size_of::<Pattern>())?;
        let (mut patterns, mut literals) = (Vec::new(), FxHashSet::default());
        if count > FEW_LITERALS {
            literals.reserve(count)
        }
        for span in words::spans(text) {
            match Pattern::new(&text.slice(span)) {
                Pattern { prefix, suffix: None } if count > FEW_LITERALS => {
                    literals.insert(prefix);
                }
                pattern => patterns.push(pattern),
            }
        }
        Ok(Filter::Many { patterns, literals })
    }

    #[inline(always)]
    fn matches_value(&self, word: &Value) -> bool {
        match self {
            Filter::One(Pattern { prefix, suffix: None }) => prefix == word,
            _ => self.matches(word),
        }
    }

    #[inline(always)]
    fn matches(&self, word: &[u8]) -> bool {
        match self {
            Filter::One(pattern) => pattern.matches(word),
            Filter::Many { patterns, literals } => {
                patterns.iter().any(|pattern| pattern.matches(word)) || literals.contains(word)
            }
        }
    }
}

/// Joins some words of a list. Those that are already a space apart are copied together, and the last
/// such run need not be copied at all.
struct Runs<'a> {
    list: &'a Value,
    run: Range<usize>,
}

impl Runs<'_> {
    #[inline(always)]
    fn add(&mut self, out: &mut Output, word: Range<usize>) -> Flow {
        if self.run.is_empty() {
            self.run = word;
        } else if word.start == self.run.end + 1 && self.list[self.run.end] == b' ' {
            self.run.end = word.end;
        } else {
            out.push_word(&self.list[std::mem::replace(&mut self.run, word)])?;
        }
        Ok(())
    }
}

/// The first two arguments of `patsubst`.
pub(crate) struct Rewrite {
    from: Pattern,
    to: Pattern,
}

impl Rewrite {
    #[inline]
    pub(crate) fn new(from: &Value, to: &Value) -> Rewrite {
        Rewrite { from: Pattern::new(from), to: Pattern::new(to) }
    }

    /// The rewrite of `$(name:from=to)`, where a `from` with no `%` is a suffix.
    pub(crate) fn for_reference(from: &Value, to: &Value) -> Rewrite {
        match Pattern::new(from) {
            Pattern { prefix, suffix: None } => Rewrite {
                from: Pattern { prefix: Value::EMPTY, suffix: Some(prefix) },
                to: Pattern { prefix: Value::EMPTY, suffix: Some(to.clone()) },
            },
            from => Rewrite { from, to: Pattern::new(to) },
        }
    }

    #[inline(always)]
    pub(crate) fn apply(&self, out: &mut Output, list: &Value) -> Flow {
        if words::is_single(list) && !self.from.matches(list) && self.from.has_wildcard() {
            return out.end_with(list.clone());
        }
        self.apply_to_many(out, list)
    }

    #[inline(never)]
    fn apply_to_many(&self, out: &mut Output, list: &[u8]) -> Flow {
        let Some(suffix) = &self.from.suffix else { return self.replace_words(out, list) };
        let start = out.len();
        for word in words::split(list) {
            if !self.from.matches(word) {
                out.push_word(word)?;
            } else if let Some(new_suffix) = &self.to.suffix {
                out.push_value(&self.to.prefix)?;
                out.push(&word[self.from.prefix.len()..word.len() - suffix.len()])?;
                out.push_value(new_suffix)?;
                out.push_byte(b' ')?;
            } else if !self.to.prefix.is_empty() {
                out.push_value(&self.to.prefix)?;
                out.push_byte(b' ')?;
            }
        }
        out.end_list(start);
        Ok(())
    }

    /// Applies a pattern that has no `%`. Make then searches the text as `subst` does and keeps the
    /// spacing, but replaces only the matches that have white space or an end on both sides.
    fn replace_words(&self, out: &mut Output, text: &[u8]) -> Flow {
        let from = &*self.from.prefix;
        let push_replacement = |out: &mut Output| {
            out.push_value(&self.to.prefix)?;
            self.to
                .suffix
                .iter()
                .try_for_each(|suffix| out.push_byte(b'%').and_then(|()| out.push_value(suffix)))
        };
        if from.is_empty() {
            out.push(text)?;
            let ends_in_word = text.last().is_some_and(|&last| !words::is_space(last));
            return if ends_in_word { Ok(()) } else { push_replacement(out) };
        }
        let (mut done, mut at) = (0, 0);
        while let Some(found) = search::find(&text[at..], from) {
            let start = at + found;
            at = start + from.len();
            let is_edge = |byte: Option<&u8>| byte.is_none_or(|&byte| words::is_space(byte));
            if is_edge(text[..start].last()) && is_edge(text.get(at)) {
                out.push(&text[done..start])?;
                push_replacement(out)?;
                done = at;
            }
        }
        out.push(&text[done..])
    }
}
