//! The instructions that Make runs for a `--lib` file, against those for hand-written Make.

use std::{fs, path::Path};

use anyhow::ensure;

use super::{
    Bench, data,
    measure::{geometric_mean, instructions},
    table::{Cell, Table, Unit},
};
use crate::process;

pub(super) fn everyday(bench: &Bench) -> anyhow::Result<Table> {
    compare(bench, "Against hand-written Make", "idioms", Some(1.5), 1.0)
}

pub(super) fn more(bench: &Bench) -> anyhow::Result<Table> {
    compare(bench, "More jobs against hand-written Make", "more-idioms", None, 1.5)
}

/// Measures each job in `folder`. The targets are for the ratio of each job, and for their mean.
fn compare(
    bench: &Bench,
    title: &'static str,
    folder: &str,
    job_target: Option<f64>,
    mean_target: f64,
) -> anyhow::Result<Table> {
    let mut table = Table::new(title, &["job", "by hand", "ours", "ratio"]);
    let count = |makefiles: &[&Path]| {
        let mut make = bench.command("make");
        make.args(["-Rrn", "all", "-f"]).arg(data("numbers.mk"));
        makefiles.iter().for_each(|file| _ = make.arg("-f").arg(file));
        instructions(&make)
    };
    let (idle, _) = count(&[])?;

    let mut jobs =
        fs::read_dir(data(folder))?.map(|it| Ok(it?.path())).collect::<anyhow::Result<Vec<_>>>()?;
    jobs.sort();
    let mut ratios = Vec::new();
    for job in jobs {
        let (library, workload) = (bench.path("lib.mk"), job.join("use.mk"));
        process::output(
            bench
                .scam()
                .args(["--edition=3", "--lib", "-o"])
                .arg(&library)
                .arg(job.join("lib.scm")),
        )?;
        let (by_hand, expected) = count(&[&job.join("by-hand.mk"), &workload])?;
        let (ours, output) = count(&[&library, &workload])?;
        let name = job.file_name().unwrap_or_default().display();
        ensure!(output == expected, "the two versions of {name} give different results");
        let counts = [by_hand, ours].map(|count| count - idle);
        let ratio = counts[1] / counts[0];
        let shown = job_target.map_or(Unit::Ratio.show(ratio), |it| Unit::Ratio.at_most(ratio, it));
        table.row(name, counts.map(|it| Unit::Millions.show(it)).into_iter().chain([shown]));
        ratios.push(ratio);
    }
    let mean = Unit::Ratio.at_most(geometric_mean(&ratios), mean_target);
    table.row("geometric mean", [Cell::default(), Cell::default(), mean]);
    Ok(table)
}
