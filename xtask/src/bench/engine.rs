//! The engine against GNU Make, in instructions on the same programs.
//!
//! The engine takes fewer for some of them than it does to start. So those of a run that does no
//! work are subtracted, on both the engine and Make.

use std::{fs, path::PathBuf, process::Command};

use anyhow::ensure;

use super::{
    Bench, Program,
    measure::{geometric_mean, instructions, peak_memory},
    programs,
    table::{Cell, Table, Unit},
};
use crate::process;

/// How much more memory than Make the engine may take, in bytes.
const EXTRA_MEMORY: f64 = 20e6;

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "The engine",
        &["program", "Make", "engine", "fewer by", "no natives", "fewer by", "start-up", "memory"],
    );
    let (mut ratios, mut plain_ratios) = (Vec::new(), Vec::new());
    for program in programs()? {
        let source = with_switch(bench, &program)?;
        let executable = bench.compile(&source)?;
        let on_engine = |no_natives: &str| {
            let mut command = bench.scam();
            command.env("SCAM_NO_NATIVES", no_natives).arg("--edition=3").arg(&source);
            command
        };
        let make = measure(&program, || {
            let mut command = bench.command("make");
            command.args(["-Rr", "-f"]).arg(&executable);
            command
        })?;
        let engine = measure(&program, || on_engine(""))?;
        let plain = measure(&program, || on_engine("1"))?;

        let (ratio, plain_ratio) = (make.work / engine.work, make.work / plain.work);
        table.row(
            program.name,
            [
                Unit::Millions.show(make.work),
                Unit::Millions.show(engine.work),
                Unit::Times.show(ratio),
                Unit::Millions.show(plain.work),
                Unit::Times.show(plain_ratio),
                Unit::Millions.show(engine.start),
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
    /// The instructions of a run that does no work.
    start: f64,
    /// The instructions that the work adds to `start`.
    work: f64,
    /// The peak memory of a run that does it, in bytes.
    memory: f64,
}

/// The variable of the environment that asks a program to do its work.
const SWITCH: &str = "BENCH_WORK";

fn measure(program: &Program, command: impl Fn() -> Command) -> anyhow::Result<Figures> {
    let (mut idle, mut working) = (command(), command());
    working.env(SWITCH, "1");
    // The first run fills the cache.
    process::output(&mut idle)?;
    let (start, _) = instructions(&idle)?;
    let (whole, output) = instructions(&working)?;
    ensure!(output == program.output, "{working:?} printed the wrong output");
    Ok(Figures { start, work: whole - start, memory: peak_memory(&working)? })
}

/// Writes a copy of the program that does its work only if [`SWITCH`] is set.
fn with_switch(bench: &Bench, program: &Program) -> anyhow::Result<PathBuf> {
    const MAIN: &str = "(define (main argv)";
    let text = fs::read_to_string(&program.source)?;
    ensure!(text.contains(MAIN), "{} has no `{MAIN}`", program.name);
    let text = text.replace(MAIN, "(define (do-the-work argv)");
    let path = bench.path(format!("switched-{}.scm", program.name));
    let main = format!("{MAIN} (if (native-value \"{SWITCH}\") (do-the-work argv)) nil)");
    fs::write(&path, format!("{text}\n{main}\n"))?;
    Ok(path)
}
