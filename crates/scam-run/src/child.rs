//! Waits for a child process that may have to be ended early.

use std::{
    io,
    process::{Child, ExitStatus},
    thread,
    time::Duration,
};

use rustix::process::{Pid, Signal, kill_process};

/// Waits for `child` to end, and asks it to as soon as `interrupted` holds.
pub fn wait_or_terminate(
    mut child: Child,
    mut interrupted: impl FnMut() -> bool,
) -> io::Result<ExitStatus> {
    let mut pause = Duration::from_micros(500);
    while !interrupted() {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        thread::sleep(pause);
        pause = (pause + pause / 8).min(Duration::from_millis(20));
    }
    // A launcher passes this on to its Make, which a SIGKILL would leave running.
    kill_process(Pid::from_child(&child), Signal::TERM)?;
    child.wait()
}
