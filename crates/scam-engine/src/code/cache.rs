//! Keeps the code for text that is made at run time, such as closures.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Code;
use crate::error::Flow;
use crate::text::pattern::Filter;
use crate::value::Value;

/// The parsed code of run-time texts. Most such text runs only once, so its code is kept from the
/// second time that it is parsed.
#[derive(Default)]
pub(crate) struct Cache {
    by_hash: FxHashMap<u64, (Value, Rc<Code>)>,
    /// Recently used texts, by [`Value::identity`]. They find the very same value again without
    /// hashing its text.
    recent: Vec<Option<(Value, Rc<Code>)>>,
    /// Parts of the hashes of texts that have been parsed, to tell when one is parsed a second
    /// time.
    seen: Vec<u16>,
    /// The bytes that were kept alive since the cache was last emptied.
    weight: usize,
    epoch: u32,
    /// The last list of patterns given to `filter` or `filter-out`, with its prepared form. The
    /// list is often a variable that is used again and again.
    filter: Option<(Value, Rc<Filter>)>,
}

/// The hash of a text that is not in the cache.
pub(crate) struct Miss(u64);

impl Cache {
    #[inline(always)]
    pub(crate) fn recent(&self, text: &Value, epoch: u32) -> Option<&Rc<Code>> {
        let (key, code) = self.recent.get(place(text))?.as_ref()?;
        (key.is_same(text) && epoch == self.epoch).then_some(code)
    }

    pub(crate) fn get(&mut self, text: &Value, epoch: u32) -> Result<Rc<Code>, Miss> {
        if epoch != self.epoch || self.weight > MAX_WEIGHT {
            self.by_hash.clear();
            self.recent.clear();
            self.weight = 0;
            self.epoch = epoch;
        }
        let hash = FxBuildHasher.hash_one(text);
        let (_, code) = self.by_hash.get(&hash).filter(|(key, _)| key == text).ok_or(Miss(hash))?;
        let code = code.clone();
        self.remember(text, &code);
        Ok(code)
    }

    pub(crate) fn offer(&mut self, Miss(hash): Miss, text: &Value, code: &Rc<Code>) {
        self.seen.resize(SEEN, 0);
        let is_repeated =
            std::mem::replace(&mut self.seen[(hash >> 32) as usize % SEEN], hash as u16)
                == hash as u16;
        let weight = text.footprint() + code.charge.bytes();
        if is_repeated && weight < MAX_WEIGHT {
            self.weight += weight;
            self.by_hash.insert(hash, (text.clone(), code.clone()));
            self.remember(text, code);
        }
    }

    pub(crate) fn filter(&mut self, patterns: &Value) -> Flow<Rc<Filter>> {
        if let Some((last, filter)) = &self.filter
            && last == patterns
        {
            return Ok(filter.clone());
        }
        let filter = Rc::new(Filter::new(patterns)?);
        if patterns.footprint() < MAX_WEIGHT / 16 {
            self.filter = Some((patterns.clone(), filter.clone()));
        }
        Ok(filter)
    }

    fn remember(&mut self, text: &Value, code: &Rc<Code>) {
        if self.recent.is_empty() {
            self.recent.resize(1 << RECENT_BITS, None);
        }
        self.weight += text.footprint();
        if let Some((old, _)) = self.recent[place(text)].replace((text.clone(), code.clone())) {
            self.weight -= old.footprint();
        }
    }
}

const MAX_WEIGHT: usize = 4 << 20;
const SEEN: usize = 1 << 13;
const RECENT_BITS: u32 = 8;

#[inline(always)]
fn place(text: &Value) -> usize {
    (text.identity() >> (64 - RECENT_BITS)) as usize
}
