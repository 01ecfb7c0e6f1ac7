//! Watching an evaluation, for profilers and debuggers.

use crate::error::{Error, Flow, Stop};
use crate::events::Event;
use crate::machine::{self, Machine};
use crate::tracker::{Place, Trace};
use crate::value::Value;
use crate::variables::{Flavor, Origin};

/// Receives the events of an evaluation; see [`Engine::set_hooks`](crate::Engine::set_hooks).
///
/// What a hook expands through its [`Inspector`] causes no events.
#[allow(unused_variables)]
pub trait Hooks {
    /// A function has been entered by `call`, and is frame 0.
    fn call(&mut self, inspector: &mut Inspector<'_>) -> Control {
        Control::Continue
    }

    /// The function of frame 0 is about to return `result`. A call that ends in an error does not
    /// get this event.
    fn returned(&mut self, inspector: &mut Inspector<'_>, result: &[u8]) -> Control {
        Control::Continue
    }

    /// A builtin, such as `call` or `if`, is about to be expanded, with its arguments. On an engine
    /// from [`Engine::like_make`](crate::Engine::like_make), a reference is a step too.
    fn step(&mut self, inspector: &mut Inspector<'_>, step: &Step<'_>) -> Control {
        Control::Continue
    }

    /// Only an engine from [`Engine::like_make`](crate::Engine::like_make) has these events.
    fn event(&mut self, inspector: &mut Inspector<'_>, event: &Event<'_>) -> Control {
        Control::Continue
    }

    /// Such an engine is about to read the file `name`, and will read what is left in `text`.
    fn makefile(
        &mut self,
        inspector: &mut Inspector<'_>,
        name: &[u8],
        text: &mut Vec<u8>,
    ) -> Control {
        Control::Continue
    }

    /// The evaluation has failed. The frames are still as they were at that moment.
    fn error(&mut self, inspector: &mut Inspector<'_>, error: &Error) {}

    /// A call of `read`, `expand` or `call` on the engine is over, whether or not it failed.
    fn exit(&mut self, inspector: &mut Inspector<'_>) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Continue,
    /// Ends the evaluation with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
    Abort,
}

/// An expression that is about to be expanded.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    /// The expression, from its `$` to its closing bracket.
    pub text: &'a [u8],
    /// Where it starts in the text being expanded, which is usually the value of a variable.
    pub offset: usize,
}

/// A hook's view of the paused evaluation.
pub struct Inspector<'a> {
    machine: &'a mut Machine,
}

/// A call that is under way.
#[derive(Clone, Copy)]
pub struct ActiveCall<'a> {
    name: &'a [u8],
    arguments: &'a [Value],
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(machine: &'a mut Machine) -> Inspector<'a> {
        Inspector { machine }
    }

    /// How many calls are under way.
    pub fn depth(&self) -> usize {
        self.machine.observer.as_ref().map_or(0, |observer| observer.calls.len())
    }

    /// A call, counting from 0 for the innermost.
    pub fn frame(&self, index: usize) -> Option<ActiveCall<'_>> {
        let call = self.call(index)?.0;
        let scope = &self.machine.scope;
        Some(ActiveCall {
            name: &scope.variables[call.name].name,
            arguments: &scope.arguments[call.range()],
        })
    }

    /// The calls under way, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = ActiveCall<'_>> {
        (0..self.depth()).filter_map(|index| self.frame(index))
    }

    /// The line being read, and all that is under way, on an engine from
    /// [`Engine::like_make`](crate::Engine::like_make).
    pub fn trace(&self) -> Trace {
        self.machine.trace()
    }

    /// The file and the line of [`Inspector::trace`], at no cost.
    pub fn line(&self) -> Option<(&[u8], usize)> {
        self.machine.location.as_ref().map(|location| (&*location.file, location.line))
    }

    /// How many calls and `foreach` bindings are under way. Make has a scope for each.
    pub fn scopes(&self) -> usize {
        self.depth() + self.machine.scope.variables.bindings()
    }

    /// The `foreach` bindings and automatic variables that frame `index` sees, outermost first.
    pub fn bindings(&mut self, index: usize) -> Vec<(Vec<u8>, Vec<u8>)> {
        let found = self.within(index, |machine| {
            let bound = machine.scope.variables.bound();
            Ok(bound.map(|(name, value)| (name.to_vec(), value.to_vec())).collect())
        });
        found.unwrap_or_default()
    }

    /// See [`Engine::definition`](crate::Engine::definition).
    pub fn definition(&self, name: &[u8]) -> Option<Place> {
        self.machine.definition(self.machine.scope.variables.existing(name)?)
    }

    /// Expands `text` with the arguments and `foreach` bindings that frame `index` sees. An index
    /// past the last frame means outside all calls. A failure does not end the paused evaluation.
    pub fn expand(&mut self, index: usize, text: &[u8]) -> Result<Vec<u8>, Error> {
        self.within(index, |machine| Ok(machine.expand(&Value::new(text))?.to_vec()))
    }

    /// Reads makefile text, outside all calls.
    pub fn read(&mut self, text: &[u8]) -> Result<(), Error> {
        self.within(usize::MAX, |machine| machine.read_text(&Value::new(text)))
    }

    /// The unexpanded value of a variable, if it is defined.
    pub fn value(&self, name: &[u8]) -> Option<&[u8]> {
        self.value_if(name, |flavor| flavor != Flavor::Undefined)
    }

    /// The unexpanded value of a variable, if it is recursive.
    pub fn function(&self, name: &[u8]) -> Option<&[u8]> {
        self.value_if(name, |flavor| flavor == Flavor::Recursive)
    }

    /// Assigns a simple variable, without expanding `value`.
    pub fn set(&mut self, name: &[u8], value: &[u8]) {
        let variables = &mut self.machine.scope.variables;
        let id = variables.intern(name);
        variables.define(id, Value::new(value), Flavor::Simple, Origin::File);
    }

    fn value_if(&self, name: &[u8], accept: fn(Flavor) -> bool) -> Option<&[u8]> {
        let variables = &self.machine.scope.variables;
        let slot = &variables[variables.existing(name)?];
        accept(slot.flavor).then_some(&*slot.value)
    }

    fn within<T>(
        &mut self,
        index: usize,
        work: impl FnOnce(&mut Machine) -> Flow<T>,
    ) -> Result<T, Error> {
        let call = self.call(index).map(|(call, _)| call).unwrap_or_default();
        let callee = index.min(self.depth()).checked_sub(1).and_then(|callee| self.call(callee));
        let machine = &mut *self.machine;
        let bindings = callee.map_or(machine.scope.variables.bindings(), |(_, bindings)| bindings);
        let checkpoint = machine.checkpoint();
        machine.scope.variables.swap_bindings(bindings, false);
        let paused = std::mem::replace(&mut machine.scope.current_call, call);
        let result = work(machine).map_err(Stop::into_error);
        if result.is_err() {
            machine.roll_back(checkpoint);
        }
        machine.scope.current_call = paused;
        machine.scope.variables.swap_bindings(bindings, true);
        let flushed = machine.console.flush().map_err(Stop::into_error);
        result.and_then(|value| flushed.map(|()| value))
    }

    fn call(&self, index: usize) -> Option<(machine::CurrentCall, usize)> {
        let call = self.machine.observer.as_ref()?.calls.iter().nth_back(index)?;
        Some((call.current_call, call.bindings))
    }
}

impl<'a> ActiveCall<'a> {
    pub fn name(&self) -> &'a [u8] {
        self.name
    }

    pub fn arguments(&self) -> impl ExactSizeIterator<Item = &'a [u8]> + use<'a> {
        self.arguments.iter().map(|argument| &**argument)
    }
}
