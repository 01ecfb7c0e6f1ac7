//! `scam doc`, and `:doc` in the REPL.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{bail, ensure};
use scam::{Edition, Error, ManualPage, Project, Session, Severity};

use super::print;
use crate::{args::Reading, sources};

#[derive(clap::Args)]
pub(crate) struct Doc {
    /// A source file, a folder, a bundled module, a name, or text to look for [default: list the modules]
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
        if found.is_empty() && (is_file || topic.exists()) {
            parts.extend(pages(&mut project, topic)?);
            continue;
        }
        let own = own_pages(&mut project);
        let descriptions = own.iter().flat_map(|page| {
            let symbols = page.module.exports.iter().filter(|it| it.name == name);
            symbols.map(|it| format!("{}\nFrom {}.\n", it.to_markdown(), page.title))
        });
        let found: Vec<_> = descriptions.chain(found).collect();
        if found.is_empty() {
            parts.push(search(own.iter().chain(&project.manual(editions[0])?), &name)?);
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

/// The pages of the modules under the nearest `scam.toml`, or without one, of those in this folder.
fn own_pages(project: &mut Project) -> Vec<ManualPage> {
    let mut files: Vec<PathBuf> = match project.manifest(".") {
        Ok(Some(manifest)) => project.include(manifest.folder).unwrap_or_default(),
        _ => fs::read_dir(".")
            .into_iter()
            .flatten()
            .flatten()
            .map(|it| it.file_name().into())
            .collect(),
    };
    files.retain(|file| {
        file.to_str().is_some_and(|it| it.ends_with(".scm")) && !sources::is_test(file)
    });
    files.sort();
    files.iter().filter_map(|file| project.manual_page(file).ok()).collect()
}

/// A list of the exports that have `text` in their names, and then of those that have a word of their
/// comments start with it.
fn search<'a>(pages: impl Iterator<Item = &'a ManualPage>, text: &str) -> anyhow::Result<String> {
    let wanted = text.to_lowercase();
    let (mut by_name, mut by_comment) = (Vec::new(), Vec::new());
    for page in pages {
        for symbol in &page.module.exports {
            let line = format!("  {:40} {}\n", symbol.signature, page.title);
            let comment = symbol.doc.as_deref().unwrap_or_default().to_lowercase();
            let starts_word =
                |(at, _): (usize, &str)| !comment[..at].ends_with(char::is_alphanumeric);
            if symbol.name.to_lowercase().contains(&wanted) {
                by_name.push(line);
            } else if comment.match_indices(&wanted).any(starts_word) {
                by_comment.push(line);
            }
        }
    }
    ensure!(!by_name.is_empty() || !by_comment.is_empty(), "{}", not_found(text));
    Ok(format!(
        "Nothing is called `{text}`, but these mention it:\n\n{}{}",
        by_name.concat(),
        by_comment.concat()
    ))
}

fn pages(project: &mut Project, path: &Path) -> anyhow::Result<Vec<String>> {
    let paths = [path.to_owned()];
    let mut files = sources::find(&paths, ".scm")?;
    files.retain(|file| file == path || !sources::is_test(file));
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
