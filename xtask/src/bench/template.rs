//! How fast `scam template` passes text through, and whether its calls take linear time.

use std::fs;

use super::{
    Bench,
    measure::{best_of, seconds},
    table::{Table, Unit},
};

const LINE: &str = "static const int table[] = { 100 % 7, 'x' };\n";

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let time = |text: String| {
        fs::write(bench.path("in.txt"), text)?;
        best_of(5, || seconds(bench.command(&bench.scam).args(["template", "in.txt", "-oout.txt"])))
    };
    let calls = |count| {
        time("%[define set {#define %1 %2}]".to_owned() + &"%[set NAME value]\n".repeat(count))
    };
    let plain = time(LINE.repeat(100_000_000 / LINE.len()))?;
    let (few, many) = (calls(100_000)?, calls(1_000_000)?);

    let mut table = Table::new("Templates", &["input", "time", "a second", "longer by"]);
    let show = |time| Unit::Milliseconds.show(time);
    table.row("100 MB of text", [show(plain), Unit::Megabytes.at_least(100e6 / plain, 100e6)]);
    table.row("100,000 calls", [show(few)]);
    let ratio = Unit::Times.at_most(many / few, 12.0);
    table.row("1,000,000 calls", [show(many), Default::default(), ratio]);
    Ok(table)
}
