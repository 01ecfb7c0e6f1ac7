//! `scam plan`: what Make would do if everything were out of date.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use scam::plan::{Difference, Error};
use serde_json::json;

use super::{
    makefile::{self, MakeArgs, MakeLimits, UNREADABLE, print_json},
    print,
};

#[derive(Args)]
#[command(after_help = "No recipe runs, but $(shell) and $(file) do. The status is 1 if --check \
finds a difference, and 2 if the makefile cannot be read.")]
pub(crate) struct Plan {
    /// Compare with a saved plan, and print only the differences
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    limits: MakeLimits,
    #[command(flatten)]
    make: MakeArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
    Dot,
    Compdb,
}

pub(super) fn run(args: Plan) -> anyhow::Result<u8> {
    if args.check.is_some() && !matches!(args.format, Format::Text | Format::Json) {
        makefile::report(&Error::new("--check prints text or JSON"));
        return Ok(UNREADABLE);
    }
    let answer = scam::plan::plan(args.limits.applied_to(args.make.invocation()));
    let Some((plan, warnings)) = makefile::reported(answer) else { return Ok(UNREADABLE) };
    if let Some(saved) = &args.check {
        let Ok(differences) = compare(&plan, saved).inspect_err(makefile::report) else {
            return Ok(UNREADABLE);
        };
        match args.format {
            Format::Json => print_json(json!({ "differences": differences }), &warnings)?,
            _ => print(bstr::join("\n", differences.iter().map(Difference::to_text)))?,
        }
        return Ok(u8::from(!differences.is_empty()));
    }
    match args.format {
        Format::Text => print(plan.to_text())?,
        Format::Dot => print(plan.to_dot())?,
        Format::Compdb => print(serde_json::to_string_pretty(&plan.compilations())? + "\n")?,
        Format::Json => print_json(serde_json::to_value(&plan)?, &warnings)?,
    }
    Ok(0)
}

fn compare(plan: &scam::plan::Plan, saved: &Path) -> Result<Vec<Difference>, Error> {
    let in_file =
        |error: &dyn std::error::Error| Error::new(format!("{}: {error}", saved.display()));
    let text = std::fs::read(saved).map_err(|error| in_file(&error))?;
    plan.differences(&text).map_err(|error| in_file(&error))
}
