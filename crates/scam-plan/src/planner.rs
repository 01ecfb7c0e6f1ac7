//! One run of Make, from its command line to its plan.

use std::path::Path;

use bstr::ByteSlice;
use scam_engine::Engine;

use crate::error::{Result, Warning, on_engine};
use crate::plan::{Export, Plan};
use crate::resolve::{Mode, Recipes, Resolver};
use crate::start::{Invocation, Startup};

/// A Make that runs no recipe. It answers one question, since answering expands text that may have
/// effects.
pub struct Planner {
    pub(crate) engine: Engine,
    pub(crate) startup: Startup,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) deciding: Option<&'static [u8]>,
    recipes: Recipes,
}

impl Planner {
    /// Asks the user's Make what is built into it, and sets up an engine. Nothing is read yet.
    pub fn new(invocation: Invocation) -> Result<Planner> {
        let (startup, engine) = Startup::new(invocation)?;
        let recipes = Recipes::default();
        Ok(Planner { engine, startup, warnings: Vec::new(), deciding: None, recipes })
    }

    /// The engine, on which to set hooks beforehand, or to expand text afterwards.
    pub fn engine(&mut self) -> &mut Engine {
        &mut self.engine
    }

    /// Has [`Planner::plan`] expand the exported variables just when the user's Make would in a
    /// build: for each recipe, and from 4.4 on for each `$(shell)`. The plan then lists no exports.
    pub fn expand_environments(&mut self) {
        self.recipes.with_environments = true;
        let features = self.engine.value(b".FEATURES").unwrap_or_default();
        if !features.contains_str("shell-export") {
            self.engine.hide_exports_from_shell();
        }
    }

    /// Has [`Planner::plan`] give each line of a recipe that begins with one of `starts` as it is
    /// written, for a caller that knows what it stands for.
    pub fn leave_unexpanded(&mut self, starts: &'static [&'static [u8]]) {
        self.recipes.unexpanded = starts;
    }

    /// Has [`Planner::why`] expand the recipe of each target that has the phony prerequisite
    /// `mark`, and take the target for up to date if that gives nothing.
    pub fn let_recipes_decide(&mut self, mark: &'static [u8]) {
        self.deciding = Some(mark);
    }

    /// The folder that Make would work in.
    pub fn directory(&self) -> &Path {
        &self.startup.directory
    }

    /// Reads the makefiles, unless that has been done.
    pub fn read(&mut self) -> Result {
        let result = self.startup.read(&mut self.engine, &mut self.warnings);
        result.map_err(|error| error.with_source(&self.startup.directory))
    }

    /// Reads, and works out what Make would do for the goals if everything were out of date.
    pub fn plan(&mut self) -> Result<Plan> {
        self.read()?;
        self.resolve().map_err(|error| error.with_source(&self.startup.directory))
    }

    /// The warnings so far. There may be some after an error too, and they often explain it.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    fn resolve(&mut self) -> Result<Plan> {
        let mode = Mode::Everything(self.recipes);
        let mut resolver =
            Resolver::new(&mut self.engine, &self.startup, &mut self.warnings, mode)?;
        let goals = resolver.goals()?;
        for goal in &goals {
            resolver.update_goal(goal)?;
        }
        let targets = resolver.into_targets();
        let exports = match self.recipes.with_environments {
            true => Vec::new(),
            false => exports(&mut self.engine, &mut self.warnings)?,
        };
        Ok(Plan { directory: self.startup.directory.clone(), goals, exports, targets })
    }
}

/// What the makefile exports: to the engine's present target, or else to all.
pub(crate) fn exports(engine: &mut Engine, warnings: &mut Vec<Warning>) -> Result<Vec<Export>> {
    let mut exports = Vec::new();
    for name in engine.exported_names() {
        let place = engine.definition(&name);
        engine.set_place(place.as_ref());
        match on_engine(engine, |engine| engine.exported_value(&name)) {
            Ok(value) => exports.push(Export { name, value }),
            Err(error) if error.is_interrupted() => return Err(error),
            // `make -n` never expands it, and it may well work for the targets that need it.
            Err(error) => {
                let message = format!("cannot export '{}': {}", name.as_bstr(), error.message());
                warnings.push(Warning::new(place.as_ref(), message));
            }
        }
    }
    Ok(exports)
}
