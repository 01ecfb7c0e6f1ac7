//! `scam watch`: builds or runs a program again whenever one of its files changes.

use std::{
    ffi::OsString,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{atomic::Ordering, mpsc},
    thread,
    time::Duration,
};

use clap::Args;
use scam::{Project, Target, TargetKind};

use super::{build, open};
use crate::{args::Common, depfile, lookout::Lookout, report, signals};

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
        // A fetch changes files, which must not pass for a save.
        if let Err(error) = project.fetch_packages(file.with_file_name("")) {
            return Ok(Round::Finished(Err(error.into())));
        }
        // This finds out which files the program has.
        project.diagnostics(file);
        let lookout =
            Lookout::start(project, || signals::interrupt().store(true, Ordering::Relaxed))?;
        let result = (!project.refresh())
            .then(|| project.run(file, &self.arguments, &self.common.run_options()));
        drop(lookout);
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
    let (sender, changes) = mpsc::channel();
    let _lookout = Lookout::start(project, move || _ = sender.send(()))?;
    // Looking at the files only after the lookout has started leaves no moment in which a change is
    // missed.
    while signals::status().is_none() && !project.refresh() {
        while changes.recv_timeout(POLL).is_err() && signals::status().is_none() {}
        while changes.recv_timeout(SETTLE).is_ok() {}
    }
    Ok(())
}
