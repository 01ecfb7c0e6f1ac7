//! `cargo xtask bench`: measures the toolchain, and prints each figure beside its target.
//!
//! The output is Markdown. `docs/performance.md` has the latest figures without their targets, and
//! gives the method.

mod check_makefile;
mod control;
mod engine;
mod engine_costs;
mod generate;
mod idioms;
mod import;
mod instructions;
mod loops;
mod makefile_library;
mod measure;
mod plan;
mod profile;
mod projects;
mod rules;
mod scaling;
mod start;
mod table;
mod template;

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::Context;
use clap::{Args, ValueEnum};

use crate::process;

#[derive(Args)]
pub(crate) struct Options {
    /// What to measure [default: all]
    sections: Vec<Section>,
    /// Measure this binary, and build nothing
    #[arg(long, value_name = "FILE")]
    scam: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Section {
    /// Building projects of 100, 1,000 and 10,000 modules
    Projects,
    /// The instructions and bytes of libraries, against hand-written Make
    Idioms,
    /// The instructions that Make runs, against the original compiler's output
    Instructions,
    /// A long loop on Make
    Loop,
    /// The engine against Make
    Engine,
    /// Start-up time, and the size of a small executable
    Start,
    /// How the library's functions scale on Make
    Scaling,
    /// The sizes and instruction counts of the modules for Makefiles
    MakefileLibrary,
    /// The `rule` module against a static pattern rule
    Rules,
    /// `scam check` on a large makefile
    CheckMakefile,
    /// The throughput of `scam template`, and how it scales
    Template,
    /// `scam plan` against `make -nB`
    Plan,
    /// `scam profile` on makefiles, against strace and the time of Make
    Profile,
    /// The instructions of imported functions, and the time to import
    Import,
    /// `try`, `eval-string`, regular expressions and literal formats
    Control,
}

pub(crate) fn run(options: Options) -> anyhow::Result<()> {
    let Some(scam) = options.scam else {
        // One figure is taken inside this process, so `xtask` has to be optimised too.
        let folder = process::build_release(&["scam-cli", "xtask"])?;
        let mut optimized = Command::new(folder.join("xtask"));
        return process::run(
            optimized.args(env::args_os().skip(1)).arg("--scam").arg(folder.join("scam")),
        );
    };
    let scam = scam.canonicalize().with_context(|| format!("cannot find {}", scam.display()))?;
    let bench = Bench { scam, scratch: tempfile::tempdir()? };
    let sections =
        if options.sections.is_empty() { Section::value_variants() } else { &options.sections };
    let mut misses = 0;
    for section in sections {
        let table = match section {
            Section::Projects => projects::run(&bench),
            Section::Idioms => idioms::run(&bench),
            Section::Instructions => instructions::run(&bench),
            Section::Loop => loops::run(&bench),
            Section::Engine => engine::run(&bench),
            Section::Start => start::run(&bench),
            Section::Scaling => scaling::run(&bench),
            Section::MakefileLibrary => makefile_library::run(&bench),
            Section::Rules => rules::run(&bench),
            Section::CheckMakefile => check_makefile::run(&bench),
            Section::Template => template::run(&bench),
            Section::Plan => plan::run(&bench),
            Section::Profile => profile::run(&bench),
            Section::Import => import::run(&bench),
            Section::Control => control::run(&bench),
        }?;
        println!("{table}");
        misses += table.misses();
    }
    println!("Targets are in brackets. Figures that miss theirs are in bold: {misses} in all.");
    Ok(())
}

/// The compiler to measure, and a folder to work in.
struct Bench {
    scam: PathBuf,
    scratch: tempfile::TempDir,
}

/// One of `test-data/bench/programs`.
struct Program {
    name: String,
    source: PathBuf,
    output: Vec<u8>,
    /// How many instructions Make runs for the original compiler's build of this program.
    original: f64,
}

impl Bench {
    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// A command that sees nothing of the user's settings. Make reads every variable of its
    /// environment, so they would show in its instruction counts too.
    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.scratch.path()).env_clear().env("LC_ALL", "C");
        command.env("HOME", self.scratch.path()).envs(env::var_os("PATH").map(|it| ("PATH", it)));
        command
    }

    fn scam(&self) -> Command {
        let mut command = self.command(&self.scam);
        command.arg("--quiet");
        command
    }

    /// Builds an edition 3 program, and gives its executable.
    fn compile(&self, source: &Path) -> anyhow::Result<PathBuf> {
        let executable = self.path("bin").join(source.file_stem().unwrap_or_default());
        process::output(self.scam().args(["--edition=3", "-o"]).arg(&executable).arg(source))?;
        Ok(executable)
    }
}

fn data(name: &str) -> PathBuf {
    crate::root().join("test-data/bench").join(name)
}

fn programs() -> anyhow::Result<Vec<Program>> {
    let program = |line: &str| {
        let (name, count) =
            line.split_once('\t').context("original.tsv has a line without a tab")?;
        let source = data(&format!("programs/{name}.scm"));
        let output = fs::read(source.with_extension("out"))?;
        Ok(Program { name: name.to_owned(), source, output, original: count.parse()? })
    };
    fs::read_to_string(data("original.tsv"))?.lines().skip(1).map(program).collect()
}
