//! Runs linked programs, on the engine or on GNU Make. It knows nothing of sources or of salsa.

mod child;
mod make;
mod rehearsal;

use std::{
    ffi::OsString,
    io::{self, Write},
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
    sync::{Arc, atomic::AtomicBool},
};

use bstr::ByteSlice;
use scam_engine::{Config, Engine, Handover, Inputs, Limits};
use scam_gen::quote;
use scam_ir::{SLOTS, word};
use scam_link::{Executable, Fragment, launcher};
use scam_syntax::Edition;

pub use crate::child::wait_or_terminate;
use crate::make::Workshop;

/// How often a program may start again because an included file was remade. Make has no limit.
const MAX_RESTARTS: usize = 100;

/// The surroundings of a running program.
#[derive(Default, Clone)]
pub struct Runner {
    pub environment: Vec<(OsString, OsString)>,
    /// Use GNU Make for everything, not only for rules.
    pub on_make: bool,
    pub limits: Limits,
    pub no_natives: bool,
    pub sandboxed: bool,
    /// See [`Config::strict`].
    pub strict: bool,
    /// Have the engine record what the program learns from outside.
    pub records_inputs: bool,
    pub capture_output: bool,
    /// Stops the program when it becomes true.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Adds to each new engine what only the caller can give, such as a compiler.
    pub extend: Option<EngineSetup>,
    /// Called before a Make is started, which `interrupt` is then the only clean way to stop.
    pub before_make: Option<Arc<dyn Fn() + Send + Sync>>,
    /// Where to put the makefile for that Make, if not in the system's folder for such things.
    pub scratch: Option<PathBuf>,
}

pub type EngineSetup = Arc<dyn Fn(&mut Engine) + Send + Sync>;

pub struct Finished {
    pub result: Result<u8, RunError>,
    /// Standard output, if it was captured.
    pub output: Vec<u8>,
    /// What the engine recorded, if it ran the program and was asked to.
    pub inputs: Option<Inputs>,
}

impl Finished {
    /// The end of a program that ran on `engine` alone.
    fn on(engine: &mut Engine, result: Result<u8, scam_engine::Error>) -> Finished {
        let result = result.map_err(Into::into);
        Finished { result, output: engine.take_output(), inputs: engine.inputs() }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    #[error(transparent)]
    Engine(#[from] scam_engine::Error),
    #[error("cannot run GNU Make: {0}")]
    Make(#[from] io::Error),
}

impl Runner {
    /// An engine in the state in which the launcher would start Make.
    pub fn engine(&self) -> Engine {
        let mut engine = Engine::new(Config {
            environment: self.program_environment(),
            records_inputs: self.records_inputs,
            capture_output: self.capture_output,
            sandboxed: self.sandboxed,
            strict: self.strict,
            limits: self.limits,
            interrupt: self.interrupt.clone(),
        });
        // A bash that is missing matters only to a program that runs a command.
        let bash = self.bash().unwrap_or_else(|| "bash".into());
        engine.set(launcher::BASH.as_bytes(), bash.as_os_str().as_bytes());
        if let Some(make) = self.variable("SCAM_MAKE") {
            engine.set(b"MAKE_COMMAND", make.as_bytes());
        }
        scam_std::install_extensions(&mut engine, self.sandboxed);
        self.extend.iter().for_each(|extend| extend(&mut engine));
        if !self.no_natives {
            scam_std::install_routines(&mut engine);
        }
        engine
    }

    /// Whether a program would learn the same from outside now.
    pub fn inputs_hold(&self, inputs: &Inputs) -> bool {
        inputs.still_hold(&self.program_environment())
    }

    /// See [`Inputs::forget_changed`].
    pub fn forget_changed(&self, inputs: &mut Inputs) {
        inputs.forget_changed(&self.program_environment());
    }

    fn program_environment(&self) -> Vec<(OsString, OsString)> {
        let mut environment = self.environment.clone();
        environment.retain(|(name, _)| !launcher::removes(name.as_bytes()));
        environment.push(("LC_ALL".into(), "C".into()));
        environment
    }

    /// An engine for a program that is given `arguments`.
    pub fn engine_with(&self, arguments: &[OsString]) -> Engine {
        let mut engine = self.engine();
        engine.set(b"MAKEFILE_LIST", b"scam");
        engine.set(b"SCAM_ARGS", &word::vector(arguments.iter().map(|it| it.as_bytes())));
        engine
    }

    pub fn run(&self, executable: &Executable, arguments: &[OsString]) -> Finished {
        if self.on_make {
            let (edition, end) = (executable.edition, launcher::end(executable.edition));
            return self.launch(edition, [executable.body(), end.as_bytes()], &[], arguments);
        }
        self.run_prepared(executable, arguments, |_| Ok(()))
    }

    /// Like [`Runner::run`], on engines that `prepare` sees first. There is more than one if the program
    /// remakes a file that it includes. Each then inherits the hooks of the last.
    pub fn run_prepared(
        &self,
        executable: &Executable,
        arguments: &[OsString],
        mut prepare: impl FnMut(&mut Engine) -> Result<(), scam_engine::Error>,
    ) -> Finished {
        let edition = executable.edition;
        self.run_on_engines(edition, arguments, &launcher::end(edition), |engine| {
            prepare(engine)?;
            engine.read(executable.body())?;
            (!engine.needs_make()).then(|| exit(engine, edition)).transpose()
        })
    }

    /// Ends the interactive program that `engine` has run: builds its default goal, and calls its exit
    /// hooks. Such a program cannot start again.
    pub fn finish(&self, engine: &mut Engine, edition: Edition) -> Finished {
        if !engine.needs_make() {
            let status = exit(engine, edition);
            return Finished::on(engine, status);
        }
        let end = launcher::end(edition);
        let mut finished = self.launch(edition, [&engine.to_makefile(), end.as_bytes()], &[], &[]);
        finished.output.splice(..0, engine.take_output());
        finished
    }

    /// Reads the makefile at `path`, which holds `text` at present, and builds its default goal.
    ///
    /// `arguments` are the makefile's own if it mentions SCAM's variables for them, as a compiled program
    /// does. Otherwise they are Make's goals, assignments and options.
    pub fn run_makefile(&self, path: &Path, text: &[u8], arguments: &[OsString]) -> Finished {
        let (edition, name, end) =
            (Edition::One, path.as_os_str().as_bytes(), launcher::end_of_makefile());
        let (options, arguments) =
            if text.contains_str("SCAM_ARG") { (&[][..], arguments) } else { (arguments, &[][..]) };
        let mut start = launcher::SHELL.as_bytes().to_vec();
        start.extend(quote::CHARACTERS.iter().flat_map(|(_, definition)| definition.bytes()));
        start.extend_from_slice(b"MAKEFILE_LIST :=\n");
        if self.on_make || !options.is_empty() {
            let is_special = |byte: u8| b" *?[".contains(&byte);
            let name =
                name.iter().flat_map(|&it| is_special(it).then_some(b'\\').into_iter().chain([it]));
            launcher::assign("^file", &Vec::from_iter(name), &mut start);
            if path.as_os_str().as_bytes().contains(&b'$') {
                // Make 3.81 would expand the name as it added that to a simple variable.
                start.extend_from_slice(b"MAKEFILE_LIST =\n");
            }
            start.extend_from_slice(b"include $(^file)\n");
            return self.launch(edition, [&start, end.as_bytes()], options, arguments);
        }
        let mut first_text = Some(text);
        self.run_on_engines(edition, arguments, &end, |engine| {
            let remade = first_text.take().is_none().then(|| std::fs::read(path).ok()).flatten();
            engine.read(&start)?;
            engine.read_makefile(name, remade.as_deref().unwrap_or(text))?;
            Ok((!engine.needs_make()).then_some(0))
        })
    }

    /// Has `read` run a program, and starts again whenever Make remakes a file that it included. `read`
    /// gives the status, unless the program needs Make to build its goal and then `end`.
    fn run_on_engines(
        &self,
        edition: Edition,
        arguments: &[OsString],
        end: &str,
        mut read: impl FnMut(&mut Engine) -> Result<Option<u8>, scam_engine::Error>,
    ) -> Finished {
        let (mut output, mut inputs, mut hooks) = (Vec::new(), None::<Inputs>, None);
        for restarts in 0..=MAX_RESTARTS {
            let mut engine = self.engine_with(arguments);
            if edition == Edition::One {
                engine.define_built_ins();
            }
            if restarts > 0 {
                engine.set(b"MAKE_RESTARTS", restarts.to_string().as_bytes());
                engine.set_hooks(hooks.take());
            }
            let status = read(&mut engine);
            output.extend(engine.take_output());
            engine.inputs().into_iter().for_each(|it| inputs.get_or_insert_default().merge(it));
            let result = match status {
                Ok(None) => {
                    inputs.iter_mut().for_each(Inputs::set_unrepeatable);
                    self.hand_over(&engine, edition, end, &mut output).map_err(Into::into)
                }
                status => status.map_err(Into::into),
            };
            if let Some(result) = result.transpose() {
                return Finished { result, output, inputs };
            }
            hooks = engine.set_hooks(None);
        }
        let message =
            format!("an included file is still out of date after {MAX_RESTARTS} restarts");
        let error = scam_engine::Error {
            kind: scam_engine::ErrorKind::Fatal,
            message: message.into(),
            backtrace: Vec::new(),
        };
        Finished { result: Err(error.into()), output, inputs }
    }

    /// Has Make build the rules that `engine` has read. Gives the status, or nothing if the program must
    /// start again.
    fn hand_over(
        &self,
        engine: &Engine,
        edition: Edition,
        end: &str,
        output: &mut Vec<u8>,
    ) -> io::Result<Option<u8>> {
        let workshop = Workshop::new(self, edition)?;
        let Handover { makefile, stand_ins, remake } = engine.hand_over(workshop.folder());
        stand_ins.iter().try_for_each(|(path, text)| workshop.write(path, text))?;
        if let Some(remake) = remake {
            let modified = |path: &PathBuf| path.metadata().and_then(|it| it.modified()).ok();
            let before: Vec<_> = remake.files.iter().map(modified).collect();
            let end = [&remake.goal, launcher::end_of_makefile().as_bytes()].concat();
            let status = workshop.run([&makefile, &end], &[], &[], output)?;
            if status != 0 {
                for (_, complaint) in remake.missing.iter().filter(|(path, _)| !path.exists()) {
                    // Make has just reported its own failure in the same place.
                    let _ = io::stderr().write_all(&[complaint, &b"\n"[..]].concat());
                }
                return Ok(Some(status));
            }
            if remake.files.iter().map(modified).ne(before) {
                return Ok(None);
            }
        }
        workshop.run([&makefile, end.as_bytes()], &[], &[], output).map(Some)
    }

    /// Runs a makefile on Make alone; see [`Workshop::run`].
    fn launch(
        &self,
        edition: Edition,
        text: [&[u8]; 2],
        options: &[OsString],
        arguments: &[OsString],
    ) -> Finished {
        let mut output = Vec::new();
        let result = Workshop::new(self, edition)
            .and_then(|it| it.run(text, options, arguments, &mut output));
        Finished { result: result.map_err(Into::into), output, inputs: None }
    }
}

/// Calls the exit hooks of a program that has no rules, and gives its status.
fn exit(engine: &mut Engine, edition: Edition) -> Result<u8, scam_engine::Error> {
    engine.call(launcher::finish_function(edition).as_bytes(), &[]).map(|it| modulo_256(&it))
}

/// Adds a fragment to the program that `engine` is running.
pub fn load_fragment(fragment: &Fragment, engine: &mut Engine) -> Result<(), scam_engine::Error> {
    for (variable, text) in &fragment.pieces {
        if variable.as_ref().is_none_or(|name| engine.value(name.as_bytes()).is_none()) {
            engine.read(text)?;
        }
    }
    Ok(())
}

/// Calls a SCAM function on any number of arguments, even one named like a function of Make's.
pub fn call_function(
    engine: &mut Engine,
    name: &str,
    arguments: &[&[u8]],
) -> Result<Vec<u8>, scam_engine::Error> {
    let (direct, others) = arguments.split_at(arguments.len().min(SLOTS - 1));
    let packed = word::vector(others);
    let slots: Vec<&[u8]> =
        direct.iter().copied().chain((!others.is_empty()).then_some(&packed[..])).collect();
    if !quote::is_make_function(name) {
        return engine.call(name.as_bytes(), &slots);
    }
    engine.read(format!("^by-value = $(call if,,,$(value {name}))").as_bytes())?;
    engine.call(b"^by-value", &slots)
}

/// The exit status for `status`, which is an integer of any length.
fn modulo_256(status: &[u8]) -> u8 {
    let digits = status.iter().filter(|byte| byte.is_ascii_digit());
    let magnitude = digits.fold(0_u8, |sum, digit| sum.wrapping_mul(10).wrapping_add(digit - b'0'));
    if status.starts_with(b"-") { magnitude.wrapping_neg() } else { magnitude }
}
