//! The public face of the evaluator.

pub(crate) mod makefile;
mod targets;

use std::path::Path;

use crate::config::Config;
use crate::error::{Error, ErrorKind, Flow, Stop};
use crate::handover::{self, Handover};
use crate::hooks::{Control, Hooks};
use crate::inputs::Inputs;
use crate::machine::{Extension, Machine, Observer};
use crate::memory::{self, Account};
use crate::text::paths;
use crate::value::Value;
use crate::variables::{Flavor, Origin, Routine};
use crate::world::Files;

/// A Rust routine that stands in for a Make function; see [`Engine::set_native`].
///
/// It appends the result to `out` and returns true, or returns false to have the Make text run after
/// all. `args` holds only the arguments that were passed, starting with `$1`.
pub type Native = fn(args: &[&[u8]], out: &mut Vec<u8>) -> bool;

/// A [`Native`] for a function that looks at files. What it learns is among the engine's [`Inputs`].
pub type FileNative = fn(args: &[&[u8]], files: &mut Files<'_>, out: &mut Vec<u8>) -> bool;

/// A faster form of a [`Native`], for when every argument is an integer in plain decimal. It declines
/// by giving `None`.
#[derive(Clone, Copy)]
pub enum IntegerNative {
    Unary(fn(i64) -> Option<i64>),
    Binary(fn(i64, i64) -> Option<i64>),
    /// A comparison, for a Make function that gives `1` or nothing.
    Test(fn(i64, i64) -> bool),
}

impl IntegerNative {
    pub(crate) fn arity(self) -> usize {
        if matches!(self, IntegerNative::Unary(_)) { 1 } else { 2 }
    }
}

/// A GNU Make that has not begun to build targets.
pub struct Engine {
    machine: Box<Machine>,
    account: Account,
}

impl Engine {
    pub fn new(config: Config) -> Engine {
        let mut account = Account::new(config.limits.memory);
        let opening = account.open();
        let machine = Box::new(Machine::new(config));
        account.close(opening);
        Engine { machine, account }
    }

    /// Reads makefile text, as `$(eval)` does.
    pub fn read(&mut self, text: &[u8]) -> Result<(), Error> {
        self.evaluate(|machine| machine.read_text(&import(text)?))
    }

    /// Reads `contents` as the makefile `name`, which errors then name and rules may remake.
    pub fn read_makefile(&mut self, name: &[u8], contents: &[u8]) -> Result<(), Error> {
        let name = paths::without_dot_slash(name);
        self.evaluate(|machine| {
            memory::require(3 * contents.len())?;
            machine.read_file(Value::new(name), contents.to_vec(), true)
        })
    }

    /// Defines `CC`, `RM` and the other variables that Make has without `-Rr`.
    pub fn define_built_ins(&mut self) {
        self.charged(Machine::define_built_ins);
    }

    pub fn expand(&mut self, text: &[u8]) -> Result<Vec<u8>, Error> {
        self.evaluate(|machine| Ok(machine.expand(&import(text)?)?.to_vec()))
    }

    /// `$(call NAME,...)`, with arguments that are not expanded.
    pub fn call(&mut self, name: &[u8], args: &[&[u8]]) -> Result<Vec<u8>, Error> {
        self.evaluate(|machine| {
            for argument in args {
                machine.scope.arguments.push(import(argument)?);
            }
            let name = import(name)?;
            Ok(machine.collect(|machine| machine.call_named(&name, 0))?.to_vec())
        })
    }

    /// Assigns a simple variable, as `:=` would, but without expanding `value`.
    pub fn set(&mut self, name: &[u8], value: &[u8]) {
        self.charged(|machine| {
            let id = machine.scope.variables.intern(name);
            machine.scope.variables.define(id, Value::new(value), Flavor::Simple, Origin::File);
        });
    }

    /// The unexpanded value of a variable, if it is defined.
    pub fn value(&self, name: &[u8]) -> Option<Vec<u8>> {
        let variables = &self.machine.scope.variables;
        let slot = &variables[variables.existing(name)?];
        (slot.flavor != Flavor::Undefined).then(|| slot.value.to_vec())
    }

    /// Whether rules were defined, or a file named by `include` is missing. Only a real Make can go on
    /// from there.
    pub fn needs_make(&self) -> bool {
        self.machine.rules.need_make()
    }

    /// A makefile that gives GNU Make 3.81 or later the present variables and rules. Reading it runs
    /// none of their text. Variables that still have their first values are left to Make, so it should
    /// be given the same environment.
    pub fn to_makefile(&self) -> Vec<u8> {
        handover::self_contained(&self.machine)
    }

    /// Like [`Engine::to_makefile`], for a caller that can give Make the option `-I folder`, and can
    /// start again on a new engine. Then recipes keep their places, and included files are remade.
    pub fn hand_over(&self, folder: &Path) -> Handover {
        handover::hand_over(&self.machine, folder)
    }

    /// All that the engine has learned from outside so far, under [`Config::records_inputs`].
    pub fn inputs(&self) -> Option<Inputs> {
        self.machine.inputs()
    }

    /// What has been printed since the last time, under [`Config::capture_output`].
    pub fn take_output(&mut self) -> Vec<u8> {
        self.charged(|machine| machine.console.take())
    }

    /// Drops whatever the engine would write to standard error from now on.
    pub fn discard_warnings(&mut self) {
        self.machine.console.discards_stderr = true;
    }

    /// Has `routine` answer calls of the function `name`.
    ///
    /// The routine stands for the first text that the recursive variable is given, and is not used
    /// while the variable holds any other.
    pub fn set_native(&mut self, name: &[u8], routine: Native) {
        self.set_routine(name, Routine::Text(routine));
    }

    /// Adds a form for integers to the native routine that `name` has already. Text that has been
    /// run before may go on without it.
    pub fn set_integer_native(&mut self, name: &[u8], routine: IntegerNative) {
        self.machine.scope.variables.set_integer_routine(name, routine);
    }

    /// Like [`Engine::set_native`], for a routine that looks at files.
    pub fn set_file_native(&mut self, name: &[u8], routine: FileNative) {
        self.set_routine(name, Routine::Files(routine));
    }

    /// Adds a function that Make does not have. Make text can test for it: the variable whose name
    /// is `name` and a `?` is not empty. [`Engine::to_makefile`] passes on neither the function nor
    /// that variable.
    pub fn extend(&mut self, name: &[u8], extension: Extension) {
        self.charged(|machine| machine.extend(name, extension));
    }

    /// Installs or removes hooks, and returns the previous ones.
    ///
    /// While there are hooks, every call has a frame of its own and no native routine is used.
    pub fn set_hooks(&mut self, hooks: Option<Box<dyn Hooks>>) -> Option<Box<dyn Hooks>> {
        self.charged(|machine| {
            machine.scope.variables.end_epoch();
            let observer =
                hooks.map(|hooks| Box::new(Observer { hooks: Some(hooks), calls: Vec::new() }));
            std::mem::replace(&mut machine.observer, observer)?.hooks
        })
    }

    fn set_routine(&mut self, name: &[u8], routine: Routine) {
        self.charged(|machine| {
            let id = machine.scope.variables.intern(name);
            machine.scope.variables.set_native(id, routine);
        });
    }

    fn evaluate<T>(&mut self, work: impl FnOnce(&mut Machine) -> Flow<T>) -> Result<T, Error> {
        self.charged(|machine| {
            let checkpoint = machine.checkpoint();
            let mut result = machine.start(work).map_err(Stop::into_error);
            if let Err(error) = &mut result {
                machine.out.take_ending();
                complete(error, machine);
                announce(machine, |hooks, inspector| hooks.error(inspector, error));
                machine.roll_back(checkpoint);
            }
            announce(machine, |hooks, inspector| hooks.exit(inspector));
            machine.out.release();
            // A planner expands each recipe by itself, and would list the same folders again and again.
            if machine.tracker.is_none() {
                machine.listings.forget();
            }
            let flushed = machine.console.flush().map_err(Stop::into_error);
            result.and_then(|value| flushed.map(|()| value))
        })
    }

    fn charged<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let opening = self.account.open();
        let result = work(&mut self.machine);
        self.account.close(opening);
        result
    }
}

fn import(bytes: &[u8]) -> Flow<Value> {
    if bytes.len() > Value::MAX_LEN.min(memory::available()).max(1 << 16) {
        return memory::exhausted();
    }
    Ok(Value::new(bytes))
}

/// Adds to an error what only the machine knows: the backtrace, and the place in a makefile.
fn complete(error: &mut Error, machine: &mut Machine) {
    error.backtrace = machine.backtrace();
    let trace = machine.trace();
    if let Some(tracker) = &mut machine.tracker {
        tracker.failure = trace;
    } else if matches!(error.kind, ErrorKind::Fatal | ErrorKind::Raised) {
        error.message = machine.located(&error.message);
    }
}

/// Calls a hook after the evaluation is over. So the hook gets a step budget and a stack of its own.
fn announce(machine: &mut Machine, event: impl FnOnce(&mut dyn Hooks, &mut crate::Inspector<'_>)) {
    if machine.observer.is_some() {
        // These hooks cannot abort, and the caller is about to flush and report a broken pipe.
        let _ = machine.start(|machine| {
            machine.notify(|hooks, inspector| {
                event(hooks, inspector);
                Control::Continue
            })
        });
    }
}
