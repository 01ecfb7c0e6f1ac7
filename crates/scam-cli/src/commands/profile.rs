//! `scam profile`: a table of calls and times on standard error, and a flame graph.

use std::{
    fmt::Write as _,
    io::{self, Write},
    path::PathBuf,
    time::Duration,
};

use clap::Args;
use inferno::flamegraph;
use scam::ProfileEntry;

use super::open;
use crate::{args::Run, output::write_beside_sources, report, signals};

const TOP_LEVEL: &str = "(top level)";

#[derive(Args)]
pub(crate) struct Profile {
    /// Also draw the calls in this SVG file
    #[arg(long, value_name = "FILE")]
    flamegraph: Option<PathBuf>,
    #[command(flatten)]
    run: Run,
}

pub(super) fn run(args: Profile) -> anyhow::Result<u8> {
    let Run { file, arguments, common } = &args.run;
    // A signal stops the program but not the report, since a program that will not end is the one
    // that most needs a profile.
    signals::catch_termination();
    let profile = open(common, None)?.profile(file, arguments, &common.run_options())?;
    let picture = args.flamegraph.map(|path| (path, draw(&profile, &file.to_string_lossy())));

    let status = profile.outcome.map_or_else(|it| report::failure(&it.into()), |it| it.status);
    _ = io::stderr().write_all(table(&profile.entries).as_bytes());
    if let Some((path, svg)) = picture {
        write_beside_sources(&path, &svg?)?;
    }
    Ok(status)
}

fn table(entries: &[ProfileEntry]) -> String {
    let milliseconds = |time: Duration| time.as_secs_f64() * 1000.0;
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

fn draw(profile: &scam::Profile, title: &str) -> io::Result<Vec<u8>> {
    // Inferno reads lines of the form `outer;inner COUNT`, and leaves out those whose count is 0.
    let line = |stack: &scam::ProfileStack| {
        let names: Vec<_> = stack.entries.iter().map(|&it| name(&profile.entries[it])).collect();
        format!("{} {}", names.join(";"), stack.time.as_micros().max(1))
    };
    let lines: Vec<String> = profile.stacks.iter().map(line).collect();
    let mut options = flamegraph::Options::default();
    options.title = title.to_owned();
    options.count_name = "µs".to_owned();
    options.deterministic = true;
    let mut svg = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)?;
    Ok(svg)
}

fn name(entry: &ProfileEntry) -> String {
    entry.function.as_ref().map_or(TOP_LEVEL.to_owned(), ToString::to_string)
}
