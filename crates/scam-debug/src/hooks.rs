//! Tells a debugger what a program does.

use std::{cell::RefCell, ffi::OsString, path::Path, rc::Rc};

use scam_driver::{Driver, Outcome, RunOptions};
use scam_engine::{ErrorKind, Inspector};
use scam_report::{Error, RuntimeError};

use crate::{
    Pause,
    debuggee::{Build, watch},
    stack::{Change, Stack},
};

/// Receives the events of a program or a makefile; see `Project::run_with_hooks` and
/// `Project::debug_makefile`.
///
/// What a hook evaluates causes no events. Neither do macros and builtins, nor what runs in a child
/// `make`.
#[allow(unused_variables)]
pub trait Hooks {
    /// The program is about to start, and has defined nothing yet.
    fn start(&mut self, pause: &mut Pause<'_, '_>) -> Control {
        Control::Continue
    }

    /// A function has been called, and is frame 0. If it has called itself in tail position, that
    /// call has taken over the frame, and the two return as one.
    fn call(&mut self, pause: &mut Pause<'_, '_>) -> Control {
        Control::Continue
    }

    /// The function of frame 0 is about to return `value`.
    fn returned(&mut self, pause: &mut Pause<'_, '_>, value: &[u8]) -> Control {
        Control::Continue
    }

    /// The form at [`Pause::location`] is about to be evaluated. It is one of [`Pause::steps`].
    fn step(&mut self, pause: &mut Pause<'_, '_>) -> Control {
        Control::Continue
    }

    /// The program has failed. Its frames are still as they were at that moment.
    fn error(&mut self, pause: &mut Pause<'_, '_>, error: &RuntimeError) {}

    /// A library of the makefile cannot be followed into its source, or has not been built from the
    /// source as it is now.
    fn warning(&mut self, message: &str) {}

    /// The program is over. It has no status if it failed or was stopped.
    fn exit(&mut self, status: Option<u8>) {}
}

/// What a hook wants to happen next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// The program goes on.
    Continue,
    /// It ends, with `RuntimeErrorKind::Interrupted`.
    Abort,
}

/// Runs the program that starts from `path` on the engine, and tells `hooks` what it does. Its
/// qualification tests are not run.
pub fn run_with_hooks(
    driver: &Driver,
    path: &Path,
    arguments: &[OsString],
    options: &RunOptions,
    hooks: Rc<RefCell<dyn Hooks>>,
) -> Result<Outcome, Error> {
    let result = watch(driver, path, arguments, options, Build::Debug, |stack| {
        Box::new(Translator { stack, hooks: hooks.clone() })
    })?;
    hooks.borrow_mut().exit(result.as_ref().ok().map(|outcome| outcome.status));
    result
}

pub(crate) fn announce(
    hooks: &mut dyn Hooks,
    pause: &mut Pause<'_, '_>,
    change: Change,
) -> Control {
    match change {
        Change::Start => hooks.start(pause),
        Change::Call | Change::TailCall => hooks.call(pause),
        Change::Step => hooks.step(pause),
    }
}

/// Passes on those of the engine's events that mean something in SCAM.
struct Translator {
    stack: Stack,
    hooks: Rc<RefCell<dyn Hooks>>,
}

impl scam_engine::Hooks for Translator {
    fn call(&mut self, inspector: &mut Inspector<'_>) -> scam_engine::Control {
        let Some(change) = self.stack.call(inspector) else { return Control::Continue.into() };
        announce(&mut *self.hooks.borrow_mut(), &mut Pause::new(&self.stack, inspector), change)
            .into()
    }

    fn returned(&mut self, inspector: &mut Inspector<'_>, value: &[u8]) -> scam_engine::Control {
        if !self.stack.is_returning(inspector) {
            return Control::Continue.into();
        }
        let relayed = self.stack.relayed_result(inspector);
        let value = relayed.as_deref().unwrap_or(value);
        let control =
            self.hooks.borrow_mut().returned(&mut Pause::new(&self.stack, inspector), value);
        self.stack.pop();
        control.into()
    }

    fn step(
        &mut self,
        inspector: &mut Inspector<'_>,
        step: &scam_engine::Step<'_>,
    ) -> scam_engine::Control {
        self.stack.expanding(inspector, step.text);
        Control::Continue.into()
    }

    fn error(&mut self, inspector: &mut Inspector<'_>, error: &scam_engine::Error) {
        if !matches!(error.kind, ErrorKind::Interrupted | ErrorKind::BrokenPipe) {
            let mut pause = Pause::new(&self.stack, inspector);
            let mut error = self.stack.debuggees[0].explain(error);
            error.backtrace = pause.backtrace();
            self.hooks.borrow_mut().error(&mut pause, &error);
        }
    }
}

#[doc(hidden)]
impl From<Control> for scam_engine::Control {
    fn from(control: Control) -> scam_engine::Control {
        match control {
            Control::Continue => scam_engine::Control::Continue,
            Control::Abort => scam_engine::Control::Abort,
        }
    }
}
