//! What the smallest programs cost.

use std::fs;

use super::{
    Bench,
    measure::{best_of, seconds},
    table::{Table, Unit},
};

const HELLO: &str = "(define (main argv)\n  (print \"Hello, world!\"))\n";

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new("Small programs", &["measure", "edition 1", "edition 3"]);
    fs::write(bench.path("hello.scm"), HELLO)?;
    let (mut times, mut sizes) = (Vec::new(), Vec::new());
    for edition in ["--edition=1", "--edition=3"] {
        let time = best_of(50, || seconds(bench.scam().args([edition, "-e", "(+ 1 2)"])))?;
        times.push(Unit::Milliseconds.under(time, 0.005));

        crate::process::output(bench.scam().args([edition, "-o", "bin/hello", "hello.scm"]))?;
        sizes.push(Unit::Bytes.show(fs::metadata(bench.path("bin/hello"))?.len() as f64));
    }
    table.row("`scam -e '(+ 1 2)'`", times);
    table.row("size of hello world", sizes);
    Ok(table)
}
