//! File name patterns, as C's `glob` reads them in the C locale.
//!
//! The usual crates want UTF-8 and have a syntax of their own, such as `**`.

use std::fs;
use std::os::unix::ffi::OsStrExt;

use super::{FILE_STEPS, path};
use crate::error::Flow;
use crate::machine::Machine;
use crate::memory;

impl Machine {
    /// The existing files that match, in byte order.
    pub(crate) fn glob(&mut self, pattern: &[u8]) -> Flow<Vec<Vec<u8>>> {
        let is_plain = !has_wildcard(pattern);
        let mut found = vec![Vec::new()];
        for part in pattern.split_inclusive(|&byte| byte == b'/') {
            let (part, slash) = part.split_at(part.len() - usize::from(part.ends_with(b"/")));
            let mut next = Vec::new();
            for directory in &found {
                let names = if has_wildcard(part) {
                    entries(directory, part)
                } else {
                    vec![unescape(part)]
                };
                self.spend(FILE_STEPS * if is_plain { 1 } else { 1 + names.len() })?;
                next.extend(names.iter().map(|name| [directory, name, slash].concat()));
                memory::require(next.len() * 4 * (directory.len() + 64))?;
            }
            found = next;
        }
        found.retain(|name| fs::metadata(path(name)).is_ok());
        found.sort_unstable();
        Ok(found)
    }
}

fn has_wildcard(pattern: &[u8]) -> bool {
    pattern.iter().any(|byte| b"*?[".contains(byte))
}

fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut result = Vec::new();
    while let Some((byte, rest)) = next_literal(text) {
        result.push(byte);
        text = rest;
    }
    result
}

fn next_literal(pattern: &[u8]) -> Option<(u8, &[u8])> {
    match pattern {
        [b'\\', byte, rest @ ..] | [byte, rest @ ..] => Some((*byte, rest)),
        [] => None,
    }
}

/// The names in a directory that match. Only a dot matches a leading dot.
fn entries(directory: &[u8], pattern: &[u8]) -> Vec<Vec<u8>> {
    let Ok(entries) = fs::read_dir(path(if directory.is_empty() { b"." } else { directory }))
    else {
        return Vec::new();
    };
    let names = entries.flatten().map(|entry| entry.file_name().as_bytes().to_vec());
    let shows_hidden = matches!(next_literal(pattern), Some((b'.', _)));
    let names = names.chain([b".".to_vec(), b"..".to_vec()]);
    names
        .filter(|name| (shows_hidden || !name.starts_with(b".")) && matches(pattern, name))
        .collect()
}

fn matches(mut pattern: &[u8], mut name: &[u8]) -> bool {
    // Only the last `*` ever needs to take more.
    let mut retry = None;
    loop {
        if let [b'*', rest @ ..] = pattern {
            pattern = rest;
            retry = Some((pattern, name));
        } else if let [byte, others @ ..] = name
            && let Some(rest) = match_one(pattern, *byte)
        {
            (pattern, name) = (rest, others);
        } else if pattern.is_empty() && name.is_empty() {
            return true;
        } else if let Some((after_star, [_, others @ ..])) = retry {
            (pattern, name) = (after_star, others);
            retry = Some((pattern, name));
        } else {
            return false;
        }
    }
}

/// The rest of the pattern, if its first element matches `byte`.
fn match_one(pattern: &[u8], byte: u8) -> Option<&[u8]> {
    match pattern {
        [b'?', rest @ ..] => Some(rest),
        [b'[', set @ ..] if let Some((found, rest)) = match_set(set, byte) => found.then_some(rest),
        _ => next_literal(pattern).filter(|(literal, _)| *literal == byte).map(|(_, rest)| rest),
    }
}

/// Whether `byte` is in the set, and what follows its `]`, if it has one.
fn match_set(set: &[u8], byte: u8) -> Option<(bool, &[u8])> {
    let negated = matches!(set, [b'!' | b'^', ..]);
    let mut rest = &set[usize::from(negated)..];
    let mut found = false;
    loop {
        if let Some((name, after)) =
            rest.strip_prefix(b"[:").and_then(|class| bstr::ByteSlice::split_once_str(class, ":]"))
        {
            found |= in_class(name, byte);
            rest = after;
        } else {
            let (low, mut high);
            (low, rest) = next_literal(rest)?;
            high = low;
            if let [b'-', end @ ..] = rest
                && !end.starts_with(b"]")
            {
                (high, rest) = next_literal(end)?;
            }
            found |= (low..=high).contains(&byte);
        }
        if let [b']', rest @ ..] = rest {
            return Some((found != negated, rest));
        }
    }
}

fn in_class(name: &[u8], byte: u8) -> bool {
    match name {
        b"alnum" => byte.is_ascii_alphanumeric(),
        b"alpha" => byte.is_ascii_alphabetic(),
        b"blank" => crate::text::words::is_blank(byte),
        b"cntrl" => byte.is_ascii_control(),
        b"digit" => byte.is_ascii_digit(),
        b"graph" => byte.is_ascii_graphic(),
        b"lower" => byte.is_ascii_lowercase(),
        b"print" => byte.is_ascii_graphic() || byte == b' ',
        b"punct" => byte.is_ascii_punctuation(),
        b"space" => crate::text::words::is_space(byte),
        b"upper" => byte.is_ascii_uppercase(),
        b"xdigit" => byte.is_ascii_hexdigit(),
        _ => false,
    }
}
