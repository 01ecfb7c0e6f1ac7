//! Running programs.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use scam_build::{Program, with_large_stack};
use scam_db::Module;
use scam_engine::{Inputs, Limits};
use scam_link::{Executable, Owners};
use scam_report::{Error, backtrace, io_error};
use scam_run::{Finished, RunError, Runner};
use scam_syntax::Edition;

use crate::{Driver, Event, Purpose, RunOptions};

/// How a program ended, if not with a fatal error on the engine.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Its exit status. A fatal error on GNU Make gives 2.
    pub status: u8,
    /// Its standard output, if that was captured.
    pub output: Vec<u8>,
}

impl Driver {
    /// Compiles and runs the program that starts from `path`. In edition 3 its qualification tests
    /// must pass first.
    pub fn run(
        &mut self,
        path: &Path,
        arguments: &[OsString],
        options: &RunOptions,
    ) -> Result<Outcome, Error> {
        self.fetch_packages_of(path)?;
        let options = &self.run_options(path, options)?;
        with_large_stack(|| {
            let root = self.workspace.root_at(path)?;
            let program = self.compile_root(&root, &[], self.db().settings())?;
            if root.choice.syntax.edition == Edition::Three {
                self.qualify(&program, options)?;
            }
            let scratch = self.scratch();
            let (executable, runner) = self.ready(&program, true, scratch.as_ref(), options);
            let finished = runner.run(&executable, arguments);
            self.outcome(finished, Some(&program), program.modules(), &executable.owners)
        })
    }

    /// Compiles and runs one qualification test, whether or not it has passed before, and no other.
    /// It has passed if its status is 0.
    pub fn test(&mut self, path: &Path, options: &RunOptions) -> Result<Outcome, Error> {
        self.fetch_packages_of(path)?;
        let options = &self.run_options(path, options)?;
        with_large_stack(|| {
            let root = self.workspace.root_in_project(path)?;
            let program = self.compile_root(&root, &[], self.db().settings())?;
            self.run_test(&program, options).0
        })
    }

    /// Reads a plain makefile and builds its default goal. `arguments` are the makefile's own if it is a
    /// compiled program, and otherwise Make's goals, assignments and options.
    pub fn run_makefile(
        &self,
        path: &Path,
        arguments: &[OsString],
        options: &RunOptions,
    ) -> Result<Outcome, Error> {
        let options = &self.run_options(path, options)?;
        let text = fs::read(self.workspace.root().join(path))
            .map_err(|it| io_error(format_args!("read {}", path.display()), it))?;
        // Make and the engine look for the file from the current directory.
        let is_here = std::env::current_dir().is_ok_and(|it| it == self.workspace.root());
        let path = if is_here { path } else { &self.workspace.root().join(path) };
        self.outcome(
            self.runner(options).run_makefile(path, &text, arguments),
            None,
            &[],
            &Owners::default(),
        )
    }

    /// Runs a test, and also gives what it has observed, if that is known.
    ///
    /// Tests may run side by side, so each has a scratch folder of its own.
    pub(crate) fn run_test(
        &self,
        test: &Program,
        options: &RunOptions,
    ) -> (Result<Outcome, Error>, Option<Inputs>) {
        let scratch = self.scratch().map(Scratch::unshared);
        let (executable, runner) = self.ready_test(test, scratch.as_ref(), options);
        let mut finished = Runner { records_inputs: true, ..runner }.run(&executable, &[]);
        let observed = finished.inputs.take();
        (self.outcome(finished, Some(test), test.modules(), &executable.owners), observed)
    }

    /// What a test observes on GNU Make, if that can be known.
    pub(crate) fn rehearse_test(&self, test: &Program, options: &RunOptions) -> Option<Inputs> {
        let scratch = self.scratch().map(Scratch::unshared);
        let (executable, runner) = self.ready_test(test, scratch.as_ref(), options);
        runner.rehearse(&executable)
    }

    /// Edition 1 runs only the top level of a test.
    fn ready_test(
        &self,
        test: &Program,
        scratch: Option<&Scratch>,
        options: &RunOptions,
    ) -> (Executable, Runner) {
        self.ready(test, test.entry().edition(self.db()) == Edition::Three, scratch, options)
    }

    fn ready(
        &self,
        program: &Program,
        runs_main: bool,
        scratch: Option<&Scratch>,
        options: &RunOptions,
    ) -> (Executable, Runner) {
        let scratch = scratch.map(Scratch::path);
        let purpose = if options.on_make { Purpose::Make } else { Purpose::Engine };
        let executable = self.executable(program, runs_main, purpose, scratch);
        (executable, Runner { scratch: scratch.map(Path::to_owned), ..self.runner(options) })
    }

    pub fn runner(&self, options: &RunOptions) -> Runner {
        let observer = self.observer.clone();
        Runner {
            environment: self.workspace.options().environment.clone(),
            on_make: options.on_make,
            limits: Limits { depth: options.max_depth, memory: options.max_memory, steps: None },
            no_natives: !options.natives,
            sandboxed: false,
            strict: self
                .workspace
                .options()
                .environment
                .iter()
                .any(|(name, _)| name == "SCAM_STRICT_ENGINE"),
            records_inputs: false,
            capture_output: options.capture_output,
            interrupt: options.interrupt.clone(),
            extend: self.engine_setup.clone(),
            before_make: Some(Arc::new(move || observer(Event::StartingMake))),
            scratch: None,
        }
    }

    /// How a program has ended. `modules` and `owners` say where the functions of a backtrace come from.
    pub fn outcome(
        &self,
        finished: Finished,
        program: Option<&Program>,
        modules: &[Module],
        owners: &Owners,
    ) -> Result<Outcome, Error> {
        let Finished { result, output, .. } = finished;
        match result {
            Ok(status) => Ok(Outcome { status, output }),
            Err(RunError::Make(error)) => Err(io_error("run GNU Make", error)),
            Err(RunError::Engine(error)) => Err(backtrace::explain(
                self.workspace.locator(program),
                modules,
                owners,
                &error,
                output,
            )
            .into()),
        }
    }

    /// The folder that `SCAM_TMP` names: in the build directory, if that can be written to.
    pub fn scratch(&self) -> Option<Scratch> {
        let folder = self.workspace.options().build_dir.as_ref().map(|it| it.join("tmp"));
        match folder.filter(|folder| fs::create_dir_all(folder).is_ok()) {
            Some(folder) => Some(Scratch::Kept(folder)),
            None => tempfile::tempdir().ok().map(Scratch::Temporary),
        }
    }
}

/// The folder for a program's temporary files.
pub enum Scratch {
    Kept(PathBuf),
    Temporary(tempfile::TempDir),
}

impl Scratch {
    fn unshared(self) -> Scratch {
        match &self {
            Scratch::Kept(path) => tempfile::tempdir_in(path).map_or(self, Scratch::Temporary),
            Scratch::Temporary(_) => self,
        }
    }

    pub fn path(&self) -> &Path {
        match self {
            Scratch::Kept(path) => path,
            Scratch::Temporary(folder) => folder.path(),
        }
    }
}
