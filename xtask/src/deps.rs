//! `cargo xtask deps`: prints the graph of the modules under a folder.

use std::path::Path;

use scam::{Dependency, Options, Scan, Tree};

/// That of `scam deps --format json`, whose modules have the same fields.
const JSON_VERSION: u32 = 1;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

pub(crate) fn run(folder: &Path, format: Format) -> anyhow::Result<()> {
    let tree = Tree::open(folder, Options::from_env())?;
    match format {
        Format::Text => print_text(tree.scan()),
        Format::Json => {
            let mut object = serde_json::to_value(tree.scan())?;
            object["version"] = JSON_VERSION.into();
            println!("{object}");
        }
    }
    Ok(tree.scan().ensure_sound()?)
}

fn print_text(scan: &Scan) {
    for module in &scan.modules {
        println!("{}", module.path.display());
        let mut shown = Vec::new();
        for line in module.dependencies.iter().map(describe) {
            if !shown.contains(&line) {
                println!("  -> {line}");
                shown.push(line);
            }
        }
    }
}

fn describe(dependency: &Dependency) -> String {
    match &dependency.path {
        Some(_) if dependency.is_bundled() => format!("{} (bundled)", dependency.name),
        Some(path) => path.display().to_string(),
        None => format!("{} (missing)", dependency.name),
    }
}
