//! `scam profile`: where the time of a program or a makefile goes, as tables and a flame graph.

mod flame_graph;
mod json;
mod tables;

use std::{
    ffi::OsString,
    fmt::Write as _,
    io::{self, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::ensure;
use bstr::ByteSlice;
use clap::Args;
use scam::{ProfileEntry, plan::Invocation};

use self::tables::Limits;
use super::{
    makefile::{self, UNREADABLE},
    open, print,
    subject::{Format, Subject, SubjectArgs},
};
use crate::{output::write_beside_sources, report, signals};

const TOP_LEVEL: &str = "(top level)";

#[derive(Args)]
#[command(
    after_help = "For a makefile, no recipe runs, but $(shell) and $(file) do. The status is \
2 if it cannot be read."
)]
pub(crate) struct Profile {
    /// Also draw the calls in this SVG file
    #[arg(long, value_name = "FILE")]
    flamegraph: Option<PathBuf>,
    /// For a makefile: leave no row out of the tables
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    subject: SubjectArgs,
}

pub(super) fn run(args: Profile) -> anyhow::Result<u8> {
    // A signal stops the program but not the report, since a program that will not end is the one
    // that most needs a profile.
    signals::catch_termination();
    match args.subject.subject()? {
        Subject::Program(file, arguments) => of_program(&args, file, arguments),
        Subject::Makefile(invocation) => of_makefile(&args, invocation),
    }
}

fn of_program(args: &Profile, file: &Path, arguments: &[OsString]) -> anyhow::Result<u8> {
    let common = &args.subject.common;
    let profile = open(common, None)?.profile(file, arguments, &common.run_options())?;

    let status = profile.outcome.map_or_else(|it| report::failure(&it.into()), |it| it.status);
    _ = io::stderr().write_all(table(&profile.entries).as_bytes());
    if let Some(path) = &args.flamegraph {
        let stacks = profile.stacks.iter().map(|stack| {
            let names = stack.entries.iter().map(|&index| name(&profile.entries[index]));
            (names, stack.time.as_micros())
        });
        write_beside_sources(path, &flame_graph::draw(&file.to_string_lossy(), "µs", stacks)?)?;
    }
    Ok(status)
}

fn of_makefile(args: &Profile, invocation: Invocation) -> anyhow::Result<u8> {
    let directory = invocation.directory.clone().unwrap_or_default();
    let answer = scam::plan::profile(invocation);
    let Some((profile, warnings)) = makefile::reported(answer) else { return Ok(UNREADABLE) };
    match args.subject.format {
        Format::Text => {
            print(tables::text(&profile, if args.all { Limits::NONE } else { Limits::USUAL }))?
        }
        Format::Json => makefile::print_json(json::object(&profile), &warnings)?,
    }
    if let Some(path) = &args.flamegraph {
        let real = path.canonicalize().ok();
        let was_read = profile.files.iter().any(|file| {
            real.is_some() && directory.join(file.name.to_path_lossy()).canonicalize().ok() == real
        });
        let is_makefile = was_read || (real.is_some() && scam::has_makefile_name(path));
        ensure!(!is_makefile, "{} is a makefile, so it is not replaced", path.display());
        let stacks = profile.stacks.iter().map(|stack| (stack.names.iter(), stack.work.into()));
        write_beside_sources(path, &flame_graph::draw("make", "work", stacks)?)?;
    }
    Ok(0)
}

fn table(entries: &[ProfileEntry]) -> String {
    let whole = milliseconds(entries.iter().map(|it| it.self_time).sum()).max(f64::MIN_POSITIVE);
    let mut text = "     calls    self ms  self %   total ms  function\n".to_owned();
    for entry in entries {
        let calls = entry.function.as_ref().map_or("-".to_owned(), |_| entry.calls.to_string());
        let (own, total) = (milliseconds(entry.self_time), milliseconds(entry.total_time));
        let share = 100.0 * own / whole;
        _ = write!(text, "{calls:>10} {own:>10.2} {share:>7.1} {total:>10.2}  {}", name(entry));
        if let Some(location) = entry.function.as_ref().and_then(|it| it.location.as_ref()) {
            let (file, line) = location.shown();
            _ = write!(text, " at {file}:{line}");
        }
        text.push('\n');
    }
    text
}

fn name(entry: &ProfileEntry) -> String {
    entry.function.as_ref().map_or(TOP_LEVEL.to_owned(), ToString::to_string)
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}
