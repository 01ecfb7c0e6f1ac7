//! `scam import`: the functions of a makefile, as a SCAM library.

use std::{
    ffi::OsString,
    fmt::Write as _,
    io::{self, Write},
    path::PathBuf,
};

use clap::{Args, ValueEnum};
use scam::{
    import::{Error, Report, Request},
    plan::Difference,
};

use super::{
    inspect::print_json,
    makefile::{self, MakeOptions, UNREADABLE},
    print,
};

#[derive(Args)]
#[command(
    after_help = "With --record or --in-place, $(shell) and $(file) run, but no recipe does. \
The status is 1 if the plan would change, and 2 if the makefile cannot be read."
)]
pub(crate) struct Import {
    /// Write the library to this new file
    #[arg(short = 'o', value_name = "OUT.scm")]
    output: PathBuf,
    /// Translate only these functions, and those that they call
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Take functions only from this file, of those that the makefile includes
    #[arg(long, value_name = "FILE")]
    from: Vec<PathBuf>,
    /// Write OUT-q.scm, with tests from the calls that the goals make
    #[arg(long)]
    record: bool,
    /// Build OUT.mk and include it in place of the definitions, if the plan stays the same
    #[arg(long)]
    in_place: bool,
    #[arg(long, default_value = "text")]
    format: Format,
    /// Goals and assignments, as for Make
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
    #[command(flatten)]
    make: MakeOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(super) fn run(args: Import) -> anyhow::Result<u8> {
    let mut request = Request::new(args.output);
    request.invocation = args.make.invocation(&args.arguments);
    (request.names, request.from) = (args.names, args.from);
    (request.record, request.in_place) = (args.record, args.in_place);
    let report = match scam::import::import(&request) {
        Ok(report) => report,
        Err(Error::Unreadable(error)) => {
            makefile::report(&error);
            return Ok(UNREADABLE);
        }
        // It is shown with its diagnostics only if it keeps its type.
        Err(Error::Failed(error)) => return Err(error.into()),
        Err(error) => return Err(error.into()),
    };
    for warning in &report.warnings {
        _ = writeln!(io::stderr(), "warning: {warning}");
    }
    match args.format {
        Format::Json => print_json(serde_json::to_value(&report)?)?,
        Format::Text if report.differences.is_empty() => print(summary(&report, &request))?,
        Format::Text => {
            print(bstr::join("\n", report.differences.iter().map(Difference::to_text)))?;
            _ = writeln!(io::stderr(), "error: the plan would change, so every file is as it was");
        }
    }
    Ok(u8::from(!report.differences.is_empty()))
}

fn summary(report: &Report, request: &Request) -> String {
    let count = |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut out = String::new();
    for left in &report.left {
        _ = writeln!(
            out,
            "{}:{}: {} stays in Make: {}",
            left.file, left.line, left.name, left.reason
        );
    }
    let total = count(report.translated.len() + report.left.len(), "function");
    _ = write!(out, "Translated {} of {total}", report.translated.len());
    if request.record {
        _ = write!(out, ", and recorded {}", count(report.tests, "test"));
    }
    out.push_str(".\n");
    if !report.written.is_empty() {
        _ = writeln!(out, "Wrote {}.", report.written.join(", "));
    }
    if !report.edited.is_empty() {
        let plan = if report.compared { " The plan is the same." } else { "" };
        _ = writeln!(out, "Edited {}.{plan}", report.edited.join(", "));
    }
    out
}
