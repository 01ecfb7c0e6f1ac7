//! The places at which the user has asked to stop.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use anyhow::{anyhow, bail};
use scam::{Function, Pause};

pub(super) enum Breakpoint {
    Function(String, Vec<Function>),
    /// Whatever function or recursive variable has this name when it is called.
    Name(String),
    Line(PathBuf, u32),
    /// A line of a file that has not been read yet, as the user named it.
    Pending(PathBuf, u32),
}

impl Breakpoint {
    /// A breakpoint at the first line with code from `line` on. `file` may be just the end of a
    /// path.
    pub(super) fn at_line(pause: &Pause, file: &Path, line: u32) -> anyhow::Result<Breakpoint> {
        let mut steps = pause.steps();
        let mut paths: Vec<&Path> = steps.iter().map(|it| &*it.path).collect();
        paths.dedup();
        let endings: Vec<&Path> = paths.iter().copied().filter(|it| it.ends_with(file)).collect();
        let path = match (paths.iter().find(|it| is_same_file(it, file)), &endings[..]) {
            (Some(path), _) | (None, [path]) => path.to_path_buf(),
            (None, []) => return Ok(Breakpoint::Pending(file.to_owned(), line)),
            (None, _) => bail!("several files are called {}; give its folder too", file.display()),
        };
        steps.retain(|it| it.path == path);
        let line = steps.first().map_or(line, |step| start_of_continued(step.file_text(), line));
        let first = steps.iter().map(|it| it.line).filter(|&it| it >= line).min();
        let line =
            first.ok_or_else(|| anyhow!("{} has no code from line {line} on", path.display()))?;
        Ok(Breakpoint::Line(path, line))
    }

    /// Finds its line, if it has been waiting for the file that `pause` is in.
    pub(super) fn settle(&mut self, pause: &Pause) -> anyhow::Result<()> {
        if let Breakpoint::Pending(file, line) = self
            && let Some(here) = pause.location()
            && here.path.file_name() == file.file_name()
            && (is_same_file(&here.path, file) || here.path.ends_with(&file) && !file.exists())
        {
            *self = Breakpoint::at_line(pause, &here.path, *line)?;
        }
        Ok(())
    }

    /// The function of the innermost frame, if this is a breakpoint on it.
    pub(super) fn called_function(&self, pause: &Pause) -> Option<Function> {
        let called = || pause.frame(0).filter(|frame| !frame.is_lambda)?.function;
        match self {
            Breakpoint::Function(_, functions) => called().filter(|it| functions.contains(it)),
            Breakpoint::Name(name) => called().filter(|it| it.name == *name),
            Breakpoint::Line(..) | Breakpoint::Pending(..) => None,
        }
    }

    pub(super) fn is_at_line(&self, pause: &Pause) -> bool {
        let Breakpoint::Line(path, line) = self else { return false };
        pause.location().is_some_and(|it| it.line == *line && it.path == *path)
    }

    /// What to add when it is set, if there may turn out to be no such place.
    pub(super) fn remark(&self, pause: &Pause) -> &'static str {
        match self {
            Breakpoint::Name(name)
                if !pause.is_make_variable(name) && pause.functions_named(name).is_empty() =>
            {
                ", which is not defined yet"
            }
            Breakpoint::Pending(..) => ", which has not been read yet",
            _ => "",
        }
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Breakpoint::Function(name, _) | Breakpoint::Name(name) => write!(f, "on {name}"),
            Breakpoint::Line(path, line) | Breakpoint::Pending(path, line) => {
                write!(f, "at {}:{line}", path.display())
            }
        }
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// The line that `line` continues after a backslash, or else `line`.
fn start_of_continued(text: &str, line: u32) -> u32 {
    let before: Vec<&str> = text.lines().take(line.saturating_sub(1) as usize).collect();
    line - before.iter().rev().take_while(|it| it.ends_with('\\')).count() as u32
}
