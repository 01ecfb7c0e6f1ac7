//! A project's files, and their diagnostics.

mod wrong_edition;

use std::{
    io,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use scam_build::{
    Cache, Choice, Database, Program, Progress, Reason, Setup, analyze, choose_edition,
    with_large_stack,
};
use scam_db::{Code, Db, File, Module, Optimization, Settings, Span, locate};
use scam_modules::{bundled, normalize};

use crate::{Diagnostic, Edition, Error, Options, analysis::Sources, diagnostic::Locator};

/// Nobody reads more, and each costs a search for its column.
pub(crate) const MAX_DIAGNOSTICS: usize = 1000;

/// Source files, and all that is known about them.
///
/// Relative paths start from the project's root. A file is read when a question first needs it, and
/// then not again until [`Project::refresh`].
pub struct Project {
    pub(crate) db: Database,
    pub(crate) options: Options,
    pub(crate) observer: Arc<dyn Fn(Event<'_>) + Send + Sync>,
    pub(crate) sources: Sources,
}

/// What a build is doing. Events may come from several threads.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// This many more modules will each be [`Event::UpToDate`] or [`Event::Compiling`].
    Found(usize),
    /// A module need not be compiled.
    UpToDate,
    /// This module is being compiled.
    Compiling(&'a Path),
    /// This qualification test is being run.
    Testing(&'a Path),
    /// Something is doubtful, but the build goes on.
    Warning(&'a Diagnostic),
    /// GNU Make is about to start. From now on, stop with
    /// [`interrupt`](crate::RunOptions::interrupt), or it may outlive this process.
    StartingMake,
}

/// What a project had read at one moment: see [`Project::stamp`].
pub struct Stamp(scam_build::Stamp);

impl Stamp {
    /// Whether any of it is different now. Times and permissions do not count.
    pub fn has_changed(&self) -> bool {
        self.0.has_changed()
    }
}

/// The module that a program starts from.
pub(crate) struct Root {
    pub(crate) module: Module,
    pub(crate) spelling: PathBuf,
    pub(crate) choice: Choice,
}

impl Project {
    /// The project of the files on disk, with relative paths starting from `root`.
    pub fn open(root: impl AsRef<Path>, options: Options) -> Result<Project, Error> {
        let root = root.as_ref();
        let root = root
            .canonicalize()
            .map_err(|it| Error::io(format_args!("open {}", root.display()), it))?;
        Project::new(root, true, options)
    }

    /// A project with no files but those that [`Project::set_file`] gives it.
    pub fn in_memory(options: Options) -> Result<Project, Error> {
        Project::new("/".into(), false, options)
    }

    fn new(root: PathBuf, reads_disk: bool, mut options: Options) -> Result<Project, Error> {
        if let Some(c) =
            options.namespace.chars().find(|&c| c.is_whitespace() || ":$(),\0".contains(c))
        {
            return Err(Error::Invalid(format!("a namespace (SCAM_NS) cannot hold {c:?}")));
        }
        if options.namespace.starts_with('^') {
            return Err(Error::Invalid("a namespace (SCAM_NS) cannot start with '^'".into()));
        }
        if options.library_source.is_none() {
            scam_build::check_bundle().map_err(|it| Error::Invalid(it.to_string()))?;
        }
        options.build_dir = options.build_dir.map(|folder| root.join(folder));
        let mut db = Database::new(Setup {
            root,
            reads_disk,
            library_source: options.library_source.clone(),
            cache: options.build_dir.as_ref().map(|folder| Cache::new(folder, options.cache_limit)),
            settings: Settings {
                namespace: options.namespace.as_str().into(),
                optimization: if options.optimize {
                    Optimization::Full
                } else {
                    Optimization::None
                },
                debug: false,
            },
            environment: options.environment.clone(),
            on_event: None,
        });
        db.set_library_path(options.library_path.clone());
        db.set_trust_macros(options.trust_macros);
        let sources = Sources::empty(&db, options.edition);
        Ok(Project { db, options, sources, observer: Arc::new(|_| {}) })
    }

    /// The folder that relative paths start from.
    pub fn root(&self) -> &Path {
        self.db.options().root(&self.db)
    }

    /// Has `observer` told what builds are doing.
    pub fn observe(&mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) {
        self.observer = Arc::new(observer);
    }

    /// Gives a file these contents, whatever the disk holds.
    pub fn set_file(&mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) {
        self.db.set_file(&self.absolute(path.as_ref()), Some(contents.into()));
    }

    /// Makes a file absent, whatever the disk holds.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) {
        self.db.set_file(&self.absolute(path.as_ref()), None);
    }

    /// Undoes [`Project::set_file`] or [`Project::remove_file`].
    pub fn revert_file(&mut self, path: impl AsRef<Path>) {
        self.db.unset_file(&self.absolute(path.as_ref()));
    }

    /// Looks at the disk again, and says whether anything that matters has changed.
    pub fn refresh(&mut self) -> bool {
        self.db.refresh()
    }

    /// Every path that has been read or looked for, by the compiler, a macro or a test. Only a change
    /// to one of them can matter, or to what is in one that is a folder.
    pub fn consulted_paths(&self) -> Vec<PathBuf> {
        self.db.paths()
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
        Stamp(self.db.stamp())
    }

    /// The edition that a file is analysed in: see [`Project::include`].
    pub fn edition(&self, path: impl AsRef<Path>) -> Result<Edition, Error> {
        with_large_stack(|| Ok(self.root_in_project(path.as_ref())?.choice.syntax.edition))
    }

    /// The errors and warnings of a file and of all that it requires.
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
        let path = path.as_ref();
        with_large_stack(|| match self.root_in_project(path) {
            Ok(root) => self.diagnostics_of(
                &root,
                &analyze(&self.db, vec![(root.module, root.spelling.clone())]),
            ),
            Err(Error::Compile(diagnostics)) => diagnostics,
            Err(error) => {
                let span =
                    Span { file: self.db.file(&self.absolute(path)), range: Default::default() };
                let error = scam_db::Diagnostic::new(Code::UnreadableFile, span, error.to_string());
                vec![self.locator(None).diagnostic(&error)]
            }
        })
    }

    pub(crate) fn absolute(&self, path: &Path) -> PathBuf {
        if path.starts_with(bundled::ROOT) {
            return path.to_owned();
        }
        let path = self.root().join(path);
        // After a symbolic link, `..` leads elsewhere than the text says.
        let climbs = path.components().any(|component| component == Component::ParentDir);
        climbs.then(|| path.canonicalize().ok()).flatten().unwrap_or_else(|| normalize(&path))
    }

    pub(crate) fn file(&self, path: &Path) -> Result<File, Error> {
        let absolute = self.absolute(path);
        locate(&self.db, &absolute).ok_or_else(|| {
            let reason = match absolute.is_dir() {
                true => io::Error::new(io::ErrorKind::IsADirectory, "it is a directory"),
                false => io::Error::new(io::ErrorKind::NotFound, "there is no such file"),
            };
            Error::io(format_args!("read {}", path.display()), reason)
        })
    }

    pub(crate) fn root_at(&self, path: &Path) -> Result<Root, Error> {
        let file = self.file(path)?;
        let (module, choice) = match bundled::module(&self.db, file) {
            Some(module) => {
                (module, Choice { syntax: module.syntax(&self.db), reason: Reason::Requested })
            }
            None => {
                let choice = self.choose_edition(file, None)?;
                (self.db.module(file, choice.syntax), choice)
            }
        };
        Ok(Root { module, spelling: path.to_owned(), choice })
    }

    pub(crate) fn choose_edition(
        &self,
        file: File,
        preloaded: Option<fn(Edition) -> &'static [&'static str]>,
    ) -> Result<Choice, Error> {
        choose_edition(&self.db, file, self.options.edition, preloaded)
            .map_err(|error| self.locator(None).error([&error]))
    }

    /// Generates the code of a program. `others` are compiled with it, but are no part of it.
    pub(crate) fn compile_root(
        &self,
        root: &Root,
        others: &[PathBuf],
        settings: &Settings,
    ) -> Result<Program, Error> {
        let mut entries = vec![(root.module, root.spelling.clone())];
        for path in others {
            entries.push((self.db.module(self.file(path)?, root.choice.syntax), path.clone()));
        }
        let program = scam_build::compile(&self.db, entries, settings, &self.progress());
        self.db.cache().inspect(|cache| cache.trim());
        let diagnostics = self.diagnostics_of(root, &program);
        if program.has_errors() {
            return Err(Error::Compile(diagnostics));
        }
        diagnostics.iter().for_each(|warning| (self.observer)(Event::Warning(warning)));
        Ok(program)
    }

    pub(crate) fn progress(&self) -> impl Fn(Progress<'_>) + Sync + use<> {
        let observer = self.observer.clone();
        move |progress| {
            observer(match progress {
                Progress::Found(count) => Event::Found(count),
                Progress::UpToDate => Event::UpToDate,
                Progress::Compiling(path) => Event::Compiling(path),
            });
        }
    }

    pub(crate) fn locator<'a>(&'a self, program: Option<&'a Program>) -> Locator<'a> {
        Locator { db: &self.db, program }
    }

    pub(crate) fn diagnostics_of(&self, root: &Root, program: &Program) -> Vec<Diagnostic> {
        let mut diagnostics = program.diagnostics.clone();
        diagnostics.truncate(MAX_DIAGNOSTICS);
        self.suggest_other_edition(root, &mut diagnostics);
        diagnostics.iter().map(|it| self.locator(Some(program)).diagnostic(it)).collect()
    }
}
