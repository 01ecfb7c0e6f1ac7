//! The search for a pattern rule, and for a chain of them.
//!
//! The rules that match are tried twice, shortest stem first. The first time, each prerequisite
//! must exist or be a target. The second time, it may itself be made by a pattern rule. If all that
//! fails, a prerequisite that the makefile merely mentions somewhere is good enough.

use std::rc::Rc;

use bstr::ByteSlice;
use rustc_hash::FxHashSet;
use scam_engine::TargetScope;

use super::{Resolver, split_folder};
use crate::error::{Error, Result};
use crate::rules::{
    Entry, FileId, Named, PatternPrerequisites, PatternRule, Prerequisite, Rules, archive_member,
    expand_name,
};

/// The most rules that are tried for one file. Rules that each match the prerequisites of the
/// others can be chained in more ways than could ever be tried.
const MAX_TRIALS: usize = 50_000;

pub(super) struct Search {
    /// The names for which a search has failed.
    impossible: FxHashSet<Vec<u8>>,
    /// The rules in the chain that is being tried. No rule is used twice in a chain.
    chain: Vec<usize>,
    /// For each byte, the rules and their targets that can match a name which ends in it.
    by_last_byte: Vec<Vec<(usize, usize)>>,
    trials: usize,
}

/// The file for which a rule is sought.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub(super) name: &'a [u8],
    /// The file and its variables, unless it is only a link in a chain.
    pub(super) known: Option<(FileId, TargetScope)>,
    /// Whether a prerequisite that is only mentioned will do.
    is_lenient: bool,
}

/// A rule whose target matches a name.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    rule: usize,
    target: usize,
    /// The name's folder, if the pattern has none. It goes before the stem and the prerequisites.
    pub(super) folder: &'a [u8],
    pub(super) stem: &'a [u8],
}

/// A rule that applies.
struct Choice {
    rule: Rc<PatternRule>,
    target: usize,
    stem: Vec<u8>,
    prerequisites: Vec<Needed>,
}

/// A prerequisite of a pattern rule, for one stem.
pub(super) struct Needed {
    named: Named,
    /// Whether the rule names it without a `%`.
    is_explicit: bool,
    /// The rule that makes it, if it is a link in a chain.
    made_by: Option<Choice>,
}

enum Verdict {
    Available,
    Unavailable,
    /// Unavailable, but the makefile mentions it.
    Mentioned,
}

impl Needed {
    pub(super) fn new(named: Named, is_explicit: bool) -> Needed {
        Needed { named, is_explicit, made_by: None }
    }
}

impl Search {
    pub(super) fn new(rules: &Rules) -> Search {
        let mut by_last_byte = vec![Vec::new(); 256];
        for (index, rule) in rules.patterns.iter().enumerate() {
            // Such a rule only cancels another. To Make, `.EXTRA_PREREQS` count as its prerequisites.
            if rule.recipe.is_none() && (rule.has_prerequisites() || !rules.extra.is_empty()) {
                continue;
            }
            for (target, pattern) in rule.targets.iter().enumerate() {
                match pattern.suffix.as_ref().and_then(|suffix| suffix.last()) {
                    Some(&byte) => by_last_byte[usize::from(byte)].push((index, target)),
                    None => by_last_byte.iter_mut().for_each(|list| list.push((index, target))),
                }
            }
        }
        Search { impossible: FxHashSet::default(), chain: Vec::new(), by_last_byte, trials: 0 }
    }
}

impl Resolver<'_> {
    /// Gives a file that needs one the recipe and the prerequisites of a pattern rule, if any applies.
    pub(super) fn try_pattern_rules(&mut self, id: FileId, scope: TargetScope) -> Result {
        let file = &mut self.rules.files[id];
        if file.is_phony
            || file.recipe.is_some()
            || std::mem::replace(&mut file.has_tried_patterns, true)
        {
            return Ok(());
        }
        let name = file.name.clone();
        self.search.trials = 0;
        let wanted = Wanted { name: &name, known: Some((id, scope)), is_lenient: false };
        let mut choice = self.find_rule(wanted)?;
        if let (None, Some((archive, _))) = (&choice, archive_member(&name)) {
            choice = self.find_rule(Wanted { name: &name[archive.len()..], ..wanted })?;
        }
        choice.into_iter().for_each(|choice| self.apply(id, choice));
        Ok(())
    }

    fn find_rule(&mut self, wanted: Wanted<'_>) -> Result<Option<Choice>> {
        let candidates = self.candidates(wanted.name);
        let mut would_be_lenient = false;
        for may_chain in [false, true] {
            'rules: for candidate in &candidates {
                let rule = self.rules.patterns[candidate.rule].clone();
                if may_chain && rule.is_terminal {
                    continue;
                }
                self.count_trial(&rule)?;
                let mut prerequisites = self.instantiate(&rule, candidate, wanted)?;
                for needed in &mut prerequisites {
                    self.search.chain.push(candidate.rule);
                    let verdict = self.judge(needed, wanted, may_chain);
                    self.search.chain.pop();
                    match verdict? {
                        Verdict::Available => continue,
                        Verdict::Mentioned => would_be_lenient = true,
                        Verdict::Unavailable => {}
                    }
                    continue 'rules;
                }
                // The links stay in the table, even if a rule further out fails after all.
                prerequisites.iter_mut().rev().for_each(|needed| self.enter_link(needed));
                let stem = [candidate.folder, candidate.stem].concat();
                return Ok(Some(Choice { rule, target: candidate.target, stem, prerequisites }));
            }
        }
        if would_be_lenient {
            self.find_rule(Wanted { is_lenient: true, ..wanted })
        } else {
            Ok(None)
        }
    }

    fn candidates<'a>(&self, name: &'a [u8]) -> Vec<Candidate<'a>> {
        let is_member = name.ends_with(b")") && name.contains(&b'(');
        let split = if is_member { (&b""[..], name) } else { split_folder(name) };
        let (mut candidates, mut is_of_known_type) = (Vec::new(), false);
        for &(index, target) in &self.search.by_last_byte[usize::from(*name.last().unwrap_or(&0))] {
            let rule = &self.rules.patterns[index];
            let pattern = &rule.targets[target];
            let is_too_general = pattern.matches_anything() && !rule.is_terminal;
            if is_too_general && (is_of_known_type || !self.search.chain.is_empty())
                || self.search.chain.contains(&index)
            {
                continue;
            }
            let (folder, rest) = if pattern.has_slash() { (&b""[..], name) } else { split };
            let Some(stem) = pattern.stem(rest).filter(|stem| folder.len() + stem.len() > 0) else {
                continue;
            };
            is_of_known_type |= !pattern.matches_anything();
            if rule.recipe.is_some() {
                candidates.push(Candidate { rule: index, target, folder, stem });
            }
        }
        if is_of_known_type {
            candidates.retain(|candidate| {
                let rule = &self.rules.patterns[candidate.rule];
                rule.is_terminal || !rule.targets.iter().any(|target| target.matches_anything())
            });
        }
        candidates.sort_by_key(|candidate| candidate.folder.len() + candidate.stem.len());
        candidates
    }

    /// The prerequisites that a rule has for one stem.
    fn instantiate(
        &mut self,
        rule: &PatternRule,
        candidate: &Candidate<'_>,
        wanted: Wanted<'_>,
    ) -> Result<Vec<Needed>> {
        let mut prerequisites = Vec::new();
        match &rule.prerequisites {
            PatternPrerequisites::Deferred(text) => {
                prerequisites =
                    self.expand_pattern_again(text, rule.source.place.as_ref(), candidate, wanted)?;
            }
            PatternPrerequisites::Names(patterns) => {
                let mut names = Vec::new();
                for Named { name, role } in patterns {
                    let parts = name.split_once_str("%");
                    let name = match parts {
                        Some((before, after)) => {
                            [candidate.folder, before, candidate.stem, after].concat()
                        }
                        None => name.clone(),
                    };
                    expand_name(name, self.engine, &mut names)?;
                    let named = names.drain(..).map(|name| Named { name, role: *role });
                    prerequisites.extend(named.map(|named| Needed::new(named, parts.is_none())));
                }
            }
        }
        prerequisites.extend(self.rules.extra.iter().map(|named| Needed::new(named.clone(), true)));
        Ok(prerequisites)
    }

    fn judge(
        &mut self,
        needed: &mut Needed,
        wanted: Wanted<'_>,
        may_chain: bool,
    ) -> Result<Verdict> {
        let name = &*needed.named.name;
        if self.search.impossible.contains(name) {
            return Ok(Verdict::Unavailable);
        }
        let files = &mut self.rules.files;
        let mentioned = files.find(name);
        if let Some(id) = mentioned {
            needed.is_explicit |= files[id].is_explicit;
            files[id].is_intermediate |= !needed.is_explicit;
            let is_own = |(target, _)| files.prerequisites(target).any(|it| it.file == id);
            if files[id].is_target || wanted.is_lenient || wanted.known.is_some_and(is_own) {
                return Ok(Verdict::Available);
            }
        }
        if self.disk.exists(name) || self.search_paths(name).is_some() {
            return Ok(Verdict::Available);
        }
        if may_chain {
            needed.made_by = self.find_rule(Wanted { name, known: None, ..wanted })?;
            if needed.made_by.is_some() {
                return Ok(Verdict::Available);
            } else if mentioned.is_none() {
                self.search.impossible.insert(name.to_vec());
            }
        }
        Ok(if mentioned.is_some() { Verdict::Mentioned } else { Verdict::Unavailable })
    }

    fn count_trial(&mut self, rule: &PatternRule) -> Result {
        self.search.trials += 1;
        if self.search.trials <= MAX_TRIALS {
            return Ok(());
        }
        let chain =
            self.search.chain.iter().map(|&index| &*self.rules.patterns[index]).chain([rule]);
        let place = chain.clone().find_map(|rule| rule.source.place.as_ref());
        let patterns = chain.filter_map(|rule| rule.source.pattern.as_ref()).take(4);
        let error = Error::new(format!(
            "the chain of pattern rules has no end: {MAX_TRIALS} rules were tried for one file"
        ));
        let note = format!("the last chain began: {}", bstr::join(", then ", patterns).as_bstr());
        Err(self.with_chain(error.at(place).note(note)))
    }

    fn apply(&mut self, id: FileId, choice: Choice) {
        let Choice { rule, target, stem, prerequisites } = choice;
        let mut entries = Vec::new();
        for Needed { named, .. } in prerequisites {
            let file = self.rules.files.enter(&named.name);
            self.rules.files[file].has_tried_patterns |= rule.is_terminal;
            entries.push(Entry::File(Prerequisite { file, role: named.role }));
        }
        let files = &mut self.rules.files;
        files[id].entries.splice(..0, entries);
        (files[id].recipe, files[id].stem) = (rule.recipe.clone(), Some(stem.as_slice().into()));
        for (index, pattern) in rule.targets.iter().enumerate() {
            let made = if index == target { id } else { files.enter(&pattern.with(&stem)) };
            if let Some(marked) = files.find(&pattern.text()) {
                files[made].is_precious |= files[marked].is_precious;
                files[made].is_never_intermediate |= files[marked].is_never_intermediate;
            }
            files[made].is_target = true;
            files[made].sources.push(rule.source.clone());
            if made != id {
                files[id].also_makes.push(made);
            }
        }
    }

    /// Gives a file in the middle of a chain the rule that was found for it.
    fn enter_link(&mut self, needed: &mut Needed) {
        let Some(choice) = needed.made_by.take() else { return };
        let id = self.rules.files.enter(&needed.named.name);
        let file = &mut self.rules.files[id];
        file.entries.clear();
        file.also_makes.clear();
        file.sources.clear();
        self.apply(id, choice);
        let file = &mut self.rules.files[id];
        file.has_tried_patterns = true;
        file.is_explicit |= needed.is_explicit;
        file.is_never_intermediate |= self.rules.everywhere.not_intermediate;
        file.is_intermediate |= !file.is_explicit && !file.is_never_intermediate;
    }
}
