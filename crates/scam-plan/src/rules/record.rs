//! Enters each rule and `vpath` directive, in the order in which they were read.

use std::rc::Rc;

use bstr::ByteSlice;
use scam_engine::syntax::find_unescaped;
use scam_engine::{Declaration, Engine, Place, Rule};

use super::{
    Deferred, Entry, File, FileId, Named, Pattern, PatternPrerequisites, PatternRule, Recipe,
    Rules, Source, parse_names, parse_prerequisites,
};
use crate::error::{Error, Result, Warning};
use crate::plan::RuleKind;
use crate::resolve::search_folders;

impl Rules {
    pub(super) fn declare(
        &mut self,
        declaration: Declaration,
        engine: &mut Engine,
        warnings: &mut Vec<Warning>,
    ) -> Result {
        match declaration {
            Declaration::Rule(rule) => {
                let place = rule.place.clone();
                self.rule(rule, engine, warnings).map_err(|error| error.at(place.as_ref()))?;
            }
            Declaration::Vpath(arguments) => self.vpath(arguments.trim_ascii()),
        }
        Ok(())
    }

    /// Adds a pattern rule. One that has the same patterns as an earlier one `replaces` it, or else
    /// is left out.
    pub(super) fn add_pattern_rule(&mut self, rule: PatternRule, replaces: bool) {
        let prerequisites = rule.prerequisites.text();
        let signature = |target: &Pattern| (target.text(), prerequisites.clone());
        // Make never finds a rule with several targets to be the same as a later one.
        if let Some(target) =
            rule.targets.iter().find(|it| self.signatures.contains(&signature(it)))
        {
            if !replaces {
                return;
            }
            self.signatures.remove(&signature(target));
            self.patterns.retain(|old| {
                old.targets != [target.clone()] || old.prerequisites.text() != prerequisites
            });
        }
        if let [target] = &rule.targets[..] {
            self.signatures.insert(signature(target));
        }
        self.patterns.push(Rc::new(rule));
    }

    fn vpath(&mut self, arguments: &[u8]) {
        let (pattern, folders) =
            arguments.split_at(arguments.find_byteset(" \t").unwrap_or(arguments.len()));
        let pattern = Pattern::new(pattern);
        match (arguments, folders) {
            ([], _) => self.search_paths.clear(),
            (_, []) => self.search_paths.retain(|(other, _)| *other != pattern),
            _ => self.search_paths.push((pattern, search_folders(folders))),
        }
    }

    fn rule(&mut self, rule: Rule, engine: &mut Engine, warnings: &mut Vec<Warning>) -> Result {
        let Rule { is_double_colon, is_grouped, place, .. } = rule;
        let targets: Vec<_> =
            parse_names(&rule.targets, engine)?.iter().map(|it| Pattern::new(it)).collect();
        let recipe = (!rule.recipe.is_empty())
            .then(|| Rc::new(Recipe { lines: rule.recipe, place: place.clone() }));
        let (target_pattern, text) = match find_unescaped(&rule.prerequisites, b':') {
            Some(colon) => (
                parse_names(&rule.prerequisites[..colon], engine)?.pop(),
                &rule.prerequisites[colon + 1..],
            ),
            None => (None, &*rule.prerequisites),
        };
        let text = text.trim_ascii();
        let prerequisites = if self.everywhere.second_expansion && text.contains(&b'$') {
            PatternPrerequisites::Deferred(text.replace("\\:", ":"))
        } else {
            PatternPrerequisites::Names(parse_prerequisites(text, engine)?)
        };
        if targets.first().is_some_and(Pattern::has_stem) {
            if target_pattern.is_some() {
                return Err(Error::new("mixed implicit and static pattern rules"));
            }
            if !targets.iter().all(Pattern::has_stem) {
                return Err(Error::new("mixed implicit and normal rules"));
            }
            let rule = PatternRule::new(
                targets,
                prerequisites,
                recipe,
                is_double_colon,
                RuleKind::Pattern,
                place,
            );
            self.add_pattern_rule(rule, true);
            return Ok(());
        }
        if is_grouped && recipe.is_none() {
            return Err(Error::new("grouped targets must provide a recipe"));
        }
        let source = Rc::new(Source {
            kind: if target_pattern.is_some() {
                RuleKind::StaticPattern
            } else {
                RuleKind::Explicit
            },
            pattern: target_pattern
                .as_ref()
                .map(|it| [it, &b": "[..], text].concat().trim_ascii_end().to_vec()),
            place,
            recipe,
        });
        let target_pattern = target_pattern.as_deref().map(Pattern::new);
        let mut group = Vec::new();
        for target in &targets {
            if target.has_stem() {
                let message = "mixed implicit and normal rules: deprecated syntax";
                warnings.push(Warning::new(source.place.as_ref(), message));
            }
            let id = self.target(&target.text(), is_double_colon, &source, warnings)?;
            let entries =
                self.entries(id, target_pattern.as_ref(), &prerequisites, &source, warnings);
            self.note_special_target(id, &entries, &source);
            // The prerequisites of the rule that has the recipe come first.
            let at = if source.recipe.is_some() { 0 } else { self.files[id].entries.len() };
            self.files[id].entries.splice(at..at, entries);
            group.push(id);
        }
        for &id in group.iter().filter(|_| is_grouped) {
            self.files[id].also_makes =
                group.iter().copied().filter(|&other| other != id).collect();
        }
        Ok(())
    }

    /// Enters one target of a rule, with its recipe.
    fn target(
        &mut self,
        name: &[u8],
        is_double_colon: bool,
        source: &Rc<Source>,
        warnings: &mut Vec<Warning>,
    ) -> Result<FileId> {
        let (first, shown) = (self.files.enter(name), name.as_bstr());
        let mut id = first;
        if self.files[first].is_target && self.files[first].is_double_colon != is_double_colon {
            return Err(Error::new(format!("target file '{shown}' has both : and :: entries")));
        } else if self.files[first].is_double_colon {
            id = self.files.add(File { name: self.files[first].name.clone(), ..File::default() });
            self.files[first].later_rules.push(id);
        }
        let file = &mut self.files[id];
        if file.has_recipe(&source.recipe) {
            let message = format!("target '{shown}' given more than once in the same rule");
            warnings.push(Warning::new(source.place.as_ref(), message));
        } else if let (Some(old), Some(new)) = (&file.recipe, &source.recipe) {
            let warning = |place: Option<Place>, what| {
                Warning::new(place.as_ref(), format!("{what} recipe for target '{shown}'"))
            };
            warnings
                .extend([warning(new.start(), "overriding"), warning(old.start(), "ignoring old")]);
        }
        file.recipe = source.recipe.clone().or(file.recipe.take());
        (file.is_target, file.is_explicit, file.is_double_colon) = (true, true, is_double_colon);
        file.sources.push(source.clone());
        Ok(id)
    }

    /// The prerequisites that a rule gives one of its targets.
    fn entries(
        &mut self,
        id: FileId,
        target_pattern: Option<&Pattern>,
        prerequisites: &PatternPrerequisites,
        source: &Source,
        warnings: &mut Vec<Warning>,
    ) -> Vec<Entry> {
        let mut stem = None;
        if let Some(pattern) = target_pattern {
            let file = &mut self.files[id];
            stem = pattern.stem(&file.name).map(Rc::<[u8]>::from);
            file.stem = stem.clone().or(Some(file.name.clone()));
            if stem.is_none() {
                let message =
                    format!("target '{}' doesn't match the target pattern", file.name.as_bstr());
                warnings.push(Warning::new(source.place.as_ref(), message));
                return Vec::new();
            }
        }
        match (prerequisites, stem) {
            (PatternPrerequisites::Deferred(text), stem) => {
                vec![Entry::Deferred(Rc::new(Deferred {
                    text: text.clone(),
                    stem,
                    place: source.place.clone(),
                }))]
            }
            (PatternPrerequisites::Names(names), None) => {
                names.iter().map(|named| self.files.enter_prerequisite(named, true)).collect()
            }
            (PatternPrerequisites::Names(names), Some(stem)) => {
                let names = names
                    .iter()
                    .map(|it| Named { name: Pattern::new(&it.name).with(&stem), role: it.role });
                let names = names.filter(|named| !named.name.is_empty());
                names.map(|named| self.files.enter_prerequisite(&named, false)).collect()
            }
        }
    }
}
