//! Watching a program while it runs, or a makefile while it is read.

use std::{cell::RefCell, ffi::OsString, path::Path, rc::Rc};

use crate::{
    Error, Hooks, Outcome, Profile, Project, RunOptions,
    plan::{self, Answer, Invocation},
};

impl Project {
    /// Runs the program that starts from `path` on the engine, and tells `hooks` what it does. Its
    /// qualification tests are not run.
    ///
    /// The program is compiled for the purpose, with a probe before each form. That shows in the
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
        self.driver.fetch_packages_of(path.as_ref())?;
        scam_debug::run_with_hooks(&self.driver, path.as_ref(), arguments, options, hooks)
    }

    /// Reads a makefile and expands its recipes, as [`plan::profile`] does, and tells `hooks` what
    /// happens. Each library that it includes is compiled again from its source, with probes.
    ///
    /// A call of a function and a reference to a recursive variable are calls. Each line of a file,
    /// a recipe or an `eval` is a step, and so is each expression in a variable's text.
    pub fn debug_makefile(
        &mut self,
        invocation: Invocation,
        hooks: Rc<RefCell<dyn Hooks>>,
    ) -> Answer<()> {
        plan::watch(invocation, |planner| scam_debug::debug_makefile(&self.driver, planner, hooks))
    }

    /// Runs the program that starts from `path` on the engine, and measures it. It fails only if the
    /// program cannot be started. Qualification tests are not run.
    ///
    /// ```
    /// # use scam::{Options, Project, RunOptions};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", r#"(define (drain v) (if v (drain (rest v)))) (drain "a b c")"#);
    /// let profile = project.profile("a.scm", &[], &RunOptions::captured())?;
    /// let calls = profile.entries.iter().find_map(|it| Some((&it.function.as_ref()?.name, it.calls)));
    /// assert_eq!(calls, Some((&"drain".to_owned(), 4)));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn profile(
        &mut self,
        path: impl AsRef<Path>,
        arguments: &[OsString],
        options: &RunOptions,
    ) -> Result<Profile, Error> {
        self.driver.fetch_packages_of(path.as_ref())?;
        scam_debug::profile(&self.driver, path.as_ref(), arguments, options)
    }
}
