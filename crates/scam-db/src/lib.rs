//! The inputs of the compiler, and the diagnostics that its passes report.
//!
//! Every file that a query looks at, or looks for and does not find, is a [`File`] input. So no
//! query does I/O behind salsa's back, and the same passes work on a disk and in memory.

mod diagnostic;
mod syntax_errors;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use scam_ir::{Interface, Name, Precompiled};
use scam_syntax::{Directives, Edition, LineIndex, Parse, Source, Syntax};
use serde::Serialize;

pub use crate::{
    diagnostic::{Code, Diagnostic, Fix, Label, Site, Span},
    syntax_errors::syntax_diagnostics,
};

#[salsa::db]
pub trait Db: salsa::Database {
    /// The input for `path`, which is absolute and has no `.` or `..`, or is a bundled module's.
    fn file(&self, path: &Path) -> File;

    fn options(&self) -> Options;

    /// The edition that the text of `file` shows, or else the default one.
    fn detect_edition(&self, file: File) -> Edition;
}

#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    /// This is a field of its own, so that an edit does not repeat the search for the file.
    pub presence: Presence,
    pub contents: Contents,
    /// For a snippet, which is text with a value and no file behind it: the names that it can use.
    #[default]
    pub context: Option<Arc<Interface>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Presence {
    Missing,
    Present,
    /// The file's real name is another, and that one holds the contents.
    Alias(PathBuf),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Contents {
    Source(Arc<Source>),
    Object(Arc<Precompiled>),
    /// The file cannot be read, for this reason.
    Unreadable(String),
}

/// A file as a program of some edition sees it. Every pass is a query on this.
///
/// It has no lifetime, because a REPL and a debugger keep modules while they add files. salsa allows
/// that only for values that it never frees, which is what `revisions` asks for.
#[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug, constructor = in_package)]
pub struct Module {
    #[returns(copy)]
    pub file: File,
    #[returns(copy)]
    pub syntax: Syntax,
    /// The package that it was reached as a part of. The same file has none when it is built alone.
    #[returns(copy)]
    pub package: Option<Package>,
}

/// A folder with a manifest, as a project that depends on it sees it.
#[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug)]
pub struct Package {
    /// The manifest of that project, whose lock file holds for what this package declares too.
    #[returns(copy)]
    pub project: File,
    #[returns(copy)]
    pub manifest: File,
    /// The name that it is declared by, with a number if another of the project's packages has that.
    pub label: Name,
    /// The hash of the commit that it is a part of, if it was fetched.
    pub commit: Option<Name>,
}

#[salsa::input]
pub struct Options {
    /// The folder that relative paths start from.
    #[returns(deref)]
    pub root: PathBuf,
    /// Where edition 3 looks for a file that is not beside its requirer.
    #[returns(deref)]
    pub library_path: Vec<PathBuf>,
    /// Whether executable macros may run commands and write files.
    #[returns(copy)]
    pub trust_macros: bool,
    /// The cache of git packages, which has a folder for each commit.
    #[default]
    pub package_dir: Option<PathBuf>,
}

/// What a build may choose about the code of a module. Expansion does not depend on these, except
/// that a debug build has an expansion of its own.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Settings {
    /// The prefix of edition 1's globals, usually empty.
    pub namespace: Name,
    pub optimization: Optimization,
    /// Whether code tells a debugger where it is.
    pub debug: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize)]
pub enum Optimization {
    None,
    /// No library function is inlined, since the program may replace one.
    NoInlining,
    #[default]
    Full,
}

/// A module under some settings: the key of the passes after expansion. One database holds any
/// number of these for a module, so no build disturbs another.
#[salsa::interned(debug)]
pub struct Compilation<'db> {
    #[returns(copy)]
    pub module: Module,
    pub settings: Settings,
}

impl Settings {
    /// These settings, for a program in which code that joins later may replace any function.
    pub fn without_inlining(&self) -> Settings {
        let optimization = match self.optimization {
            Optimization::None => Optimization::None,
            _ => Optimization::NoInlining,
        };
        Settings { optimization, ..self.clone() }
    }
}

impl File {
    /// The text of a source file, and otherwise nothing.
    pub fn text(self, db: &dyn Db) -> &str {
        match self.contents(db) {
            Contents::Source(source) => &source.text,
            Contents::Object(_) | Contents::Unreadable(_) => "",
        }
    }
}

impl Package {
    pub fn folder(self, db: &dyn Db) -> &Path {
        self.manifest(db).path(db).parent().unwrap_or(Path::new("/"))
    }
}

impl Module {
    /// A module that is in no package.
    pub fn new(db: &dyn Db, file: File, syntax: Syntax) -> Module {
        Module::in_package(db, file, syntax, None)
    }

    pub fn edition(self, db: &dyn Db) -> Edition {
        self.syntax(db).edition
    }

    pub fn path(self, db: &dyn Db) -> &Path {
        self.file(db).path(db)
    }

    /// See [`File::context`].
    pub fn context(self, db: &dyn Db) -> &Option<Arc<Interface>> {
        self.file(db).context(db)
    }
}

/// The file at `path`, under its real name.
pub fn locate(db: &dyn Db, path: &Path) -> Option<File> {
    let file = db.file(path);
    match file.presence(db) {
        Presence::Missing => None,
        Presence::Present => Some(file),
        Presence::Alias(real) => {
            Some(db.file(real)).filter(|file| *file.presence(db) == Presence::Present)
        }
    }
}

/// `path` from the root, if it is under that.
pub fn from_root<'a>(db: &dyn Db, path: &'a Path) -> &'a Path {
    path.strip_prefix(db.options().root(db)).unwrap_or(path)
}

/// The first pass: text to tree.
#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn Db, module: Module) -> Parse {
    scam_syntax::parse(module.file(db).text(db), module.syntax(db))
}

#[salsa::tracked]
pub fn directives(db: &dyn Db, module: Module) -> Directives {
    Directives::of(module.file(db).text(db), module.syntax(db))
}

#[salsa::tracked]
pub fn line_index(db: &dyn Db, file: File) -> LineIndex {
    LineIndex::new(file.text(db))
}
