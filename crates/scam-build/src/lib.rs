//! Puts the passes together: the database, stored objects, and running what is linked.
//!
//! [`compile`] brings a program's modules up to date, from the cache where it can, and
//! [`Program::linker`] makes one makefile of them. This crate knows nothing of terminals.

mod bundle;
mod cache;
mod child;
mod database;
mod edition;
mod encoding;
mod files;
mod library_checks;
mod link;
mod macros;
mod object;
mod outline;
mod output;
mod parallel;
mod program;
mod qualify;
mod queries;
mod run;
mod world;

pub use crate::{
    bundle::{BundleError, check_bundle, make_bundle},
    cache::Cache,
    child::wait_or_terminate,
    database::{BuildDb, Database, Setup},
    edition::{Choice, Reason, choose_edition},
    encoding::decode_environment,
    library_checks::check_library,
    link::load_fragment,
    object::{decode_object, write_objects},
    output::{is_current, is_source, write_if_changed},
    parallel::with_large_stack,
    program::{Program, Progress, analyze, compile},
    qualify::{Test, tests_of},
    queries::{Object, compilation, generate, generate_code, imports, optimized},
    run::{EngineSetup, Finished, RunError, Runner, call_function},
    world::Stamp,
};

type Hash = [u8; 32];
