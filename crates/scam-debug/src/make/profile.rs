//! The profile of a makefile, as plain data.

use std::{cell::RefCell, rc::Rc, time::Duration};

use bstr::ByteSlice;
use scam_engine::Place;
use scam_plan::{Command, Error, Planner};

use super::profiler::{Figures, Profiler};

/// What Make does for a makefile before and between its recipes, if everything is out of date.
///
/// *Work* estimates GNU Make's own time, in units of about a nanosecond. It is the same on every run.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MakefileProfile {
    /// What `$(shell)` and `!=` ran, with the longest time first.
    pub commands: Vec<CommandProfile>,
    /// The variables and functions, with the most work of their own first.
    pub variables: Vec<VariableProfile>,
    /// The makefiles, with the most work first.
    pub files: Vec<FileProfile>,
    /// The same work, by the way that led to it.
    pub stacks: Vec<WorkStack>,
    /// The commands of recipes that start a sub-make, whose work is not in these figures.
    pub sub_makes: Vec<Vec<u8>>,
    /// The interrupt flag was set, so these are the figures until then.
    pub is_interrupted: bool,
}

/// One command, from one line.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CommandProfile {
    /// Its expanded text.
    pub command: Vec<u8>,
    /// How often it ran.
    pub count: u64,
    /// The time of all its runs.
    pub time: Duration,
    /// The line that has the `$(shell)` or the `!=`.
    pub place: Option<Place>,
    /// The ways that led to it, with the most runs first.
    pub routes: Vec<Route>,
}

/// One way of coming to a command.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// How many runs came this way.
    pub count: u64,
    /// The line that was being read, or the recipe that was being expanded.
    pub from: Option<Place>,
    /// The variables and functions under way, outermost first, each of them once.
    pub through: Vec<Vec<u8>>,
    /// The innermost of them that was being expanded only because it is exported.
    pub exported: Option<Vec<u8>>,
}

/// The figures of one variable or function.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct VariableProfile {
    /// Its name; for a function of a generated library, the one in its source.
    pub name: Vec<u8>,
    /// Its definition, or the assignment to it that took the most work.
    pub place: Option<Place>,
    /// How often it was called, expanded, or assigned by `:=`, `+=` or `!=`.
    pub count: u64,
    /// The work in its own text. Of a command, only Make's work to start it counts.
    pub work: u64,
    /// The work while it was under way, so recursion counts once.
    pub total_work: u64,
}

/// The figures of one makefile.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FileProfile {
    /// The file, as Make would name it.
    pub name: Vec<u8>,
    /// How often it was read.
    pub count: u64,
    /// The work that its lines and recipes led to, without that of the files which it includes.
    pub work: u64,
    /// The line that led to the most of it.
    pub heaviest_line: usize,
}

/// One way of coming to some work.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WorkStack {
    /// Files, variables, functions and a command, outermost first. Direct recursion appears once.
    pub names: Vec<Vec<u8>>,
    /// The work of the last of them. For a command, it is the nanoseconds that it took.
    pub work: u64,
}

impl CommandProfile {
    /// The variables and functions of all the routes, each of them once.
    pub fn through(&self) -> Vec<&[u8]> {
        let mut seen = rustc_hash::FxHashSet::default();
        let names = self.routes.iter().flat_map(|route| &route.through);
        names.map(Vec::as_slice).filter(|name| seen.insert(*name)).collect()
    }
}

/// Has `planner` plan, and measures it.
pub fn profile_makefile(planner: &mut Planner) -> Result<MakefileProfile, Error> {
    let figures = Rc::new(RefCell::new(Figures::default()));
    planner.engine().set_hooks(Some(Box::new(Profiler(figures.clone()))));
    let (targets, is_interrupted) = match planner.plan() {
        Ok(plan) => (plan.targets, false),
        Err(error) if error.is_interrupted() => (Vec::new(), true),
        Err(error) => return Err(error),
    };
    let commands = targets.into_iter().flat_map(|target| target.commands);
    // A `+` makes any command count as recursive.
    let starts_make = |command: &Command| command.is_recursive && command.text.contains_str("make");
    let sub_makes = commands.filter(starts_make).map(|command| command.text).collect();
    Ok(MakefileProfile { sub_makes, is_interrupted, ..figures.take().into_profile() })
}
