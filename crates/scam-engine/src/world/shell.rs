//! `$(shell)` and `!=`.

use std::fs::File;
use std::io::{self, PipeReader, Seek};
use std::os::fd::AsFd;
use std::time::Instant;

use bstr::ByteSlice;

use super::process::Child;
use super::{command, describe, read_all};
use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::events::Event;
use crate::machine::Machine;
use crate::value::Value;
use crate::variables::{Flavor, Origin};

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
        let environment = self.shell_environment()?;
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
        let start = Instant::now();
        let (output, status) = match Child::spawn(&arguments, &environment, &self.directory, stdout)
        {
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
        self.report(Event::Command { text: command, time: start.elapsed() })?;
        if let Some(mut file) = capture {
            file.rewind().or_else(system_error)?;
            self.console.print(&read_all(file)?.or_else(system_error)?)?;
        }
        let id = self.scope.variables.intern(b".SHELLSTATUS");
        self.scope.variables.define(id, Value::number(status), Flavor::Simple, Origin::Override);
        self.poll()?;
        Ok(Value::from_vec(fold_newlines(&output, trim_all)))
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
