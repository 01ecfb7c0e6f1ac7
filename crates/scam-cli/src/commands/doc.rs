//! `scam doc`, and `:doc` in the REPL.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use scam::{Edition, Error, ManualPage, Project, Session, Severity};

use super::print;
use crate::{args::Reading, sources};

#[derive(clap::Args)]
pub(crate) struct Doc {
    /// A source file, a folder, a bundled module, or a name [default: list the modules]
    #[arg(value_name = "FILE|NAME")]
    topics: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: Doc) -> anyhow::Result<u8> {
    let mut project = Project::open(".", args.reading.options())?;
    let editions = editions(&mut project)?;
    let mut parts = Vec::new();
    if args.topics.is_empty() {
        parts.push(contents(&project.manual(editions[0])?));
    }
    for topic in &args.topics {
        // `..` and `/` are folders too, but mean the functions.
        let name = topic.to_string_lossy();
        let is_file = name.ends_with(".scm");
        let found = if is_file { Vec::new() } else { look_up(&project, &editions, &name)? };
        if found.is_empty() {
            ensure!(is_file || topic.exists(), "{}", not_found(&name));
            parts.extend(pages(&mut project, topic)?);
        }
        parts.extend(found);
    }
    print(parts.join("\n"))?;
    Ok(0)
}

/// Shows the documentation of `name` for `:doc`. A name that the session has bound comes before the
/// manual.
pub(super) fn in_session(session: &mut Session, name: &str) -> anyhow::Result<()> {
    ensure!(!name.is_empty(), "`:doc` needs a name");
    let edition = session.edition();
    let parts = match session.symbol(name) {
        Some(symbol) => vec![symbol.to_markdown()],
        None => look_up(session.project(), &[edition], name)?,
    };
    ensure!(!parts.is_empty(), "{}", not_found(name));
    Ok(print(parts.join("\n"))?)
}

/// The edition that the options or `scam.toml` choose for a file in this folder, or else both
/// editions.
fn editions(project: &mut Project) -> anyhow::Result<Vec<Edition>> {
    const PROBE: &str = "[empty]";
    project.set_file(PROBE, "");
    Ok(match project.has_own_edition(PROBE)? {
        true => vec![project.edition(PROBE)?],
        false => vec![Edition::Three, Edition::One],
    })
}

/// The manual's description of every export called `name`, and then the page of the first module of
/// that name. Modules of other editions come last.
fn look_up(project: &Project, editions: &[Edition], name: &str) -> anyhow::Result<Vec<String>> {
    let mut pages = Vec::new();
    for &edition in editions {
        let manual = project.manual(edition)?.into_iter();
        pages.extend(manual.map(|page| (page.module.edition != edition, page)));
    }
    pages.sort_by_key(|(is_foreign, _)| *is_foreign);
    // Where the editions agree, one description lists both ways to get the name.
    let mut descriptions: Vec<String> = Vec::new();
    for (_, page) in &pages {
        let Some(symbol) = page.module.exports.iter().find(|it| it.name == name) else { continue };
        let (description, usage) =
            (symbol.to_markdown() + "\n", page.usage.clone().unwrap_or_default() + "\n");
        match descriptions.iter_mut().find(|it| it.starts_with(&description)) {
            Some(same) if same.ends_with(&usage) => {}
            Some(same) => *same += &usage,
            None => descriptions.push(description + &usage),
        }
    }
    let module = pages.iter().find(|(_, page)| page.title == name);
    descriptions.extend(module.map(|(_, page)| page.to_markdown()));
    Ok(descriptions)
}

fn pages(project: &mut Project, path: &Path) -> anyhow::Result<Vec<String>> {
    let paths = [path.to_owned()];
    let mut files = sources::find(&paths, ".scm")?;
    files.retain(|file| file == path || !file.to_string_lossy().ends_with("-q.scm"));
    sources::include(project, &paths)?;
    let page = |file: &PathBuf| {
        // A file with errors is refused, since its page could lack some of its definitions.
        let diagnostics = project.diagnostics(file);
        if diagnostics.iter().any(|it| it.severity == Severity::Error) {
            bail!(Error::Compile(diagnostics));
        }
        Ok(project.manual_page(file)?.to_markdown())
    };
    files.iter().map(page).collect()
}

fn contents(manual: &[ManualPage]) -> String {
    let lines = manual.iter().map(|page| format!("  {:10} {}\n", page.title, page.summary()));
    format!(
        "`scam doc NAME` shows one of these, or any name in them:\n\n{}",
        lines.collect::<String>()
    )
}

fn not_found(name: &str) -> String {
    format!("nothing is called `{name}`; `scam doc` lists the bundled modules")
}
