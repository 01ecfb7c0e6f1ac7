//! How long a large project takes to build, and to build again.

use std::{array, fs, path::PathBuf, process::Command, time::Instant};

use anyhow::ensure;
use scam::{Options, Project, TargetKind};

use super::{
    Bench, generate,
    measure::{best_of, best_of_each, peak_memory, seconds},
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
    use TargetKind::{Executable, Library};

    let [hundred] = measure(bench, 100, 15, [Executable])?;
    let [thousand, library] = measure(bench, 1_000, 10, [Executable, Library])?;
    let [ten_thousand] = measure(bench, 10_000, 2, [Executable])?;

    let mut table = Table::new(
        "Large projects",
        &["modules", "cold", "nothing to do", "one body edited", "diagnostics", "peak memory"],
    );
    for (modules, figures, targets) in [
        (100, hundred, HUNDRED),
        (1_000, thousand, THOUSAND),
        (10_000, ten_thousand, THOUSAND.map(|target| target * GROWTH)),
    ] {
        let units = [Unit::Milliseconds; 4].into_iter().chain([Unit::Megabytes]);
        let cells = units.zip(figures).zip(targets);
        table.row(modules, cells.map(|((unit, figure), target)| unit.at_most(figure, target)));
    }
    let growth = ten_thousand.into_iter().zip(thousand).map(|(large, small)| large / small);
    table.row("growth", growth.map(|ratio| Unit::Times.at_most(ratio, GROWTH)));
    let ratios = library.into_iter().zip(thousand).map(|(library, program)| library / program);
    table.row("`--lib`", ratios.map(|ratio| Unit::Ratio.at_most(ratio, LIBRARY)));
    Ok(table)
}

/// The figures for a project of `modules` modules, built as each of `kinds`.
fn measure<const N: usize>(
    bench: &Bench,
    modules: usize,
    runs: usize,
    kinds: [TargetKind; N],
) -> anyhow::Result<[Figures; N]> {
    let mut samples = kinds.map(|kind| Sample {
        bench,
        folder: bench.path(format!("project-{modules}-{kind:?}")),
        kind,
        cold_builds: 0,
        edits: Edits { modules, count: 0 },
    });
    samples.iter().try_for_each(|it| generate::write_project(&it.folder, modules))?;
    let cold = best_of_each(runs, &mut samples, |it| seconds(&mut it.cold_build()))?;
    let memory = best_of_each(1, &mut samples, |it| peak_memory(&it.cold_build()))?;
    let nothing_to_do = best_of_each(2 * runs, &mut samples, |it| seconds(&mut it.build()))?;
    let edited = best_of_each(2 * runs, &mut samples, Sample::edit_and_build)?;
    let diagnostics = best_of_each(1, &mut samples, Sample::diagnostics)?;
    Ok(array::from_fn(|i| [cold[i], nothing_to_do[i], edited[i], diagnostics[i], memory[i]]))
}

/// A generated project on the disk, and what to build from it.
struct Sample<'a> {
    bench: &'a Bench,
    folder: PathBuf,
    kind: TargetKind,
    cold_builds: usize,
    edits: Edits,
}

impl Sample<'_> {
    /// A command that builds into the folder of the latest cold build.
    fn build(&self) -> Command {
        let mut command = self.bench.scam();
        command.args((self.kind == TargetKind::Library).then_some("--lib"));
        let output = format!("out-{}/main", self.cold_builds);
        command.current_dir(&self.folder).args(["-o", &output, "main.scm"]);
        command
    }

    /// A command that builds into a new folder. Emptying the old one would not do: a file system
    /// that has just deleted thousands of files is slow to make more.
    fn cold_build(&mut self) -> Command {
        self.cold_builds += 1;
        self.build()
    }

    /// The seconds that a build takes after an edit.
    fn edit_and_build(&mut self) -> anyhow::Result<f64> {
        let (name, text) = self.edits.next();
        fs::write(self.folder.join(name), text)?;
        seconds(&mut self.build())
    }

    /// The seconds from an edit to the diagnostics of the whole program, in a process that has
    /// built it.
    fn diagnostics(&mut self) -> anyhow::Result<f64> {
        let mut project = Project::open(&self.folder, Options::default())?;
        project.compile("main.scm", self.kind)?;
        project.diagnostics("main.scm");
        best_of(20, || {
            let (name, text) = self.edits.next();
            let start = Instant::now();
            project.set_file(name, text);
            let diagnostics = project.diagnostics("main.scm");
            let seconds = start.elapsed().as_secs_f64();
            ensure!(diagnostics.is_empty(), "the project is faulty: {}", diagnostics[0]);
            Ok(seconds)
        })
    }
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
