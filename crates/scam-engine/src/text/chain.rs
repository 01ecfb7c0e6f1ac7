//! Nested `subst`s with constant arguments, run as one.
//!
//! Make code encodes and decodes with long chains of `subst`, whose links mostly find nothing. One
//! pass over the text tells which links can match, and neighbouring links of a kind are composed
//! into tables.

use std::cell::{Cell, OnceCell};

use super::search;
use super::table::{ByteTable, EscapeTable};
use crate::error::Flow;
use crate::memory::Charge;
use crate::output::Output;
use crate::value::Value;

#[derive(Default)]
pub(crate) struct Chain {
    /// The `subst`s in the order of application, so innermost first.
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

    #[inline(always)]
    pub(crate) fn apply(&self, out: &mut Output, text: &Value) -> Flow {
        match &self.links[..] {
            [link] if search::replace(out, text, &link.from, &link.to)? => Ok(()),
            [_] => out.end_with(text.clone()),
            _ => self.apply_all(out, text.clone()),
        }
    }

    #[inline(never)]
    fn apply_all(&self, out: &mut Output, mut text: Value) -> Flow {
        let start = out.len();
        match self.plan(text.len()) {
            Some(plan) => {
                plan.iter().try_for_each(|section| section.apply(out, start, &mut text))?
            }
            None => apply_each(&self.links, out, &mut text)?,
        }
        out.end_with(text)
    }

    /// The composed form of the chain, once it has run often enough or on enough text. A chain that
    /// runs once or twice is not worth the planning.
    #[inline(always)]
    fn plan(&self, len: usize) -> Option<&Vec<Section>> {
        self.plan.get().or_else(|| {
            self.runs.set(self.runs.get() + 1 + len / 256);
            (self.runs.get() > 16).then(|| self.plan.get_or_init(|| plan(&self.links)))
        })
    }
}

#[derive(Clone)]
pub(super) struct Link {
    pub(super) from: Value,
    pub(super) to: Value,
}

#[inline(always)]
fn apply_each(links: &[Link], out: &mut Output, text: &mut Value) -> Flow {
    let start = out.len();
    for link in links {
        settle(out, start, text)?;
        if search::replace(out, text, &link.from, &link.to)? {
            *text = Value::EMPTY;
        }
    }
    Ok(())
}

/// Moves the result of the last link out of the buffer, so that the next can read it.
#[inline(always)]
fn settle(out: &mut Output, start: usize, text: &mut Value) -> Flow {
    if out.len() > start {
        *text = out.take(start)?;
    }
    Ok(())
}

enum Stage {
    Link(Link),
    Bytes(ByteTable),
    Escapes(EscapeTable),
}

/// Up to 32 stages of a chain. `first` and `second` have a bit for each stage, and tell which
/// stages look for text with a given first and second byte.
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
        let charge = Charge::new(size_of::<Section>());
        let mut section = Section {
            stages: Vec::new(),
            first: [0; 256],
            second: [0; 256],
            always: 0,
            _charge: charge,
        };
        for (index, stage) in stages.iter().enumerate() {
            let mut sift = |needle: &[u8]| section.sift(1 << index, needle);
            match stage {
                Stage::Link(link) => sift(&link.from),
                Stage::Bytes(table) => table.changed().chunks(1).for_each(sift),
                Stage::Escapes(table) => table.links().iter().for_each(|link| sift(&link.from)),
            }
        }
        Section { stages, ..section }
    }

    fn sift(&mut self, bit: u32, needle: &[u8]) {
        let Some((&first, rest)) = needle.split_first() else { return self.always |= bit };
        self.first[usize::from(first)] |= bit;
        match rest.first() {
            Some(&second) => self.second[usize::from(second)] |= bit,
            None => self.second.iter_mut().for_each(|bits| *bits |= bit),
        }
    }

    #[inline(always)]
    fn apply(&self, out: &mut Output, start: usize, text: &mut Value) -> Flow {
        settle(out, start, text)?;
        let mut candidates = self.candidates(text);
        while candidates != 0 {
            let index = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            if self.stages[index].apply(out, text)? && index + 1 < self.stages.len() {
                let result = if text.is_empty() { out.since(start) } else { &**text };
                candidates = self.candidates(result) & (u32::MAX << (index + 1));
                if candidates != 0 {
                    settle(out, start, text)?;
                }
            }
        }
        Ok(())
    }

    /// The stages that may match. If they are few for the length of the text, it is quicker for each to
    /// do its own vectorised search.
    #[inline(always)]
    fn candidates(&self, text: &[u8]) -> u32 {
        if text.len() >= 16 * self.stages.len() && self.stages.len() <= 8 {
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

impl Stage {
    /// Applies the stage, and says whether the text may have changed. The result is then in `out`
    /// or in `text`, not in both.
    #[inline(always)]
    fn apply(&self, out: &mut Output, text: &mut Value) -> Flow<bool> {
        let written = match self {
            Stage::Link(link) => search::replace(out, text, &link.from, &link.to)?,
            Stage::Bytes(table) => table.apply(out, text)?,
            Stage::Escapes(table) => match table.apply(out, text)? {
                Some(written) => written,
                None => return apply_each(table.links(), out, text).map(|()| true),
            },
        };
        if written {
            *text = Value::EMPTY;
        }
        Ok(written)
    }

    /// The stage for as many of the first links as can share one, and their number.
    fn new(links: &[Link]) -> (Stage, usize) {
        if let Some(table) = EscapeTable::new(links) {
            let count = table.links().len();
            return (Stage::Escapes(table), count);
        }
        if links.get(..2).is_some_and(|pair| pair.iter().all(|link| link.from.len() == 1))
            && let (table, count @ 2..) = ByteTable::new(links)
        {
            return (Stage::Bytes(table), count);
        }
        (Stage::Link(links[0].clone()), 1)
    }
}

#[cold]
fn plan(mut links: &[Link]) -> Vec<Section> {
    let mut sections = Vec::new();
    while !links.is_empty() {
        let mut stages = Vec::new();
        while stages.len() < 32 && !links.is_empty() {
            let (stage, count) = Stage::new(links);
            stages.push(stage);
            links = &links[count..];
        }
        sections.push(Section::new(stages));
    }
    sections
}
