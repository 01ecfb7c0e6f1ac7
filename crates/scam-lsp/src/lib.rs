//! The language server. It translates between the protocol and the `scam` crate's API, and knows
//! nothing of the language itself.
//!
//! One thread reads messages and owns the [`scam::Project`]. Requests and diagnostics run on a few
//! others, with snapshots. An edit cancels that work, and it starts again.

mod channel;
mod client;
mod diagnostics;
mod documents;
mod library;
mod lines;
mod pending;
mod requests;
mod server;
mod transport;
mod view;

use std::{io, panic, path::PathBuf};

use scam::Options;

/// Why the server stopped before the editor had shut it down.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Protocol(#[from] lsp_server::ProtocolError),
    #[error(transparent)]
    Project(#[from] scam::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the editor left without a `shutdown` request")]
    NoShutdown,
}

/// Serves one editor on standard input and output, until it says to exit. The sources of bundled
/// modules are written under `cache` when the editor needs to show them.
///
/// Whatever `options` says, macros are not trusted: opening a file must never run a command.
pub fn serve(mut options: Options, cache: PathBuf) -> Result<(), Error> {
    options.trust_macros = false;
    let (connection, writer) = transport::stdio();
    let result = server::run(&connection, options, cache);
    drop(connection);
    writer.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?;
    result
}
