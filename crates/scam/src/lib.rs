//! Compile, analyse and run SCAM, a small Lisp that compiles to GNU Make.
//!
//! A [`Project`] holds files, from a folder or from memory, and answers questions about them. After
//! an edit it computes again only what the edit reaches. It works on broken code, and returns plain
//! data. The `scam` command is built on it.
//!
//! ```
//! use scam::{Options, Project, RunOptions};
//!
//! let mut project = Project::in_memory(Options::default())?;
//! project.set_file("main.scm", r#"(define (main [name]) (print "Hello, " name "!"))"#);
//! assert!(project.diagnostics("main.scm").is_empty());
//!
//! let outcome = project.run("main.scm", &["world".into()], &RunOptions::captured())?;
//! assert_eq!(outcome.output, b"Hello, world!\n");
//! # Ok::<(), scam::Error>(())
//! ```
//!
//! SCAM's values are bytes, so they are `Vec<u8>` here. This is the only crate of the toolchain
//! whose interface is promised to stay compatible. The promise covers the types that it exports from
//! the crates behind it, each of which lists its own under "What is frozen".

#![warn(missing_docs)]

mod build;
mod check;
mod debug;
mod editor;
pub mod import;
mod makefiles;
mod names;
mod packages;
pub mod plan;
mod project;
mod session;
mod snapshot;
mod tree;

#[doc(inline)]
pub use scam_debug::{
    Activation, Control, Function, Hooks, MakeActivity, Pause, Profile, ProfileEntry, ProfileStack,
};
#[doc(inline)]
pub use scam_driver::{
    Built, Event, Manifest, Outcome, PinChange, RunOptions, Stage, Target, TargetKind,
};
#[doc(hidden)]
pub use scam_eval::Reply;
#[doc(inline)]
pub use scam_eval::SessionName;
#[doc(inline)]
pub use scam_ide::{
    Arity, CallSite, Completions, Dependency, DependencyGraph, DependencyKind, FixedFile,
    Highlight, HighlightKind, MacroExpansion, ManualPage, ModuleCompletions, ModuleNode,
    ModuleSummary, Reference, ReferenceKind, Scan, ScanProblem, Symbol, SymbolKind, Visibility,
};
#[doc(inline)]
pub use scam_modules::{GitReference, PackageSource};
#[doc(inline)]
pub use scam_report::{
    Diagnostic, Edit, Error, Explanation, Fix, Frame, Label, Location, RuntimeError,
    RuntimeErrorKind, Severity, explanations,
};
#[doc(inline)]
pub use scam_syntax::Edition;
#[doc(inline)]
pub use scam_workspace::{Cancelled, Canceller, Options, SourceFile, Stamp};

pub use crate::{
    makefiles::has_makefile_name,
    project::{Project, find_sources},
    session::Session,
    snapshot::Snapshot,
    tree::{Program, Tree},
};

/// The crates behind this one take no generic arguments, so that their code is compiled only once.
fn borrowed<T: ?Sized>(items: &[impl AsRef<T>]) -> Vec<&T> {
    items.iter().map(AsRef::as_ref).collect()
}

/// Runs the example in the README.
#[cfg(doctest)]
#[allow(rustdoc::invalid_codeblock_attributes)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
