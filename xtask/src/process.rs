//! Runs other programs, and fails when they do.

use std::{env, path::PathBuf, process::Command};

use anyhow::{Context, ensure};

/// A command for the cargo that started `xtask`, to run in the root of the repository.
pub(crate) fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(crate::root());
    command
}

pub(crate) fn run(command: &mut Command) -> anyhow::Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed: {status}");
    Ok(())
}

/// Runs `command`, and gives what it wrote to standard output.
pub(crate) fn output(command: &mut Command) -> anyhow::Result<Vec<u8>> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {}\n{stderr}", output.status);
    Ok(output.stdout)
}

/// Builds these packages with optimisation, and gives the folder of their binaries.
pub(crate) fn build_release(packages: &[&str]) -> anyhow::Result<PathBuf> {
    let packages = packages.iter().flat_map(|package| ["--package", package]);
    run(cargo().args(["build", "--release", "--locked"]).args(packages))?;
    Ok(target_folder()?.join("release"))
}

/// Where cargo puts what it builds, this program included.
pub(crate) fn target_folder() -> anyhow::Result<PathBuf> {
    let this = env::current_exe()?;
    Ok(this.ancestors().nth(2).context("cannot find cargo's target folder")?.to_owned())
}
