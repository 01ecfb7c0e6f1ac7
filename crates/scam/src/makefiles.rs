//! The makefiles of a project.

use std::path::{Path, PathBuf};

use crate::{Error, Project};

impl Project {
    /// Counts the makefiles under a folder among the project's; or else one file, which is a makefile
    /// from now on whatever its name. It gives those that are worth checking, so none that scam
    /// generated, and of a folder's none that is named like `Makefile.in`.
    ///
    /// The makefiles around them count too, since they may include these: all in the Git repository or
    /// under the `scam.toml`, and those in the folders up to the root.
    ///
    /// [`Project::check`], [`Project::lints`], [`Project::fix`] and the editor's questions take a
    /// makefile as they take a source. Nothing in a makefile is run.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("scam.toml", "[[library]]\nsource = 'lib.scm'\noutput = 'lib.mk'");
    /// project.set_file("lib.scm", r#"(define (objects names) &public (addsuffix ".o" names))"#);
    /// project.set_file("Makefile", "include lib.mk\nall: $(call object,main)\n");
    ///
    /// let makefiles = project.include_makefiles(".")?;
    /// let [warning] = &project.check(&makefiles)[..] else { panic!() };
    /// assert_eq!(warning.code, "unknown-function");
    /// assert_eq!(warning.help.as_deref(), Some("did you mean `objects`?"));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn include_makefiles(&mut self, path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        self.driver.workspace_mut().include_makefiles(path.as_ref())
    }

    /// Whether a file is read as a makefile: it was given to [`Project::include_makefiles`], or it
    /// [has the name of one](has_makefile_name).
    pub fn is_makefile(&self, path: impl AsRef<Path>) -> bool {
        self.workspace().is_makefile(path.as_ref())
    }
}

/// Whether a file is named `Makefile`, `Makefile.*`, `makefile`, `GNUmakefile` or `Kbuild`, or ends in
/// `.mk`, `.mak`, `.make` or `.gmk`.
pub fn has_makefile_name(path: impl AsRef<Path>) -> bool {
    scam_workspace::has_makefile_name(path.as_ref())
}
