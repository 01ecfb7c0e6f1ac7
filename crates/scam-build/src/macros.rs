//! Runs executable macros on the engine.

use std::{sync::atomic::Ordering, thread};

use scam_db::{Module, from_root};
use scam_engine::{Engine, Error, ErrorKind, Limits};
use scam_expand::{MacroError, MacroRunner};
use scam_ir::Global;
use scam_resolve::make_name;
use scam_run::{Runner, call_function, load_fragment};
use scam_store::encoding::encode;

use crate::{BuildDb, Program, world};

/// The work, in the engine's steps, after which a macro is taken never to return.
const MAX_STEPS: u64 = 40_000_000;

pub(crate) struct MacroEngine<'db> {
    db: &'db dyn BuildDb,
    engine: Engine,
    loaded: Vec<(Module, Result<(), MacroError>)>,
}

impl<'db> MacroEngine<'db> {
    pub(crate) fn new(db: &'db dyn BuildDb) -> MacroEngine<'db> {
        let trusted = db.options().trust_macros(db);
        let runner = Runner {
            records_inputs: true,
            limits: Limits { steps: Some(MAX_STEPS), ..Limits::default() },
            sandboxed: !trusted,
            // Whoever only analyses code may be using standard output for something else.
            capture_output: !trusted,
            interrupt: Some(db.shared().cancelling.clone()),
            ..db.shared().runner()
        };
        MacroEngine { db, engine: runner.engine(), loaded: Vec::new() }
    }

    fn run_top_level(&mut self, module: Module) -> Result<(), MacroError> {
        let db = self.db;
        let path = from_root(db, module.path(db));
        let mut program =
            Program::of_expanded(db, vec![(module, path.to_owned())], &db.shared().settings);
        if program.has_errors() {
            return Err(MacroError::BrokenModule);
        }
        program.settle(db);
        let result = load_fragment(&program.linker(db).fragment(&[]), &mut self.engine);
        self.finish(result)
    }

    fn finish<T>(&mut self, result: Result<T, Error>) -> Result<T, MacroError> {
        // An interrupted macro must not be remembered as one that failed.
        while self.db.shared().cancelling.load(Ordering::Relaxed) {
            self.db.unwind_if_revision_cancelled();
            thread::yield_now();
        }
        self.engine.take_output();
        result.map_err(|error| match error.kind {
            ErrorKind::Steps => MacroError::Limit(format!(
                "it did not return within the limit of {MAX_STEPS} steps"
            )),
            ErrorKind::Depth | ErrorKind::Memory => MacroError::Limit(error.to_string()),
            ErrorKind::Denied => MacroError::Denied,
            _ => MacroError::Failed(error.to_string()),
        })
    }
}

impl MacroRunner for MacroEngine<'_> {
    fn load(&mut self, module: Module) -> Result<(), MacroError> {
        if let Some((_, result)) = self.loaded.iter().find(|(it, _)| *it == module) {
            return result.clone();
        }
        let result = self.run_top_level(module);
        self.loaded.push((module, result.clone()));
        result
    }

    fn call(&mut self, function: &Global, arguments: &[&[u8]]) -> Result<Vec<u8>, MacroError> {
        let name = make_name(&self.db.shared().settings.namespace, function);
        let result = call_function(&mut self.engine, &name, arguments);
        self.finish(result)
    }

    fn observed(&self) -> Vec<u8> {
        let mut inputs = self.engine.inputs().unwrap_or_default();
        if !inputs.is_repeatable() {
            self.db.report_untracked_read();
            // The macros may have changed files themselves, which must not count as news.
            self.db.shared().runner().forget_changed(&mut inputs);
        }
        world::depend_on(self.db, &inputs);
        encode(&inputs)
    }
}
