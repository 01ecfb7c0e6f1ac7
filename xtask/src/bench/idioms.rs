//! The instructions that Make runs for a `--lib` file, against those for hand-written Make.

use std::{fs, path::Path};

use anyhow::ensure;

use super::{
    Bench, data,
    measure::{geometric_mean, instructions},
    table::{Cell, Table, Unit},
};
use crate::process;

/// Make text for the lists of numbers that the workloads make their inputs from.
const NUMBERS: &str = "all: ; @:
ten := 0 1 2 3 4 5 6 7 8 9
hundred := $(foreach a,$(ten),$(addprefix $a,$(ten)))
thousand := $(foreach a,$(ten),$(addprefix $a,$(hundred)))
";

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new("Against hand-written Make", &["job", "by hand", "ours", "ratio"]);
    fs::write(bench.path("numbers.mk"), NUMBERS)?;
    let count = |makefiles: &[&Path]| {
        let mut make = bench.command("make");
        make.args(["-Rrn", "-f", "numbers.mk", "all"]);
        makefiles.iter().for_each(|file| _ = make.arg("-f").arg(file));
        instructions(&make)
    };
    let (idle, _) = count(&[])?;

    let mut jobs = fs::read_dir(data("idioms"))?
        .map(|it| Ok(it?.path()))
        .collect::<anyhow::Result<Vec<_>>>()?;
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
            counts
                .map(|it| Unit::Millions.show(it))
                .into_iter()
                .chain([Unit::Ratio.at_most(ratio, 1.5)]),
        );
        ratios.push(ratio);
    }
    let mean = Unit::Ratio.at_most(geometric_mean(&ratios), 1.0);
    table.row("geometric mean", [Cell::default(), Cell::default(), mean]);
    Ok(table)
}
