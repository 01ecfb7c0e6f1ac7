//! Puts a target in the plan, with its recipe expanded.

use scam_engine::{Place, TargetScope};

use super::automatic::{automatic_variables, distinct};
use super::{Recipes, Resolver, commands};
use crate::error::{Result, on_engine};
use crate::plan::Target;
use crate::planner::exports;
use crate::rules::{FileId, Recipe};

impl Resolver<'_> {
    pub(super) fn plan_target(
        &mut self,
        id: FileId,
        scope: TargetScope,
        options: Recipes,
    ) -> Result {
        let mut target = self.describe(id);
        let file = &self.rules.files[id];
        if let Some(recipe) = file.recipe.clone() {
            let is_silent = file.is_silent || self.rules.everywhere.silent;
            let ignores_errors = file.ignores_errors || self.rules.everywhere.ignore_errors;
            let automatic = automatic_variables(&self.rules, file, None);
            self.on_behalf(scope, &automatic, |resolver| {
                resolver.expand_recipe(&recipe, &mut target, options)
            })?;
            for command in &mut target.commands {
                command.is_silent |= is_silent;
                command.ignores_errors |= ignores_errors;
            }
        }
        self.targets.push(target);
        Ok(())
    }

    pub(super) fn expand_line(
        &mut self,
        target: &[u8],
        text: &[u8],
        place: Option<&Place>,
    ) -> Result<Vec<u8>> {
        let text = commands::joined_in_references(text);
        self.engine.set_place(place);
        on_engine(self.engine, |engine| engine.expand_recipe_line(target, &text))
            .map_err(|error| self.with_chain(error))
    }

    /// A target without its commands.
    fn describe(&self, id: FileId) -> Target {
        let (files, file) = (&self.rules.files, &self.rules.files[id]);
        let names =
            |ids: &[FileId]| ids.iter().map(|&id| files[files.current(id)].name.to_vec()).collect();
        let made = std::iter::once(&id).chain(&file.also_makes);
        let listed: Vec<_> =
            made.flat_map(|&id| files.prerequisites(id)).map(|it| (it.file, it.role)).collect();
        let (prerequisites, order_only) = distinct(listed.into_iter());
        let is_kept = file.is_secondary || file.is_precious || self.rules.everywhere.secondary;
        let is_goal = self.startup.goals.iter().any(|goal| **goal == *file.name);
        Target {
            name: file.name.to_vec(),
            also_makes: names(&file.also_makes),
            prerequisites: names(&prerequisites),
            order_only: names(&order_only),
            is_phony: file.is_phony,
            is_double_colon: file.is_double_colon,
            is_intermediate: file.is_intermediate
                && !is_kept
                && !is_goal
                && !file.is_phony
                && file.recipe.is_some(),
            exports: Vec::new(),
            shell: Vec::new(),
            commands: Vec::new(),
            rules: file.rule_sources(),
        }
    }

    fn expand_recipe(&mut self, recipe: &Recipe, target: &mut Target, options: Recipes) -> Result {
        // Make expands every line before it runs the first.
        let mut lines = Vec::new();
        for line in &recipe.lines {
            let place = recipe.place_of(line);
            let expanded = match options.unexpanded.iter().any(|it| line.text.starts_with(it)) {
                true => line.text.clone(),
                false => self.expand_line(&target.name, &line.text, place.as_ref())?,
            };
            lines.push(commands::Line { written: &line.text, expanded, place });
        }
        if lines.iter().all(|line| line.expanded.trim_ascii().is_empty()) {
            return Ok(());
        }
        target.shell = self.expand_at(b"$(SHELL) $(.SHELLFLAGS)", recipe.start().as_ref())?;
        target.commands = match self.rules.everywhere.one_shell {
            true => Vec::from_iter(commands::script(&lines, &target.shell)),
            false => lines.iter().flat_map(commands::split).collect(),
        };
        if target.commands.is_empty() {
            return Ok(());
        }
        if options.with_environments {
            // Make does not start the shell for a lone `:`.
            if target.commands.iter().any(|command| command.text != b":") {
                on_engine(self.engine, |engine| engine.expand_environment())?;
            }
        } else {
            target.exports = exports(self.engine, self.warnings)?;
        }
        Ok(())
    }
}
