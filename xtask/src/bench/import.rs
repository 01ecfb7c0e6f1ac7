//! What `scam import` costs: the instructions of Make for its library, and its own time.

use std::{fmt::Write, fs, path::Path};

use anyhow::ensure;

use super::{
    Bench, data,
    measure::{best_of, instructions, seconds},
    table::{Cell, Table, Unit},
};
use crate::process;

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    Ok(library(bench)?.followed_by(speed(bench)?))
}

fn library(bench: &Bench) -> anyhow::Result<Table> {
    let (original, workload) = (data("import/functions.mk"), data("import/workload.mk"));
    process::output(
        bench.command(&bench.scam).args(["import", "-o", "moved.scm", "-f"]).arg(&original),
    )?;
    process::output(bench.scam().args(["--lib", "-o", "moved.mk", "moved.scm"]))?;
    fs::write(bench.path("imported.mk"), "OUT = build\ninclude moved.mk\n")?;

    let mut table =
        Table::new("Imported functions on Make", &["function", "original", "imported", "ratio"]);
    let mut totals = [0.0; 2];
    let uses = fs::read_to_string(&workload)?;
    for name in uses.lines().filter_map(|line| line.strip_prefix("use-")?.split(' ').next()) {
        let count = |functions: &Path| {
            let mut make = bench.command("make");
            instructions(
                make.arg("-sRrf").arg(functions).arg("-f").arg(&workload).arg(format!("F={name}")),
            )
        };
        let ((before, expected), (after, output)) =
            (count(&original)?, count(Path::new("imported.mk"))?);
        ensure!(output == expected, "the imported {name} gave another result");
        totals = [totals[0] + before, totals[1] + after];
        let counts = [before, after].map(|count| Unit::Millions.show(count));
        table
            .row(format!("`{name}`"), counts.into_iter().chain([Unit::Ratio.show(after / before)]));
    }
    let ratio = Unit::Ratio.at_most(totals[1] / totals[0], 1.05);
    table.row("all", totals.map(|total| Unit::Millions.show(total)).into_iter().chain([ratio]));
    Ok(table)
}

fn speed(bench: &Bench) -> anyhow::Result<Table> {
    let time = |lines| {
        fs::write(bench.path("large.mk"), makefile(lines))?;
        best_of(5, || {
            _ = fs::remove_file(bench.path("large.scm"));
            seconds(bench.command(&bench.scam).args([
                "import",
                "-f",
                "large.mk",
                "-o",
                "large.scm",
            ]))
        })
    };
    let (usual, large) = (time(5_000)?, time(50_000)?);
    let mut table = Table::new("The time to import", &["lines", "time", "more by"]);
    table.row("5,000", [Unit::Milliseconds.under(usual, 1.0), Cell::default()]);
    table.row("50,000", [Unit::Milliseconds.show(large), Unit::Times.at_most(large / usual, 12.0)]);
    Ok(table)
}

/// A chain of functions, each with a comment, a loop and a variable of its own.
fn makefile(lines: usize) -> String {
    let mut text = String::new();
    for (index, next) in (0..lines / 5).zip(1..) {
        _ = write!(
            text,
            "FLAGS_{index} = -O2 $(FLAGS_{next})\n# $1 - sources\n\
             f{index} = $(strip $(foreach s,$1, \\\n  \
             $(if $(filter %.c,$s),$(subst /,_,$(subst -,_,$s)) $(FLAGS_{index}), \\\n  \
             $(call f{next},$(s:.h=.c),$2))))\n"
        );
    }
    text
}
