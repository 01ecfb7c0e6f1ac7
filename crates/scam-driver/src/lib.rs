//! Builds, tests and runs the programs of a project.
//!
//! A [`Driver`] does that for the [`Workspace`] that it owns. The debugger and the REPL are built on
//! it. `scam::Project` wraps it, and has the documentation and examples of the methods that users see.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`Built`], [`Event`], [`Manifest`], [`Outcome`], [`PinChange`],
//! [`RunOptions`], [`Stage`], [`Target`] and [`TargetKind`]. Their public fields, variants, methods and traits may be
//! added to, but not changed. All else may change in any release.

mod build;
mod manifest;
mod options;
mod packages;
mod run;
mod snippet;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use scam_build::{Database, Program, Progress};
use scam_db::{Module, Settings};
use scam_report::{Diagnostic, Error};
use scam_run::EngineSetup;
use scam_workspace::{Root, Workspace};

pub use crate::{
    build::{Built, Purpose, Stage, Target, TargetKind},
    manifest::Manifest,
    options::RunOptions,
    packages::PinChange,
    run::{Outcome, Scratch},
};

/// A workspace, and how its programs are run and reported on. A clone is as cheap as the workspace's.
#[derive(Clone)]
pub struct Driver {
    workspace: Workspace,
    observer: Arc<dyn Fn(Event<'_>) + Send + Sync>,
    /// Prepares each engine that a program runs on.
    engine_setup: Option<EngineSetup>,
}

/// What a build is doing. Events may come from several threads.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// This many more modules will each be [`Event::UpToDate`] or [`Event::Compiling`].
    Found(usize),
    /// A module need not be compiled.
    UpToDate,
    /// This module is being compiled.
    Compiling(&'a Path),
    /// This qualification test is being run.
    Testing(&'a Path),
    /// Something is doubtful, but the build goes on.
    Warning(&'a Diagnostic),
    /// GNU Make is about to start. From now on, stop with
    /// `interrupt`, or it may outlive this process.
    StartingMake,
    /// The git package of this name is being fetched.
    Fetching(&'a str),
}

impl Driver {
    pub fn new(workspace: Workspace) -> Driver {
        Driver { workspace, observer: Arc::new(|_| {}), engine_setup: None }
    }

    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn workspace_mut(&mut self) -> &mut Workspace {
        &mut self.workspace
    }

    /// Has `observer` told what builds are doing.
    pub fn observe(&mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) {
        self.observer = Arc::new(observer);
    }

    /// Has `setup` prepare each engine that a program runs on.
    pub fn set_up_engines(&mut self, setup: EngineSetup) {
        self.engine_setup = Some(setup);
    }

    /// Generates the code of a program. `others` are compiled with it, but run only if it requires them.
    pub fn compile_root(
        &self,
        root: &Root,
        others: &[PathBuf],
        settings: &Settings,
    ) -> Result<Program, Error> {
        let mut entries = vec![(root.module, root.spelling.clone())];
        for path in others {
            entries.push((
                Module::new(self.db(), self.workspace.file(path)?, root.choice.syntax),
                path.clone(),
            ));
        }
        let program = scam_build::compile(self.db(), entries, settings, &self.progress());
        self.db().cache().inspect(|cache| cache.trim());
        let diagnostics = self.workspace.diagnostics_of(root, &program);
        if program.has_errors() {
            return Err(Error::Compile(diagnostics));
        }
        diagnostics.iter().for_each(|warning| (self.observer)(Event::Warning(warning)));
        Ok(program)
    }

    fn progress(&self) -> impl Fn(Progress<'_>) + Sync + use<> {
        let observer = self.observer.clone();
        move |progress| {
            observer(match progress {
                Progress::Found(count) => Event::Found(count),
                Progress::UpToDate => Event::UpToDate,
                Progress::Compiling(path) => Event::Compiling(path),
            });
        }
    }

    fn db(&self) -> &Database {
        self.workspace.db()
    }
}
