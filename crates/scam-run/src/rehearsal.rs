//! Finds out what a program observes on GNU Make, which keeps no record, by running it on the engine.

use bstr::ByteSlice;
use scam_engine::Inputs;
use scam_link::{Executable, launcher};
use scam_syntax::Edition;

use crate::{Runner, exit};

/// The variables by which a program tells one Make from another. The engine gets the real values, so
/// that the program takes the same path.
const IDENTITY: [&str; 3] = ["MAKE_VERSION", "MAKE_HOST", ".FEATURES"];

impl Runner {
    /// All that `executable` observes on its way to success, if a record can tell. The run is silent,
    /// and stops before it would start a command or write a file.
    pub fn rehearse(self, executable: &Executable) -> Option<Inputs> {
        let runner = Runner { sandboxed: true, records_inputs: true, capture_output: true, ..self };
        let mut engine = runner.engine_with(&[]);
        engine.discard_warnings();
        if executable.edition == Edition::One {
            engine.define_built_ins();
        }
        for (name, value) in IDENTITY.iter().zip(runner.identity_of_make()?.lines()) {
            engine.set(name.as_bytes(), value);
        }
        engine.read(executable.body()).ok()?;
        if engine.needs_make() || exit(&mut engine, executable.edition).ok()? != 0 {
            return None;
        }
        engine.inputs().filter(Inputs::is_repeatable)
    }

    /// The values of [`IDENTITY`], one a line.
    fn identity_of_make(&self) -> Option<Vec<u8>> {
        let questions = IDENTITY.map(|name| format!("$(info $({name}))\n")).concat();
        let end = launcher::end_of_makefile();
        let finished =
            self.launch(Edition::Three, [questions.as_bytes(), end.as_bytes()], &[], &[]);
        matches!(finished.result, Ok(0)).then_some(finished.output)
    }
}
