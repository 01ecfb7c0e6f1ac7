//! Why a variable has its value, and why a target would be remade.

mod target;
mod variable;

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_engine::{Assignment, Flavor, Origin, Place};

use crate::error::{Result, Warning};
use crate::plan::RuleSource;
use crate::planner::Planner;
use crate::resolve::{Mode, Resolver};

/// The result of [`Planner::why`]. A name may be both a variable and a target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    pub name: Vec<u8>,
    pub variable: Option<VariableExplanation>,
    pub target: Option<TargetExplanation>,
    /// If the name is neither, those that are most like it.
    pub similar: Vec<Vec<u8>>,
}

/// A variable, as it stands when all is read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VariableExplanation {
    /// The global, unless only targets have the variable, or no assignment has left it defined.
    pub global: Option<Global>,
    /// In order. A value from the environment, or a built-in one, is the first.
    pub assignments: Vec<Assignment>,
    /// The text of each line whose own `eval` made an assignment. It names the template, whose call
    /// was over by then.
    pub(crate) eval_lines: FxHashMap<Place, String>,
}

/// The value that a variable has outside all targets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Global {
    /// The unexpanded value.
    pub text: Vec<u8>,
    /// The expanded value, or why there is none.
    pub value: Result<Vec<u8>, String>,
    pub flavor: Flavor,
    pub origin: Origin,
    pub is_exported: bool,
}

/// A target, or a file that a rule needs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TargetExplanation {
    /// Its name, in the folder where a search path has found it.
    pub name: Vec<u8>,
    pub rules: Vec<RuleSource>,
    /// The way to it from a goal, ending with itself. It is empty if no goal needs it.
    pub chain: Vec<Vec<u8>>,
    /// Its first cause for being remade. If that is a prerequisite which must be remade, then that
    /// one's, and so on. There are none if it is up to date.
    pub reasons: Vec<Reason>,
}

/// The first cause for remaking one target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    pub target: Vec<u8>,
    pub cause: Cause,
}

/// Why a target is out of date.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    Missing,
    Phony,
    /// This prerequisite is newer.
    Newer(Vec<u8>),
    /// This prerequisite must be remade.
    Remade(Vec<u8>),
    /// This file, which the same commands make, is missing.
    OtherMissing(Vec<u8>),
    /// It has a double-colon rule without prerequisites.
    DoubleColon,
    /// The makefile keeps a record of the target's commands, and they have changed. Make itself has
    /// no such notion, so this is for a layer that knows the record.
    CommandChanged {
        old: Vec<Vec<u8>>,
        new: Vec<Vec<u8>>,
    },
    /// Like `CommandChanged`, when there is no record that the commands have ever finished.
    NotRecorded,
}

impl TargetExplanation {
    pub fn is_up_to_date(&self) -> bool {
        self.reasons.is_empty()
    }
}

impl Planner {
    /// Reads, and explains a variable or a target. No recipe is expanded, unless
    /// [`Planner::let_recipes_decide`] says so.
    pub fn why(&mut self, name: &[u8]) -> Result<Explanation> {
        let initial = self.engine.variable(name);
        self.engine.watch(name);
        self.read()?;
        let variable = variable::explain(self, name, initial)?;
        let mut explanation =
            Explanation { name: name.to_vec(), variable, target: None, similar: Vec::new() };
        match self.explain_target(&mut explanation) {
            // The rules' being wrong is no reason to keep quiet about a variable.
            Err(error) if explanation.variable.is_some() && !error.is_interrupted() => {
                self.warnings.push(Warning::new(error.place(), error.message()));
            }
            result => result.map_err(|error| error.with_source(&self.startup.directory))?,
        }
        Ok(explanation)
    }

    fn explain_target(&mut self, explanation: &mut Explanation) -> Result {
        let mode = Mode::ByTime { deciding: self.deciding };
        let mut resolver =
            Resolver::new(&mut self.engine, &self.startup, &mut self.warnings, mode)?;
        let (name, is_variable) = (&explanation.name, explanation.variable.is_some());
        // A rule that matches anything would make a target of every variable.
        if is_variable && resolver.rules.files.find(name).is_none() {
            return Ok(());
        }
        explanation.target = target::explain(&mut resolver, name)?;
        if explanation.target.is_none() && !is_variable {
            let files = &resolver.rules.files;
            let is_shown = |id: &_| files[*id].is_target || resolver.needed_by.contains_key(id);
            let targets = files.ids().filter(is_shown).map(|id| files[id].name.to_vec());
            explanation.similar = nearest(name, targets.chain(resolver.engine.variable_names()));
        }
        Ok(())
    }
}

/// The few names that are a slip away from `name`, or are a file of that name in some folder.
fn nearest(name: &[u8], names: impl Iterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    const SHOWN: usize = 5;
    let wanted = name.to_str_lossy().to_lowercase();
    let distance = |candidate: &[u8]| {
        let candidate = candidate.to_str_lossy().to_lowercase();
        let last_part = candidate.rsplit('/').next().unwrap_or_default();
        strsim::osa_distance(&wanted, &candidate).min(strsim::osa_distance(&wanted, last_part))
    };
    let mut near: Vec<_> = names.filter(|it| it != name).map(|it| (distance(&it), it)).collect();
    near.retain(|(distance, _)| *distance <= (wanted.len() / 3).max(1));
    // Of names that are equally near, those in the same case come first.
    near.sort_by_cached_key(|(distance, other)| {
        let exact = strsim::osa_distance(&name.to_str_lossy(), &other.to_str_lossy());
        (*distance, exact, other.clone())
    });
    near.dedup();
    near.into_iter().take(SHOWN).map(|(_, name)| name).collect()
}
