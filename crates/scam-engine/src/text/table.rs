//! Several `subst`s composed into one pass over the text.

use super::block::{self, Block};
use super::chain::Link;
use super::search;
use crate::error::Flow;
use crate::memory::Charge;
use crate::output::Output;
use crate::value::Value;

/// A table for links of a chain that each replace one byte, as encoders do.
pub(super) struct ByteTable {
    replacements: Replacements,
    /// The bytes that do not stand for themselves.
    changed: Vec<u8>,
    longest: usize,
}

impl ByteTable {
    /// Composes as many of the first links as it can, and says how many.
    pub(super) fn new(links: &[Link]) -> (ByteTable, usize) {
        let mut replacements = Replacements::new(|byte| Value::new(&[byte]));
        let count = links.iter().take_while(|link| replacements.compose(link)).count();
        let changed = (0..=255).filter(|&byte| replacements.text(byte) != [byte]).collect();
        let longest = (0..=255).map(|byte| replacements.text(byte).len()).max().unwrap_or(1);
        (ByteTable { replacements, changed, longest }, count)
    }

    pub(super) fn changed(&self) -> &[u8] {
        &self.changed
    }

    /// Writes `text` with its replacements. If there is nothing to replace, it may write nothing
    /// and return false.
    #[inline]
    pub(super) fn apply(&self, out: &mut Output, text: &[u8]) -> Flow<bool> {
        match *self.changed {
            _ if text.len() < 16 => self.apply_to_each(out, text),
            [a] | [a, _] => self.apply_to_few(out, text, [a, self.changed[self.changed.len() - 1]]),
            [a, b, c] => self.apply_to_few(out, text, [a, b, c, c]),
            [a, b, c, d] => self.apply_to_few(out, text, [a, b, c, d]),
            [.., last] if self.changed.len() <= 8 => self.apply_to_few::<8>(
                out,
                text,
                std::array::from_fn(|index| *self.changed.get(index).unwrap_or(&last)),
            ),
            _ => self.apply_to_each(out, text),
        }
    }

    #[inline(never)]
    fn apply_to_few<const N: usize>(
        &self,
        out: &mut Output,
        text: &[u8],
        bytes: [u8; N],
    ) -> Flow<bool> {
        let test = |block: Block| {
            bytes[1..].iter().fold(block.equal(bytes[0]), |hits, &byte| hits | block.equal(byte))
        };
        let Some(first) = block::position(text, test) else { return Ok(false) };
        let candidates = |start: usize| block::scan(&text[start..], test);
        search::rewrite(out, text, first, candidates, |at| {
            Some((1, self.replacements.padded(text[at])))
        })
        .map(|()| true)
    }

    #[inline(always)]
    fn apply_to_each(&self, out: &mut Output, text: &[u8]) -> Flow<bool> {
        for part in text.chunks(1024) {
            let room = out.room(part.len() * self.longest + 16)?;
            let mut len = 0;
            for &byte in part {
                let replacement = self.replacements.padded(byte);
                room[len..len + 16].copy_from_slice(replacement);
                len += usize::from(replacement[15]);
            }
            out.advance(len);
        }
        Ok(true)
    }
}

/// A table for links of a chain that each replace two bytes, of which the first is always the same
/// *lead*, as decoders do.
///
/// Only the last link may put a lead back. Then no link can make a match for a later one, unless
/// the text has two leads in a row.
pub(super) struct EscapeTable {
    lead: u8,
    /// The replacement for each escape, indexed by the byte after the lead.
    replacements: Replacements,
    links: Vec<Link>,
}

impl EscapeTable {
    /// Composes as many of the first links as it can, if that is more than one.
    pub(super) fn new(links: &[Link]) -> Option<EscapeTable> {
        let lead = *links.first()?.from.first()?;
        let fits = |link: &&Link| {
            matches!(*link.from, [a, b] if a == lead && b != lead) && link.to.padded().is_some()
        };
        let count = links.iter().take_while(fits).count();
        let count = links[..count]
            .iter()
            .position(|link| link.to.contains(&lead))
            .map_or(count, |last| last + 1);
        let links = links.get(..count).filter(|links| links.len() > 1)?.to_vec();
        let replacements =
            Replacements::new(|byte| match links.iter().find(|link| link.from[1] == byte) {
                Some(link) => link.to.clone(),
                None => Value::new(&[lead, byte]),
            });
        Some(EscapeTable { lead, replacements, links })
    }

    pub(super) fn links(&self) -> &[Link] {
        &self.links
    }

    /// Like [`search::replace`], but gives nothing if the links must be applied one by one.
    #[inline(never)]
    pub(super) fn apply(&self, out: &mut Output, text: &[u8]) -> Flow<Option<bool>> {
        let Some(first) = search::find(text, &[self.lead]) else { return Ok(Some(false)) };
        let (out_start, doubled) = (out.len(), std::cell::Cell::new(false));
        let candidates = |start: usize| block::scan(&text[start..], |block| block.equal(self.lead));
        search::rewrite(out, text, first, candidates, |at| {
            let second = *text.get(at + 1)?;
            doubled.set(doubled.get() | (second == self.lead));
            Some((2, self.replacements.padded(second)))
        })?;
        if doubled.get() {
            out.truncate(out_start);
        }
        Ok((!doubled.get()).then_some(true))
    }
}

/// The short text that replaces each byte, in the padded form of a value.
struct Replacements {
    texts: Box<[[u8; 16]; 256]>,
    _charge: Charge,
}

impl Replacements {
    fn new(text_for: impl Fn(u8) -> Value) -> Replacements {
        let texts = Box::new(std::array::from_fn(|byte| {
            text_for(byte as u8).padded().copied().unwrap_or_default()
        }));
        Replacements { texts, _charge: Charge::new(16 * 256) }
    }

    #[inline(always)]
    fn padded(&self, byte: u8) -> &[u8; 16] {
        &self.texts[usize::from(byte)]
    }

    fn text(&self, byte: u8) -> &[u8] {
        let padded = self.padded(byte);
        &padded[..usize::from(padded[15])]
    }

    /// Applies a link to every text, if it replaces one byte and they all stay short.
    fn compose(&mut self, link: &Link) -> bool {
        let ([from], Some(_)) = (&*link.from, link.to.padded()) else { return false };
        let mut updates = Vec::new();
        for byte in (0..=255).filter(|&byte| self.text(byte).iter().any(|it| it == from)) {
            let new = bstr::join(&*link.to, self.text(byte).split(|it| it == from));
            let Some(&padded) = Value::from_vec(new).padded() else { return false };
            updates.push((byte, padded));
        }
        updates.into_iter().for_each(|(byte, padded)| self.texts[usize::from(byte)] = padded);
        true
    }
}
