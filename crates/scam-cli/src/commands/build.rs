//! `scam build`: makes what the nearest `scam.toml` lists.

use std::{
    env,
    mem::ManuallyDrop,
    path::{self, Path, PathBuf},
};

use anyhow::{Context, bail, ensure};
use clap::Args;
use scam::{Options, Project, Target};

use super::open;
use crate::{args::Common, report};

const EXAMPLE: &str = r#"scam.toml lists them like this, with paths that start from its folder:

  [[program]]
  source = "src/hello.scm"
  output = "bin/hello"

  [[library]]
  source = "src/util.scm"
  output = "lib/util.mk""#;

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Build {
    /// Build only these, each named by its output, its source, or its output's file name
    #[arg(value_name = "TARGET")]
    names: Vec<PathBuf>,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(Build { names, mut common }: Build) -> anyhow::Result<u8> {
    let Some(manifest) = Project::open(".", Options::default())?.manifest(".")? else {
        bail!("there is no scam.toml in this folder or above it\n\n{EXAMPLE}")
    };
    let mut targets = manifest.targets;
    ensure!(!targets.is_empty(), "there are no programs or libraries to build\n\n{EXAMPLE}");
    if let Some(name) = names.iter().find(|name| !targets.iter().any(|it| is_named(it, name))) {
        let outputs: Vec<_> = targets.iter().map(|it| it.output.to_string_lossy()).collect();
        bail!("scam.toml does not list {}, only {}", name.display(), outputs.join(", "));
    }
    targets.retain(|target| names.is_empty() || names.iter().any(|name| is_named(target, name)));

    // Outputs hold the paths of their modules, and tests and macros may read files. So that it
    // makes no difference where the command is given, everything happens in the manifest's folder.
    common.build_dir = common.build_dir.map(path::absolute).transpose()?;
    env::set_current_dir(&manifest.folder)
        .with_context(|| format!("cannot enter {}", manifest.folder.display()))?;
    let mut project = ManuallyDrop::new(open(&common, Some(".scam".into()))?);

    let (mut status, mut reported) = (0, Vec::new());
    for target in &targets {
        let Err(error) = project.build(target, &common.run_options()) else { continue };
        // Targets that share a broken module or test fail alike.
        let text = error.to_string();
        if !reported.contains(&text) {
            status = status.max(report::failure(&error.into()));
            reported.push(text);
        }
        if crate::signals::status().is_some() {
            break;
        }
    }
    Ok(status)
}

fn is_named(target: &Target, name: &Path) -> bool {
    target.output == name
        || target.source == name
        || target.output.file_name() == Some(name.as_os_str())
}
