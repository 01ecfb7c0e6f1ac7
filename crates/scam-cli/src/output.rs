//! Writes the files that commands make or change by themselves.

use std::path::Path;

use anyhow::{Context, ensure};
use scam_store::{FileKind, is_source, write_atomically};

/// Writes a by-product of a command, such as a depfile, unless it would replace a source file.
pub(crate) fn write_beside_sources(path: &Path, contents: &[u8]) -> anyhow::Result<()> {
    let shown = path.display();
    ensure!(!is_source(path), "{shown} is a source file, so it is not replaced");
    write_atomically(path, contents, FileKind::Generated)
        .with_context(|| format!("cannot write {shown}"))
}

/// Changes somebody's source file, unless they have protected it.
pub(crate) fn replace_source(path: &Path, contents: &[u8]) -> anyhow::Result<()> {
    let metadata = path.metadata()?;
    ensure!(metadata.is_file(), "it is not a regular file");
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    Ok(write_atomically(path, contents, FileKind::Source)?)
}
