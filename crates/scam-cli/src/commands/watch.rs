//! `scam watch`: builds or runs a program again whenever one of its files changes.

use std::{
    collections::HashSet,
    ffi::OsString,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{atomic::Ordering, mpsc},
    thread,
    time::Duration,
};

use anyhow::Context;
use clap::Args;
use notify::{Config, ErrorKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use scam::{Project, Target, TargetKind};

use super::{build, open};
use crate::{args::Common, depfile, report, signals};

/// How long the files must be quiet before a save counts as done, since saving takes an editor
/// several steps.
const SETTLE: Duration = Duration::from_millis(40);

/// How soon a request to end is noticed.
const POLL: Duration = Duration::from_millis(200);

#[derive(Args)]
pub(crate) struct Watch {
    /// [default: build what scam.toml lists, and run its program]
    file: Option<PathBuf>,
    /// The program's arguments
    #[arg(conflicts_with = "output")]
    arguments: Vec<OsString>,
    /// Build FILE into this executable, instead of running it
    #[arg(short, value_name = "OUT", requires = "file")]
    output: Option<PathBuf>,
    /// With -o: build a file for a Makefile to include
    #[arg(long, requires = "output")]
    lib: bool,
    /// With -o: list the sources of OUT in this file, for Make or Ninja
    #[arg(long, value_name = "FILE", requires = "output")]
    depfile: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(watch: Watch) -> anyhow::Result<u8> {
    let beside_output = watch.output.as_ref().map(|it| it.with_file_name(".scam"));
    let mut project = match watch.file {
        Some(_) => open(&watch.common, beside_output)?,
        None => build::enter_project(&watch.common)?,
    };
    while signals::status().is_none() {
        let round = match (&watch.file, &watch.output) {
            (Some(file), Some(output)) => Round::Finished(watch.build(&mut project, file, output)),
            (Some(file), None) => watch.run_program(&mut project, file)?,
            (None, _) => match build::build_all(&mut project, &watch.common) {
                Ok(Some(program)) => watch.run_program(&mut project, &program)?,
                result => Round::Finished(result.map(drop)),
            },
        };
        match round {
            Round::Finished(result) => {
                result.unwrap_or_else(|error| _ = report::failure(&error));
                watch.say("watching for changes");
                wait_for_change(&mut project)?;
            }
            Round::Overtaken => {
                thread::sleep(SETTLE);
                project.refresh();
            }
        }
    }
    Ok(0)
}

enum Round {
    Finished(anyhow::Result<()>),
    /// A file was saved before the program had ended.
    Overtaken,
}

impl Watch {
    fn build(&self, project: &mut Project, file: &Path, output: &Path) -> anyhow::Result<()> {
        let kind = if self.lib { TargetKind::Library } else { TargetKind::Executable };
        let target = Target::new(kind, file, output);
        let built = project.build(&target, &self.common.run_options())?;
        self.depfile.iter().try_for_each(|path| depfile::write(path, output, &built.inputs))
    }

    /// Runs the program until it ends or one of its files is saved, since it might otherwise never
    /// end.
    fn run_program(&self, project: &mut Project, file: &Path) -> anyhow::Result<Round> {
        // This finds out which files the program has.
        project.diagnostics(file);
        let watcher = on_change(project, || signals::interrupt().store(true, Ordering::Relaxed))?;
        let result = (!project.refresh())
            .then(|| project.run(file, &self.arguments, &self.common.run_options()));
        drop(watcher);
        let was_stopped = signals::interrupt().swap(false, Ordering::Relaxed);
        let Some(result) = result.filter(|_| !was_stopped) else { return Ok(Round::Overtaken) };
        if let Some(failed) = result.as_ref().ok().filter(|outcome| outcome.status != 0) {
            self.say(&format!("the program ended with status {}", failed.status));
        }
        Ok(Round::Finished(result.map(drop).map_err(Into::into)))
    }

    fn say(&self, line: &str) {
        if !self.common.quiet {
            _ = writeln!(io::stderr(), "{line}");
        }
    }
}

/// Returns when the project has really changed, or on a request to end.
fn wait_for_change(project: &mut Project) -> anyhow::Result<()> {
    while signals::status().is_none() {
        // A new watcher each time, since folders may have come and gone. Looking at the files only
        // after it has started leaves no moment in which a change is missed.
        let (sender, events) = mpsc::channel();
        let _watcher = on_change(project, move || _ = sender.send(()))?;
        if project.refresh() {
            break;
        }
        while events.recv_timeout(POLL).is_err() && signals::status().is_none() {}
        while events.recv_timeout(SETTLE).is_ok() {}
    }
    Ok(())
}

/// Calls `notice` when something that the project has read or looked for is no longer the same.
///
/// It watches the folders that lead there, and not the files: a file may not exist yet, and an
/// editor may save by renaming another over it.
fn on_change(
    project: &Project,
    notice: impl Fn() + Send + 'static,
) -> anyhow::Result<RecommendedWatcher> {
    let (paths, stamp) = (project.consulted_paths(), project.stamp());
    let folders = folders_to_watch(project.root(), &paths);
    let on_the_way: HashSet<PathBuf> =
        paths.iter().flat_map(|it| it.ancestors()).map(PathBuf::from).collect();
    let paths = HashSet::<PathBuf>::from_iter(paths);
    let handler = move |event: notify::Result<notify::Event>| {
        let matters = |path: &PathBuf| {
            on_the_way.contains(path) || path.parent().is_some_and(|it| paths.contains(it))
        };
        if event.map_or(true, |it| it.need_rescan() || it.paths.iter().any(matters))
            && stamp.has_changed()
        {
            notice();
        }
    };
    let config = Config::default().with_event_kinds(EventKindMask::CORE);
    let mut watcher = RecommendedWatcher::new(handler, config).context("cannot watch files")?;
    for folder in folders {
        match watcher.watch(&folder, RecursiveMode::NonRecursive) {
            Ok(()) => {}
            // The folder has just gone, or cannot be read. Watching the folder above shows when
            // that changes.
            Err(notify::Error { kind: ErrorKind::PathNotFound | ErrorKind::Io(_), .. }) => {}
            Err(error) => return Err(error).context(format!("cannot watch {}", folder.display())),
        }
    }
    Ok(watcher)
}

/// The folders to watch for changes to `paths`. Under `root` these are all the folders that lead to
/// a path, since any of them may be renamed. Elsewhere it is only the nearest that exists.
fn folders_to_watch(root: &Path, paths: &[PathBuf]) -> HashSet<PathBuf> {
    let mut folders = HashSet::new();
    // The search for a manifest goes all the way up, through folders that belong to no project.
    let is_far_fetched =
        |path: &Path| path.ends_with("scam.toml") && !path.starts_with(root) && !path.exists();
    for path in paths.iter().filter(|it| !is_far_fetched(it)) {
        let Some(nearest) = path.ancestors().find(|it| it.is_dir()) else { continue };
        let inside = nearest.ancestors().take_while(|it| it.starts_with(root));
        folders.extend(inside.chain([nearest]).map(PathBuf::from));
    }
    folders
}
