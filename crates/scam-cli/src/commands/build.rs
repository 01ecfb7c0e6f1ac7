//! `scam build`: makes what the nearest `scam.toml` lists.

use std::{
    env,
    mem::ManuallyDrop,
    path::{self, Path, PathBuf},
};

use anyhow::{Context, bail, ensure};
use clap::Args;
use scam::{Options, Project, Target, TargetKind};

use super::{open, open_without_cache};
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
    /// Write nothing, and fail if an output is missing or stale
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(Build { names, check: only_checks, common }: Build) -> anyhow::Result<u8> {
    let mut project = ManuallyDrop::new(match only_checks {
        true => open_without_cache(&enter_folder(&common)?)?,
        false => enter_project(&common)?,
    });
    let mut targets = targets(&project)?;
    if let Some(name) = names.iter().find(|name| !targets.iter().any(|it| is_named(it, name))) {
        let outputs: Vec<_> = targets.iter().map(|it| it.output.to_string_lossy()).collect();
        bail!("scam.toml does not list {}, only {}", name.display(), outputs.join(", "));
    }
    targets.retain(|target| names.is_empty() || names.iter().any(|name| is_named(target, name)));
    Ok(each_target(&targets, |target| match only_checks {
        true => check(&mut project, target),
        false => build(&mut project, target, &common),
    }))
}

/// Opens the project of the nearest `scam.toml`, and moves to its folder. Outputs hold the paths of
/// their modules, and tests and macros may read files, so it must not matter where a command is given.
pub(super) fn enter_project(common: &Common) -> anyhow::Result<Project> {
    open(&enter_folder(common)?, Some(".scam".into()))
}

/// Moves to the folder of the nearest `scam.toml`, and gives the options with their paths adjusted
/// for that.
fn enter_folder(common: &Common) -> anyhow::Result<Common> {
    let Some(manifest) = Project::open(".", Options::default())?.manifest(".")? else {
        bail!("there is no scam.toml in this folder or above it\n\n{EXAMPLE}")
    };
    let mut common = common.clone();
    common.build_dir = common.build_dir.map(path::absolute).transpose()?;
    env::set_current_dir(&manifest.folder)
        .with_context(|| format!("cannot enter {}", manifest.folder.display()))?;
    Ok(common)
}

/// Builds every target. If that succeeds and exactly one target is a program, gives its source.
pub(super) fn build_all(project: &mut Project, common: &Common) -> anyhow::Result<Option<PathBuf>> {
    let mut targets = targets(project)?;
    let status = each_target(&targets, |target| build(project, target, common));
    targets.retain(|target| target.kind == TargetKind::Executable);
    Ok(targets.pop().filter(|_| status == 0 && targets.is_empty()).map(|it| it.source))
}

fn targets(project: &Project) -> anyhow::Result<Vec<Target>> {
    let targets = project.manifest(".")?.map(|it| it.targets).unwrap_or_default();
    ensure!(!targets.is_empty(), "there are no programs or libraries to build\n\n{EXAMPLE}");
    Ok(targets)
}

/// Calls `act` on each target, and goes on after reporting a failure. Gives the exit status.
fn each_target(targets: &[Target], mut act: impl FnMut(&Target) -> anyhow::Result<u8>) -> u8 {
    let (mut status, mut reported) = (0, Vec::new());
    for target in targets {
        let Err(error) = act(target) else { continue };
        // Targets that share a broken module or test fail with the same error, which is reported
        // once.
        let text = error.to_string();
        if !reported.contains(&text) {
            status = status.max(report::failure(&error));
            reported.push(text);
        }
        if crate::signals::status().is_some() {
            break;
        }
    }
    status
}

fn build(project: &mut Project, target: &Target, common: &Common) -> anyhow::Result<u8> {
    project.build(target, &common.run_options())?;
    Ok(0)
}

/// Fails unless the output of `target` is what building it would write.
pub(super) fn check(project: &mut Project, target: &Target) -> anyhow::Result<u8> {
    let (output, source) = (target.output.display(), target.source.display());
    if project.is_up_to_date(target)? {
        return Ok(0);
    }
    ensure!(target.output.exists(), "{output} is missing: build it from {source}");
    let manifest = project.manifest(target.source.with_file_name(""))?;
    match manifest.and_then(|it| it.runtime).filter(|_| target.kind == TargetKind::Library) {
        Some(runtime) => {
            bail!("{output} or its runtime {} is stale: build it from {source}", runtime.display())
        }
        None => bail!("{output} is stale: build it from {source}"),
    }
}

fn is_named(target: &Target, name: &Path) -> bool {
    target.output == name
        || target.source == name
        || target.output.file_name() == Some(name.as_os_str())
}
