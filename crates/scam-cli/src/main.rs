//! The `scam` command. It reads arguments, calls the `scam` crate, the language server or the template
//! processor, and prints. It knows nothing of the compiler's passes.

mod args;
mod commands;
mod depfile;
mod lookout;
mod output;
mod progress;
mod report;
mod signals;
mod sources;

use std::process::ExitCode;

/// Compiling is mostly allocating small things, which this does faster than the system.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let status = commands::dispatch(args::parse()).unwrap_or_else(|error| report::failure(&error));
    ExitCode::from(signals::status().unwrap_or(status))
}
