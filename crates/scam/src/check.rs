//! Checking, mending and formatting files.

use std::path::Path;

use crate::{Diagnostic, Error, FixedFile, Project, borrowed};

impl Project {
    /// The errors and warnings, lints included, of some files and of all that they require or include. Each is
    /// given once, in the order of their places. A warning is left out if the nearest `scam.toml`
    /// allows it.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(require \"b.scm\")\n(print oops)");
    /// project.set_file("b.scm", "(define spare 1)");
    /// let codes: Vec<_> = project.check(&["a.scm"]).iter().map(|it| it.code).collect();
    /// assert_eq!(codes, ["undefined-name", "unused-name"]);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn check(&self, paths: &[impl AsRef<Path>]) -> Vec<Diagnostic> {
        self.analysis().check(&borrowed(paths))
    }

    /// The lints of one file, to go with its [`Project::diagnostics`]. A file with errors has none.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(let ((x 1)) 2)");
    /// assert_eq!(project.lints("a.scm")[0].message, "the variable `x` is never used");
    ///
    /// project.set_file("scam.toml", "[check]\nallow = ['unused-name']");
    /// assert_eq!(project.lints("a.scm"), []);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn lints(&self, path: impl AsRef<Path>) -> Vec<Diagnostic> {
        self.analysis().lints(path.as_ref())
    }

    /// Applies the safe fixes of what [`Project::check`] finds in these files, but not in those that
    /// they require. The files change as by [`Project::set_file`]: nothing is written to the disk.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(print (car [1, 2]))");
    /// assert_eq!(project.fix(&["a.scm"])[0].contents, b"(print (first [1 2]))");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn fix(&mut self, paths: &[impl AsRef<Path>]) -> Vec<FixedFile> {
        scam_ide::fix(self.driver.workspace_mut(), &borrowed(paths))
    }

    /// What a file would hold if it were formatted, in its own encoding and with its own line ends.
    /// A file with syntax errors is refused.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(define (f x)\nx )");
    /// assert_eq!(project.format("a.scm")?, b"(define (f x)\n  x)\n");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn format(&self, path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
        self.analysis().format(path.as_ref())
    }
}
