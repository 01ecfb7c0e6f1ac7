//! The places at which the user has asked to stop.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use anyhow::{anyhow, bail};
use scam::{Function, Pause};

pub(super) enum Breakpoint {
    Function(String, Vec<Function>),
    Line(PathBuf, u32),
}

impl Breakpoint {
    /// A breakpoint at the first line with code from `line` on. `file` may be just the end of a
    /// path.
    pub(super) fn at_line(pause: &Pause, file: &Path, line: u32) -> anyhow::Result<Breakpoint> {
        let mut steps = pause.steps();
        let real = file.canonicalize().ok();
        let is_same = |path: &Path| real.is_some() && path.canonicalize().ok() == real;
        let mut paths: Vec<&Path> = steps.iter().map(|it| &*it.path).collect();
        paths.dedup();
        let endings: Vec<&Path> = paths.iter().copied().filter(|it| it.ends_with(file)).collect();
        let path = match (paths.iter().find(|it| is_same(it)), &endings[..]) {
            (Some(path), _) | (None, [path]) => path.to_path_buf(),
            (None, []) => bail!("this program has no code in {}", file.display()),
            (None, _) => bail!("several files are called {}; give its folder too", file.display()),
        };
        steps.retain(|it| it.path == path && it.line >= line);
        let first = steps.iter().map(|it| it.line).min();
        let line =
            first.ok_or_else(|| anyhow!("{} has no code from line {line} on", path.display()))?;
        Ok(Breakpoint::Line(path, line))
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Breakpoint::Function(name, _) => write!(f, "on {name}"),
            Breakpoint::Line(path, line) => write!(f, "at {}:{line}", path.display()),
        }
    }
}
