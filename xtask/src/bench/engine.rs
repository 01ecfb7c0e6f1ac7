//! The engine against GNU Make, on the same programs.
//!
//! The engine finishes some of them in less time than it takes to start. So a short program is run
//! for several rounds in one process, and the time of a run with no rounds is subtracted, on both
//! the engine and Make.

use std::{fs, path::PathBuf, process::Command};

use anyhow::ensure;

use super::{
    Bench, Program,
    measure::{best_of, geometric_mean, peak_memory, seconds},
    programs,
    table::{Cell, Table, Unit},
};
use crate::process;

/// How much more memory than Make the engine may take, in bytes.
const EXTRA_MEMORY: f64 = 20e6;

/// A program gets enough rounds to take Make this many seconds.
const ENOUGH: f64 = 0.4;

/// The least difference of two times, in seconds. A smaller one is noise, and is rounded up to
/// this.
const RESOLUTION: f64 = 0.001;

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "The engine",
        &[
            "program",
            "Make",
            "engine",
            "faster by",
            "no natives",
            "faster by",
            "start-up",
            "memory",
        ],
    );
    let (mut ratios, mut plain_ratios) = (Vec::new(), Vec::new());
    for program in programs()? {
        let source = with_rounds(bench, &program)?;
        let executable = bench.compile(&source)?;
        let on_engine = |no_natives: &str| {
            let mut command = bench.scam();
            command.env("SCAM_NO_NATIVES", no_natives).arg("--edition=3").arg(&source);
            command
        };
        let rounds = (ENOUGH / seconds(bench.command(&executable).arg(ROUND))?).ceil() as usize;
        let make = measure(&program, rounds, 3, || bench.command(&executable))?;
        let engine = measure(&program, rounds, 10, || on_engine(""))?;
        let plain = measure(&program, rounds, 5, || on_engine("1"))?;

        let (ratio, plain_ratio) = (make.work / engine.work, make.work / plain.work);
        table.row(
            program.name,
            [
                Unit::Milliseconds.show(make.work),
                Unit::Milliseconds.show(engine.work),
                Unit::Times.show(ratio),
                Unit::Milliseconds.show(plain.work),
                Unit::Times.show(plain_ratio),
                Unit::Milliseconds.show(engine.start),
                Unit::Megabytes
                    .at_most(engine.memory.max(plain.memory), make.memory + EXTRA_MEMORY),
            ],
        );
        ratios.push(ratio);
        plain_ratios.push(plain_ratio);
    }
    let mean = Unit::Times.at_least(geometric_mean(&ratios), 20.0);
    let plain_mean = Unit::Times.at_least(geometric_mean(&plain_ratios), 5.0);
    table.row(
        "geometric mean",
        [Cell::default(), Cell::default(), mean, Cell::default(), plain_mean],
    );
    Ok(table.followed_by(super::engine_costs::run(bench)?))
}

struct Figures {
    /// The seconds that a run with no rounds takes.
    start: f64,
    /// The seconds that each round adds to `start`.
    work: f64,
    /// The peak memory of a run with one round, in bytes.
    memory: f64,
}

/// The argument that asks a program for one round. Any word would do.
const ROUND: &str = "round";

fn measure(
    program: &Program,
    rounds: usize,
    runs: usize,
    command: impl Fn() -> Command,
) -> anyhow::Result<Figures> {
    let of = |rounds: usize| {
        let mut command = command();
        command.args(vec![ROUND; rounds]);
        command
    };
    let output = process::output(&mut of(rounds))?;
    ensure!(output == program.output.repeat(rounds), "{:?} printed the wrong output", command());
    let whole = best_of(runs, || seconds(&mut of(rounds)))?;
    let start = best_of(10, || seconds(&mut of(0)))?;
    let work = (whole - start).max(RESOLUTION) / rounds as f64;
    Ok(Figures { start, work, memory: peak_memory(&of(1))? })
}

/// Writes a copy of the program that does its work once for each argument.
fn with_rounds(bench: &Bench, program: &Program) -> anyhow::Result<PathBuf> {
    const MAIN: &str = "(define (main argv)";
    let text = fs::read_to_string(&program.source)?;
    ensure!(text.contains(MAIN), "{} has no `{MAIN}`", program.name);
    let text = text.replace(MAIN, "(define (one-round argv)");
    let path = bench.path(format!("timed-{}.scm", program.name));
    fs::write(&path, format!("{text}\n{MAIN} (foreach (_ argv) (one-round nil)) nil)\n"))?;
    Ok(path)
}
