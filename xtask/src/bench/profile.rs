//! Whether `scam profile` finds what is slow on GNU Make.

use std::{fs, path::PathBuf, process::Command};

use anyhow::Context;
use serde_json::Value;

use super::{
    Bench, data,
    measure::{best_of, children, cpu_seconds},
    table::{Cell, Table, Unit},
};
use crate::process;

/// Each makefile, the list of the profile that its slow spot belongs in, and that spot.
const PLANTED: [(&str, &str, &str); 3] = [
    ("command.mk", "commands", "sleep 0.01"),
    ("function.mk", "variables", "uniq"),
    ("wildcard.mk", "variables", "HEADERS"),
];

const FILES: usize = 2000;

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let folder = bench.path("profile");
    fs::create_dir_all(folder.join("files"))?;
    for index in 0..FILES {
        let extension = if index % 100 == 0 { "h" } else { "c" };
        fs::write(folder.join(format!("files/file{index}.{extension}")), "")?;
    }
    let project = Project { bench, folder };
    Ok(planted_spots(&project)?.followed_by(work_against_time(&project)?))
}

struct Project<'a> {
    bench: &'a Bench,
    folder: PathBuf,
}

fn planted_spots(project: &Project<'_>) -> anyhow::Result<Table> {
    let headings = ["makefile", "rank of the slow spot", "commands", "by strace", "difference"];
    let mut table = Table::new("Profiling a makefile", &headings);
    for (makefile, list, spot) in PLANTED {
        let profile = project.profile(makefile, &[])?;
        let is_spot = |entry: &Value| entry["command"] == spot || entry["name"] == spot;
        let index = entries(&profile[list]).position(is_spot);
        let rank = index.with_context(|| format!("the profile lacks {spot}"))? + 1;
        let counted = sum(&profile["commands"], "count");
        // Each recipe is one `true`, and is no command of the profile's.
        let started = children(&project.make(makefile, &[]))?;
        let traced = started.iter().filter(|program| !program.ends_with("true")).count() as f64;
        table.row(
            format!("`{makefile}`"),
            [
                Unit::Count.at_most(rank as f64, 1.0),
                Unit::Count.show(counted),
                Unit::Count.show(traced),
                Unit::Count.at_most((counted - traced).abs(), 0.0),
            ],
        );
    }
    Ok(table)
}

fn work_against_time(project: &Project<'_>) -> anyhow::Result<Table> {
    let headings = ["job", "work", "time on Make", "nanoseconds a unit"];
    let mut table = Table::new("The unit of work", &headings);
    let (mut least, mut most) = (f64::INFINITY, 0.0f64);
    let text = fs::read_to_string(data("profile/jobs.mk"))?;
    for job in text.lines().filter_map(|line| line.strip_prefix("job.")?.split(' ').next()) {
        let choice = [format!("JOB={job}")];
        let work = sum(&project.profile("jobs.mk", &choice)?["files"], "work");
        let time = best_of(5, || cpu_seconds(&project.make("jobs.mk", &choice)))?;
        let ratio = time * 1e9 / work;
        (least, most) = (least.min(ratio), most.max(ratio));
        let cells =
            [Unit::Millions.show(work), Unit::Milliseconds.show(time), Unit::Ratio.show(ratio)];
        table.row(format!("`{job}`"), cells);
    }
    let spread = Unit::Times.at_most(most / least, 3.0);
    table.row("the most against the least", [Cell::default(), Cell::default(), spread]);
    Ok(table)
}

impl Project<'_> {
    fn profile(&self, makefile: &str, arguments: &[String]) -> anyhow::Result<Value> {
        let mut command = self.bench.command(&self.bench.scam);
        command.args(["profile", "--format=json"]).arg(data("profile").join(makefile));
        let output = process::output(command.args(arguments).current_dir(&self.folder))?;
        Ok(serde_json::from_slice(&output)?)
    }

    fn make(&self, makefile: &str, arguments: &[String]) -> Command {
        let mut command = self.bench.command("make");
        command.arg("-f").arg(data("profile").join(makefile));
        command.args(arguments).current_dir(&self.folder);
        command
    }
}

fn entries(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn sum(list: &Value, field: &str) -> f64 {
    entries(list).filter_map(|entry| entry[field].as_f64()).sum()
}
