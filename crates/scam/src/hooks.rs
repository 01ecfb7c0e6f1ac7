//! Watching a program run, in the terms of its source.
//!
//! The engine reports calls of Make variables. `stack` works out what they mean in SCAM, `pause` is
//! what a hook can ask, and `subject` compiles and runs a program for any watcher.

mod functions;
mod pause;
pub(crate) mod stack;
mod subject;

use std::{cell::RefCell, ffi::OsString, path::Path, rc::Rc};

use scam_engine::{ErrorKind, Inspector};

use self::stack::{ACCUMULATOR, Change, FOLD_STEP, Stack};
pub(crate) use self::subject::Build;
pub use self::{
    functions::Function,
    pause::{Activation, Pause},
};
use crate::{Error, Outcome, Project, RunOptions, RuntimeError};

/// Receives the events of a program; see [`Project::run_with_hooks`].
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

    /// The program is over. It has no status if it failed or was stopped.
    fn exit(&mut self, status: Option<u8>) {}
}

/// What a hook wants to happen next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// The program goes on.
    Continue,
    /// It ends, with [`RuntimeErrorKind::Interrupted`](crate::RuntimeErrorKind::Interrupted).
    Abort,
}

impl Project {
    /// Runs the program that starts from `path` on the engine, and tells `hooks` what it does. Its
    /// qualification tests are not run.
    ///
    /// The program is compiled for the purpose, with a marker before each form. That shows in the
    /// text of its functions. Other builds are not affected.
    ///
    /// ```
    /// use std::{cell::RefCell, rc::Rc};
    ///
    /// use scam::{Control, Hooks, Options, Pause, Project, RunOptions};
    ///
    /// struct Log(Vec<String>);
    ///
    /// impl Hooks for Log {
    ///     fn returned(&mut self, pause: &mut Pause, value: &[u8]) -> Control {
    ///         let word = pause.evaluate(0, "word").unwrap();
    ///         self.0.push(format!("{} -> {}", word.escape_ascii(), value.escape_ascii()));
    ///         Control::Continue
    ///     }
    /// }
    ///
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", r#"(define (shout word) (concat word "!")) (shout "hey")"#);
    /// let log = Rc::new(RefCell::new(Log(Vec::new())));
    /// project.run_with_hooks("a.scm", &[], &RunOptions::captured(), log.clone())?;
    /// assert_eq!(log.borrow().0, ["hey -> hey!"]);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn run_with_hooks(
        &mut self,
        path: impl AsRef<Path>,
        arguments: &[OsString],
        options: &RunOptions,
        hooks: Rc<RefCell<dyn Hooks>>,
    ) -> Result<Outcome, Error> {
        let result = self.watch(path.as_ref(), arguments, options, Build::Debug, |stack| {
            Box::new(Relay { stack, hooks: hooks.clone() })
        })?;
        hooks.borrow_mut().exit(result.as_ref().ok().map(|outcome| outcome.status));
        result
    }
}

/// Passes on those of the engine's events that mean something in SCAM.
struct Relay {
    stack: Stack,
    hooks: Rc<RefCell<dyn Hooks>>,
}

impl scam_engine::Hooks for Relay {
    fn call(&mut self, inspector: &mut Inspector<'_>) -> scam_engine::Control {
        let Some(change) = self.stack.call(inspector) else { return Control::Continue.into() };
        let (mut hooks, pause) = (self.hooks.borrow_mut(), &mut Pause::new(&self.stack, inspector));
        match change {
            Change::Start => hooks.start(pause),
            Change::Call | Change::TailCall => hooks.call(pause),
            Change::Step => hooks.step(pause),
        }
        .into()
    }

    fn returned(&mut self, inspector: &mut Inspector<'_>, value: &[u8]) -> scam_engine::Control {
        if !self.stack.is_returning(inspector) {
            return Control::Continue.into();
        }
        let is_fold = inspector.frame(0).is_some_and(|it| it.name() == FOLD_STEP.as_bytes());
        let folded =
            inspector.value(ACCUMULATOR.as_bytes()).filter(|_| is_fold).map(<[u8]>::to_vec);
        let value = folded.as_deref().unwrap_or(value);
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
            let error =
                RuntimeError { backtrace: pause.backtrace(), ..self.stack.subject.explain(error) };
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
