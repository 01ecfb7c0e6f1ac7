//! Warnings about makefiles, and about their calls of SCAM libraries.
//!
//! Each lint is one file in `lints`, and reads the tree of a makefile and the names of its family.
//! Nothing is run. A name may come from an include that cannot be followed, a computed `eval`, the
//! environment or the command line, so where a lint cannot be sure it says nothing.

mod blanks;
mod linted;
mod lints;
mod unreadable;
mod version_tests;

use scam_db::{Diagnostic, File};
use scam_make_index::{World, is_generated};

use crate::linted::Linted;

/// What there is to say about the makefile `file`. One that Make cannot read gets a single diagnostic,
/// and one that scam generated gets none.
pub fn lint(world: &World<'_>, file: File) -> Vec<Diagnostic> {
    if is_generated(world.db, file) {
        return Vec::new();
    }
    let linted = Linted::new(world, file);
    if let Some(reason) = unreadable::find(&linted) {
        return vec![reason];
    }
    let mut warnings = Vec::new();
    lints::ALL.iter().for_each(|lint| lint(&linted, &mut warnings));
    warnings
}
