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
    let [job, mean] = [1.5, 1.0].map(|limit| move |ratio| Unit::Ratio.at_most(ratio, limit));
    compare(bench, "Against hand-written Make", "idioms", job, mean)
}

pub(super) fn more(bench: &Bench) -> anyhow::Result<Table> {
    let (job, mean) = (|ratio| Unit::Ratio.show(ratio), |ratio| Unit::Ratio.at_most(ratio, 1.5));
    compare(bench, "More jobs against hand-written Make", "more-idioms", job, mean)
}

/// Measures each job in `folder`. `job_cell` shows the ratio of one job, and `mean_cell` their mean.
fn compare(
    bench: &Bench,
    title: &'static str,
    folder: &str,
    job_cell: impl Fn(f64) -> Cell,
    mean_cell: impl Fn(f64) -> Cell,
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
        table.row(
            name,
            counts.map(|it| Unit::Millions.show(it)).into_iter().chain([job_cell(ratio)]),
        );
        ratios.push(ratio);
    }
    let mean = mean_cell(geometric_mean(&ratios));
    table.row("geometric mean", [Cell::default(), Cell::default(), mean]);
    Ok(table)
}
