//! Functions that build one list from others.

use super::block::{self, Block, STRIDE};
use super::words;
use crate::error::Flow;
use crate::memory;
use crate::output::Output;
use crate::value::Value;

pub(crate) fn strip(out: &mut Output, list: &Value) -> Flow {
    let text = words::trim(list);
    let mut after_space = 0;
    let is_tidy = text.chunks(STRIDE).all(|stride| {
        let spaces = block::scan(stride, Block::spaces);
        let repeated = spaces & (spaces << 1 | std::mem::replace(&mut after_space, spaces >> 63));
        repeated == 0 && (spaces == 0 || spaces == block::scan(stride, |block| block.equal(b' ')))
    });
    if is_tidy {
        return out.end_with(list.part(text));
    }
    map(out, text, Some)
}

/// Replaces each word, or drops it along with its space.
#[inline]
pub(crate) fn map<'a>(
    out: &mut Output,
    list: &'a [u8],
    f: impl Fn(&'a [u8]) -> Option<&'a [u8]>,
) -> Flow {
    let start = out.len();
    words::split(list).filter_map(f).try_for_each(|word| out.push_word(word))?;
    out.end_list(start);
    Ok(())
}

/// `$(addprefix)` and `$(addsuffix)`.
pub(crate) fn surround(out: &mut Output, prefix: &Value, list: &[u8], suffix: &Value) -> Flow {
    let start = out.len();
    for word in words::split(list) {
        out.push_value(prefix)?;
        out.push(word)?;
        out.push_value(suffix)?;
        out.push_byte(b' ')?;
    }
    out.end_list(start);
    Ok(())
}

pub(crate) fn join(out: &mut Output, left: &[u8], right: &[u8]) -> Flow {
    let start = out.len();
    let mut right = words::split(right);
    for word in words::split(left) {
        out.push(word)?;
        out.push_word(right.next().unwrap_or_default())?;
    }
    right.try_for_each(|word| out.push_word(word))?;
    out.end_list(start);
    Ok(())
}

pub(crate) fn sort(out: &mut Output, list: &[u8]) -> Flow {
    memory::require(
        if list.len() < 1024 { 0 } else { words::count(list) } * size_of::<SortKey<'_>>() * 2,
    )?;
    let mut keys: smallvec::SmallVec<[_; 8]> = words::split(list).map(sort_key).collect();
    keys.sort_unstable();
    keys.dedup();
    let start = out.len();
    keys.iter().try_for_each(|(_, word)| out.push_word(word))?;
    out.end_list(start);
    Ok(())
}

/// The first bytes as a number, which settles most comparisons, and then the word.
type SortKey<'a> = (u64, &'a [u8]);

/// The key that sorts `word` as Make does. Make compares the first byte as a C `char`, which may be
/// signed, and the others as unsigned.
fn sort_key(word: &[u8]) -> SortKey<'_> {
    let head = (block::gather(&word[..word.len().min(8)]) as u64).swap_bytes();
    let sign = if std::ffi::c_char::MIN == 0 { 0 } else { 1 << 63 };
    (head ^ sign, word)
}
