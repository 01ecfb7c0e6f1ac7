//! `$(shell)` and `!=`.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Seek};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use bstr::ByteSlice;
use command_fds::{CommandFdExt, FdMapping};

use super::{command, describe, read_all};
use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::machine::Machine;
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin, Slot};

/// Where a child finds the program's standard output, since its own is being collected.
const STDOUT_DESCRIPTOR: i32 = 9;
const PROCESS_STEPS: usize = 10_000;

impl Machine {
    /// Runs a command. Of the newlines that end its output, `trim_all` drops all instead of one.
    pub(crate) fn shell(&mut self, command: &[u8], trim_all: bool) -> Flow<Value> {
        self.touched_world = true;
        if self.config.sandboxed {
            return fail(ErrorKind::Denied, "running a shell command is not allowed here");
        }
        let (shell, flags) =
            (self.expand_variable(b"SHELL")?, self.expand_variable(b".SHELLFLAGS")?);
        let arguments = command::arguments(command, &shell, &flags);
        let Some((program, arguments)) = arguments.split_first() else { return Ok(Value::EMPTY) };
        let mut command = Command::new(OsStr::from_bytes(program));
        command.args(arguments.iter().map(|argument| OsStr::from_bytes(argument))).env_clear();
        for (name, value) in self.child_environment()? {
            command.env(OsStr::from_bytes(&name), OsStr::from_bytes(&value));
        }
        self.spend(PROCESS_STEPS)?;
        self.console.flush()?;
        let capture = self
            .config
            .capture_output
            .then(tempfile::tempfile)
            .transpose()
            .or_else(system_error)?;
        let (output, status) = match spawn(command, capture.as_ref()) {
            Ok(child) => finish(child)?,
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
        self.scope.variables[id].changed = false;
        self.poll()?;
        Ok(Value::from_vec(fold_newlines(&output, trim_all)))
    }

    fn child_environment(&mut self) -> Flow<Vec<(Value, Value)>> {
        let was_exporting = std::mem::replace(&mut self.exporting, true);
        let mut environment = Vec::from_iter(
            self.inherited(b"SHELL").map(|shell| (Value::new(b"SHELL"), Value::new(shell))),
        );
        for id in self.scope.variables.ids() {
            let slot = &self.scope.variables[id];
            if is_exported(slot, self.export_all) {
                let name = slot.name.clone();
                let is_inherited = slot.origin == Origin::Environment && slot.local.is_none();
                let value =
                    if is_inherited { slot.value.clone() } else { self.expand_variable(&name)? };
                environment.push((name, value));
            }
        }
        let level =
            self.inherited(b"MAKELEVEL").and_then(|level| level.to_str().ok()?.parse::<u16>().ok());
        environment
            .push((Value::new(b"MAKELEVEL"), Value::number(usize::from(level.unwrap_or(0)) + 1)));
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

fn spawn(mut command: Command, capture: Option<&File>) -> io::Result<Child> {
    let parent_fd: OwnedFd = match capture {
        Some(file) => file.try_clone()?.into(),
        None => io::stdout().as_fd().try_clone_to_owned()?,
    };
    command
        .fd_mappings(vec![FdMapping { parent_fd, child_fd: STDOUT_DESCRIPTOR }])
        .map_err(io::Error::other)?;
    command.stdout(Stdio::piped()).spawn()
}

/// The child's output and status.
fn finish(mut child: Child) -> Flow<(Vec<u8>, usize)> {
    let output = child.stdout.take().map_or(Ok(Ok(Vec::new())), read_all);
    if output.is_err() {
        // It may have ended already, and is waited for either way.
        let _ = child.kill();
    }
    let status = child.wait().or_else(system_error)?;
    let status = status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(0);
    Ok((output?.or_else(system_error)?, status.unsigned_abs() as usize))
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
