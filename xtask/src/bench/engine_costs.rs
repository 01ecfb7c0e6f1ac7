//! Single operations of the engine whose cost could get out of hand.

use std::{fs, process::Command};

use super::{
    Bench, data,
    measure::{best_of, cpu_seconds, instructions},
    table::{Table, Unit},
};

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new("Single costs on the engine", &["measure", "figure"]);
    table.row(
        "instructions for `calls` at 28 steps",
        [Unit::Millions.at_most(calls(bench)?, 440e6)],
    );
    table.row("`shell` with 200 MB held, to none", [Unit::Times.at_most(spawning(bench)?, 1.5)]);
    table.row("`wildcard` on 3,000 files, to Make", [Unit::Times.at_most(wildcard(bench)?, 1.0)]);
    let growth = target_variables(bench, 8000)? / target_variables(bench, 2000)?;
    table.row("four times the variables on a target", [Unit::Times.at_most(growth, 4.5)]);
    Ok(table)
}

fn calls(bench: &Bench) -> anyhow::Result<f64> {
    let source = bench.path("calls-28.scm");
    let text = fs::read_to_string(data("programs/calls.scm"))?;
    fs::write(&source, text.replace("(paths 19)", "(paths 28)"))?;
    let mut command = bench.scam();
    command.arg("--edition=3").arg(source);
    // The first run fills the cache.
    crate::process::output(&mut command)?;
    Ok(instructions(&command)?.0)
}

/// How many times longer it takes to start commands when the engine holds 200 MB. The kernel does
/// this work, so only time shows it.
fn spawning(bench: &Bench) -> anyhow::Result<f64> {
    let seconds = |megabytes: usize| {
        let hold = format!(
            "part := {}\n$(foreach n,{},$(eval v$n := $(part)$n))\n",
            "x".repeat(1 << 20),
            numbers(megabytes)
        );
        let time = |commands: usize| {
            let text = format!("{hold}$(foreach n,{},$(shell true))\n", numbers(commands));
            let command = on_engine(bench, &text)?;
            best_of(3, || cpu_seconds(&command))
        };
        anyhow::Ok(time(1000)? - time(0)?)
    };
    Ok(seconds(200)? / seconds(0)?)
}

/// The engine's instructions as a multiple of Make's, for 200 searches with `wildcard`.
fn wildcard(bench: &Bench) -> anyhow::Result<f64> {
    fs::create_dir(bench.path("many"))?;
    for index in 0..3000 {
        fs::write(bench.path(format!("many/{index}.{}", ["c", "h", "o"][index % 3])), "")?;
    }
    let text = format!("$(if $(foreach n,{},$(wildcard many/*.c)),)\n", numbers(200));
    let engine = instructions(&on_engine(bench, &text)?)?.0;
    fs::write(bench.path(MAKEFILE), text + "all: ; @:\n")?;
    Ok(engine / instructions(bench.command("make").args(["-Rr", "-f", MAKEFILE]))?.0)
}

/// The instructions that `count` target-specific variables add to a run of the engine.
fn target_variables(bench: &Bench, count: usize) -> anyhow::Result<f64> {
    let cost = |count: usize| {
        let lines = (1..=count).map(|index| format!("all: v{index} := $(v{})\n", index - 1));
        anyhow::Ok(instructions(&on_engine(bench, &String::from_iter(lines))?)?.0)
    };
    Ok(cost(count)? - cost(0)?)
}

const MAKEFILE: &str = "costs.mk";

fn on_engine(bench: &Bench, makefile: &str) -> anyhow::Result<Command> {
    fs::write(bench.path(MAKEFILE), makefile)?;
    let mut command = bench.scam();
    command.args(["-r", MAKEFILE]);
    Ok(command)
}

fn numbers(count: usize) -> String {
    (0..count).map(|number| format!("{number} ")).collect()
}
