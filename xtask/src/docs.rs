//! `cargo xtask docs`: the library manual, from the library's doc comments.

use std::{collections::BTreeMap, fmt::Write, fs, path::PathBuf};

use anyhow::ensure;
use scam::{Edition, Options, Project};

const INTRODUCTION: &str = "\
# The library

These pages are generated from the doc comments in `crates/scam-std/scm` by `cargo xtask docs`.
`scam doc NAME` shows the same for one module or one name.

A `require` finds the module of the program's own edition, and if there is none, the other edition's.
";

pub(crate) fn run(check: bool) -> anyhow::Result<()> {
    let folder = crate::root().join("docs/library");
    let pages = pages()?;
    let present = walkdir::WalkDir::new(&folder).into_iter().flatten();
    let mut stale = Vec::new();
    for path in present.filter(|it| it.file_type().is_file()).map(|it| it.into_path()) {
        let name = path.strip_prefix(&folder)?;
        if !pages.contains_key(name) {
            stale.push(name.display().to_string());
            if !check {
                fs::remove_file(&path)?;
            }
        }
    }
    for (name, text) in &pages {
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            stale.push(name.display().to_string());
            if !check {
                scam_store::write_if_changed(
                    &path,
                    text.as_bytes(),
                    scam_store::FileKind::Generated,
                )?;
            }
        }
    }
    ensure!(
        !check || stale.is_empty(),
        "docs/library is stale ({}): run `cargo xtask docs`",
        stale.join(", ")
    );
    stale.iter().for_each(|name| println!("updated docs/library/{name}"));
    Ok(())
}

/// The pages of the manual, by path. They come from the library's source, so it does not matter
/// whether the bundle is up to date.
fn pages() -> anyhow::Result<BTreeMap<PathBuf, String>> {
    let mut options = Options::default();
    options.library_source = Some(crate::root().join("crates/scam-std/scm"));
    let project = Project::in_memory(options)?;
    let (mut pages, mut index) = (BTreeMap::new(), INTRODUCTION.to_owned());
    for edition in [Edition::Three, Edition::One] {
        write!(index, "\n## Edition {edition}\n\n| module | |\n| --- | --- |\n")?;
        for page in project.manual(edition)?.iter().filter(|it| it.module.edition == edition) {
            let name = format!("edition{edition}/{}.md", page.title);
            writeln!(index, "| [{}]({name}) | {} |", page.title, page.summary())?;
            pages.insert(name.into(), page.to_markdown());
        }
    }
    pages.insert("README.md".into(), index);
    Ok(pages)
}
