//! Keeps the code for text that is made at run time, such as closures.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Code;
use crate::error::Flow;
use crate::text::pattern::Filter;
use crate::value::Value;

#[derive(Default)]
pub(crate) struct Cache {
    by_text: FxHashMap<Value, Rc<Code>>,
    /// Finds the very same value again without hashing its text.
    recent: Vec<Option<(Value, Rc<Code>)>>,
    /// The bytes that were kept alive since the cache was last emptied.
    weight: usize,
    epoch: u32,
    /// The last list of patterns, which is often a variable that is used again and again.
    filter: Option<(Value, Rc<Filter>)>,
}

impl Cache {
    #[inline(always)]
    pub(crate) fn recent(&self, text: &Value, epoch: u32) -> Option<&Rc<Code>> {
        let (key, code) = self.recent.get(place(text))?.as_ref()?;
        (key.is_same(text) && epoch == self.epoch).then_some(code)
    }

    pub(crate) fn get(&mut self, text: &Value, epoch: u32) -> Option<Rc<Code>> {
        if epoch != self.epoch || self.weight > MAX_WEIGHT {
            self.by_text.clear();
            self.recent.clear();
            self.weight = 0;
            self.epoch = epoch;
        }
        let code = self.by_text.get(text)?.clone();
        self.remember(text, &code);
        Some(code)
    }

    pub(crate) fn insert(&mut self, text: &Value, code: &Rc<Code>) {
        if text.footprint() + code.charge.bytes() < MAX_WEIGHT {
            self.weight += text.footprint() + code.charge.bytes();
            self.by_text.insert(text.clone(), code.clone());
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
const RECENT_BITS: u32 = 8;

#[inline(always)]
fn place(text: &Value) -> usize {
    (text.identity() >> (64 - RECENT_BITS)) as usize
}
