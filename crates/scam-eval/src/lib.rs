//! Compiles code for a program that is already running.
//!
//! A [`Session`] is the REPL's program, to which the user adds snippets. [`serve`] answers a program
//! that asks for that itself, through the library's `eval` and `compile`.

mod service;
mod session;

pub use crate::{
    service::{Reply, resident::resident_compiler, serve},
    session::{Session, SessionName},
};
