//! How much longer the library's functions take, on Make, on ten times the input.

use std::path::Path;

use super::{
    Bench, data,
    measure::{best_of, cpu_seconds},
    table::{Table, Unit},
};
use crate::process;

const SMALL: usize = 2_000;
const LARGE: usize = 20_000;
const MAX_RATIO: f64 = 15.0;

/// A function is called over and over until it has taken about this many seconds.
const ENOUGH: f64 = 0.08;

/// How many of the functions that meet the target the table shows.
const SHOWN: usize = 8;

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let executable = bench.compile(&data("scaling.scm"))?;
    let names = String::from_utf8(process::output(&mut bench.command(&executable))?)?;
    let small = Timer::new(bench, &executable, SMALL)?;
    let large = Timer::new(bench, &executable, LARGE)?;
    let mut results = Vec::new();
    for name in names.lines().filter(|&name| name != "nothing") {
        results.push((name, small.call(name)?, large.call(name)?));
    }
    results.sort_by(|a, b| (b.2 / b.1).total_cmp(&(a.2 / a.1)));

    let mut table =
        Table::new("The library on Make", &["function", "2,000", "20,000", "longer by"]);
    let missed = results.iter().filter(|(_, small, large)| large / small > MAX_RATIO).count();
    let (steepest, others) = results.split_at(results.len().min(missed + SHOWN));
    for &(name, small, large) in steepest {
        let times = [small, large].map(|time| Unit::Milliseconds.show(time));
        let ratio = Unit::Times.at_most(large / small, MAX_RATIO);
        table.row(format_args!("`{name}`"), times.into_iter().chain([ratio]));
    }
    if let Some((_, small, large)) = others.first() {
        let ratio = Unit::Times.at_most(large / small, MAX_RATIO);
        let label = format_args!("the steepest of the other {}", others.len());
        table.row(label, [Default::default(), Default::default(), ratio]);
    }
    Ok(table)
}

/// Times `scaling.scm` at one size.
struct Timer<'a> {
    bench: &'a Bench,
    executable: &'a Path,
    size: usize,
    /// The seconds that it takes to start and to build the inputs.
    overhead: f64,
}

impl<'a> Timer<'a> {
    fn new(bench: &'a Bench, executable: &'a Path, size: usize) -> anyhow::Result<Timer<'a>> {
        let timer = Timer { bench, executable, size, overhead: 0.0 };
        Ok(Timer { overhead: best_of(10, || timer.rounds("nothing", 1))?, ..timer })
    }

    /// The seconds that one call takes.
    fn call(&self, name: &str) -> anyhow::Result<f64> {
        let (mut rounds, mut time) = (1, self.rounds(name, 1)?);
        while time < ENOUGH / 2.0 {
            rounds *= (ENOUGH / time.max(ENOUGH / 20.0)).ceil() as usize;
            time = self.rounds(name, rounds)?;
        }
        let further_runs = if time < 6.0 * ENOUGH { 2 } else { 1 };
        Ok(best_of(further_runs, || self.rounds(name, rounds))?.min(time) / rounds as f64)
    }

    fn rounds(&self, name: &str, rounds: usize) -> anyhow::Result<f64> {
        let mut command = self.bench.command(self.executable);
        command.args([name, &self.size.to_string(), &rounds.to_string()]);
        Ok(cpu_seconds(&command)? - self.overhead)
    }
}
