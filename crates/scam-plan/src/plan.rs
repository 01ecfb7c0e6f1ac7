//! What Make would do if everything were out of date.

use std::path::PathBuf;

use scam_engine::Place;

/// The result of [`Planner::plan`](crate::Planner::plan).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The folder in which the commands would run.
    pub directory: PathBuf,
    pub goals: Vec<Vec<u8>>,
    /// The variables that the makefile exports to all commands, by name.
    pub exports: Vec<Export>,
    /// Each target that the goals reach and that has a rule, in the order in which one job at a time
    /// would make them. A double-colon target is here once for each of its rules.
    pub targets: Vec<Target>,
}

/// A variable in the environment of commands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Export {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

/// A file or a phony target, with what makes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    pub name: Vec<u8>,
    /// The other files that the same commands make, by `&:` or by a pattern rule.
    pub also_makes: Vec<Vec<u8>>,
    /// Each prerequisite once, under the name by which it was found.
    pub prerequisites: Vec<Vec<u8>>,
    pub order_only: Vec<Vec<u8>>,
    pub is_phony: bool,
    pub is_double_colon: bool,
    /// Whether Make would delete the file when it is done.
    pub is_intermediate: bool,
    /// The exported variables that have a value for this target, of its own or inherited.
    pub exports: Vec<Export>,
    /// The value of `SHELL` and of `.SHELLFLAGS`, if there are commands.
    pub shell: Vec<u8>,
    pub commands: Vec<Command>,
    /// The rules that name or match the target, in the order in which they were applied.
    pub rules: Vec<RuleSource>,
}

/// What Make would give to one shell.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Command {
    /// The exact text, as `make -n` prints it.
    pub text: Vec<u8>,
    /// It has `@`, or its target is `.SILENT`.
    pub is_silent: bool,
    /// It has `-`, or its target is among those of `.IGNORE`.
    pub ignores_errors: bool,
    /// It has `+` or `$(MAKE)`, so that even `make -n` runs it.
    pub is_recursive: bool,
    /// The line of the recipe, unless that is built in.
    pub place: Option<Place>,
}

/// A rule that applies to a target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSource {
    pub kind: RuleKind,
    /// For a rule that is not explicit, its pattern, as in `%.o: %.c`.
    pub pattern: Option<Vec<u8>>,
    /// Where it is written, unless it is built in.
    pub place: Option<Place>,
    /// Whether the target's commands are this rule's.
    pub has_recipe: bool,
}

/// How a rule comes to apply to a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleKind {
    Explicit,
    StaticPattern,
    Pattern,
    Suffix,
    BuiltIn,
    /// The recipe of `.DEFAULT`.
    Default,
}

impl Plan {
    /// The targets by name, which is the order of every written form.
    pub fn sorted_targets(&self) -> Vec<&Target> {
        let mut targets = Vec::from_iter(&self.targets);
        targets.sort_by_key(|target| target.also_makes.iter().fold(&target.name, Ord::min));
        targets
    }
}

impl Target {
    /// The names of all that the commands make, in order.
    pub fn names(&self) -> Vec<&[u8]> {
        let mut names: Vec<&[u8]> =
            self.also_makes.iter().chain([&self.name]).map(|it| &**it).collect();
        names.sort_unstable();
        names
    }
}

impl RuleKind {
    /// The kind in words, such as `static pattern`.
    pub fn name(self) -> &'static str {
        match self {
            RuleKind::Explicit => "explicit",
            RuleKind::StaticPattern => "static pattern",
            RuleKind::Pattern => "pattern",
            RuleKind::Suffix => "suffix",
            RuleKind::BuiltIn => "built-in",
            RuleKind::Default => "default",
        }
    }
}
