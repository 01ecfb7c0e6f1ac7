//! `scam check`.

use std::{
    collections::BTreeSet,
    io::{self, Write},
    mem::ManuallyDrop,
    path::PathBuf,
};

use anyhow::Context;
use scam::{Diagnostic, Project, Severity, plan};

use super::{
    inspect::{Inspect, print_json},
    makefile::{self, UNREADABLE},
};
use crate::{output::replace_source, report, sources};

const NOT_A_MAKEFILE: &str = "not-a-makefile";
const BROKEN_MAKEFILE: &str = "broken-makefile";

#[derive(clap::Args)]
pub(crate) struct Check {
    /// Files, or folders to search [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Read the files that are named as makefiles, whatever their names
    #[arg(long)]
    makefile: bool,
    /// Check this makefile, whatever its name
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    makefiles: Vec<PathBuf>,
    /// Work in this folder
    #[arg(short = 'C', long = "directory", value_name = "DIR")]
    directories: Vec<PathBuf>,
    /// Text on standard error, or JSON on standard output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Fail if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// First apply the safe fixes to the files
    #[arg(long)]
    fix: bool,
    #[command(flatten)]
    inspect: Inspect,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(super) fn run(args: Check) -> anyhow::Result<u8> {
    for directory in &args.directories {
        std::env::set_current_dir(directory)
            .with_context(|| format!("cannot enter {}", directory.display()))?;
    }
    // The process is about to end, so it does not spend time on freeing the project.
    let mut project = ManuallyDrop::new(Project::open(".", args.inspect.options())?);
    let (makefiles, others) = args.paths_by_kind(&project);
    // The real paths of the makefiles that were named, and not found in a folder.
    let mut named = BTreeSet::new();
    for path in &makefiles {
        match path.canonicalize() {
            Ok(real) => named.insert(real),
            Err(error) => {
                makefile::report(&plan::Error::new(format!("{}: {error}", path.display())));
                return Ok(UNREADABLE);
            }
        };
    }
    let files = include(&mut project, &makefiles, &others)?;

    if args.fix {
        for file in project.fix(&files) {
            let name = file.path.display();
            replace_source(&file.path, &file.contents)
                .with_context(|| format!("cannot write {name}"))?;
            _ = writeln!(io::stderr(), "fixed {} in {name}", count(file.fixes, "problem"));
        }
    }

    let mut diagnostics = project.check(&files);
    // A folder may well hold makefiles for other tools.
    let is_named =
        |it: &Diagnostic| it.location.path.canonicalize().is_ok_and(|real| named.contains(&real));
    for skipped in diagnostics.extract_if(.., |it| it.code == NOT_A_MAKEFILE && !is_named(it)) {
        let path = skipped.location.path.display();
        _ = writeln!(io::stderr(), "note: {path} is not checked: {}", skipped.message);
    }
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error).count();
    let warnings = diagnostics.len() - errors;
    if args.format == Format::Json {
        print_json(serde_json::json!({ "diagnostics": diagnostics }))?;
    } else if let Some(Diagnostic { code, .. }) = diagnostics.first() {
        report::diagnostics(&diagnostics);
        let (errors, warnings) = (count(errors, "error"), count(warnings, "warning"));
        _ = writeln!(io::stderr(), "{errors}, {warnings}; for more, try `scam explain {code}`");
        let fixable = diagnostics.iter().filter(|it| it.fixes.iter().any(|it| it.is_safe)).count();
        if fixable > 0 && !args.fix {
            _ = writeln!(io::stderr(), "`scam check --fix` can mend {fixable} of them");
        }
    }
    let is_unreadable = |it: &Diagnostic| [NOT_A_MAKEFILE, BROKEN_MAKEFILE].contains(&it.code);
    if diagnostics.iter().any(|it| is_unreadable(it) && is_named(it)) {
        return Ok(UNREADABLE);
    }
    Ok(u8::from(errors > 0 || args.deny_warnings && warnings > 0))
}

impl Check {
    /// The makefiles that are named, and the other files and folders.
    fn paths_by_kind(&self, project: &Project) -> (Vec<PathBuf>, Vec<PathBuf>) {
        if self.paths.is_empty() && self.makefiles.is_empty() {
            return (Vec::new(), vec![".".into()]);
        }
        let is_makefile =
            |path: &PathBuf| !path.is_dir() && (self.makefile || project.is_makefile(path));
        let (mut makefiles, others): (Vec<_>, _) =
            self.paths.iter().cloned().partition(is_makefile);
        makefiles.extend_from_slice(&self.makefiles);
        (makefiles, others)
    }
}

/// Finds the files to check, and adds them to `project` with those around them.
fn include(
    project: &mut Project,
    makefiles: &[PathBuf],
    others: &[PathBuf],
) -> anyhow::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in makefiles.iter().chain(others.iter().filter(|path| path.is_dir())) {
        files.extend(project.include_makefiles(path)?);
    }
    if !others.is_empty() {
        files.extend(sources::find(others, ".scm")?);
        sources::include(project, others)?;
    }
    Ok(files)
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
