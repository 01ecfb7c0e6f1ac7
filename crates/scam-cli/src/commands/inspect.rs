//! What the commands that ask about code have in common.

use std::path::Path;

use clap::Args;
use scam::{Edition, Options, Project};
use serde_json::Value;

/// The version of the JSON output. It changes only if a field is removed or changes its meaning.
const JSON_VERSION: u32 = 1;

#[derive(Args)]
pub(super) struct Inspect {
    /// Read the file as edition 1 or 3
    #[arg(long, value_name = "N", value_parser = crate::args::edition)]
    edition: Option<Edition>,
    /// Let executable macros run commands and write files
    #[arg(long)]
    trust_macros: bool,
}

impl Inspect {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::from_env();
        (options.edition, options.trust_macros) = (self.edition, self.trust_macros);
        options
    }

    /// Opens a project for `file`. If `file` does not show its edition, the files around it are
    /// included, since they may.
    pub(super) fn open(&self, file: &Path) -> anyhow::Result<Project> {
        let mut project = Project::open(".", self.options())?;
        if !project.has_own_edition(file)? {
            crate::sources::include(&mut project, &[file.to_owned()])?;
        }
        Ok(project)
    }
}

/// Prints a JSON object on one line, with the version of its format.
pub(super) fn print_json(mut object: Value) -> std::io::Result<()> {
    object["version"] = JSON_VERSION.into();
    super::print(format!("{object}\n"))
}
