//! Turns suffix rules into pattern rules, and puts the built-in rules after the makefile's own.

use std::rc::Rc;

use scam_engine::RecipeLine;

use super::{Named, Pattern, PatternPrerequisites, PatternRule, Recipe, Role, Rules};
use crate::error::Warning;
use crate::plan::RuleKind;
use crate::start::BuiltIns;

impl Rules {
    pub(super) fn add_suffix_and_built_in_rules(
        &mut self,
        built_ins: Option<&BuiltIns>,
        warnings: &mut Vec<Warning>,
    ) {
        // A makefile that turns the built-in rules off loses their suffixes, unless it named any.
        if built_ins.is_none() && self.files.find(b".SUFFIXES").is_none() {
            self.suffixes.clear();
        }
        for rule in built_ins.iter().flat_map(|it| &it.suffix_rules) {
            let id = self.files.enter(&rule.target);
            self.files[id].recipe.get_or_insert_with(|| built_in_recipe(&rule.recipe));
        }
        let suffixes = self.suffixes.clone();
        for from in &suffixes {
            let source = [b"%", &**from].concat();
            // This rule makes nothing. It keeps rules that match anything away from such files.
            self.add_implicit(&source, &[], None, false);
            if let Some(recipe) = self.files.find(from).and_then(|id| self.files[id].recipe.clone())
            {
                self.add_implicit(b"%", std::slice::from_ref(&source), Some(recipe), false);
            }
            for to in suffixes.iter().filter(|to| *to != from) {
                let Some(recipe) = self.suffix_recipe(&[&**from, to].concat(), warnings) else {
                    continue;
                };
                if to == b".a" {
                    self.add_implicit(
                        b"(%.o)",
                        std::slice::from_ref(&source),
                        Some(recipe.clone()),
                        false,
                    );
                }
                self.add_implicit(
                    &[b"%", &**to].concat(),
                    std::slice::from_ref(&source),
                    Some(recipe),
                    false,
                );
            }
        }
        for rule in built_ins.iter().flat_map(|it| &it.pattern_rules) {
            let recipe = Some(built_in_recipe(&rule.recipe));
            self.add_implicit(&rule.target, &rule.prerequisites, recipe, rule.is_terminal);
        }
    }

    /// The recipe of a target such as `.c.o`, if that is a suffix rule.
    fn suffix_recipe(&self, name: &[u8], warnings: &mut Vec<Warning>) -> Option<Rc<Recipe>> {
        let id = self.files.find(name)?;
        let recipe = self.files[id].recipe.clone()?;
        if self.files.prerequisites(id).any(|prerequisite| prerequisite.role != Role::Extra) {
            if self.everywhere.posix {
                return None;
            }
            let message = "ignoring prerequisites on suffix rule definition";
            warnings.push(Warning::new(recipe.start().as_ref(), message));
        }
        Some(recipe)
    }

    fn add_implicit(
        &mut self,
        target: &[u8],
        prerequisites: &[Vec<u8>],
        recipe: Option<Rc<Recipe>>,
        is_terminal: bool,
    ) {
        let names =
            prerequisites.iter().map(|name| Named { name: name.clone(), role: Role::Normal });
        let prerequisites = PatternPrerequisites::Names(names.collect());
        let place = recipe.as_ref().and_then(|recipe| recipe.place.clone());
        let kind = if place.is_some() { RuleKind::Suffix } else { RuleKind::BuiltIn };
        let rule = PatternRule::new(
            vec![Pattern::new(target)],
            prerequisites,
            recipe,
            is_terminal,
            kind,
            place,
        );
        self.add_pattern_rule(rule, false);
    }
}

fn built_in_recipe(lines: &[Vec<u8>]) -> Rc<Recipe> {
    let lines = lines.iter().map(|text| RecipeLine { text: text.clone(), line: 0 });
    Rc::new(Recipe { lines: lines.collect(), place: None })
}
