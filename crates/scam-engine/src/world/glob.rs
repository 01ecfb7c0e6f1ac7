//! File name patterns, as C's `glob` reads them in the C locale.
//!
//! The usual crates want UTF-8 and have a syntax of their own, such as `**`.

use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::Directory;
use crate::error::Flow;
use crate::memory::{self, Charge};

/// A cache of the folders that have been listed. Time stamps are too coarse to show every change,
/// so whoever may have changed a folder calls [`Listings::forget`].
#[derive(Default)]
pub(crate) struct Listings {
    by_folder: FxHashMap<Vec<u8>, Listing>,
    charge: Charge,
}

struct Listing {
    modified: Option<SystemTime>,
    /// The names in the folder, in byte order, with `.` and `..`.
    names: Vec<Vec<u8>>,
}

const MAX_BYTES: usize = 8 << 20;

impl Listings {
    /// The names that match, in byte order, including those of broken links. `visit` is told of
    /// each folder that is searched, and how many names were looked at there.
    pub(crate) fn glob(
        &mut self,
        directory: &Directory,
        pattern: &[u8],
        mut visit: impl FnMut(&[u8], usize) -> Flow,
    ) -> Flow<Vec<Vec<u8>>> {
        let mut found = vec![Vec::new()];
        let mut parts = pattern.split_inclusive(|&byte| byte == b'/').peekable();
        while let Some(part) = parts.next() {
            let (part, slash) = part.split_at(part.len() - usize::from(part.ends_with(b"/")));
            let is_last = parts.peek().is_none();
            let mut next = Vec::new();
            for prefix in &found {
                let folder: &[u8] = if prefix.is_empty() { b"./" } else { prefix };
                if has_wildcard(part) {
                    let names = self.names(directory, folder);
                    visit(folder, names.len())?;
                    let names = matching(names, part).map(|name| [prefix, name, slash].concat());
                    next.extend(
                        names.filter(|name| slash.is_empty() || directory.path(name).is_dir()),
                    );
                } else {
                    let name = [prefix, &unescape(part)[..], slash].concat();
                    if is_last {
                        visit(folder, 1)?;
                    }
                    next.extend(
                        (!is_last || directory.path(&name).symlink_metadata().is_ok())
                            .then_some(name),
                    );
                }
                memory::require(next.len() * 4 * (prefix.len() + 64))?;
            }
            found = next;
        }
        found.retain(|name| !name.is_empty());
        found.sort_unstable();
        Ok(found)
    }

    pub(crate) fn forget(&mut self) {
        *self = Listings::default();
    }

    fn names(&mut self, directory: &Directory, folder: &[u8]) -> &[Vec<u8>] {
        let path = directory.path(folder);
        let modified = fs::metadata(&path).and_then(|it| it.modified()).ok();
        if self.by_folder.get(folder).is_none_or(|listing| listing.modified != modified) {
            if self.charge.bytes() > MAX_BYTES {
                self.forget();
            }
            let names = list(&path);
            self.charge.add(names.iter().map(|name| name.len() + 48).sum::<usize>() + folder.len());
            self.by_folder.insert(folder.to_vec(), Listing { modified, names });
        }
        &self.by_folder[folder].names
    }
}

/// Whether a file name is a pattern.
pub fn has_wildcard(pattern: &[u8]) -> bool {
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

fn list(folder: &Path) -> Vec<Vec<u8>> {
    let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
    let names = entries.flatten().map(|entry| entry.file_name().into_vec());
    let mut names: Vec<_> = names.chain([b".".to_vec(), b"..".to_vec()]).collect();
    names.sort_unstable();
    names
}

/// The `names` that match one part of a pattern. Only a literal dot matches a leading dot.
fn matching<'a>(names: &'a [Vec<u8>], pattern: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    let shows_hidden = matches!(next_literal(pattern), Some((b'.', _)));
    // Most patterns end in plain text, such as `.c`, which rules out most names at once.
    let special = pattern.iter().rposition(|byte| b"*?[]\\".contains(byte));
    let ending = &pattern[special.map_or(0, |at| at + 1)..];
    names.iter().map(Vec::as_slice).filter(move |name| {
        name.ends_with(ending)
            && (shows_hidden || !name.starts_with(b"."))
            && matches(pattern, name)
    })
}

fn matches(mut pattern: &[u8], mut name: &[u8]) -> bool {
    // After a mismatch, only the last `*` ever needs to take more of the name.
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
