//! Compiles code for a program that is already running.
//!
//! A [`Session`] is the REPL's program, to which the user adds snippets. [`serve`] answers a program
//! that asks for that itself, through the library's `eval` and `compile`.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`SessionName`], whose fields and traits may be added to, but not changed.
//! All else may change in any release, also [`Reply`], which that crate hides from its documentation.

mod service;
mod session;

pub use crate::{
    service::{Reply, resident::resident_compiler, serve},
    session::{Session, SessionName},
};
