//! The walk itself: prerequisites first, and then whether the target must be remade.

use std::rc::Rc;
use std::sync::atomic::Ordering;

use bstr::ByteSlice;
use scam_engine::TargetScope;

use super::{Mode, Resolver};
use crate::error::{Error, Result, Warning, on_engine};
use crate::plan::RuleKind;
use crate::rules::{Entry, FileId, Prerequisite, Role, Source, Time};

/// The first reason for which a target would be remade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Staleness {
    /// This file is missing: the target, or another that its recipe makes.
    Missing(FileId),
    Phony,
    Newer(FileId),
    Remade(FileId),
    /// It has a `::` rule with no prerequisites.
    DoubleColon,
}

/// How many levels of prerequisites are allowed for each level of calls, which cost more.
const PREREQUISITES_PER_CALL: usize = 5;

/// The engine wants room of its own below this much, and would allocate it for every recipe.
const STACK_MARGIN: usize = 2 << 20;
const STACK_SEGMENT: usize = 32 << 20;

impl Resolver<'_> {
    pub(crate) fn update(&mut self, id: FileId) -> Result {
        let (id, _) = self.locate(id)?;
        if self.rules.files[id].is_done || self.rules.files[id].is_under_way {
            return Ok(());
        }
        self.descend(id, |resolver, scope| {
            let rules = resolver.rules.files.rules_of(id);
            for &rule in &rules {
                resolver.update_rule(rule, scope)?;
            }
            let files = &mut resolver.rules.files;
            files[id].time = rules.iter().filter_map(|&rule| files[rule].time).max();
            Ok(())
        })
    }

    /// Does `work` with a file under way. Its variables are inherited from the one above.
    fn descend<T>(
        &mut self,
        id: FileId,
        work: impl FnOnce(&mut Self, TargetScope) -> Result<T>,
    ) -> Result<T> {
        self.check_limits()?;
        let parent = self.stack.last().copied();
        if self.mode.is_by_time() {
            self.needed_by.entry(id).or_insert(parent.map(|(parent, _)| parent));
        }
        let name = &self.rules.files[id].name;
        let scope =
            on_engine(self.engine, |it| it.target_scope(name, parent.map(|(_, scope)| scope)))?;
        self.stack.push((id, scope));
        self.rules.files[id].is_under_way = true;
        let result = stacker::maybe_grow(STACK_MARGIN, STACK_SEGMENT, || work(self, scope));
        self.rules.files[id].is_under_way = false;
        self.stack.pop();
        result
    }

    /// Brings a file up to date by one rule. Only a `::` target has more than one.
    fn update_rule(&mut self, id: FileId, scope: TargetScope) -> Result {
        if self.rules.files[id].is_done {
            return Ok(());
        }
        self.choose_recipe(id, scope)?;
        let (mut time, mut cause) = self.oldest_product(id)?;
        if self.rules.files[id].is_phony {
            (time, cause) = (Time::Missing, Some(Staleness::Phony));
        }
        self.expand_again(id, scope)?;
        cause = cause.or(self.check_prerequisites(id, id, time)?);
        for other in self.rules.files[id].also_makes.clone() {
            let name = &self.rules.files[other].name;
            let scope = on_engine(self.engine, |engine| engine.target_scope(name, None))?;
            self.expand_again(other, scope)?;
            cause = cause.or(self.check_prerequisites(other, id, time)?);
        }
        let file = &self.rules.files[id];
        if file.is_double_colon && file.entries.is_empty() {
            cause = cause.or(Some(Staleness::DoubleColon));
        }
        let is_forced = !self.mode.is_by_time();
        if cause.is_some() || is_forced {
            for Prerequisite { file, .. } in Vec::from_iter(self.rules.files.prerequisites(id)) {
                if self.rules.files[file].is_intermediate {
                    self.update(file)?;
                }
            }
        }
        let file = &self.rules.files[id];
        if file.recipe.is_none() && time != Time::Missing {
            // With no recipe, a prerequisite's being newer counts only if it has just been remade.
            cause = self.remade_prerequisite(id);
        }
        if self.decides_for_itself(id) {
            cause = self.ask_recipe(id, scope, time, cause)?;
        }
        let must_remake = cause.is_some() || is_forced && self.rules.files[id].recipe.is_some();
        if !is_forced {
            self.stale.extend(cause.map(|cause| (id, cause)));
        }
        self.finish(id, scope, must_remake)
    }

    /// The time against which a rule's prerequisites are held, and a cause if a file is missing.
    fn oldest_product(&mut self, id: FileId) -> Result<(Time, Option<Staleness>)> {
        let mut oldest = (id, self.locate(id)?.1);
        for other in self.rules.files[id].also_makes.clone() {
            oldest = std::cmp::min_by_key(oldest, self.locate(other)?, |(_, time)| *time);
        }
        let (file, time) = oldest;
        Ok((time, (time == Time::Missing).then_some(Staleness::Missing(file))))
    }

    fn remade_prerequisite(&self, id: FileId) -> Option<Staleness> {
        let files = &self.rules.files;
        let mut normal = files.prerequisites(id).filter(|it| it.role != Role::OrderOnly);
        let remade = normal.find(|it| {
            files[it.file].is_done
                && matches!(files[it.file].time, Some(Time::Missing | Time::Remade))
        });
        remade.map(|prerequisite| Staleness::Remade(prerequisite.file))
    }

    /// Gives a file that has no recipe that of a pattern rule, or of `.DEFAULT`.
    pub(crate) fn choose_recipe(&mut self, id: FileId, scope: TargetScope) -> Result {
        self.try_pattern_rules(id, scope)?;
        let file = &mut self.rules.files[id];
        if let Some(recipe) =
            self.rules.last_resort.clone().filter(|_| file.recipe.is_none() && !file.is_target)
        {
            let place = recipe.place.clone();
            file.recipe = Some(recipe);
            file.sources.push(Rc::new(Source {
                kind: RuleKind::Default,
                pattern: None,
                place,
                recipe: file.recipe.clone(),
            }));
        }
        Ok(())
    }

    /// Updates the prerequisites of `id`, but only looks through the intermediate ones. Gives the
    /// first that makes `target`, whose time is `time`, out of date.
    fn check_prerequisites(
        &mut self,
        id: FileId,
        target: FileId,
        time: Time,
    ) -> Result<Option<Staleness>> {
        let mut cause = None;
        let is_looking_through = id != target && !self.rules.files[target].also_makes.contains(&id);
        for Prerequisite { file, role } in Vec::from_iter(self.rules.files.prerequisites(id)) {
            // Finding a file ends its being intermediate. Below another such file, Make looks too late.
            let file = if is_looking_through {
                self.rules.files.current(file)
            } else {
                self.locate(file)?.0
            };
            if self.rules.files[file].is_under_way {
                self.drop_circular(id, file);
                continue;
            }
            let found = self.check_prerequisite(file, target, time)?;
            let counts = role != Role::OrderOnly && !self.is_deciding_mark(file);
            cause = cause.or(found.filter(|_| counts));
        }
        Ok(cause)
    }

    fn check_prerequisite(
        &mut self,
        id: FileId,
        target: FileId,
        time: Time,
    ) -> Result<Option<Staleness>> {
        let file = &self.rules.files[id];
        let is_intermediate = file.is_intermediate && !file.is_phony;
        if !is_intermediate {
            self.update(id)?;
        }
        let (id, own_time) = self.locate(id)?;
        match own_time {
            Time::Remade => return Ok(Some(Staleness::Remade(id))),
            Time::Missing if !is_intermediate => return Ok(Some(Staleness::Remade(id))),
            _ if own_time > time => return Ok(Some(Staleness::Newer(id))),
            _ if !is_intermediate => return Ok(None),
            _ => {}
        }
        let is_settled = self.rules.files[id].is_done && !self.mode.is_by_time();
        if is_settled || self.looked_through.insert(id, target) == Some(target) {
            return Ok(None);
        }
        self.descend(id, |resolver, scope| {
            resolver.choose_recipe(id, scope)?;
            resolver.expand_again(id, scope)?;
            resolver.check_prerequisites(id, target, time)
        })
    }

    fn drop_circular(&mut self, id: FileId, prerequisite: FileId) {
        let files = &mut self.rules.files;
        let mut entries = std::mem::take(&mut files[id].entries);
        entries.retain(
            |entry| !matches!(entry, Entry::File(it) if files.current(it.file) == prerequisite),
        );
        files[id].entries = entries;
        let target = self.stack.last().map_or(id, |(target, _)| *target);
        let (target, prerequisite) =
            (files[target].name.as_bstr(), files[prerequisite].name.as_bstr());
        let message = format!("Circular {target} <- {prerequisite} dependency dropped.");
        self.warnings.push(Warning::new(None, message));
    }

    fn finish(&mut self, id: FileId, scope: TargetScope, must_remake: bool) -> Result {
        let file = &mut self.rules.files[id];
        file.is_done = true;
        if let Some(found) = file.found_at.clone().filter(|_| !must_remake) {
            file.name = found;
        }
        if file.recipe.is_none() && !file.is_target {
            let is_needed = must_remake || file.time == Some(Time::Missing);
            return if is_needed { self.no_rule(id) } else { Ok(()) };
        }
        if let Mode::Everything(recipes) = self.mode {
            self.plan_target(id, scope, recipes)?;
        }
        let file = &mut self.rules.files[id];
        let Some(recipe) = file.recipe.as_ref().filter(|_| must_remake) else { return Ok(()) };
        let does_something = recipe.lines.iter().any(|line| !line.text.trim_ascii().is_empty());
        for made in std::iter::once(id).chain(file.also_makes.clone()) {
            let file = &mut self.rules.files[made];
            file.is_done = true;
            if does_something && !file.is_phony {
                file.time = Some(Time::Remade);
            }
            if let Some(&cause) = self.stale.get(&id) {
                self.stale.entry(made).or_insert(cause);
            }
        }
        Ok(())
    }

    fn no_rule(&mut self, id: FileId) -> Result {
        let files = &self.rules.files;
        let mut message = format!("No rule to make target '{}'", files[id].name.as_bstr());
        let mut place = None;
        if let [.., (parent, _), _] = self.stack[..] {
            message += &format!(", needed by '{}'", files[parent].name.as_bstr());
            let sources = &files[parent].sources;
            place = sources
                .iter()
                .find_map(|source| source.place.as_ref())
                .filter(|_| sources.len() == 1);
        }
        if !self.startup.keeps_going() && !self.mode.is_by_time() {
            return Err(self.with_chain(Error::new(message).at(place)));
        }
        self.warnings.push(Warning::new(place, message));
        Ok(())
    }

    fn check_limits(&self) -> Result {
        if self.startup.invocation.interrupt.as_ref().is_some_and(|it| it.load(Ordering::Relaxed)) {
            return Err(Error::interrupted());
        }
        let limit = self.startup.invocation.max_depth.saturating_mul(PREREQUISITES_PER_CALL);
        if self.stack.len() < limit {
            return Ok(());
        }
        let message = format!("the chain of prerequisites is too deep: the limit is {limit}");
        let sources = self.stack.iter().rev().flat_map(|(id, _)| &self.rules.files[*id].sources);
        let place = sources.filter_map(|source| source.place.as_ref()).next();
        Err(self.with_chain(Error::new(message).at(place)))
    }

    /// Adds the way from the goal to the file that is under way.
    pub(super) fn with_chain(&self, error: Error) -> Error {
        const SHOWN: usize = 8;
        let names =
            self.stack.iter().take(SHOWN).map(|(id, _)| self.rules.files[*id].name.to_str_lossy());
        let rest = if self.stack.len() > SHOWN { " -> ..." } else { "" };
        match names.collect::<Vec<_>>().join(" -> ") {
            chain if chain.is_empty() => error,
            chain => error.note(format!("while planning {chain}{rest}")),
        }
    }
}
