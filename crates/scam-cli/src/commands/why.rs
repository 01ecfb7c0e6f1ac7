//! `scam why`: where a variable's value comes from, or why a target would be remade.

use std::{
    ffi::OsString,
    io::{self, Write},
    os::unix::ffi::OsStrExt,
};

use clap::{Args, ValueEnum};

use super::{
    makefile::{self, MakeArgs, MakeLimits, UNREADABLE},
    print,
};

#[derive(Args)]
#[command(after_help = "No recipe runs, but $(shell) and $(file) do. The status is 1 if NAME is \
neither a variable nor a target, and 2 if the makefile cannot be read.")]
pub(crate) struct Why {
    /// A variable or a target
    name: OsString,
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    limits: MakeLimits,
    #[command(flatten)]
    make: MakeArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(super) fn run(args: Why) -> anyhow::Result<u8> {
    let answer =
        scam::plan::why(args.name.as_bytes(), args.limits.applied_to(args.make.invocation()));
    let Some((explanation, warnings)) = makefile::reported(answer) else { return Ok(UNREADABLE) };
    let is_unknown = explanation.variable.is_none() && explanation.target.is_none();
    match args.format {
        Format::Json => makefile::print_json(serde_json::to_value(&explanation)?, &warnings)?,
        Format::Text if is_unknown => write!(io::stderr(), "error: {explanation}")?,
        Format::Text => print(explanation.to_string())?,
    }
    Ok(u8::from(is_unknown))
}
