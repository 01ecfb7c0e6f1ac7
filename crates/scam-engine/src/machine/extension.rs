//! Functions that GNU Make does not have, which the owner of an engine can add under any name.

use super::Machine;
use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::value::Value;
use crate::variables::{Flavor, Origin, SlotId};

/// What `$(call NAME,...)` does; see [`Engine::extend`](crate::Engine::extend).
pub enum Extension {
    /// `$(call NAME,TEXT,HANDLER,ARG...)` expands TEXT as the body of a call with no arguments. If
    /// that ends in `$(error)`, in a fatal error or at the depth limit, the result is that of
    /// `$(call HANDLER,MESSAGE,ARG...)`. Assignments and rules stay as the failure left them.
    Catch,
    /// `$(call NAME,DESCRIPTOR,TEXT)` writes exactly TEXT: to standard output if DESCRIPTOR is 1, and
    /// otherwise to standard error.
    Write,
    /// The owner's function gives the result. Like a command, it may depend on anything.
    Function(OwnerFunction),
}

pub type OwnerFunction = Box<dyn FnMut(&[&[u8]]) -> Vec<u8>>;

impl Machine {
    pub(crate) fn extend(&mut self, name: &[u8], extension: Extension) {
        let variables = &mut self.scope.variables;
        // The variable `NAME?` has the origin `automatic`. Make does not pass such variables on,
        // and neither does code that copies variables for another Make.
        let sign = variables.intern(&[name, b"?"].concat());
        variables.replace(sign, Value::new(b"1"), Flavor::Recursive, Origin::Automatic);
        variables[sign].changed = false;
        let id = variables.intern(name);
        self.extensions.retain(|(other, _)| *other != id);
        self.extensions.push((id, extension));
    }

    /// Calls the extension `id` on the arguments from `base` on, and says whether there is one.
    #[inline(never)]
    pub(super) fn call_extension(&mut self, id: SlotId, base: usize) -> Flow<bool> {
        let Some((_, extension)) = self.extensions.iter_mut().find(|(it, _)| *it == id) else {
            return Ok(false);
        };
        match (extension, &self.scope.arguments[base..]) {
            (Extension::Catch, [_, _, ..]) => self.catch(id, base)?,
            (Extension::Write, [descriptor, text, ..]) if **descriptor == *b"1" => {
                self.console.print_part(text)?;
            }
            (Extension::Write, [_, text, ..]) => self.console.print_to_stderr(text)?,
            (Extension::Function(function), arguments) => {
                self.console.flush()?;
                let result = function(&Vec::from_iter(arguments.iter().map(|it| &**it)));
                self.recorder.note_unrepeatable();
                self.poll()?;
                self.out.push(&result)?;
            }
            _ => {
                let name = String::from_utf8_lossy(&self.scope.variables[id].name);
                return fatal(format!("insufficient number of arguments to function '{name}'"));
            }
        }
        Ok(true)
    }

    fn catch(&mut self, id: SlotId, base: usize) -> Flow {
        let (checkpoint, top) = (self.checkpoint(), self.scope.arguments.len());
        let text = self.scope.arguments[base].clone();
        let outcome = self.code_for(&text).and_then(|code| match self.observer {
            None => self.activate(Some(id), code, top),
            Some(_) => self.observed_call(id, &code, top),
        });
        let Err(stop) = outcome else { return Ok(()) };
        let error = stop.into_error();
        if !matches!(error.kind, ErrorKind::Raised | ErrorKind::Fatal | ErrorKind::Depth) {
            return fail(error.kind, error.message);
        }
        self.roll_back(checkpoint);
        // The message takes the handler's place, in front of the further arguments.
        let message = Value::from_vec(error.message);
        let handler = std::mem::replace(&mut self.scope.arguments[base + 1], message);
        self.call_named(&handler, base + 1)
    }
}
