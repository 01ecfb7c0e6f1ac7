//! The `scam` command. It reads arguments, asks the `scam` crate, and prints; it knows nothing of the
//! compiler's passes.

mod args;
mod commands;
mod depfile;
mod memory;
mod output;
mod progress;
mod report;
mod signals;
mod sources;

use std::process::ExitCode;

fn main() -> ExitCode {
    let status = commands::dispatch(args::parse()).unwrap_or_else(|error| report::failure(&error));
    ExitCode::from(signals::status().unwrap_or(status))
}
