//! `scam check`.

use std::{
    io::{self, Write},
    mem::ManuallyDrop,
    path::PathBuf,
};

use anyhow::Context;
use scam::{Diagnostic, Project, Severity};

use super::inspect::{Inspect, print_json};
use crate::{output::replace_source, report, sources};

#[derive(clap::Args)]
pub(crate) struct Check {
    /// Files, or folders to search [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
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
    // The process is about to end, so it does not spend time on freeing the project.
    let mut project = ManuallyDrop::new(Project::open(".", args.inspect.options())?);
    let files = sources::find(&args.paths, ".scm")?;
    sources::include(&mut project, &args.paths)?;

    if args.fix {
        for file in project.fix(&files) {
            let name = file.path.display();
            replace_source(&file.path, &file.contents)
                .with_context(|| format!("cannot write {name}"))?;
            _ = writeln!(io::stderr(), "fixed {} in {name}", count(file.fixes, "problem"));
        }
    }

    let diagnostics = project.check(&files);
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
    Ok(u8::from(errors > 0 || args.deny_warnings && warnings > 0))
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
