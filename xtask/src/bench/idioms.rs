//! What a `--lib` file costs, against hand-written Make: the instructions that Make runs, and bytes.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::ensure;

use super::{
    Bench, data,
    measure::{geometric_mean, instructions, median, size_without_comments},
    table::{Cell, Table, Unit},
};
use crate::process;

/// A folder of jobs, with the targets for its ratios.
struct Set {
    title: &'static str,
    folder: &'static str,
    /// For the instructions of each job.
    each: Option<f64>,
    mean: f64,
    mean_bytes: Option<f64>,
}

const EVERYDAY: Set =
    Set { title: "Everyday jobs", folder: "idioms", each: Some(1.5), mean: 1.0, mean_bytes: None };
const WIDER: Set =
    Set { title: "More jobs", folder: "more-idioms", each: Some(3.0), mean: 1.2, mean_bytes: None };
const LARGER: Set =
    Set { title: "Larger jobs", folder: "larger", each: None, mean: 1.5, mean_bytes: Some(4.0) };

/// How many times the instructions of an everyday job its reworded twin may take.
const REWORDED: f64 = 1.5;

struct Job {
    name: String,
    folder: PathBuf,
    /// What Make prints for the workload.
    output: Vec<u8>,
    by_hand: Cost,
    ours: Cost,
}

#[derive(Clone, Copy)]
struct Cost {
    instructions: f64,
    bytes: f64,
}

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let meter = Meter::new(bench)?;
    let (everyday, wider, larger) =
        (meter.jobs(&EVERYDAY)?, meter.jobs(&WIDER)?, meter.jobs(&LARGER)?);
    let all: Vec<&Job> = everyday.iter().chain(&wider).chain(&larger).collect();
    Ok(summary(&all)
        .followed_by(table(&EVERYDAY, &everyday))
        .followed_by(twins(&meter, &everyday)?)
        .followed_by(table(&WIDER, &wider))
        .followed_by(table(&LARGER, &larger)))
}

fn summary(jobs: &[&Job]) -> Table {
    let headings = [&format!("all {} jobs", jobs.len()), "instructions", "bytes", "our size"];
    let mut table = Table::new("Against hand-written Make", &headings);
    let column = |figure: fn(&Job) -> f64| Vec::from_iter(jobs.iter().map(|job| figure(job)));
    let (ratios, byte_ratios) = (column(Job::ratio), column(Job::byte_ratio));
    let sizes = column(|job| job.ours.bytes);
    let cells = |average: fn(&[f64]) -> f64| {
        [
            Unit::Ratio.show(average(&ratios)),
            Unit::Times.show(average(&byte_ratios)),
            Unit::Bytes.show(average(&sizes)),
        ]
    };
    table.row("geometric mean", cells(geometric_mean));
    table.row("median", cells(median));
    table
}

fn table(set: &Set, jobs: &[Job]) -> Table {
    let headings = ["job", "by hand", "ours", "ratio", "our size", "larger by"];
    let mut table = Table::new(set.title, &headings);
    let at_most = |unit: Unit, figure: f64, target: Option<f64>| {
        target.map_or(unit.show(figure), |target| unit.at_most(figure, target))
    };
    for job in jobs {
        let cells = [
            Unit::Millions.show(job.by_hand.instructions),
            Unit::Millions.show(job.ours.instructions),
            at_most(Unit::Ratio, job.ratio(), set.each),
            Unit::Bytes.show(job.ours.bytes),
            Unit::Times.show(job.byte_ratio()),
        ];
        table.row(&job.name, cells);
    }
    let mean = |figure: fn(&Job) -> f64| geometric_mean(&Vec::from_iter(jobs.iter().map(figure)));
    let ratio = Unit::Ratio.at_most(mean(Job::ratio), set.mean);
    let bytes = at_most(Unit::Times, mean(Job::byte_ratio), set.mean_bytes);
    table.row("geometric mean", [Cell::default(), Cell::default(), ratio, Cell::default(), bytes]);
    table
}

/// The same jobs in other words, on the same workloads, each against its original.
fn twins(meter: &Meter<'_>, originals: &[Job]) -> anyhow::Result<Table> {
    let headings = ["job", "original", "reworded", "ratio", "its size", "larger by"];
    let mut table = Table::new("The everyday jobs, reworded", &headings);
    for job in originals {
        let source = data("reworded").join(&job.name).join("lib.scm");
        let (twin, output) = meter.library(&source, &job.folder)?;
        ensure!(output == job.output, "the twin of {} gives different results", job.name);
        let cells = [
            Unit::Millions.show(job.ours.instructions),
            Unit::Millions.show(twin.instructions),
            Unit::Ratio.at_most(twin.instructions / job.ours.instructions, REWORDED),
            Unit::Bytes.show(twin.bytes),
            Unit::Times.show(twin.bytes / job.ours.bytes),
        ];
        table.row(&job.name, cells);
    }
    Ok(table)
}

impl Job {
    fn ratio(&self) -> f64 {
        self.ours.instructions / self.by_hand.instructions
    }

    fn byte_ratio(&self) -> f64 {
        self.ours.bytes / self.by_hand.bytes
    }
}

struct Meter<'a> {
    bench: &'a Bench,
    /// The instructions of a Make that reads no job.
    idle: f64,
}

impl Meter<'_> {
    fn new(bench: &Bench) -> anyhow::Result<Meter<'_>> {
        let (idle, _) = Meter { bench, idle: 0.0 }.count(&[])?;
        Ok(Meter { bench, idle })
    }

    fn jobs(&self, set: &Set) -> anyhow::Result<Vec<Job>> {
        let entries = fs::read_dir(data(set.folder))?;
        let mut folders = entries.map(|it| Ok(it?.path())).collect::<anyhow::Result<Vec<_>>>()?;
        folders.sort();
        folders.into_iter().map(|folder| self.job(folder)).collect()
    }

    fn job(&self, folder: PathBuf) -> anyhow::Result<Job> {
        let name = folder.file_name().unwrap_or_default().display().to_string();
        let (by_hand, expected) = self.makefile(&folder.join("by-hand.mk"), &folder)?;
        let (ours, output) = self.library(&folder.join("lib.scm"), &folder)?;
        ensure!(output == expected, "the two versions of {name} give different results");
        Ok(Job { name, folder, output, by_hand, ours })
    }

    fn library(&self, source: &Path, job: &Path) -> anyhow::Result<(Cost, Vec<u8>)> {
        let library = self.bench.path("lib.mk");
        let mut scam = self.bench.scam();
        process::output(scam.args(["--edition=3", "--lib", "-o"]).arg(&library).arg(source))?;
        self.makefile(&library, job)
    }

    /// The cost of the workload in the folder `job` with the functions of `file`, and its output.
    fn makefile(&self, file: &Path, job: &Path) -> anyhow::Result<(Cost, Vec<u8>)> {
        let (instructions, output) = self.count(&[file, &job.join("use.mk")])?;
        Ok((Cost { instructions, bytes: size_without_comments(file)? }, output))
    }

    fn count(&self, makefiles: &[&Path]) -> anyhow::Result<(f64, Vec<u8>)> {
        let mut make = self.bench.command("make");
        make.args(["-Rrn", "all", "-f"]).arg(data("numbers.mk"));
        makefiles.iter().for_each(|file| _ = make.arg("-f").arg(file));
        let (count, output) = instructions(&make)?;
        Ok((count - self.idle, output))
    }
}
