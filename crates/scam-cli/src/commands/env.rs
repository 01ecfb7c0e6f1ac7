//! `scam env`: the names that are in scope at a place in a file.

use std::{fmt::Write, path::PathBuf};

use clap::{Args, ValueEnum};
use scam::Symbol;
use serde_json::json;

use super::{
    inspect::{Inspect, print_json},
    print,
};

#[derive(Args)]
pub(crate) struct Env {
    /// Lines and columns count from 1
    #[arg(value_name = "FILE:LINE:COL", value_parser = place)]
    place: Place,
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    inspect: Inspect,
}

#[derive(Clone)]
struct Place {
    file: PathBuf,
    line: u32,
    column: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(super) fn run(args: Env) -> anyhow::Result<u8> {
    let Place { file, line, column } = &args.place;
    let project = args.inspect.open(file)?;
    let names = project.environment_at(file, project.offset(file, *line, *column)?)?;
    match args.format {
        Format::Text => print(table(&names))?,
        Format::Json => print_json(json!({ "edition": project.edition(file)?, "names": names }))?,
    }
    Ok(0)
}

fn table(names: &[Symbol]) -> String {
    names.iter().fold(String::new(), |mut text, symbol| {
        let Symbol { signature, visibility, kind, location, .. } = symbol;
        let place = location.as_ref().map(ToString::to_string).unwrap_or_default();
        let row = format!("{signature:36} {visibility:9} {kind:16} {place}");
        _ = writeln!(text, "{}", row.trim_end());
        text
    })
}

fn place(text: &str) -> Result<Place, &'static str> {
    let mut parts = text.rsplitn(3, ':');
    let mut number = || parts.next()?.parse().ok().filter(|&number| number > 0);
    match (number(), number(), parts.next()) {
        (Some(column), Some(line), Some(file)) => Ok(Place { file: file.into(), line, column }),
        _ => Err("write it like main.scm:12:5"),
    }
}
