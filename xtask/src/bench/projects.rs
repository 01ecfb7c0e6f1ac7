//! How long a large project takes to build, and to build again.

use std::{fs, path::Path, time::Instant};

use anyhow::ensure;
use scam::{Options, Project, TargetKind};

use super::{
    Bench, generate,
    measure::{best_of, peak_memory, seconds},
    table::{Table, Unit},
};

/// Four times in seconds and a size in bytes, in the order of the table's columns.
type Figures = [f64; 5];

const HUNDRED: Figures = [0.045, 0.008, 0.015, 0.002, 40e6];
const THOUSAND: Figures = [0.400, 0.040, 0.060, 0.005, 250e6];

/// The most that a figure for 10,000 modules may be, as a multiple of that for 1,000.
const GROWTH: f64 = 12.0;

/// The most that a figure for a library may be, as a multiple of that for an executable.
const LIBRARY: f64 = 1.25;

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "Large projects",
        &["modules", "cold", "nothing to do", "one body edited", "diagnostics", "peak memory"],
    );
    let mut row = |modules: usize, runs: usize, targets: Figures| {
        let figures = measure(bench, modules, runs, TargetKind::Executable)?;
        let units = [Unit::Milliseconds; 4].into_iter().chain([Unit::Megabytes]);
        let cells = units.zip(figures).zip(targets);
        table.row(modules, cells.map(|((unit, figure), target)| unit.at_most(figure, target)));
        anyhow::Ok(figures)
    };
    row(100, 15, HUNDRED)?;
    let thousand = row(1_000, 5, THOUSAND)?;
    let library = measure(bench, 1_000, 5, TargetKind::Library)?;
    let ten_thousand = row(10_000, 2, THOUSAND.map(|target| target * GROWTH))?;
    let growth = ten_thousand.into_iter().zip(thousand).map(|(large, small)| large / small);
    table.row("growth", growth.map(|ratio| Unit::Times.at_most(ratio, GROWTH)));
    let ratios = library.into_iter().zip(thousand).map(|(library, program)| library / program);
    table.row("`--lib`", ratios.map(|ratio| Unit::Ratio.at_most(ratio, LIBRARY)));
    Ok(table)
}

fn measure(
    bench: &Bench,
    modules: usize,
    runs: usize,
    kind: TargetKind,
) -> anyhow::Result<Figures> {
    let folder = bench.path(format!("project-{modules}-{kind:?}"));
    generate::write_project(&folder, modules)?;
    let build = |out: usize| {
        let mut command = bench.scam();
        command.args((kind == TargetKind::Library).then_some("--lib"));
        command.current_dir(&folder).args(["-o", &format!("out-{out}/main"), "main.scm"]);
        command
    };

    // Each cold build gets a new folder: a file system that has just deleted thousands of files
    // is slow to make more.
    let mut out = 0;
    let cold = best_of(runs, || {
        out += 1;
        seconds(&mut build(out))
    })?;
    let memory = peak_memory(&build(0))?;
    let nothing_to_do = best_of(2 * runs, || seconds(&mut build(0)))?;
    let mut edits = Edits { modules, count: 0 };
    let edited = best_of(2 * runs, || {
        let (name, text) = edits.next();
        fs::write(folder.join(name), text)?;
        seconds(&mut build(0))
    })?;
    Ok([cold, nothing_to_do, edited, diagnostics(&folder, kind, &mut edits)?, memory])
}

/// The seconds from an edit to the diagnostics of the whole program, in a process that has built
/// it.
fn diagnostics(folder: &Path, kind: TargetKind, edits: &mut Edits) -> anyhow::Result<f64> {
    let mut project = Project::open(folder, Options::default())?;
    project.compile("main.scm", kind)?;
    project.diagnostics("main.scm");
    best_of(20, || {
        let (name, text) = edits.next();
        let start = Instant::now();
        project.set_file(name, text);
        let diagnostics = project.diagnostics("main.scm");
        let seconds = start.elapsed().as_secs_f64();
        ensure!(diagnostics.is_empty(), "the project is faulty: {}", diagnostics[0]);
        Ok(seconds)
    })
}

/// A series of edits. Each gives one function a new body, in a different module each time, at the
/// bottom of the graph.
struct Edits {
    modules: usize,
    count: usize,
}

impl Edits {
    /// The name of the next file to edit, and its new text.
    fn next(&mut self) -> (String, String) {
        self.count += 1;
        let (number, word) =
            (self.modules - self.count % self.modules - 1, format!("edit-{}", self.count));
        (format!("m{number}.scm"), generate::module(number, self.modules, &word))
    }
}
