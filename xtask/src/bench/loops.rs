//! Whether a self tail call takes linear time on Make.

use super::{
    Bench, data,
    measure::{best_of, cpu_seconds},
    table::{Table, Unit},
};

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let executable = bench.compile(&data("programs/loop.scm"))?;
    let time = |steps: &str| cpu_seconds(bench.command(&executable).arg(steps));
    let (short, long) = (best_of(3, || time("100000"))?, time("1000000")?);

    let mut table = Table::new("A long loop on Make", &["steps", "time", "longer by"]);
    table.row("100,000", [Unit::Milliseconds.show(short)]);
    table
        .row("1,000,000", [Unit::Milliseconds.show(long), Unit::Times.at_most(long / short, 12.0)]);
    Ok(table)
}
