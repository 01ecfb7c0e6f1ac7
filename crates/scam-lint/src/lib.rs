//! Warnings about code that compiles, but is probably not what its author meant.
//!
//! Each lint is one file in `lints`, and reads what expansion left: the forms, the index of names
//! and the intermediate language. SCAM can reach anything by a computed name, so where a lint cannot
//! be sure it says nothing. No build depends on this crate.

mod computed;
mod effects;
mod flow;
mod forms;
mod known;
mod linted;
mod lints;
mod needs;
mod values;
mod world;

use scam_db::{Diagnostic, Module};
use scam_expand::ExpandDb;

pub use crate::lints::arity_of;
use crate::{linted::Linted, world::World};

/// The warnings about the modules `to_lint`, which are judged as parts of the programs that start
/// from `modules`. A module that has errors gets no warnings, since its index is incomplete.
///
/// `modules` must include all that they require, apart from precompiled modules. `libraries` are the
/// modules whose exports a makefile calls.
pub fn lint(
    db: &dyn ExpandDb,
    modules: &[Module],
    to_lint: &[Module],
    libraries: &[Module],
) -> Vec<Diagnostic> {
    let world = World::new(db, modules, libraries);
    let mut warnings = Vec::new();
    for linted in to_lint.iter().filter_map(|&module| Linted::new(&world, module)) {
        lints::ALL.iter().for_each(|lint| lint(&linted, &mut warnings));
    }
    warnings
}
