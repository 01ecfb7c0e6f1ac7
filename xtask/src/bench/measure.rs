//! Takes the time, memory and instruction count of a command.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use anyhow::Context;

use crate::process;

/// The least of `runs` measurements, since other load on the machine can only make one larger.
pub(super) fn best_of(
    runs: usize,
    mut figure: impl FnMut() -> anyhow::Result<f64>,
) -> anyhow::Result<f64> {
    (0..runs).try_fold(f64::INFINITY, |best, _| Ok(figure()?.min(best)))
}

/// The least of `runs` measurements of each of `subjects`. They take turns, so that a change in the
/// machine's load does not show as a difference between them.
pub(super) fn best_of_each<T, const N: usize>(
    runs: usize,
    subjects: &mut [T; N],
    mut figure: impl FnMut(&mut T) -> anyhow::Result<f64>,
) -> anyhow::Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..runs {
        for (best, subject) in best.iter_mut().zip(&mut *subjects) {
            *best = figure(subject)?.min(*best);
        }
    }
    Ok(best)
}

/// The seconds that `command` takes from start to exit, by the wall clock.
pub(super) fn seconds(command: &mut Command) -> anyhow::Result<f64> {
    let start = Instant::now();
    process::output(command)?;
    Ok(start.elapsed().as_secs_f64())
}

/// The processor time of the process and all that it waited for, to a millisecond. For work on one
/// thread this is as good as the wall clock, and other load disturbs it far less.
pub(super) fn cpu_seconds(command: &Command) -> anyhow::Result<f64> {
    let script = r#"TIMEFORMAT="%3U %3S"; { time "$@" >/dev/null 2>&3; } 3>&2 2>&1"#;
    let times = process::output(&mut under("bash", &["-c", script, "bash"], command))?;
    String::from_utf8(times)?.split_whitespace().map(|time| Ok(time.parse::<f64>()?)).sum()
}

/// The largest resident size of the process or any that it waited for, in bytes, by GNU time.
pub(super) fn peak_memory(command: &Command) -> anyhow::Result<f64> {
    let report = tempfile::NamedTempFile::new()?;
    let flags = ["--format=%M", &format!("--output={}", report.path().display())];
    process::output(&mut under("time", &flags, command))?;
    Ok(fs::read_to_string(report)?.trim().parse::<f64>()? * 1024.0)
}

/// The instructions of the process itself, by valgrind, and its output.
pub(super) fn instructions(command: &Command) -> anyhow::Result<(f64, Vec<u8>)> {
    let report = tempfile::NamedTempFile::new()?;
    let flags = [
        "--tool=cachegrind",
        "--cache-sim=no",
        &format!("--cachegrind-out-file={}", report.path().display()),
    ];
    let output = process::output(&mut under("valgrind", &flags, command))?;
    let report = fs::read_to_string(report)?;
    let count = report.lines().find_map(|line| line.strip_prefix("summary: "));
    Ok((count.context("valgrind gave no count")?.trim().parse()?, output))
}

/// How many programs the command runs, itself included, by strace.
pub(super) fn processes(command: &Command) -> anyhow::Result<f64> {
    Ok(children(command)?.len() as f64 + 1.0)
}

/// The programs that the command runs, directly or not, by strace.
pub(super) fn children(command: &Command) -> anyhow::Result<Vec<PathBuf>> {
    let report = tempfile::NamedTempFile::new()?;
    let flags = ["-fz", "--trace=execve", &format!("--output={}", report.path().display())];
    process::output(&mut under("strace", &flags, command))?;
    let report = fs::read_to_string(report)?;
    let programs = report.split("execve(\"").skip(2).filter_map(|call| call.split('"').next());
    Ok(programs.map(PathBuf::from).collect())
}

/// The bytes of a makefile, less its lines of comment.
pub(super) fn size_without_comments(makefile: &Path) -> anyhow::Result<f64> {
    let text = fs::read_to_string(makefile)?;
    let code = text.split_inclusive('\n').filter(|line| !line.starts_with('#'));
    Ok(code.map(str::len).sum::<usize>() as f64)
}

pub(super) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub(super) fn median(figures: &[f64]) -> f64 {
    let mut sorted = figures.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}

/// A command that runs `command` under `tool`. `command` must set its whole environment, since
/// nothing is inherited.
fn under(tool: &str, flags: &[&str], command: &Command) -> Command {
    let mut outer = Command::new(tool);
    outer.args(flags).arg(command.get_program()).args(command.get_args());
    outer.env_clear().envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    if let Some(folder) = command.get_current_dir() {
        outer.current_dir(folder);
    }
    outer
}
