//! What the modules for Makefiles cost: the size of a `--lib` file, and the instructions of Make.

mod c_project;
mod calls;
mod documents;

use std::{fs, path::PathBuf};

use anyhow::ensure;

use super::{
    Bench,
    measure::{instructions, size_without_comments},
    table::{Cell, Table, Unit},
};
use crate::process;

const KB: f64 = 1024.0;

/// A module, a call of one of its functions, and the size that a library of it must stay under.
const SIZES: [(&str, &str, f64); 13] = [
    ("text", "(trim a)", 3.0 * KB),
    ("text", "(starts-with? a b)", 3.0 * KB),
    ("text", "(ends-with? a b)", 3.0 * KB),
    ("text", "(remove-prefix a b)", 3.0 * KB),
    ("text", "(remove-suffix a b)", 3.0 * KB),
    ("text", "(pad-left a b)", 6.0 * KB),
    ("text", "(pad-right a b)", 6.0 * KB),
    ("text", "(lines a)", 3.0 * KB),
    ("text", "(macro-name a)", 3.0 * KB),
    ("text", "(warn a)", 3.0 * KB),
    ("math", "(range a b)", 3.0 * KB),
    ("version", "(version-compare a b)", 3.0 * KB),
    ("version", "(version<? a b)", 3.0 * KB),
];

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let headings = ["measure", "figure", "ten times the input", "more by"];
    let mut table = Table::new("The modules for Makefiles", &headings);

    for (module, call, limit) in SIZES {
        let size = size_without_comments(&library(bench, module, call)?)?;
        table.row(format!("size of `{call}`"), [Unit::Bytes.under(size, limit)]);
    }

    for reading in documents::READINGS {
        let library = library(bench, "data", reading.call)?;
        let count = |scale| {
            fs::write(bench.path("document"), (reading.document)(scale))?;
            let mut make = bench.command("make");
            make.arg("-sRrf").arg(&library).args(["-f", "read.mk"]);
            let (count, output) = instructions(&make)?;
            ensure!(output.trim_ascii() == b"1.2.3", "{} gave the wrong value", reading.call);
            Ok(count)
        };
        fs::write(bench.path("read.mk"), "$(info $(call f,$(file <document)))\nall: ;\n")?;
        let (usual, large) = (count(1)?, count(10)?);
        let growth = Unit::Times.at_most(large / usual, 12.0);
        table.row(
            reading.label,
            [Unit::Millions.under(usual, 60e6), Unit::Millions.show(large), growth],
        );
    }

    calls::add_rows(bench, &mut table)?;

    let (by_hand, ours) = c_project::nothing_to_do(bench)?;
    table.row("c-project by hand", [Unit::Millions.show(by_hand)]);
    let ratio = Unit::Times.at_most(ours / by_hand, 2.0);
    table.row("c-project with `rule`", [Unit::Millions.show(ours), Cell::default(), ratio]);
    Ok(table)
}

/// Builds a library whose one function, `f`, is `call`.
fn library(bench: &Bench, module: &str, call: &str) -> anyhow::Result<PathBuf> {
    let source =
        format!("(require \"core\") (require {module:?}) (define (f a ?b) &public {call})");
    fs::write(bench.path("one.scm"), source)?;
    process::output(bench.scam().args(["--lib", "-o", "one.mk", "one.scm"]))?;
    Ok(bench.path("one.mk"))
}
