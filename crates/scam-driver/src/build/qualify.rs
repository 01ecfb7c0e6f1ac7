//! Runs the qualification tests that a build must pass.

use std::path::PathBuf;

use scam_build::{Program, Test, tests_of};
use scam_engine::Inputs;
use scam_report::Error;

use crate::{Driver, Event, RunOptions};

impl Driver {
    /// Runs the tests that have not passed yet. Gives the sources of all the tests, and the paths that
    /// they have looked at.
    pub(crate) fn qualify(
        &self,
        program: &Program,
        options: &RunOptions,
    ) -> Result<Vec<PathBuf>, Error> {
        if !options.qualify {
            return Ok(Vec::new());
        }
        let (db, mut records) = (self.db(), Vec::new());
        let tests = tests_of(db, program, &self.progress());
        let result = tests.iter().try_for_each(|test| self.pass(test, options, &mut records));
        db.cache().inspect(|cache| cache.trim());

        // What a failed test has read counts too, since mending that is a reason to build again.
        let mut paths = Vec::new();
        for mut observed in records {
            self.forget_own_changes(&mut observed, options);
            paths.extend(db.observe(&observed));
        }
        result?;
        paths.extend(tests.iter().flat_map(|test| test.program.inputs(db)));
        Ok(paths)
    }

    /// Runs `test` if it has to, and adds what it has observed to `records`.
    fn pass(
        &self,
        test: &Test,
        options: &RunOptions,
        records: &mut Vec<Inputs>,
    ) -> Result<(), Error> {
        let (db, program) = (self.db(), &test.program);
        if program.has_errors() {
            return Err(self.workspace.locator(Some(program)).error(&program.diagnostics));
        }
        if let Some(observed) = test.last_pass(db, options.on_make) {
            records.push(observed);
            return Ok(());
        }
        let path = program.spelling(db, program.entry());
        (self.observer)(Event::Testing(&path));
        let (result, mut observed) = self.run_test(program, options);
        if options.on_make && result.as_ref().is_ok_and(|it| it.status == 0) {
            observed = self.rehearse_test(program, options);
        }
        observed.iter_mut().for_each(|it| self.forget_own_changes(it, options));
        records.extend(observed.clone());
        match result {
            Ok(outcome) if outcome.status == 0 => {
                observed.into_iter().for_each(|it| test.record_pass(db, options.on_make, it));
                Ok(())
            }
            Ok(_) => Err(Error::TestFailed { path, cause: None }),
            Err(Error::Runtime(error)) => {
                Err(Error::TestFailed { path, cause: Some(error.into()) })
            }
            Err(error) => Err(error),
        }
    }

    /// A test that writes files would otherwise be made to run again by its own work, or by that of
    /// the tests after it.
    fn forget_own_changes(&self, observed: &mut Inputs, options: &RunOptions) {
        if !observed.is_repeatable() {
            self.runner(options).forget_changed(observed);
        }
    }
}
