//! Warnings about code that compiles, but is probably not what its author meant.
//!
//! Each lint is one file in `lints`, and reads what expansion left: the forms, the index of names
//! and the intermediate language. SCAM can reach anything by a computed name, so where a lint cannot
//! be sure it says nothing. No build depends on this crate.

mod computed;
mod effects;
mod forms;
mod lints;
mod subject;
mod values;
mod world;

use scam_db::{Diagnostic, Module};
use scam_expand::ExpandDb;

use crate::{subject::Subject, world::World};

/// The warnings about `subjects`, which are judged as parts of the programs that start from
/// `modules`. A subject that has errors gets none, since its index is incomplete.
///
/// `modules` must include all that they require, apart from precompiled modules.
pub fn lint(db: &dyn ExpandDb, modules: &[Module], subjects: &[Module]) -> Vec<Diagnostic> {
    let world = World::new(db, modules);
    let mut warnings = Vec::new();
    for subject in subjects.iter().filter_map(|&module| Subject::new(&world, module)) {
        lints::ALL.iter().for_each(|lint| lint(&subject, &mut warnings));
    }
    warnings
}
