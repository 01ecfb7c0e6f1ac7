//! The chores of this repository: `cargo xtask --help`.

#![allow(clippy::print_stdout, clippy::print_stderr)]

mod bench;
mod bundle;
mod ci;
mod deps;
mod dist;
mod docs;
mod process;
mod programs;

use std::path::{Path, PathBuf};

use clap::Parser;

/// Chores of the scam repository
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Compile the bundled library into the file that the compiler embeds
    Bundle {
        /// Write nothing, and fail if that file is stale
        #[arg(long)]
        check: bool,
    },
    /// Run every check and test
    Ci,
    /// Generate docs/library from the library's doc comments
    Docs {
        /// Write nothing, and fail if it is stale
        #[arg(long)]
        check: bool,
    },
    /// Print the graph of the modules under a folder, and fail on a missing one or a cycle
    Deps {
        /// [default: examples]
        #[arg(value_name = "DIR")]
        folder: Option<PathBuf>,
        #[arg(long, default_value = "text")]
        format: deps::Format,
    },
    /// Build and test every program under a folder, each into one self-contained file
    Build {
        /// [default: examples]
        #[arg(value_name = "DIR")]
        folder: Option<PathBuf>,
        /// Where they go [default: target/programs]
        #[arg(short, long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Measure the toolchain against its targets
    Bench(bench::Options),
    /// Pack a release for this machine: a tarball, a wheel, a .deb and the VS Code extension
    Dist(dist::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bundle { check } => bundle::run(check),
        Task::Ci => ci::run(),
        Task::Docs { check } => docs::run(check),
        Task::Deps { folder, format } => deps::run(&folder.unwrap_or_else(examples), format),
        Task::Build { folder, out } => {
            let out = out.unwrap_or(process::target_folder()?.join("programs"));
            programs::run(&folder.unwrap_or_else(examples), &out)
        }
        Task::Bench(options) => bench::run(options),
        Task::Dist(options) => dist::run(options),
    }
}

/// The root of the repository.
fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

fn examples() -> PathBuf {
    root().join("examples")
}
