//! Compares the text of two plans, target by target.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use scam_engine::syntax::find_unescaped;
use similar::{Algorithm, ChangeTag, capture_diff_slices};

use crate::error::{Error, Result};
use crate::plan::Plan;

/// A target or an export that is not the same in two plans.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The target, or `export NAME`.
    pub name: Vec<u8>,
    /// Its lines in the earlier plan. There are none if it is new.
    pub saved: Vec<Vec<u8>>,
    /// Its lines in this plan. There are none if it is gone.
    pub current: Vec<Vec<u8>>,
}

impl Plan {
    /// How this plan differs from the [text](Plan::to_text) of an earlier one. It is an error if
    /// that text is not a plan.
    pub fn differences(&self, saved: &[u8]) -> Result<Vec<Difference>> {
        let text = self.to_text();
        let (saved, current) = (items(saved)?, items(&text)?);
        let mut names: Vec<_> = saved.keys().chain(current.keys()).collect();
        names.sort_unstable();
        names.dedup();
        let changed = names.into_iter().filter(|name| saved.get(name) != current.get(name));
        let difference = |name| Difference {
            saved: lines(&saved, name),
            current: lines(&current, name),
            name: name.1.to_vec(),
        };
        Ok(changed.map(difference).collect())
    }
}

impl Difference {
    /// A heading, and the lines that differ, each after `-` or `+`.
    pub fn to_text(&self) -> Vec<u8> {
        let what: &[u8] = match (self.saved.is_empty(), self.current.is_empty()) {
            (true, _) => b"added: ",
            (_, true) => b"removed: ",
            _ => b"changed: ",
        };
        let mut text = [what, &self.name, b"\n"].concat();
        for operation in capture_diff_slices(Algorithm::Myers, &self.saved, &self.current) {
            for change in operation.iter_changes(&self.saved, &self.current) {
                let sign: &[u8] = match change.tag() {
                    ChangeTag::Equal => continue,
                    ChangeTag::Delete => b"-",
                    ChangeTag::Insert => b"+",
                };
                text.extend([sign, &change.value(), b"\n"].concat());
            }
        }
        text
    }
}

/// Whether an item is a target, and its name.
type Key<'a> = (bool, &'a [u8]);
type Items<'a> = BTreeMap<Key<'a>, Vec<&'a [u8]>>;

/// The lines of each export and each target.
fn items(text: &[u8]) -> Result<Items<'_>> {
    let (mut items, mut key) = (Items::new(), None);
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty()) {
        if !line.starts_with(b"\t") && !line.starts_with(b"#") {
            key = key_of(line);
        }
        let Some(key) = key else {
            return Err(Error::new(format!(
                "line {} is not part of a plan in text form",
                index + 1
            )));
        };
        items.entry(key).or_default().push(line);
    }
    Ok(items)
}

fn lines<'a>(items: &Items<'a>, key: &Key<'a>) -> Vec<Vec<u8>> {
    items.get(key).into_iter().flatten().map(|line| line.to_vec()).collect()
}

fn key_of(line: &[u8]) -> Option<Key<'_>> {
    if let Some(name) = line.strip_prefix(b".PHONY: ") {
        return Some((true, name));
    }
    let colon = find_unescaped(line, b':').filter(|_| !line.starts_with(b"{\""));
    match line.find_byte(b'=') {
        Some(equals)
            if line.starts_with(b"export ") && colon.is_none_or(|colon| equals < colon) =>
        {
            Some((false, &line[..equals]))
        }
        _ => colon.map(|colon| (true, line[..colon].strip_suffix(b" &").unwrap_or(&line[..colon]))),
    }
}
