//! What the commands that read a makefile as Make would have in common.

use std::{
    ffi::OsString,
    io::{self, Write},
    path::PathBuf,
};

use clap::Args;
use scam::plan::{Answer, Error, Invocation, Warning};
use serde_json::{Value, json};

/// The status when a makefile cannot be read, which is Make's too.
pub(super) const UNREADABLE: u8 = 2;

/// Make's own command line.
#[derive(Args, Clone)]
pub(crate) struct MakeArgs {
    /// Goals and assignments, as for Make
    #[arg(value_name = "ARG")]
    pub(super) arguments: Vec<OsString>,
    #[command(flatten)]
    pub(super) options: MakeOptions,
}

/// The options of Make's that decide what it reads, for a command that gets the ARGs in its own way.
#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "As for Make")]
pub(crate) struct MakeOptions {
    /// Read this makefile
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    pub(super) makefiles: Vec<PathBuf>,
    /// Work in this folder
    #[arg(short = 'C', long = "directory", value_name = "DIR")]
    directories: Vec<PathBuf>,
    /// Look for included files here too
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    include_directories: Vec<PathBuf>,
    /// Let the environment override the makefile's variables
    #[arg(short = 'e', long)]
    environment_overrides: bool,
    /// Only warn of a missing file that has no rule
    #[arg(short = 'k', long)]
    keep_going: bool,
    /// Use no built-in rules
    #[arg(short = 'r', long)]
    no_builtin_rules: bool,
    /// Use no built-in rules or variables
    #[arg(short = 'R', long)]
    no_builtin_variables: bool,
}

/// The bounds on reading a makefile.
#[derive(Args, Clone)]
pub(crate) struct MakeLimits {
    /// Bound how deep calls and prerequisites nest [default: 50000]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// Bound the engine's memory [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = crate::args::size)]
    max_memory: Option<usize>,
}

impl MakeArgs {
    pub(super) fn invocation(&self) -> Invocation {
        self.options.invocation(&self.arguments)
    }
}

impl MakeOptions {
    pub(super) fn is_empty(&self) -> bool {
        *self == MakeOptions::default()
    }

    /// Whether `-f` or `-C` says which makefile is meant.
    pub(super) fn names_a_makefile(&self) -> bool {
        !(self.makefiles.is_empty() && self.directories.is_empty())
    }

    pub(super) fn invocation(&self, arguments: &[OsString]) -> Invocation {
        let mut invocation = Invocation::default();
        invocation.arguments = arguments.to_vec();
        invocation.makefiles = self.makefiles.clone();
        // Each `-C` starts from the one before it.
        invocation.directory =
            (!self.directories.is_empty()).then(|| self.directories.iter().collect());
        invocation.include_directories = self.include_directories.clone();
        invocation.environment_overrides = self.environment_overrides;
        invocation.keep_going = self.keep_going;
        invocation.no_built_in_rules = self.no_builtin_rules;
        invocation.no_built_in_variables = self.no_builtin_variables;
        invocation
    }
}

impl MakeLimits {
    pub(super) fn applied_to(&self, mut invocation: Invocation) -> Invocation {
        invocation.max_depth = self.max_depth.unwrap_or(invocation.max_depth);
        invocation.max_memory = self.max_memory.unwrap_or(invocation.max_memory);
        invocation
    }
}

/// Reports the warnings of an answer and its error, and gives the result if there is one.
pub(super) fn reported<T>(answer: Answer<T>) -> Option<(T, Vec<Warning>)> {
    for warning in &answer.warnings {
        _ = writeln!(io::stderr(), "warning: {warning}");
    }
    let result = answer.result.inspect_err(report).ok()?;
    Some((result, answer.warnings))
}

/// Prints a JSON object, with the warnings in it too.
pub(super) fn print_json(mut object: Value, warnings: &[Warning]) -> io::Result<()> {
    object["warnings"] = json!(warnings);
    super::inspect::print_json(object)
}

pub(super) fn report(error: &Error) {
    _ = writeln!(io::stderr(), "error: {error}");
}
