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
//! whose interface is promised to stay compatible.

#![warn(missing_docs)]

mod analysis;
mod backtrace;
mod build;
mod diagnostic;
mod entry;
mod error;
mod explain;
mod format;
mod hooks;
mod manifest;
mod options;
mod profile;
mod project;
mod run;
mod service;
mod session;
mod walk;

pub use scam_syntax::Edition;

pub use crate::{
    analysis::{
        Arity, CallSite, Cancelled, Canceller, Completions, Dependency, DependencyGraph,
        DependencyKind, Edit, FixedFile, MacroExpansion, ManualPage, ModuleCompletions, ModuleNode,
        ModuleSummary, Reference, ReferenceKind, Snapshot, SourceFile, Symbol, SymbolKind,
        Visibility,
    },
    build::{Built, Stage, Target, TargetKind},
    diagnostic::{Diagnostic, Fix, Label, Location, Severity},
    error::{Error, Frame, RuntimeError, RuntimeErrorKind},
    explain::{Explanation, explanations},
    hooks::{Activation, Control, Function, Hooks, Pause},
    manifest::Manifest,
    options::{Options, RunOptions},
    profile::{Profile, ProfileEntry, ProfileStack},
    project::{Event, Project, Stamp},
    run::Outcome,
    service::Reply,
    session::{Session, SessionName},
    walk::find_sources,
};

/// Runs the example in the README.
#[cfg(doctest)]
#[allow(rustdoc::invalid_codeblock_attributes)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
