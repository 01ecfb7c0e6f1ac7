//! Watches a program run on the engine, in the terms of its source.
//!
//! The engine reports calls of Make variables, and `stack` works out what they mean in SCAM. `hooks`
//! passes that on to a debugger, which can ask questions of a `pause`, and `profile` counts and times
//! it. `debuggee` compiles and runs the program for either.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`Activation`], [`Control`], [`Function`], [`Hooks`], [`Pause`],
//! [`Profile`], [`ProfileEntry`] and [`ProfileStack`]. Their public fields, variants, methods and
//! traits may be added to, but not changed, and a new method of `Hooks` needs a default. All else may
//! change in any release.

mod debuggee;
mod functions;
mod hooks;
mod pause;
mod profile;
mod stack;

pub use crate::{
    functions::Function,
    hooks::{Control, Hooks, run_with_hooks},
    pause::{Activation, Pause},
    profile::{Profile, ProfileEntry, ProfileStack, profile},
};
