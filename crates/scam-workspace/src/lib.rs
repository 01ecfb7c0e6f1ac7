//! A project's files and options, and the database that holds what is known of them.
//!
//! A [`Workspace`] is all that analysis needs. It links nothing, runs no program and writes no file:
//! `scam-driver` adds that. `scam::Project` has the documentation and examples of the methods that
//! users see.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`Options`], [`SourceFile`], [`Stamp`], [`Canceller`] and [`Cancelled`].
//! Their public fields, methods and traits may be added to, but not changed. All else may change in
//! any release.

mod cancel;
mod makefiles;
mod options;
mod snippet;
mod sources;
mod wrong_edition;

use std::{
    io,
    path::{Component, Path, PathBuf},
};

use scam_build::{
    Choice, Database, Program, Reason, Setup, analyze, choose_edition, with_large_stack,
};
use scam_db::{Code, Db, File, Module, Optimization, Settings, Span, locate};
pub use scam_make_index::has_makefile_name;
use scam_modules::{bundled, find_manifest, normalize, read_manifest};
use scam_report::{Diagnostic, Error, Locator, io_error};
use scam_store::Cache;
use scam_syntax::Edition;

pub use crate::{
    cancel::{Cancelled, Canceller},
    options::Options,
    snippet::REMEMBERED,
    sources::{SourceFile, Survey},
};
use crate::{makefiles::KnownMakefiles, sources::Sources};

/// The most diagnostics that are reported. Nobody reads more, and each costs a search for its column.
pub const MAX_DIAGNOSTICS: usize = 1000;

/// A project's files and settings. A clone is cheap, and shares all that has been computed; no file
/// can change until the clones are dropped.
#[derive(Clone)]
pub struct Workspace {
    db: Database,
    options: Options,
    sources: Sources,
    makefiles: KnownMakefiles,
}

/// What a project had read at one moment: see `Project::stamp`.
pub struct Stamp(scam_build::Stamp);

impl Stamp {
    /// Whether any of it is different now. Times and permissions do not count.
    pub fn has_changed(&self) -> bool {
        self.0.has_changed()
    }
}

/// The module that a program starts from.
pub struct Root {
    pub module: Module,
    /// Its path as the user wrote it.
    pub spelling: PathBuf,
    pub choice: Choice,
}

impl Workspace {
    /// The project of the files on disk, with relative paths starting from `root`.
    pub fn open(root: &Path, options: Options) -> Result<Workspace, Error> {
        let root = root
            .canonicalize()
            .map_err(|it| io_error(format_args!("open {}", root.display()), it))?;
        Workspace::new(root, true, options)
    }

    /// A project with no files but those that `Project::set_file` gives it.
    pub fn in_memory(options: Options) -> Result<Workspace, Error> {
        Workspace::new("/".into(), false, options)
    }

    fn new(root: PathBuf, reads_disk: bool, mut options: Options) -> Result<Workspace, Error> {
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
        options.package_dir = options.package_dir.map(|folder| normalize(&root.join(folder)));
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
        db.set_package_dir(options.package_dir.clone());
        db.set_trust_macros(options.trust_macros);
        let sources = Sources::empty(&db, options.edition);
        let makefiles = KnownMakefiles::empty(&db);
        Ok(Workspace { db, options, sources, makefiles })
    }

    /// The database, to run queries on. Only the workspace can change its inputs.
    pub fn db(&self) -> &Database {
        &self.db
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The folder that relative paths start from.
    pub fn root(&self) -> &Path {
        self.db.options().root(&self.db)
    }

    /// Gives a file these contents, whatever the disk holds.
    pub fn set_file(&mut self, path: &Path, contents: Vec<u8>) {
        self.db.set_file(&self.absolute(path), Some(contents));
    }

    /// Makes a file absent, whatever the disk holds.
    pub fn remove_file(&mut self, path: &Path) {
        self.db.set_file(&self.absolute(path), None);
    }

    /// Undoes `Project::set_file` or `Project::remove_file`.
    pub fn revert_file(&mut self, path: &Path) {
        self.db.unset_file(&self.absolute(path));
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
    pub fn stamp(&self) -> Stamp {
        Stamp(self.db.stamp())
    }

    /// The edition that a file is analysed in: see `Project::include`.
    pub fn edition(&self, path: &Path) -> Result<Edition, Error> {
        with_large_stack(|| Ok(self.root_in_project(path)?.choice.syntax.edition))
    }

    /// The errors and warnings of a file and of all that it requires. A makefile has only lints.
    pub fn diagnostics(&self, path: &Path) -> Vec<Diagnostic> {
        if self.is_makefile(path) && self.file(path).is_ok() {
            return Vec::new();
        }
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

    pub fn absolute(&self, path: &Path) -> PathBuf {
        if path.starts_with(bundled::ROOT) {
            return path.to_owned();
        }
        let path = self.root().join(path);
        // After a symbolic link, `..` leads elsewhere than the text says.
        let climbs = path.components().any(|component| component == Component::ParentDir);
        climbs.then(|| path.canonicalize().ok()).flatten().unwrap_or_else(|| normalize(&path))
    }

    pub fn file(&self, path: &Path) -> Result<File, Error> {
        let absolute = self.absolute(path);
        locate(&self.db, &absolute).ok_or_else(|| {
            let reason = match absolute.is_dir() {
                true => io::Error::new(io::ErrorKind::IsADirectory, "it is a directory"),
                false => io::Error::new(io::ErrorKind::NotFound, "there is no such file"),
            };
            io_error(format_args!("read {}", path.display()), reason)
        })
    }

    /// The file at `path`, as the entry module of a program of its own.
    pub fn root_at(&self, path: &Path) -> Result<Root, Error> {
        let file = self.file(path)?;
        let (module, choice) = match bundled::module(&self.db, file) {
            Some(module) => {
                (module, Choice { syntax: module.syntax(&self.db), reason: Reason::Requested })
            }
            None => {
                let choice = self.choose_edition(file, None)?;
                (Module::new(&self.db, file, choice.syntax), choice)
            }
        };
        Ok(Root { module, spelling: path.to_owned(), choice })
    }

    pub fn choose_edition(
        &self,
        file: File,
        preloaded: Option<fn(Edition) -> &'static [&'static str]>,
    ) -> Result<Choice, Error> {
        choose_edition(&self.db, file, self.options.edition, preloaded)
            .map_err(|error| self.locator(None).error([&error]))
    }

    pub fn locator<'a>(&'a self, program: Option<&'a Program>) -> Locator<'a> {
        Locator { db: &self.db, program }
    }

    /// The path of `file` as messages show it.
    pub fn shown_path(&self, file: File) -> PathBuf {
        self.locator(None).path(file)
    }

    /// Whether the nearest `scam.toml` turns this warning off.
    pub fn allows(&self, diagnostic: &Diagnostic) -> bool {
        let path = self.absolute(&diagnostic.location.path);
        let manifest = path.parent().and_then(|folder| find_manifest(&self.db, folder));
        let manifest = manifest.and_then(|file| read_manifest(&self.db, file).as_ref().ok());
        manifest.is_some_and(|it| it.check.allow.iter().any(|it| it.0.name() == diagnostic.code))
    }

    /// The diagnostics of `program`, which starts from `root`, as they are shown.
    pub fn diagnostics_of(&self, root: &Root, program: &Program) -> Vec<Diagnostic> {
        let mut diagnostics = program.diagnostics.clone();
        diagnostics.truncate(MAX_DIAGNOSTICS);
        self.suggest_other_edition(root, &mut diagnostics);
        diagnostics.iter().map(|it| self.locator(Some(program)).diagnostic(it)).collect()
    }
}
