//! `scam lsp`: the language server.

use std::{env, path::PathBuf};

use anyhow::Context;
use clap::Args;
use scam::{Edition, Options};

#[derive(Args)]
pub(crate) struct Lsp {
    /// Read every file as edition 1 or 3
    #[arg(long, value_name = "N", value_parser = crate::args::edition)]
    edition: Option<Edition>,
    /// Some editors pass this, to ask for the only transport that there is
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(args: Lsp) -> anyhow::Result<u8> {
    let mut options = Options::from_env();
    options.edition = args.edition;
    let folder = |name| env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let cache = folder("XDG_CACHE_HOME").or_else(|| Some(folder("HOME")?.join(".cache")));
    let cache = cache.context("the language server needs HOME or XDG_CACHE_HOME to be set")?;
    scam_lsp::serve(options, cache.join("scam/library"))?;
    Ok(0)
}
