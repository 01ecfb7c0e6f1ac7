//! What `try`, `eval-string`, a regular expression and a literal format cost.

use std::{fs, process::Command};

use super::{
    Bench, data,
    measure::{best_of, instructions, processes, seconds},
    table::{Table, Unit},
};
use crate::process;

/// A number of rounds that is small enough for Make and for valgrind.
const FEW: u32 = 20;
const MANY: u32 = 2000;

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let source = data("control.scm");
    let executable = bench.compile(&source)?;
    let on_engine = |job: &str, count: u32| {
        let mut command = bench.scam();
        command.arg("--edition=3").arg(&source).args([job, &count.to_string()]);
        command
    };
    let on_make = |job: &str, count: u32| {
        let mut command = bench.command(&executable);
        command.args([job, &count.to_string()]).env("SCAM", &bench.scam);
        command
    };
    // This fills the cache, so that no figure below includes a build.
    process::output(&mut on_engine("call", 1))?;
    let time = |mut command: Command| best_of(3, || seconds(&mut command));
    let count = |command: Command| Ok(instructions(&command)?.0);
    let started = |command: Command| processes(&command);

    let mut table = Table::new("Errors, evaluation and text", &["what, each time", "figure"]);
    let call = each(MANY, |n| count(on_engine("call", n)))?;
    for (label, job) in [("that returns", "try"), ("that catches", "catch")] {
        let ratio = each(MANY, |n| count(on_engine(job, n)))? / call;
        let label = format!("engine: `try` {label}, in instructions against a plain call");
        table.row(label, [Unit::Times.at_most(ratio, 5.0)]);
    }
    let new_text = each(MANY, |n| time(on_engine("eval-new", n)))?;
    table.row("engine: `eval-string` of a new text", [Unit::Milliseconds.under(new_text, 0.5e-3)]);
    let quiet = each(FEW, |n| started(on_engine("no-process", n)))?;
    table.row(
        "engine: processes for `try`, `eval-string`, `display`, `time` and `lock`",
        [Unit::Count.at_most(quiet, 0.0)],
    );

    let for_try = each(FEW, |n| started(on_make("catch", n)))?;
    table.row("Make: processes for `try`", [Unit::Count.at_most(for_try, 4.0)]);
    for (label, job, rounds) in [
        ("Make: `try`", "catch", FEW),
        ("Make: `eval-string` of a new text", "eval-new", FEW),
        ("Make: `eval-string` of the same text", "eval-same", MANY),
        ("Make: a regular expression on a line that matches", "regex", MANY),
        ("Make: the same on a line without its literal parts", "regex-miss", MANY),
    ] {
        table.row(label, [Unit::Milliseconds.show(each(rounds, |n| time(on_make(job, n)))?)]);
    }
    table.row(
        "a library that has only `(fmt \"%-20s\" x)`",
        [Unit::Bytes.under(padding_size(bench)?, 6000.0)],
    );
    Ok(table)
}

/// The cost of one round: what each further round adds to `figure`, averaged over `rounds`.
fn each(rounds: u32, figure: impl Fn(u32) -> anyhow::Result<f64>) -> anyhow::Result<f64> {
    Ok((figure(rounds + 1)? - figure(1)?) / f64::from(rounds))
}

fn padding_size(bench: &Bench) -> anyhow::Result<f64> {
    let source = "(require \"pretty\") (define (pad x) &public (fmt \"%-20s\" x))";
    fs::write(bench.path("pad.scm"), source)?;
    process::output(bench.scam().args(["--edition=3", "--lib", "-opad.mk", "pad.scm"]))?;
    Ok(fs::metadata(bench.path("pad.mk"))?.len() as f64)
}
