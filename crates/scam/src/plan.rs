//! What GNU Make would do with a makefile, and why.
//!
//! These functions read a makefile as Make would, on the engine. So they run its `$(shell)`, `!=`
//! and `$(file)`, but never a recipe.
//!
//! ```no_run
//! let mut invocation = scam::plan::Invocation::default();
//! invocation.arguments = vec!["install".into(), "PREFIX=/opt".into()];
//! let plan = scam::plan::plan(invocation).result?;
//! for target in plan.sorted_targets() {
//!     println!("{}", String::from_utf8_lossy(&target.name));
//! }
//! # Ok::<(), scam::plan::Error>(())
//! ```

pub(crate) mod rule;

#[doc(inline)]
pub use scam_debug::{
    CommandProfile, FileProfile, MakefileProfile, Route, VariableProfile, WorkStack,
};
use scam_plan::Planner;
#[doc(inline)]
pub use scam_plan::{
    Assignment, Cause, Command, Compilation, Difference, Effect, Error, Explanation, Export,
    Flavor, Frame, FrameKind, Global, Invocation, Origin, Place, Plan, Reason, RuleKind,
    RuleSource, Target, TargetExplanation, Trace, VariableExplanation, Warning,
};
use scam_run::Runner;

/// The result of reading a makefile, with what was said on the way.
#[derive(Debug)]
#[non_exhaustive]
pub struct Answer<T> {
    /// What was asked for, or what would have stopped Make.
    pub result: Result<T, Error>,
    /// There may be some beside an error too, and they often explain it.
    pub warnings: Vec<Warning>,
    /// What `$(info)` printed, under [`Invocation::capture_output`].
    pub output: Vec<u8>,
}

/// What Make would do for the goals if everything were out of date. A target of the `rule` module
/// has its author's commands, without the bookkeeping.
pub fn plan(invocation: Invocation) -> Answer<Plan> {
    ask(invocation, rule::plan)
}

/// Where the value of the variable `name` comes from, or why the target `name` would be remade.
pub fn why(name: &[u8], invocation: Invocation) -> Answer<Explanation> {
    ask(invocation, |planner| rule::why(planner, name))
}

/// What reading the makefile and expanding its recipes would cost Make, and which commands that
/// runs. The exported variables are expanded for each recipe, as in a build.
pub fn profile(invocation: Invocation) -> Answer<MakefileProfile> {
    watch(invocation, scam_debug::profile_makefile)
}

/// Like [`ask`], for a profiler or a debugger, which should see what a build would expand.
pub(crate) fn watch<T>(
    invocation: Invocation,
    watcher: impl FnOnce(&mut Planner) -> Result<T, Error>,
) -> Answer<T> {
    ask(invocation, |planner| {
        planner.expand_environments();
        // Expanding a recipe of `rule` may write files.
        rule::skip_bookkeeping(planner);
        watcher(planner)
    })
}

/// Puts one question to a new planner. Its Make is the one that would run a program, unless the
/// invocation names another.
pub(crate) fn ask<T>(
    invocation: Invocation,
    question: impl FnOnce(&mut Planner) -> Result<T, Error>,
) -> Answer<T> {
    match with_make(invocation).and_then(Planner::new) {
        Ok(mut planner) => Answer {
            result: question(&mut planner),
            warnings: planner.take_warnings(),
            output: planner.engine().take_output(),
        },
        Err(error) => Answer { result: Err(error), warnings: Vec::new(), output: Vec::new() },
    }
}

fn with_make(mut invocation: Invocation) -> Result<Invocation, Error> {
    if invocation.make.is_none() {
        let runner = Runner { environment: invocation.environment.clone(), ..Runner::default() };
        let found = runner.make().map_err(|error| Error::new(error.to_string()))?;
        // `$(MAKE)` is the command as the user would type it.
        let named = invocation
            .environment
            .iter()
            .rfind(|(name, value)| name == "SCAM_MAKE" && !value.is_empty());
        invocation.make = named.map(|(_, value)| &**value).or(found.file_name()).map(Into::into);
    }
    Ok(invocation)
}
