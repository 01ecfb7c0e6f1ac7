//! `$(shell)` and `!=`.

use std::fs::File;
use std::io::{self, PipeReader, Seek};
use std::os::fd::AsFd;

use bstr::ByteSlice;

use super::process::Child;
use super::{command, describe, read_all};
use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::machine::Machine;
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin, Slot};

const PROCESS_STEPS: usize = 10_000;

impl Machine {
    /// Runs a command. Of the newlines that end its output, `trim_all` drops all instead of one.
    pub(crate) fn shell(&mut self, command: &[u8], trim_all: bool) -> Flow<Value> {
        if self.config.sandboxed {
            return fail(ErrorKind::Denied, "running a shell command is not allowed here");
        }
        let (shell, flags) =
            (self.expand_variable(b"SHELL")?, self.expand_variable(b".SHELLFLAGS")?);
        let arguments = command::arguments(command, &shell, &flags, self.rules.one_shell);
        let Some(program) = arguments.first() else { return Ok(Value::EMPTY) };
        let environment = self.child_environment()?;
        self.affect_world();
        self.spend(PROCESS_STEPS)?;
        self.console.flush()?;
        let capture = self
            .config
            .capture_output
            .then(tempfile::tempfile)
            .transpose()
            .or_else(system_error)?;
        let stdout = io::stdout();
        let stdout = capture.as_ref().map_or(stdout.as_fd(), File::as_fd);
        let (output, status) = match Child::spawn(&arguments, &environment, stdout) {
            Ok((child, pipe)) => finish(child, pipe)?,
            // A missing shell is fatal here. Make would go on, and every command of the program
            // would give nothing.
            Err(error)
                if error.kind() == io::ErrorKind::NotFound && shell == Value::new(program) =>
            {
                return fatal(format!("the shell '{}' was not found", program.as_bstr()));
            }
            Err(error) => {
                self.console
                    .print_warning(&[program, &b": "[..], describe(&error).as_bytes()].concat())?;
                (Vec::new(), 127)
            }
        };
        if let Some(mut file) = capture {
            file.rewind().or_else(system_error)?;
            self.console.print(&read_all(file)?.or_else(system_error)?)?;
        }
        let id = self.scope.variables.intern(b".SHELLSTATUS");
        self.scope.variables.define(id, Value::number(status), Flavor::Simple, Origin::Override);
        self.poll()?;
        Ok(Value::from_vec(fold_newlines(&output, trim_all)))
    }

    fn child_environment(&mut self) -> Flow<Vec<(Value, Value)>> {
        let was_exporting = std::mem::replace(&mut self.exporting, true);
        let mut environment = Vec::new();
        for id in self.scope.variables.ids() {
            let slot = &self.scope.variables[id];
            let name = slot.name.clone();
            let value = match &*name {
                // These keep their inherited values, since to the user a Make that a command starts
                // is not a sub-make of this one.
                b"MAKEFLAGS" | b"MFLAGS" | b"MAKELEVEL" => self.inherited(&name).map(Value::new),
                b"SHELL" if slot.export != Export::Yes => self.inherited(&name).map(Value::new),
                _ if !is_exported(slot, self.export_all) => None,
                _ if slot.origin == Origin::Environment && slot.local.is_none() => {
                    Some(slot.value.clone())
                }
                _ => Some(self.expand_variable(&name)?),
            };
            environment.extend(value.map(|value| (name, value)));
        }
        self.exporting = was_exporting;
        Ok(environment)
    }
}

fn is_exported(slot: &Slot, export_all: bool) -> bool {
    let is_identifier = |name: &[u8]| {
        name.first().is_some_and(|first| !first.is_ascii_digit())
            && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    match slot.export {
        Export::Yes => slot.flavor != Flavor::Undefined,
        Export::No => false,
        Export::Unspecified => {
            export_all
                && slot.local.is_none()
                && matches!(slot.origin, Origin::File | Origin::Override)
                && is_identifier(&slot.name)
        }
    }
}

/// Waits for the child, and gives its output and status.
fn finish(child: Child, pipe: PipeReader) -> Flow<(Vec<u8>, usize)> {
    let output = read_all(pipe);
    if output.is_err() {
        child.kill();
    }
    let status = child.wait().or_else(system_error)?;
    Ok((output?.or_else(system_error)?, status))
}

fn fold_newlines(output: &[u8], trim_all: bool) -> Vec<u8> {
    let mut text = output[..output.find_byte(0).unwrap_or(output.len())].replace("\r\n", "\n");
    let newlines = text.iter().rev().take_while(|&&byte| byte == b'\n').count();
    text.truncate(text.len() - if trim_all { newlines } else { newlines.min(1) });
    text.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b' ');
    text
}

fn system_error<T>(error: io::Error) -> Flow<T> {
    fatal(format!("shell: {}", describe(&error)))
}
