//! Nested `subst`s with constant arguments, run as one.
//!
//! Make code encodes and decodes with long chains in which most links find nothing. One pass over
//! the text tells which links can match, and neighbouring links that replace single bytes are
//! composed into one table.

use std::cell::{Cell, OnceCell};

use super::search;
use crate::error::Flow;
use crate::memory::Charge;
use crate::output::Output;
use crate::value::Value;

#[derive(Default)]
pub(crate) struct Chain {
    /// In the order of application, so innermost first.
    links: Vec<Link>,
    runs: Cell<usize>,
    plan: OnceCell<Vec<Section>>,
}

impl Chain {
    pub(crate) fn push(&mut self, from: Value, to: Value) {
        self.links.push(Link { from, to });
    }

    pub(crate) fn len(&self) -> usize {
        self.links.len()
    }

    /// The result is whatever this appends to `out`, followed by the value returned.
    #[inline]
    pub(crate) fn apply(&self, out: &mut Output, mut text: Value) -> Flow<Value> {
        let mark = out.len();
        if let Some(plan) = self.plan(text.len()) {
            for section in plan {
                section.apply(out, mark, &mut text)?;
            }
        } else {
            for link in &self.links {
                settle(out, mark, &mut text)?;
                link.apply(out, &mut text)?;
            }
        }
        Ok(text)
    }

    /// Text that runs once or twice is not worth planning for.
    #[inline(always)]
    fn plan(&self, len: usize) -> Option<&Vec<Section>> {
        if self.links.len() == 1 {
            return None;
        }
        self.plan.get().or_else(|| {
            self.runs.set(self.runs.get() + 1 + len / 256);
            (self.runs.get() > 16).then(|| self.plan.get_or_init(|| plan(&self.links)))
        })
    }
}

#[derive(Clone)]
struct Link {
    from: Value,
    to: Value,
}

impl Link {
    #[inline(always)]
    fn apply(&self, out: &mut Output, text: &mut Value) -> Flow<bool> {
        let changed = search::replace(out, text, &self.from, &self.to)?;
        if changed {
            *text = Value::EMPTY;
        }
        Ok(changed)
    }
}

/// Moves the result of the last link out of the buffer, so that the next can read it.
#[inline(always)]
fn settle(out: &mut Output, mark: usize, text: &mut Value) -> Flow {
    if out.len() > mark {
        *text = out.take(mark)?;
    }
    Ok(())
}

enum Stage {
    Link(Link),
    Table(Table),
}

/// Up to 32 stages, with a bit for each in two tables that sift them by their first two bytes.
struct Section {
    stages: Vec<Stage>,
    first: [u32; 256],
    second: [u32; 256],
    /// The stages with an empty needle, which match any text.
    always: u32,
    _charge: Charge,
}

impl Section {
    fn new(stages: Vec<Stage>) -> Section {
        let (mut first, mut second, mut always) = ([0; 256], [0; 256], 0);
        for (index, stage) in stages.iter().enumerate() {
            let bit = 1 << index;
            match stage {
                Stage::Link(link) => match *link.from {
                    [] => always |= bit,
                    [a] => {
                        first[usize::from(a)] |= bit;
                        second.iter_mut().for_each(|bits| *bits |= bit);
                    }
                    [a, b, ..] => {
                        first[usize::from(a)] |= bit;
                        second[usize::from(b)] |= bit;
                    }
                },
                Stage::Table(table) => {
                    (0..256)
                        .filter(|&byte| table.changes(byte as u8))
                        .for_each(|byte| first[byte] |= bit);
                    second.iter_mut().for_each(|bits| *bits |= bit);
                }
            }
        }
        Section { stages, first, second, always, _charge: Charge::new(size_of::<Section>()) }
    }

    #[inline(always)]
    fn apply(&self, out: &mut Output, mark: usize, text: &mut Value) -> Flow {
        settle(out, mark, text)?;
        let mut candidates = self.candidates(text);
        while candidates != 0 {
            let index = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            let changed = match &self.stages[index] {
                Stage::Link(link) => link.apply(out, text)?,
                Stage::Table(table) => table.apply(out, text)?,
            };
            if changed && index + 1 < self.stages.len() {
                candidates = self.candidates(out.since(mark)) & (u32::MAX << (index + 1));
                if candidates != 0 {
                    settle(out, mark, text)?;
                }
            }
        }
        Ok(())
    }

    /// The stages that may match. On long text a vectorised search for each is quicker than asking.
    #[inline(always)]
    fn candidates(&self, text: &[u8]) -> u32 {
        if text.len() > 64 && self.stages.len() <= 8 {
            return u32::MAX >> (32 - self.stages.len());
        }
        let (mut found, mut open) = (self.always, 0);
        for &byte in text {
            found |= open & self.second[usize::from(byte)];
            open = self.first[usize::from(byte)];
        }
        found | (open & self.second[0])
    }
}

/// What each byte becomes: up to 15 bytes, and their count in the last.
struct Table {
    entries: Box<[[u8; 16]; 256]>,
    longest: usize,
    _charge: Charge,
}

impl Table {
    fn identity() -> Table {
        let mut entries = Box::new([[0; 16]; 256]);
        for (byte, entry) in entries.iter_mut().enumerate() {
            (entry[0], entry[15]) = (byte as u8, 1);
        }
        Table { entries, longest: 1, _charge: Charge::new(16 * 256) }
    }

    /// Makes the table apply `link` too, if it can.
    fn compose(&mut self, link: &Link) -> bool {
        let [from] = *link.from else { return false };
        let mut updates = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            let old = &entry[..usize::from(entry[15])];
            if old.contains(&from) {
                if link.to.len() > Value::INLINE {
                    return false;
                }
                let new = old.split(|&byte| byte == from).collect::<Vec<_>>().join(&*link.to);
                let Some(&padded) = Value::from_vec(new).padded() else { return false };
                updates.push((index, padded));
            }
        }
        for (index, entry) in updates {
            self.entries[index] = entry;
            self.longest = self.longest.max(usize::from(entry[15]));
        }
        true
    }

    fn changes(&self, byte: u8) -> bool {
        let entry = &self.entries[usize::from(byte)];
        (entry[0], entry[15]) != (byte, 1)
    }

    #[inline]
    fn apply(&self, out: &mut Output, text: &mut Value) -> Flow<bool> {
        for block in text.chunks(1024) {
            let room = out.room(block.len() * self.longest + 16)?;
            let mut len = 0;
            for &byte in block {
                let entry = &self.entries[usize::from(byte)];
                room[len..len + 16].copy_from_slice(entry);
                len += usize::from(entry[15]);
            }
            out.advance(len);
        }
        *text = Value::EMPTY;
        Ok(true)
    }
}

fn plan(mut links: &[Link]) -> Vec<Section> {
    let mut sections = Vec::new();
    while !links.is_empty() {
        let mut stages = Vec::new();
        while stages.len() < 32 && !links.is_empty() {
            let mut table = Table::identity();
            let composed = links.iter().take_while(|link| table.compose(link)).count();
            stages.push(if composed > 1 {
                Stage::Table(table)
            } else {
                Stage::Link(links[0].clone())
            });
            links = &links[composed.max(1)..];
        }
        sections.push(Section::new(stages));
    }
    sections
}
