//! A project's files, and their diagnostics.

use std::path::{Path, PathBuf};

use scam_driver::Driver;
use scam_ide::Analysis;
use scam_report::io_error;
use scam_store::{Unreadable, find_files, has_source_extension};
use scam_workspace::Workspace;

use crate::{Diagnostic, Edition, Error, Event, Options, SourceFile, Stamp};

/// Source files, and all that is known about them.
///
/// Relative paths start from the project's root. A file is read when a question first needs it, and
/// then not again until [`Project::refresh`].
pub struct Project {
    pub(crate) driver: Driver,
}

impl Project {
    /// The project of the files on disk, with relative paths starting from `root`.
    pub fn open(root: impl AsRef<Path>, options: Options) -> Result<Project, Error> {
        Workspace::open(root.as_ref(), options).map(Project::new)
    }

    /// A project with no files but those that [`Project::set_file`] gives it.
    pub fn in_memory(options: Options) -> Result<Project, Error> {
        Workspace::in_memory(options).map(Project::new)
    }

    /// The folder that relative paths start from.
    pub fn root(&self) -> &Path {
        self.workspace().root()
    }

    /// Has `observer` told what builds are doing.
    pub fn observe(&mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) {
        self.driver.observe(observer)
    }

    /// Gives a file these contents, whatever the disk holds.
    pub fn set_file(&mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) {
        self.driver.workspace_mut().set_file(path.as_ref(), contents.into())
    }

    /// Makes a file absent, whatever the disk holds.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) {
        self.driver.workspace_mut().remove_file(path.as_ref())
    }

    /// Undoes [`Project::set_file`] or [`Project::remove_file`].
    pub fn revert_file(&mut self, path: impl AsRef<Path>) {
        self.driver.workspace_mut().revert_file(path.as_ref())
    }

    /// Looks at the disk again, and says whether anything that matters has changed.
    pub fn refresh(&mut self) -> bool {
        self.driver.workspace_mut().refresh()
    }

    /// Every path that has been read or looked for, by the compiler, a macro or a test. Only a change
    /// to one of them can matter, or to what is in one that is a folder.
    pub fn consulted_paths(&self) -> Vec<PathBuf> {
        self.workspace().consulted_paths()
    }

    /// A note of what has been read so far, which another thread can check while the project is busy.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.diagnostics("a.scm");
    /// let stamp = project.stamp();
    /// assert!(!stamp.has_changed());
    /// project.set_file("a.scm", "(print 1)");
    /// assert!(stamp.has_changed());
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn stamp(&self) -> Stamp {
        self.workspace().stamp()
    }

    /// The edition that a file is analysed in: see [`Project::include`].
    pub fn edition(&self, path: impl AsRef<Path>) -> Result<Edition, Error> {
        self.workspace().edition(path.as_ref())
    }

    /// The errors and warnings of a file and of all that it requires. A makefile has only
    /// [lints](Project::lints).
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(define greeting 1)\n(print greting)");
    /// let [error] = &project.diagnostics("a.scm")[..] else { panic!() };
    /// assert_eq!(error.to_string(), "a.scm:2:8: error[undefined-name]: `greting` is not defined");
    /// assert_eq!(error.help.as_deref(), Some("did you mean `greeting`?"));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn diagnostics(&self, path: impl AsRef<Path>) -> Vec<Diagnostic> {
        self.workspace().diagnostics(path.as_ref())
    }

    /// Counts a file, or the `.scm` files under a folder, among the project's, and gives their paths.
    /// A folder is searched as by [`find_sources`]. Its [makefiles](Project::include_makefiles) count
    /// too, but are not among the paths. Nothing is read yet.
    ///
    /// The project's files are where [`Project::references`] looks. And a file that shows no sign of
    /// its edition is analysed in the edition of a project's file that requires it, although to build
    /// or run that file alone is still to take it for edition 1.
    ///
    /// ```
    /// # use scam::{Edition, Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("main.scm", r#"(require "setup.scm")"#);
    /// project.set_file("setup.scm", "(define size 1)");
    /// assert_eq!(project.edition("setup.scm")?, Edition::One);
    ///
    /// project.include(".")?;
    /// assert_eq!(project.edition("setup.scm")?, Edition::Three);
    /// assert_eq!(project.source_files()[1].required_by, [std::path::Path::new("main.scm")]);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn include(&mut self, path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        self.driver.workspace_mut().include(path.as_ref())
    }

    /// [Includes](Project::include) those of `paths` that exist, and nothing else from now on.
    pub fn include_only(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) {
        self.driver.workspace_mut().include_only(paths)
    }

    /// The [included](Project::include) files that exist, and all that they require outside the
    /// bundled library, sorted. This reads `require` and `use` from the text, and runs no macro.
    pub fn source_files(&self) -> Vec<SourceFile> {
        self.workspace().source_files()
    }

    /// Whether the options, a `scam.toml` or its own text decide a file's edition, so that it does not
    /// matter who requires it.
    pub fn has_own_edition(&self, path: impl AsRef<Path>) -> Result<bool, Error> {
        self.workspace().has_own_edition(path.as_ref())
    }

    pub(crate) fn analysis(&self) -> Analysis<'_> {
        Analysis::new(self.workspace())
    }

    pub(crate) fn workspace(&self) -> &Workspace {
        self.driver.workspace()
    }

    fn new(workspace: Workspace) -> Project {
        let compiler = scam_eval::resident_compiler(workspace.options());
        let mut driver = Driver::new(workspace);
        driver.set_up_engines(compiler);
        Project { driver }
    }
}

/// The `.scm` files under `folder`, in the order of their names, and an error for each folder that
/// cannot be read.
///
/// It skips hidden files and folders, symbolic links to folders, and whatever Git or an
/// `.ignore` file excludes.
pub fn find_sources(folder: impl AsRef<Path>) -> impl Iterator<Item = Result<PathBuf, Error>> {
    let error = |it: Unreadable| io_error(format_args!("read {}", it.path.display()), it.cause);
    find_files(folder.as_ref(), has_source_extension).map(move |path| path.map_err(error))
}
