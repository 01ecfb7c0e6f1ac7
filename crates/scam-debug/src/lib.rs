//! Watches a program run on the engine, in the terms of its source.
//!
//! The engine reports calls of Make variables, and `stack` works out what they mean in SCAM. `hooks`
//! passes that on to a debugger, which can ask questions of a `pause`, and `profile` counts and times
//! it. `debuggee` compiles and runs the program for either. `make` does the like for a makefile.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`Activation`], [`Control`], [`Function`], [`Hooks`], [`MakeActivity`],
//! [`Pause`], [`Profile`], [`ProfileEntry`] and [`ProfileStack`], and [`MakefileProfile`] with its
//! parts. Their public fields, variants, methods and traits may be added to, but not changed, and a new
//! method of `Hooks` needs a default. All else may change in any release.

mod debuggee;
mod functions;
mod hooks;
mod make;
mod pause;
mod profile;
mod stack;

pub use crate::{
    functions::Function,
    hooks::{Control, Hooks, run_with_hooks},
    make::{
        CommandProfile, FileProfile, MakeActivity, MakefileProfile, Route, VariableProfile,
        WorkStack, debug_makefile, profile_makefile,
    },
    pause::{Activation, Pause},
    profile::{Profile, ProfileEntry, ProfileStack, profile},
};
