//! A running program that code is added to.

use crate::{Edition, Error, Outcome, Project, Reply, RunOptions, SessionName, Symbol};

/// Evaluates SCAM on the embedded engine, keeping definitions from one entry to the next. The modules
/// of the edition's REPL are already required, and files are required from the project's root.
///
/// ```
/// use scam::{Options, Project, RunOptions};
///
/// let mut project = Project::in_memory(Options::default())?;
/// project.set_file("lib.scm", r#"(define (shout s) &public (print "shouting") (.. s "!"))"#);
/// let mut session = project.into_session(Some(scam::Edition::Three), &RunOptions::captured())?;
///
/// assert_eq!(session.eval("(require \"lib.scm\") (* 6 7)")?, b"42");
/// assert_eq!(session.call("shout", &[b"hello"])?, b"hello!");
/// assert_eq!(session.take_output(), b"shouting\n");
/// # Ok::<(), scam::Error>(())
/// ```
pub struct Session {
    project: Project,
    state: scam_eval::Session,
}

impl Project {
    /// Starts a session, in `edition` or else the one that the options or `scam.toml` name, or else 1.
    pub fn into_session(
        mut self,
        edition: Option<Edition>,
        options: &RunOptions,
    ) -> Result<Session, Error> {
        self.fetch_packages("")?;
        let state = scam_eval::Session::start(&self.driver, edition, options)?;
        Ok(Session { project: self, state })
    }

    /// Answers a request of the bundled library. Their layout is no part of the stable interface.
    #[doc(hidden)]
    pub fn serve(&mut self, request: &[u8]) -> Reply {
        scam_eval::serve(&mut self.driver, request)
    }
}

impl Session {
    /// The edition that entries are read in.
    pub fn edition(&self) -> Edition {
        self.state.edition()
    }

    /// Reads further entries in `edition`, and if that is a change, with only its initial names.
    pub fn set_edition(&mut self, edition: Edition) {
        self.state.set_edition(&self.project.driver, edition)
    }

    /// The project, to ask about its files or change them.
    pub fn project(&mut self) -> &mut Project {
        &mut self.project
    }

    /// Whether `text` ends with a bracket or a string open, so that a REPL should read on.
    pub fn is_incomplete(&self, text: impl AsRef<[u8]>) -> bool {
        self.state.is_incomplete(text.as_ref())
    }

    /// Compiles `text` as a block, runs it, and gives its last value. After a compile error, nothing
    /// of it has run or is defined.
    pub fn eval(&mut self, text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        self.state.eval(&self.project.driver, text.as_ref())
    }

    /// Calls the global function that entries know as `name`.
    pub fn call(&mut self, name: &str, arguments: &[&[u8]]) -> Result<Vec<u8>, Error> {
        self.state.call(&self.project.driver, name, arguments)
    }

    /// `value` as source text, as the edition's `format` gives it.
    pub fn format(&mut self, value: &[u8]) -> Result<Vec<u8>, Error> {
        self.state.format(&self.project.driver, value)
    }

    /// Makes `value` the value of `*1`, and the old one that of `*2`.
    pub fn remember(&mut self, value: &[u8]) {
        self.state.remember(value)
    }

    /// What has been printed since the last call, if output is being captured.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.state.take_output()
    }

    /// The names that entries have defined, oldest first.
    pub fn definitions(&self) -> &[SessionName] {
        self.state.definitions()
    }

    /// What is known of a name that an entry has defined or required.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.state.symbol(&self.project.driver, name)
    }

    /// The names that come from modules, sorted.
    pub fn imports(&self) -> Vec<SessionName> {
        self.state.imports()
    }

    /// Every name that the next entry can use, special forms included, sorted.
    pub fn completions(&self) -> Vec<String> {
        self.state.completions(&self.project.driver)
    }

    /// Ends the program: builds its default goal if it has rules, and calls its exit hooks.
    pub fn finish(self) -> Result<Outcome, Error> {
        self.state.finish(&self.project.driver)
    }
}
