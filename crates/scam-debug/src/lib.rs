//! Watches a program run on the engine, in the terms of its source.
//!
//! The engine reports calls of Make variables, and `stack` works out what they mean in SCAM. `hooks`
//! passes that on to a debugger, which can ask questions of a `pause`, and `profile` counts and times
//! it. `debuggee` compiles and runs the program for either. The `scam` crate exports the types here
//! as they are, so their public fields and methods must stay compatible.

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
