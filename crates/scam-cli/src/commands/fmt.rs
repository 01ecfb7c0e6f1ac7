//! `scam fmt`.

use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::Context;
use scam::Project;

use super::print;
use crate::{args::Reading, output::replace_source, report, sources};

/// The file that standard input stands for. It is in the current folder, so that the `scam.toml`
/// there applies.
const STDIN: &str = "[stdin]";

#[derive(clap::Args)]
pub(crate) struct Fmt {
    /// Files, folders to search, or - for standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and fail if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(Fmt { mut paths, check, reading }: Fmt) -> anyhow::Result<u8> {
    let mut project = Project::open(".", reading.options())?;
    let reads_stdin = paths.extract_if(.., |path| path == Path::new("-")).count() > 0;
    let files =
        if reads_stdin && paths.is_empty() { Vec::new() } else { sources::find(&paths, ".scm")? };
    let mut status = if reads_stdin { format_stdin(&mut project, check)? } else { 0 };
    for file in files {
        let result = format_file(&project, &file, check);
        status = status.max(result.unwrap_or_else(|error| report::failure(&error)));
    }
    Ok(status)
}

fn format_stdin(project: &mut Project, check: bool) -> anyhow::Result<u8> {
    let mut text = Vec::new();
    io::stdin().read_to_end(&mut text).context("cannot read standard input")?;
    project.set_file(STDIN, text.clone());
    let formatted = project.format(STDIN)?;
    if !check {
        print(formatted)?;
    } else if formatted != text {
        return not_formatted(Path::new(STDIN));
    }
    Ok(0)
}

fn format_file(project: &Project, path: &Path, check: bool) -> anyhow::Result<u8> {
    let formatted = project.format(path)?;
    let text = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    if formatted != text {
        if check {
            return not_formatted(path);
        }
        replace_source(path, &formatted)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(0)
}

fn not_formatted(path: &Path) -> anyhow::Result<u8> {
    print(format!("{} is not formatted\n", path.display()))?;
    Ok(1)
}
