//! The instructions that Make runs for our executables, against those for the original compiler's.

use anyhow::ensure;

use super::{
    Bench,
    measure::{geometric_mean, instructions},
    programs,
    table::{Cell, Table, Unit},
};

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let mut table =
        Table::new("Instructions on Make", &["program", "original", "ours", "fewer by"]);
    let mut ratios = Vec::new();
    for program in programs()? {
        let executable = bench.compile(&program.source)?;
        let (count, output) =
            instructions(bench.command("make").args(["-Rr", "-f"]).arg(executable))?;
        ensure!(output == program.output, "{} printed the wrong output", program.name);
        let ratio = program.original / count;
        let counts = [program.original, count].map(|count| Unit::Millions.show(count));
        table.row(program.name, counts.into_iter().chain([Unit::Times.at_least(ratio, 3.0)]));
        ratios.push(ratio);
    }
    let mean = Unit::Times.at_least(geometric_mean(&ratios), 5.0);
    table.row("geometric mean", [Cell::default(), Cell::default(), mean]);
    Ok(table)
}
