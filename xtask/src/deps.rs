//! `cargo xtask deps`: prints the graph of the modules under a folder.

use std::path::Path;

use anyhow::ensure;

use crate::tree::{Need, Tree};

pub(crate) fn run(folder: &Path) -> anyhow::Result<()> {
    let tree = Tree::scan(folder)?;
    for source in &tree.sources {
        println!("{}", source.path.display());
        for need in &source.needs {
            match need {
                Need::File(path) => println!("  -> {}", path.display()),
                Need::Bundled(name) => println!("  -> {name} (bundled)"),
                Need::Missing(name) => println!("  -> {name} (missing)"),
            }
        }
    }
    ensure!(tree.problems.is_empty(), "the graph is unsound:\n{}", tree.problems.join("\n"));
    Ok(())
}
