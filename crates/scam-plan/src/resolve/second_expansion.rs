//! `.SECONDEXPANSION`: prerequisites that are expanded again, once their target is known.

use bstr::ByteSlice;
use scam_engine::syntax::reference_end;
use scam_engine::{Place, TargetScope};

use super::Resolver;
use super::automatic::automatic_variables;
use super::implicit::{Candidate, Needed, Wanted};
use crate::error::{Result, on_engine};
use crate::rules::{Entry, File, FileId, Named, Role, parse_prerequisites};

impl Resolver<'_> {
    /// Expands the prerequisites of a file's explicit rules. Each rule sees those of the rules that
    /// are done already.
    pub(super) fn expand_again(&mut self, id: FileId, scope: TargetScope) -> Result {
        let mut at = 0;
        while let Some(entry) = self.rules.files[id].entries.get(at) {
            let Entry::Deferred(deferred) = entry.clone() else {
                at += 1;
                continue;
            };
            let text = if deferred.stem.is_some() {
                with_stem(&deferred.text, b"$*")
            } else {
                deferred.text.clone()
            };
            let automatic =
                automatic_variables(&self.rules, &self.rules.files[id], deferred.stem.as_deref());
            let text = self
                .on_behalf(scope, &automatic, |it| it.expand_at(&text, deferred.place.as_ref()))?;
            let names = parse_prerequisites(&text, self.engine)?;
            let files = &mut self.rules.files;
            let entries: Vec<_> = names
                .iter()
                .map(|it| files.enter_prerequisite(it, deferred.stem.is_none()))
                .collect();
            files[id].entries.splice(at..=at, entries);
        }
        Ok(())
    }

    /// Expands the prerequisites of a pattern rule. Make does that a word at a time, and puts the
    /// target's folder before all that comes of a word with a `%`.
    pub(super) fn expand_pattern_again(
        &mut self,
        text: &[u8],
        place: Option<&Place>,
        candidate: &Candidate<'_>,
        wanted: Wanted<'_>,
    ) -> Result<Vec<Needed>> {
        let stem = [candidate.folder, candidate.stem].concat();
        let link = File { name: wanted.name.into(), ..File::default() };
        let (file, scope) = match wanted.known {
            Some((id, scope)) => (&self.rules.files[id], scope),
            None => {
                (&link, on_engine(self.engine, |engine| engine.target_scope(wanted.name, None))?)
            }
        };
        let automatic = automatic_variables(&self.rules, file, Some(&stem));
        let reference: &[u8] = if candidate.folder.is_empty() { b"$*" } else { b"$(*F)" };
        self.on_behalf(scope, &automatic, |resolver| {
            let (mut prerequisites, mut is_order_only) = (Vec::new(), false);
            for word in words(text) {
                let has_stem = word.contains(&b'%');
                let folder = if has_stem { candidate.folder } else { b"" };
                let expanded = resolver.expand_at(&with_stem(word, reference), place)?;
                for Named { name, role } in parse_prerequisites(&expanded, resolver.engine)? {
                    let role = if is_order_only { Role::OrderOnly } else { role };
                    prerequisites.push(Needed::new(
                        Named { name: [folder, &name].concat(), role },
                        !has_stem,
                    ));
                }
                is_order_only |= expanded.contains(&b'|');
            }
            Ok(prerequisites)
        })
    }

    pub(super) fn expand_at(&mut self, text: &[u8], place: Option<&Place>) -> Result<Vec<u8>> {
        self.engine.set_place(place);
        on_engine(self.engine, |engine| engine.expand(text)).map_err(|error| self.with_chain(error))
    }
}

/// Replaces the first `%` after each blank with a `reference` to the stem.
fn with_stem(text: &[u8], reference: &[u8]) -> Vec<u8> {
    let words = text.split_inclusive(u8::is_ascii_whitespace);
    words.flat_map(|word| word.replacen("%", reference, 1)).collect()
}

/// Splits at the blanks that are outside references, and after a `|`.
fn words(text: &[u8]) -> Vec<&[u8]> {
    let (mut words, mut start, mut at) = (Vec::new(), 0, 0);
    while let Some(&byte) = text.get(at) {
        at = match byte {
            b'$' => reference_end(text, at),
            b'\\' => (at + 2).min(text.len()),
            _ => at + 1,
        };
        if matches!(byte, b' ' | b'\t' | b'|') || at == text.len() {
            words.push(&text[std::mem::replace(&mut start, at)..at]);
        }
    }
    words
}
