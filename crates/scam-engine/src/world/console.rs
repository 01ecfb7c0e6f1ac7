//! Standard output and standard error.

use std::io::{self, IsTerminal, Write};

use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::memory::{self, Charge};

/// Holds back printed lines to save system calls. It must be flushed before anything else can write,
/// and the evaluator flushes it every few milliseconds.
pub(crate) struct Console {
    pending: Vec<u8>,
    captured: bool,
    pub(crate) discards_stderr: bool,
    uses_stderr: bool,
    terminal: Option<bool>,
    charge: Charge,
}

impl Console {
    pub(crate) fn new(captured: bool) -> Console {
        Console {
            pending: Vec::new(),
            captured,
            discards_stderr: false,
            uses_stderr: false,
            terminal: None,
            charge: Charge::default(),
        }
    }

    /// Sends what is not captured to standard error.
    pub(crate) fn leave_stdout_alone(&mut self) {
        self.uses_stderr = true;
    }

    pub(crate) fn print_line(&mut self, text: &[u8]) -> Flow {
        self.print(text)?;
        self.pending.push(b'\n');
        self.flush_if_urgent()
    }

    /// Prints `text` with no newline added.
    pub(crate) fn print_part(&mut self, text: &[u8]) -> Flow {
        self.print(text)?;
        self.flush_if_urgent()
    }

    fn flush_if_urgent(&mut self) -> Flow {
        let is_urgent = self.pending.len() > 1 << 15
            || *self.terminal.get_or_insert_with(|| io::stdout().is_terminal());
        if is_urgent { self.flush() } else { Ok(()) }
    }

    pub(super) fn print(&mut self, text: &[u8]) -> Flow {
        let len = self.pending.len() + text.len() + 1;
        if len > self.pending.capacity() {
            memory::require(2 * len)?;
            self.pending.reserve(text.len() + 1);
            self.charge.set(self.pending.capacity());
        }
        self.pending.extend_from_slice(text);
        Ok(())
    }

    pub(crate) fn print_warning(&mut self, text: &[u8]) -> Flow {
        self.print_to_stderr(&[text, b"\n"].concat())
    }

    pub(crate) fn print_to_stderr(&mut self, text: &[u8]) -> Flow {
        self.flush()?;
        if !self.discards_stderr {
            // Like Make, carry on if there is nowhere to complain.
            let _ = io::stderr().write_all(text);
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> Flow {
        if self.captured || self.pending.is_empty() {
            return Ok(());
        }
        let result = if self.uses_stderr {
            io::stderr().write_all(&self.pending)
        } else {
            let mut stdout = io::stdout().lock();
            stdout.write_all(&self.pending).and_then(|()| stdout.flush())
        };
        self.pending.clear();
        if self.pending.capacity() > 1 << 20 {
            self.take();
        }
        match result {
            Ok(()) => Ok(()),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                fail(ErrorKind::BrokenPipe, "standard output is closed")
            }
            Err(error) => fatal(format!("write error: stdout: {}", super::describe(&error))),
        }
    }

    pub(crate) fn take(&mut self) -> Vec<u8> {
        self.charge.set(0);
        std::mem::take(&mut self.pending)
    }
}
