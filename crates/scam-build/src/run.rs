//! Runs linked programs, on the engine or on GNU Make.

use std::{
    ffi::OsString,
    io::{self, Read, Seek, Write},
    os::unix::{ffi::OsStrExt, process::ExitStatusExt},
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use scam_engine::{Config, Engine, Inputs, Limits};
use scam_gen::quote;
use scam_ir::{SLOTS, word};
use scam_link::{Executable, launcher};
use scam_syntax::Edition;

use crate::{child::wait_or_terminate, object::as_eval_text};

/// The surroundings of a running program.
#[derive(Default, Clone)]
pub struct Runner {
    pub environment: Vec<(OsString, OsString)>,
    /// Use GNU Make for everything, not only for rules.
    pub on_make: bool,
    pub limits: Limits,
    pub no_natives: bool,
    pub sandboxed: bool,
    /// Have the engine record what the program learns from outside.
    pub records_inputs: bool,
    pub capture_output: bool,
    /// Stops the program when it becomes true.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Called before a Make is started, which `interrupt` is then the only clean way to stop.
    pub before_make: Option<Arc<dyn Fn() + Send + Sync>>,
    /// Where to put the makefile for that Make, if not in the system's folder for such things.
    pub scratch: Option<PathBuf>,
}

pub struct Finished {
    pub result: Result<u8, RunError>,
    /// Standard output, if it was captured.
    pub output: Vec<u8>,
    /// What the engine recorded, if it ran the program and was asked to.
    pub inputs: Option<Inputs>,
}

impl Finished {
    /// The end of a program that ran on `engine` alone.
    pub fn on(engine: &mut Engine, result: Result<u8, scam_engine::Error>) -> Finished {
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
            limits: self.limits,
            interrupt: self.interrupt.clone(),
        });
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
        match self.on_make {
            true => self.launch(&executable.text, arguments),
            false => self.run_on(&mut self.engine_with(arguments), executable),
        }
    }

    /// Like [`Runner::run`], on an engine that the caller has prepared.
    pub fn run_on(&self, engine: &mut Engine, executable: &Executable) -> Finished {
        match engine.read(executable.body()) {
            Ok(()) => self.finish(engine, executable.edition),
            Err(error) => Finished::on(engine, Err(error)),
        }
    }

    /// Ends the program that `engine` has run: builds its default goal, and calls its exit hooks.
    pub fn finish(&self, engine: &mut Engine, edition: Edition) -> Finished {
        if engine.needs_make() {
            return self.hand_over(engine, edition, &launcher::end(edition));
        }
        let status = engine.call(launcher::finish_function(edition).as_bytes(), &[]);
        Finished::on(engine, status.map(|it| modulo_256(&it)))
    }

    /// Reads `text`, the contents of the makefile at `path`, and builds its default goal.
    pub fn run_makefile(&self, path: &Path, text: &[u8], arguments: &[OsString]) -> Finished {
        let mut body = launcher::SHELL.as_bytes().to_vec();
        body.extend(quote::CHARACTERS.iter().flat_map(|(_, definition)| definition.bytes()));
        launcher::assign("MAKEFILE_LIST", path.as_os_str().as_bytes(), &mut body);
        launcher::assign("^text", &as_eval_text(text), &mut body);
        body.extend_from_slice(b"$(eval $(^text))\n");
        if self.on_make {
            let start = launcher::start(Edition::One);
            return self.launch(
                &[start.as_bytes(), &body, launcher::END_OF_MAKEFILE.as_bytes()].concat(),
                arguments,
            );
        }
        let mut engine = self.engine_with(arguments);
        match engine.read(&body) {
            Ok(()) if engine.needs_make() => {
                self.hand_over(&mut engine, Edition::One, launcher::END_OF_MAKEFILE)
            }
            result => Finished::on(&mut engine, result.map(|()| 0)),
        }
    }

    fn hand_over(&self, engine: &mut Engine, edition: Edition, end: &str) -> Finished {
        let script =
            [launcher::start(edition).as_bytes(), &engine.to_makefile(), end.as_bytes()].concat();
        let mut finished = self.launch(&script, &[]);
        finished.output.splice(..0, engine.take_output());
        finished.inputs = engine.inputs();
        finished.inputs.iter_mut().for_each(Inputs::set_unrepeatable);
        finished
    }

    /// Runs the text of an executable.
    fn launch(&self, script: &[u8], arguments: &[OsString]) -> Finished {
        let mut output = Vec::new();
        let result = self.try_launch(script, arguments, &mut output).map_err(Into::into);
        Finished { result, output, inputs: None }
    }

    fn try_launch(
        &self,
        script: &[u8],
        arguments: &[OsString],
        output: &mut Vec<u8>,
    ) -> io::Result<u8> {
        self.before_make.iter().for_each(|notify| notify());
        let mut builder = tempfile::Builder::new();
        builder.prefix("scam-");
        let in_scratch = self.scratch.as_ref().and_then(|folder| builder.tempfile_in(folder).ok());
        let mut file = in_scratch.map_or_else(|| builder.tempfile(), Ok)?;
        file.write_all(script)?;
        let path = file.into_temp_path();

        let mut command = Command::new("/bin/bash");
        command.arg(&path).args(arguments).env_clear().envs(self.environment.iter().cloned());
        let mut captured = self.capture_output.then(tempfile::tempfile).transpose()?;
        if let Some(file) = &captured {
            command.stdout(file.try_clone()?);
        }
        let status = self.wait(command.spawn()?)?;
        if let Some(file) = &mut captured {
            file.rewind()?;
            file.read_to_end(output)?;
        }
        Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
    }

    fn wait(&self, mut child: Child) -> io::Result<ExitStatus> {
        let Some(interrupt) = &self.interrupt else { return child.wait() };
        wait_or_terminate(child, || interrupt.load(Ordering::Relaxed))
    }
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

/// `status` is an integer of any length.
fn modulo_256(status: &[u8]) -> u8 {
    let digits = status.iter().filter(|byte| byte.is_ascii_digit());
    let magnitude = digits.fold(0_u8, |sum, digit| sum.wrapping_mul(10).wrapping_add(digit - b'0'));
    if status.starts_with(b"-") { magnitude.wrapping_neg() } else { magnitude }
}
