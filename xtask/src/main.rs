//! The chores of this repository: `cargo xtask --help`.

#![allow(clippy::print_stdout, clippy::print_stderr)]

mod bundle;
mod ci;
mod process;

use std::path::Path;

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
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bundle { check } => bundle::run(check),
        Task::Ci => ci::run(),
    }
}

/// The root of the repository.
fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}
