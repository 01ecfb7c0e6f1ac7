//! Compiles and runs a program that is to be watched.

use std::{ffi::OsString, path::Path, rc::Rc, sync::Arc};

use scam_build::{Choice, Program, Runner, with_large_stack};
use scam_db::{Module, Settings, Span, line_index};
use scam_expand::{Step, expand_with_steps};
use scam_ir::runtime;
use scam_link::Owners;

use super::stack::{Place, START, Stack};
use crate::{
    Error, Location, Outcome, Project, RunOptions, RuntimeError, backtrace, diagnostic::Locator,
    run::Scratch,
};

/// The program being watched.
pub(crate) struct Subject {
    pub(super) project: Project,
    pub(super) program: Program,
    pub(super) choice: Choice,
    pub(super) owners: Owners,
}

/// Neither has library functions inlined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Build {
    Plain,
    /// With markers, for places and locals.
    Debug,
}

impl Subject {
    pub(super) fn locator(&self) -> Locator<'_> {
        self.project.locator(Some(&self.program))
    }

    pub(super) fn steps(&self, module: Module) -> &[Step] {
        &expand_with_steps(&self.project.db, module).steps
    }

    pub(super) fn step(&self, place: &Place) -> &Step {
        &self.steps(place.module)[place.step]
    }

    pub(super) fn line(&self, place: &Place) -> u32 {
        let db = &self.project.db;
        line_index(db, place.module.file(db)).line(self.step(place).range.start())
    }

    pub(super) fn location(&self, module: Module, step: &Step) -> Location {
        self.locator().location(Span { file: module.file(&self.project.db), range: step.range })
    }

    pub(super) fn explain(&self, error: &scam_engine::Error) -> RuntimeError {
        backtrace::explain(self.locator(), self.program.modules(), &self.owners, error, Vec::new())
    }
}

impl Project {
    /// Runs a program under the hooks that `watcher` makes. The outer error means that it never ran.
    pub(crate) fn watch(
        &mut self,
        path: &Path,
        arguments: &[OsString],
        options: &RunOptions,
        build: Build,
        watcher: impl FnOnce(Stack) -> Box<dyn scam_engine::Hooks>,
    ) -> Result<Result<Outcome, Error>, Error> {
        if options.on_make {
            let message = "a program can be debugged or profiled only on the embedded engine";
            return Err(Error::Invalid(message.into()));
        }
        let settings = Settings { debug: build == Build::Debug, ..self.entry_settings() };
        with_large_stack(|| {
            let root = self.root_at(path)?;
            let program = self.compile_root(&root, &[], &settings)?;
            let scratch = self.scratch();
            let scratch = scratch.as_ref().map(Scratch::path);
            let executable = self.executable(&program, true, false, scratch);
            let subject = Rc::new(Subject {
                project: Project { observer: Arc::new(|_| {}), ..self.twin() },
                program,
                choice: root.choice,
                owners: executable.owners.clone(),
            });

            // A program that is watched never runs on Make 3.81.
            let runner = Runner {
                scratch: scratch.map(Path::to_owned),
                strict: false,
                ..self.runner(options)
            };
            let mut hooks = Some(watcher(Stack::new(subject.clone(), build)));
            let finished = runner.run_prepared(&executable, arguments, |engine| {
                if hooks.is_some() {
                    engine.set_hooks(hooks.take());
                }
                engine.read(opening(build).as_bytes())
            });
            let Subject { program, owners, .. } = &*subject;
            Ok(self.outcome(finished, Some(program), program.modules(), owners))
        })
    }
}

/// The engine reports a call only of a function that is defined.
fn opening(build: Build) -> String {
    match build {
        Build::Plain => String::new(),
        Build::Debug => {
            format!("{} =\n{} =\n{START} =\n$(call {START})\n", runtime::STEP, runtime::RESUME)
        }
    }
}
