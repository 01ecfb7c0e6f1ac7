//! Which modules a program has, and which edition it is written in.
//!
//! Everything here works on tokens and unexpanded forms, so the graph of a project is known before
//! any of it is compiled. It knows nothing about macros.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`PackageSource`] and [`GitReference`]. Their documented variants and
//! traits may be added to, but not changed. All else may change in any release.

pub mod bundled;
mod detect;
mod graph;
mod lookup;
mod manifest;
mod packages;
mod scan;

pub use crate::{
    detect::{Sign, Vocabulary, detect_edition},
    graph::{Dependency, cycle_through, dependencies, post_order},
    lookup::{
        TEST_SUFFIX, find_module, find_outside_packages, is_test, normalize, qualification_test,
        spell, test_of,
    },
    manifest::{
        Check, Evaluator, MANIFEST, MakeVersion, Manifest, Target, Warning, find_manifest,
        private_owner, read_manifest,
    },
    packages::{
        Declared, GitReference, GitRequest, LOCK_FILE, Lock, PackageSource, Pin, Pins, Resolution,
        check_package_name, declared_package, lock_path, package_errors, portable_path, read_lock,
        resolve, resolve_with, visible_packages,
    },
    scan::{Request, RequestKind, scan},
};

/// The one of `candidates` that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (name.chars().count() / 3).min(3);
    let lower = name.to_lowercase();
    let near = candidates.into_iter().filter(|it| name.len().abs_diff(it.len()) <= tolerance);
    near.take_while(|_| name.len() < 200)
        .map(|it| (strsim::osa_distance(&lower, &it.to_lowercase()), it))
        .filter(|&(distance, it)| distance <= tolerance && it != name)
        .min()
        .map(|(_, it)| it)
}
