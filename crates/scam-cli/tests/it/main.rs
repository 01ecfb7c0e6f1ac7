//! Tests of the `scam` binary that a `.cases` file cannot express. They share one executable, because
//! linking is what takes the time.

#[path = "../support/mod.rs"]
mod support;

mod analysis;
mod build;
mod cache;
mod check;
mod debugging;
mod diagnostics;
mod differential;
mod docs;
mod edits;
mod examples;
mod fmt;
mod formats;
mod generated;
mod help;
mod import;
mod junk;
mod library;
mod library_output;
mod lints;
mod lints_of_values;
mod lsp;
mod makefiles;
mod manual;
mod math;
mod mistakes;
mod natives;
mod packages;
mod portability;
mod private_globals;
mod projects;
mod reliability;
mod repl;
mod rule_records;
mod safe_fixes;
mod template;
mod test_command;
mod values;
mod watch;
