//! What GNU Make would do with a makefile, worked out without running a recipe.
//!
//! A [`Planner`] starts an engine as Make would start, reads the makefile on it, and resolves the
//! rules as GNU Make 4.4.1 does. Reading and expanding still run `$(shell)`, `!=` and `$(file)`.
//!
//! ```no_run
//! use scam_plan::{Invocation, Planner};
//!
//! let mut planner = Planner::new(Invocation::default())?;
//! // A profiler would give `planner.engine()` its hooks here.
//! for target in planner.plan()?.targets {
//!     println!("{} commands", target.commands.len());
//! }
//! # Ok::<(), scam_plan::Error>(())
//! ```
//!
//! | module | its job |
//! | --- | --- |
//! | `start` | the command line, `MAKEFLAGS`, and what is built into the user's Make |
//! | `rules` | what was read, as a table of files and a list of pattern rules |
//! | `resolve` | the walk from the goals: finding files, choosing rules, expanding recipes |
//! | `plan` | the result, as plain data |
//! | `why` | the history of a variable, and the same walk by the times of files |
//! | `output` | those as text, JSON, a graph or a compilation database |
//!
//! # What is frozen
//!
//! The `scam` crate exports every type here but [`Planner`], so those and their JSON only grow.

mod error;
mod output;
mod plan;
mod planner;
mod resolve;
mod rules;
mod sources;
mod start;
mod why;

pub use error::{Error, Warning};
pub use output::{Compilation, Difference};
pub use plan::{Command, Export, Plan, RuleKind, RuleSource, Target};
pub use planner::Planner;
pub use scam_engine::{Assignment, Effect, Flavor, Frame, FrameKind, Origin, Place, Trace};
pub use start::Invocation;
pub use why::{Cause, Explanation, Global, Reason, TargetExplanation, VariableExplanation};
