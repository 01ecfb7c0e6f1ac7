//! Compiles and runs a program that is to be watched.

use std::{ffi::OsString, path::Path, rc::Rc};

use scam_build::{Choice, Database, Program, with_large_stack};
use scam_db::{Module, Settings, Span, line_index};
use scam_driver::{Driver, Outcome, Purpose, RunOptions, Scratch};
use scam_expand::{Step, expand_with_steps};
use scam_ir::runtime;
use scam_link::Owners;
use scam_report::{Error, Location, Locator, RuntimeError, backtrace};
use scam_run::Runner;

use crate::stack::{START, Stack};

/// The program being watched, or one library of a makefile.
pub(crate) struct Debuggee {
    pub(crate) driver: Driver,
    pub(crate) program: Program,
    pub(crate) choice: Choice,
    pub(crate) owners: Owners,
}

/// What a probe has said.
pub(crate) struct Place {
    pub(crate) debuggee: Rc<Debuggee>,
    pub(crate) module: Module,
    pub(crate) step: usize,
    pub(crate) locals: Vec<Vec<u8>>,
}

/// How a watched program is compiled. Neither way inlines library functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Build {
    Plain,
    /// With probes, for places and locals.
    Debug,
}

impl Debuggee {
    pub(crate) fn db(&self) -> &Database {
        self.driver.workspace().db()
    }

    pub(crate) fn locator(&self) -> Locator<'_> {
        self.driver.workspace().locator(Some(&self.program))
    }

    pub(crate) fn steps(&self, module: Module) -> &[Step] {
        &expand_with_steps(self.db(), module).steps
    }

    pub(crate) fn location(&self, module: Module, step: &Step) -> Location {
        self.locator().location(Span { file: module.file(self.db()), range: step.range })
    }

    pub(crate) fn explain(&self, error: &scam_engine::Error) -> RuntimeError {
        backtrace::explain(self.locator(), self.program.modules(), &self.owners, error, Vec::new())
    }
}

impl Place {
    pub(crate) fn step(&self) -> &Step {
        &self.debuggee.steps(self.module)[self.step]
    }

    pub(crate) fn line(&self) -> u32 {
        let db = self.debuggee.db();
        line_index(db, self.module.file(db)).line(self.step().range.start())
    }

    pub(crate) fn location(&self) -> Location {
        self.debuggee.location(self.module, self.step())
    }
}

/// Runs a program under the hooks that `watcher` makes. The outer error means that it never ran.
pub(crate) fn watch(
    driver: &Driver,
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
    let settings =
        Settings { debug: build == Build::Debug, ..driver.workspace().snippet_settings() };
    with_large_stack(|| {
        let root = driver.workspace().root_at(path)?;
        let program = driver.compile_root(&root, &[], &settings)?;
        let scratch = driver.scratch();
        let scratch = scratch.as_ref().map(Scratch::path);
        let executable = driver.executable(&program, true, Purpose::Watching, scratch);
        let mut quiet = driver.clone();
        quiet.observe(|_| {});
        let debuggee = Rc::new(Debuggee {
            driver: quiet,
            program,
            choice: root.choice,
            owners: executable.owners.clone(),
        });

        // A program that is watched never runs on Make 3.81.
        let runner = Runner {
            scratch: scratch.map(Path::to_owned),
            strict: false,
            ..driver.runner(options)
        };
        let mut hooks = Some(watcher(Stack::new(debuggee.clone(), build)));
        let finished = runner.run_prepared(&executable, arguments, |engine| {
            if hooks.is_some() {
                engine.set_hooks(hooks.take());
            }
            engine.read(opening(build).as_bytes())
        });
        let Debuggee { program, owners, .. } = &*debuggee;
        Ok(driver.outcome(finished, Some(program), program.modules(), owners))
    })
}

/// Defines the probes, since the engine reports a call only of a function that is defined.
pub(crate) fn probe_definitions() -> String {
    format!("{} =\n{} =\n", runtime::STEP, runtime::RESUME)
}

fn opening(build: Build) -> String {
    match build {
        Build::Plain => String::new(),
        Build::Debug => format!("{}{START} =\n$(call {START})\n", probe_definitions()),
    }
}
