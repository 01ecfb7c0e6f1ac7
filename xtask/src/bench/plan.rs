//! `scam plan` against `make -nB`, and how its time and memory grow with the targets.

use std::{fmt::Write, fs, path::PathBuf};

use super::{
    Bench,
    measure::{best_of_each, cpu_seconds, peak_memory},
    table::{Table, Unit},
};

const FILES_IN_A_FOLDER: usize = 100;

/// Compiles each source by a pattern rule, with the built-in rules left on, as most makefiles do.
const RULES: &str = "\
CFLAGS = -O2 -Wall
all: $(LIBRARIES)
out/%.o: src/%.c config.h | out
\t$(CC) $(CFLAGS) -MMD -c $< -o $@
out/%.a:
\t$(AR) rcs $@ $^
out: ; mkdir $@
";

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let headings =
        ["targets", "`scam plan`", "`make -nB`", "ratio", "longer by", "memory", "more by"];
    let mut table = Table::new("Planning", &headings);
    let mut smaller = None;
    for (label, count) in [("1,000", 1_000), ("10,000", 10_000), ("100,000", 100_000)] {
        let folder = project(bench, count)?;
        let mut commands = [bench.command(&bench.scam), bench.command("make")];
        for (command, argument) in commands.iter_mut().zip(["plan", "-nB"]) {
            command.arg(argument).current_dir(&folder);
        }
        let [time, on_make] = best_of_each(3, &mut commands, |command| cpu_seconds(command))?;
        let memory = peak_memory(&commands[0])?;
        let growth = |now: f64, before: Option<f64>| {
            before.map(|it| Unit::Times.at_most(now / it, 12.0)).unwrap_or_default()
        };
        table.row(
            label,
            [
                Unit::Milliseconds.show(time),
                Unit::Milliseconds.show(on_make),
                Unit::Times.at_most(time / on_make, 1.0),
                growth(time, smaller.map(|(time, _)| time)),
                Unit::Megabytes.show(memory),
                growth(memory, smaller.map(|(_, memory)| memory)),
            ],
        );
        smaller = Some((time, memory));
    }
    Ok(table)
}

/// Writes a project of `count` objects, in a library for each folder.
fn project(bench: &Bench, count: usize) -> anyhow::Result<PathBuf> {
    let root = bench.path(format!("plan-{count}"));
    let mut makefile = String::from(".DEFAULT_GOAL = all\n");
    for library in 0..count / FILES_IN_A_FOLDER {
        let folder = root.join(format!("src/m{library}"));
        fs::create_dir_all(&folder)?;
        writeln!(
            makefile,
            "LIBRARIES += out/m{library}.a\nout/m{library}.a: CFLAGS += -DM={library}"
        )?;
        for file in 0..FILES_IN_A_FOLDER {
            fs::write(folder.join(format!("f{file}.c")), "")?;
            writeln!(makefile, "out/m{library}.a: out/m{library}/f{file}.o")?;
        }
    }
    fs::write(root.join("config.h"), "")?;
    fs::write(root.join("Makefile"), makefile + RULES)?;
    Ok(root)
}
