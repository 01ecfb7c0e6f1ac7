//! Tests of the `scam` binary that a `.cases` file cannot express. They share one executable, because
//! linking is what takes the time.

#[path = "../support/mod.rs"]
mod support;

mod analysis;
mod build;
mod cache;
mod diagnostics;
mod docs;
mod edits;
mod examples;
mod formats;
mod generated;
mod library;
mod lsp;
mod math;
mod natives;
mod portability;
mod repl;
mod size;
mod values;
mod watch;
