//! `scam run`: runs a file, or the program of the project.

use std::{
    env,
    ffi::OsString,
    path::{Path, PathBuf},
};

use anyhow::{Context, bail};
use clap::Args;
use scam::{Manifest, Options, Project, TargetKind};

use super::classic::run_file;
use crate::args::Common;

#[derive(Args)]
pub(crate) struct Run {
    /// [default: the program that scam.toml lists]
    file: Option<PathBuf>,
    /// The program's arguments; without FILE, write -- before them
    arguments: Vec<OsString>,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(Run { file, mut arguments, common }: Run) -> anyhow::Result<u8> {
    let file = match file {
        Some(first)
            if is_argument(&first, arguments.len())
                && let Ok(program) = own_program() =>
        {
            arguments.insert(0, first.into());
            program
        }
        Some(file) => file,
        None => own_program()?,
    };
    run_file(&file, &arguments, &common)
}

/// Whether the `first` operand, which has `others` after it, is an argument for the program: it
/// follows `--` and is not a source. `scam run -- main.scm` still runs that file.
fn is_argument(first: &Path, others: usize) -> bool {
    let after_dashes = env::args_os().skip_while(|it| it != "--").skip(1).count();
    let is_script = || first.is_file() && std::fs::read(first).is_ok_and(|text| is_script(&text));
    after_dashes > others && first.extension().is_none_or(|it| it != "scm") && !is_script()
}

/// Whether `text` looks like a source, for a file without the usual extension: it starts with a
/// form, a comment or a `#!` line for scam.
fn is_script(text: &[u8]) -> bool {
    let first_line = text.trim_ascii_start().split(|&it| it == b'\n').next().unwrap_or_default();
    match first_line {
        [b'#', ..] => bstr::ByteSlice::contains_str(first_line, "scam"),
        _ => first_line.starts_with(b"(") || first_line.starts_with(b";"),
    }
}

/// The source of the one program that the nearest `scam.toml` lists.
fn own_program() -> anyhow::Result<PathBuf> {
    let project = Project::open(".", Options::default())?;
    let Manifest { folder, targets, .. } = project
        .manifest(".")?
        .context("there is no scam.toml in this folder or above it, so give a FILE to run")?;
    let folder = folder.strip_prefix(project.root()).unwrap_or(&folder);
    let programs = targets.iter().filter(|it| it.kind == TargetKind::Executable);
    let mut sources: Vec<_> = programs.map(|it| folder.join(&it.source)).collect();
    match sources.len() {
        0 => bail!("scam.toml lists no [[program]], so give a FILE to run"),
        1 => Ok(sources.remove(0)),
        _ => {
            let names: Vec<_> = sources.iter().map(|it| it.to_string_lossy()).collect();
            bail!("scam.toml lists several programs, so give one of {}", names.join(", "))
        }
    }
}
