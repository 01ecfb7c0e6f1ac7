//! Building and running programs.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use crate::{
    Built, Error, Manifest, Outcome, Project, RunOptions, Stage, Target, TargetKind, borrowed,
};

impl Project {
    /// The nearest `scam.toml` at or above `folder`, if there is one.
    ///
    /// ```
    /// # use scam::{Options, Project, Target, TargetKind};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("scam.toml", "[[program]]\nsource = 'src/hi.scm'\noutput = 'bin/hi'");
    /// let targets = project.manifest("src")?.unwrap().targets;
    /// assert_eq!(targets, [Target::new(TargetKind::Executable, "src/hi.scm", "bin/hi")]);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn manifest(&self, folder: impl AsRef<Path>) -> Result<Option<Manifest>, Error> {
        self.driver.manifest(folder.as_ref())
    }

    /// The text of the executable or library that `path` compiles to. No test is run.
    ///
    /// ```
    /// # use scam::{Options, Project, TargetKind};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("lib.scm", "(define (objects sources) &public &native (patsubst \"%.c\" \"%.o\" sources))");
    /// let text = project.compile("lib.scm", TargetKind::Library)?;
    /// assert!(String::from_utf8_lossy(&text).contains("objects = $(patsubst %.c,%.o,$1)"));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn compile(&mut self, path: impl AsRef<Path>, kind: TargetKind) -> Result<Vec<u8>, Error> {
        self.driver.compile(path.as_ref(), kind)
    }

    /// Whether the output of `target` is there, and is what [`Project::build`] would write. It runs
    /// no test, and touches neither the output nor `scam.lock`. The version of scam that the header of a
    /// library names does not count.
    ///
    /// ```
    /// # use scam::{Options, Project, Target, TargetKind};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("lib.scm", "(define (stem file) &public (basename file))");
    /// assert!(!project.is_up_to_date(&Target::new(TargetKind::Library, "lib.scm", "missing.mk"))?);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn is_up_to_date(&mut self, target: &Target) -> Result<bool, Error> {
        self.driver.is_up_to_date(target)
    }

    /// Compiles a target, runs those of its qualification tests that have not passed yet, and then
    /// writes it. On any failure the old output stays as it was.
    pub fn build(&mut self, target: &Target, tests: &RunOptions) -> Result<Built, Error> {
        self.driver.build(target, tests)
    }

    /// One stage of compiling the module at `path`, as text.
    pub fn emit(&self, path: impl AsRef<Path>, stage: Stage) -> Result<Vec<u8>, Error> {
        self.driver.emit(path.as_ref(), stage)
    }

    /// Writes the makefile that traces the library at `path` as `SCAM_TRACE` says, and gives its
    /// path. A library includes that when the variable is set.
    #[doc(hidden)]
    pub fn write_tracer(&self, path: &Path) -> Result<PathBuf, Error> {
        self.driver.write_tracer(path)
    }

    /// Compiles and runs the program that starts from `path`. In edition 3 its qualification tests
    /// must pass first.
    pub fn run(
        &mut self,
        path: impl AsRef<Path>,
        arguments: &[OsString],
        options: &RunOptions,
    ) -> Result<Outcome, Error> {
        self.driver.run(path.as_ref(), arguments, options)
    }

    /// Compiles and runs one qualification test, whether or not it has passed before, and no other.
    /// It has passed if its status is 0.
    ///
    /// ```
    /// # use scam::{Options, Project, RunOptions};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(define size 1)");
    /// project.set_file("a-q.scm", r#"(require "core") (require "a.scm" &private) (expect size 1)"#);
    /// assert_eq!(project.test("a-q.scm", &RunOptions::captured())?.status, 0);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn test(&mut self, path: impl AsRef<Path>, options: &RunOptions) -> Result<Outcome, Error> {
        self.driver.test(path.as_ref(), options)
    }

    /// Reads a plain makefile and builds its default goal. `arguments` are the makefile's own if it is a
    /// compiled program, and otherwise Make's goals, assignments and options.
    pub fn run_makefile(
        &self,
        path: impl AsRef<Path>,
        arguments: &[OsString],
        options: &RunOptions,
    ) -> Result<Outcome, Error> {
        self.driver.run_makefile(path.as_ref(), arguments, options)
    }

    /// Evaluates each text and prints its value, as `scam -e` does. Each has its own scope and
    /// edition, in which the REPL's modules are already required. A text that does not compile is left
    /// out, and reported after the others have run.
    pub fn run_texts(
        &mut self,
        texts: &[impl AsRef<[u8]>],
        options: &RunOptions,
    ) -> Result<Outcome, Error> {
        self.driver.run_texts(&borrowed(texts), options)
    }
}
