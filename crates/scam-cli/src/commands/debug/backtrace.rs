//! `--backtrace`: runs a program under hooks, which know the arguments and place of every frame.

use std::{
    cell::RefCell,
    ffi::OsString,
    io::{self, Write},
    path::Path,
    rc::Rc,
};

use scam::{Error, Hooks, Pause, RuntimeError};

use super::show::describe;
use crate::{args::Common, commands::open, report};

/// Runs a program, and if it fails, lists all its frames in place of the usual backtrace.
pub(crate) fn run(file: &Path, arguments: &[OsString], common: &Common) -> anyhow::Result<u8> {
    let frames = Rc::new(RefCell::new(FramesAtError::default()));
    match open(common, None)?.run_with_hooks(file, arguments, &common.run_options(), frames.clone())
    {
        Err(Error::Runtime(mut error)) => {
            error.backtrace.clear();
            let status = report::failure(&Error::Runtime(error).into());
            _ = io::stderr().write_all(frames.borrow().0.as_bytes());
            Ok(status)
        }
        result => Ok(result?.status),
    }
}

#[derive(Default)]
struct FramesAtError(String);

impl Hooks for FramesAtError {
    fn error(&mut self, pause: &mut Pause, _: &RuntimeError) {
        self.0 = (0..pause.depth()).map(|index| format!("  {}", describe(pause, index))).collect();
    }
}
