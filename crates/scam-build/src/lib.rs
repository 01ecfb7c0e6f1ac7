//! Puts the passes together: the salsa database, and the queries that answer from the bundle or the
//! disk cache where they can.
//!
//! [`compile`] brings a program's modules up to date, from the cache where it can, and
//! [`Program::linker`] makes one makefile of them. This crate knows nothing of terminals.

mod attributes;
mod bundle;
mod cached;
mod database;
mod edition;
mod files;
mod library_checks;
mod link;
mod macros;
mod object;
mod outline;
mod parallel;
mod program;
mod qualify;
mod queries;
mod summaries;
mod world;

pub use crate::{
    bundle::{BundleError, check_bundle, make_bundle},
    database::{BuildDb, Database, Setup},
    edition::{Choice, Reason, choose_edition},
    library_checks::check_library,
    object::write_objects,
    parallel::with_large_stack,
    program::{Program, Progress, analyze, compile},
    qualify::{Test, tests_of},
    queries::{Compiled, compilation, generate, generate_code, imports, optimized},
    world::Stamp,
};
