//! Watches somebody's makefile being read and planned.
//!
//! `stack` keeps what is under way, and `definitions` finds the line that an expression stands on.
//! `profiler` charges that stack with what `cost` says GNU Make would spend, and gives a `profile`.
//! `debugger` passes it on to hooks as `frames`, with each `library` built again from its source.

mod cost;
mod debugger;
mod definitions;
mod frames;
mod library;
mod names;
mod profile;
mod profiler;
mod sources;
mod stack;

pub(crate) use self::debugger::Makefile;
pub use self::{
    debugger::debug_makefile,
    frames::MakeActivity,
    profile::{
        CommandProfile, FileProfile, MakefileProfile, Route, VariableProfile, WorkStack,
        profile_makefile,
    },
};
