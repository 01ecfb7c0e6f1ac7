//! Starts child processes.
//!
//! A child needs one more descriptor than `std::process` can give it without `fork`, whose cost grows
//! with the heap. So this uses `posix_spawn`.

use std::ffi::{CString, OsStr};
use std::io::{self, PipeReader};
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use bstr::ByteSlice;
use nix::errno::Errno;
use nix::spawn::{PosixSpawnAttr, PosixSpawnFileActions, PosixSpawnFlags, posix_spawn};
use nix::sys::signal::{SigSet, Signal};
use rustix::fs::{Access, access};
use rustix::io::{fcntl_dupfd_cloexec, retry_on_intr};
use rustix::process::{self, Pid, WaitOptions};

use super::Directory;
use crate::value::Value;

/// The descriptor on which a child finds the program's standard output, since the child's own is
/// being collected.
const STDOUT_DESCRIPTOR: i32 = 9;

pub(super) struct Child(Pid);

impl Child {
    /// Starts a child, and gives it with the pipe that is its standard output. `arguments` starts
    /// with the program.
    pub(super) fn spawn(
        arguments: &[Vec<u8>],
        environment: &[(Value, Value)],
        directory: &Directory,
        stdout: BorrowedFd<'_>,
    ) -> io::Result<(Child, PipeReader)> {
        let search = environment.iter().rfind(|(name, _)| **name == *b"PATH");
        let program =
            find(&arguments[0], search.map_or(b"/bin:/usr/bin", |(_, value)| value), directory)?;
        if let Directory(Some(directory)) = directory {
            return Child::spawn_in(directory, &program, arguments, environment);
        }
        let mut arguments = c_strings(arguments.iter().cloned())?;
        let environment =
            c_strings(environment.iter().map(|(name, value)| [name, &b"="[..], value].concat()))?;

        // The order of the two actions matters only if one overwrites the other's source. A copy
        // above both targets rules that out.
        let stdout = fcntl_dupfd_cloexec(stdout, STDOUT_DESCRIPTOR + 1)?;
        let (reader, writer) = io::pipe()?;
        let mut actions = PosixSpawnFileActions::init()?;
        actions.add_dup2(writer.as_raw_fd(), 1)?;
        actions.add_dup2(stdout.as_raw_fd(), STDOUT_DESCRIPTOR)?;

        // A Rust program ignores SIGPIPE, and a child would inherit that.
        let mut attributes = PosixSpawnAttr::init()?;
        attributes.set_sigdefault(&SigSet::from(Signal::SIGPIPE))?;
        attributes.set_flags(PosixSpawnFlags::POSIX_SPAWN_SETSIGDEF)?;

        let id = match posix_spawn(&*program, &actions, &attributes, &arguments, &environment) {
            // Make gives a script that has no `#!` line to the standard shell.
            Err(Errno::ENOEXEC) => {
                arguments.splice(..1, [c"/bin/sh".to_owned(), CString::new(program)?]);
                posix_spawn("/bin/sh", &actions, &attributes, &arguments, &environment)
            }
            result => result,
        };
        Ok((Child(Pid::from_raw(id?.as_raw()).ok_or(Errno::ECHILD)?), reader))
    }

    /// Starts a child in another folder, which `nix` cannot do. Only somebody's makefile works in
    /// one, and its commands expect no descriptor beyond Make's own.
    fn spawn_in(
        directory: &Path,
        program: &[u8],
        arguments: &[Vec<u8>],
        environment: &[(Value, Value)],
    ) -> io::Result<(Child, PipeReader)> {
        let text = OsStr::from_bytes;
        let (reader, writer) = io::pipe()?;
        let start = |command: &mut Command| {
            command.args(arguments[1..].iter().map(|argument| text(argument))).env_clear();
            command.envs(environment.iter().map(|(name, value)| (text(name), text(value))));
            command.current_dir(directory).stdout(writer.try_clone()?).spawn()
        };
        let child = match start(Command::new(text(program)).arg0(text(&arguments[0]))) {
            Err(error) if error.raw_os_error() == Some(Errno::ENOEXEC as i32) => {
                start(Command::new("/bin/sh").arg(text(program)))
            }
            result => result,
        };
        Ok((Child(Pid::from_child(&child?)), reader))
    }

    pub(super) fn kill(&self) {
        // The error is ignored, since the child may have ended already.
        let _ = process::kill_process(self.0, process::Signal::KILL);
    }

    /// The exit status, as a shell would report it.
    pub(super) fn wait(self) -> io::Result<usize> {
        let ended = retry_on_intr(|| process::waitpid(Some(self.0), WaitOptions::empty()))?;
        let Some((_, status)) = ended else { return Err(Errno::ECHILD.into()) };
        let code = status.terminating_signal().map(|signal| 128 + signal).or(status.exit_status());
        Ok(code.unwrap_or(0).unsigned_abs() as usize)
    }
}

/// Looks for `program` in `folders`, the child's `PATH`. `posix_spawnp` would search this process's
/// `PATH` instead.
fn find(program: &[u8], folders: &[u8], directory: &Directory) -> io::Result<Vec<u8>> {
    if program.contains(&b'/') {
        return Ok(program.to_vec());
    }
    let mut candidates = folders.split_str(":").map(|folder| match folder {
        [] => program.to_vec(),
        _ => [folder, b"/", program].concat(),
    });
    let found = candidates.find(|candidate| {
        let path = directory.path(candidate);
        path.is_file() && access(&*path, Access::EXEC_OK).is_ok()
    });
    Ok(found.ok_or(Errno::ENOENT)?)
}

fn c_strings(strings: impl Iterator<Item = Vec<u8>>) -> io::Result<Vec<CString>> {
    Ok(strings.map(CString::new).collect::<Result<_, _>>()?)
}
