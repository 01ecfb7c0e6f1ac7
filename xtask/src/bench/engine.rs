//! The engine against GNU Make, on the same programs.
//!
//! The engine finishes some of them in about the time that it takes to start. So each is also timed
//! doing nothing, on both, and the ratios are of the time beyond that.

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

/// No difference of two times is known more exactly than this, in seconds.
const RESOLUTION: f64 = 0.0002;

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
        let source = with_idle_mode(bench, &program)?;
        let executable = bench.compile(&source)?;
        let on_engine = |no_natives: &str| {
            let mut command = bench.scam();
            command.env("SCAM_NO_NATIVES", no_natives).arg("--edition=3").arg(&source);
            command
        };
        let make = measure(&program, 3, bench.command(&executable))?;
        let engine = measure(&program, 10, on_engine(""))?;
        let plain = measure(&program, 5, on_engine("1"))?;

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
    Ok(table)
}

struct Figures {
    /// The seconds that it takes to do nothing.
    start: f64,
    /// The seconds beyond those.
    work: f64,
    memory: f64,
}

fn measure(program: &Program, runs: usize, mut command: Command) -> anyhow::Result<Figures> {
    let output = process::output(&mut command)?;
    ensure!(output == program.output, "{command:?} printed the wrong output");
    let memory = peak_memory(&command)?;
    let whole = best_of(runs, || seconds(&mut command))?;
    command.arg("idle");
    let start = best_of(runs, || seconds(&mut command))?;
    Ok(Figures { start, work: (whole - start).max(RESOLUTION), memory })
}

/// Writes a copy of the program that does nothing if it is given an argument.
fn with_idle_mode(bench: &Bench, program: &Program) -> anyhow::Result<PathBuf> {
    const MAIN: &str = "(define (main argv)";
    let text = fs::read_to_string(&program.source)?;
    ensure!(text.contains(MAIN), "{} has no `{MAIN}`", program.name);
    let text = text.replace(MAIN, "(define (measured-main argv)");
    let path = bench.path(format!("timed-{}.scm", program.name));
    fs::write(&path, format!("{text}\n{MAIN}\n  (if argv nil (measured-main nil)))\n"))?;
    Ok(path)
}
