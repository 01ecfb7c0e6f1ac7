//! Scanning, building, testing and checking all the SCAM under a folder, as an `xtask` does.

use std::{
    collections::HashSet,
    env, fs,
    path::{Component, Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use scam_modules::{MANIFEST, TEST_SUFFIX, is_test};
use scam_report::io_error;
use scam_store::find_files;

use crate::{
    Built, Diagnostic, Error, Event, ModuleNode, Options, Outcome, Project, RunOptions, Scan,
    Target, TargetKind, borrowed, find_sources,
};

/// The SCAM files under a folder, apart from [hidden and ignored ones](find_sources). They may belong
/// to several programs, with or without a `scam.toml`. Relative paths start from that folder.
///
/// ```
/// # use scam::{Options, RunOptions, Tree};
/// # let folder = tempfile::tempdir()?;
/// # let root = folder.path();
/// std::fs::write(root.join("main.scm"), r#"(require "name.scm") (print name)"#)?;
/// std::fs::write(root.join("name.scm"), r#"(define name &public "world")"#)?;
///
/// let tree = Tree::open(root, Options::default())?;
/// assert_eq!(tree.scan().modules[0].dependencies[0].name, "name.scm");
/// for program in tree.programs()? {
///     tree.build(&program.under(root.join("out")), &RunOptions::default())?;
/// }
/// assert!(root.join("out/main").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # The current directory
///
/// Tests and macros read files from the current directory. So [`Tree::build`],
/// [`Tree::is_up_to_date`] and [`Tree::test`] move the whole process to the program's folder, and back
/// before they return. Such calls wait for each other, but no other thread should use a relative path
/// meanwhile.
pub struct Tree {
    project: Project,
    sources: Vec<PathBuf>,
    scan: Scan,
    observer: Arc<dyn Fn(Event<'_>) + Send + Sync>,
}

/// An executable or a library of a [`Tree`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// Where it is built and tested, from the root of the tree: the folder of the `scam.toml` that
    /// lists it, or else of its source.
    pub folder: PathBuf,
    /// What is built. Its paths start from `folder`.
    pub target: Target,
}

impl Project {
    /// What each of some files requires, read from its text. It runs no macro, so unlike
    /// [`Project::dependency_graph`] it misses a `require` that a macro makes.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", r#"(require "b.scm")"#);
    /// let scan = project.scan(&["a.scm"]);
    /// assert_eq!(scan.problems[0].to_string(), r#"a.scm:1: there is no module "b.scm""#);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn scan(&self, paths: &[impl AsRef<Path>]) -> Scan {
        self.analysis().scan(&borrowed(paths))
    }
}

impl Tree {
    /// Finds the files under `folder`, and scans them. `options` hold for all that is done with it.
    pub fn open(folder: impl AsRef<Path>, options: Options) -> Result<Tree, Error> {
        let folder = folder.as_ref();
        let mut project = Project::open(folder, options)?;
        let root = project.root().to_owned();
        if !root.is_dir() {
            return Err(Error::Invalid(format!("{} is not a folder", folder.display())));
        }
        let mut sources = Vec::new();
        for path in find_sources(&root) {
            sources.push(relative(&root, &path?));
        }
        project.include(".")?;
        let scan = project.scan(&sources);
        Ok(Tree { project, sources, scan, observer: Arc::new(|_| {}) })
    }

    /// The absolute path of the folder.
    pub fn root(&self) -> &Path {
        self.project.root()
    }

    /// Has `observer` told what builds and tests are doing.
    pub fn observe(&mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) {
        self.observer = Arc::new(observer);
    }

    /// What each file required when the tree was opened, sorted by path.
    pub fn scan(&self) -> &Scan {
        &self.scan
    }

    /// What there is to build. Where a `scam.toml` of the tree lists targets, those are the programs
    /// of its folder and all below. Elsewhere a program is a file that is not a test, and that
    /// nothing requires but its own test; its output is its path without `.scm`.
    ///
    /// It fails if the scan has problems: no file of a cycle would be taken for a program.
    pub fn programs(&self) -> Result<Vec<Program>, Error> {
        self.scan.ensure_sound()?;
        let mut programs = self.listed_programs()?;
        let listing: HashSet<PathBuf> = programs.iter().map(|it| it.folder.clone()).collect();
        let required: HashSet<&Path> = self.scan.modules.iter().flat_map(required_files).collect();
        for path in &self.sources {
            let is_listed = path.ancestors().any(|folder| listing.contains(folder));
            if is_listed || is_test(path) || required.contains(path.as_path()) {
                continue;
            }
            let folder = path.with_file_name("");
            let source = relative(&folder, path);
            let target = Target::new(TargetKind::Executable, &source, source.with_extension(""));
            programs.push(Program { folder, target });
        }
        Ok(programs)
    }

    /// Does [`Project::build`] in the program's folder.
    pub fn build(&self, program: &Program, tests: &RunOptions) -> Result<Built, Error> {
        self.in_folder(&program.folder, |project| project.build(&program.target, tests))
    }

    /// Asks [`Project::is_up_to_date`] in the program's folder.
    pub fn is_up_to_date(&self, program: &Program) -> Result<bool, Error> {
        self.in_folder(&program.folder, |project| project.is_up_to_date(&program.target))
    }

    /// The qualification tests, sorted.
    pub fn tests(&self) -> Vec<&Path> {
        self.sources.iter().map(PathBuf::as_path).filter(|path| is_test(path)).collect()
    }

    /// Does [`Project::test`] in the folder of the nearest `scam.toml` that lists targets in the tree,
    /// or else in the test's own.
    pub fn test(&self, path: impl AsRef<Path>, options: &RunOptions) -> Result<Outcome, Error> {
        let path = self.root().join(path);
        let own = path.with_file_name("");
        let folder = match self.project.manifest(&own)? {
            Some(it) if !it.targets.is_empty() && it.folder.starts_with(self.root()) => it.folder,
            _ => own,
        };
        self.in_folder(&folder, |project| project.test(relative(&folder, &path), options))
    }

    /// Does [`Project::check`] on every source file and makefile.
    pub fn check(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.project.refresh();
        let mut paths = self.project.include_makefiles(".")?;
        paths.extend_from_slice(&self.sources);
        Ok(self.project.check(&paths))
    }

    fn listed_programs(&self) -> Result<Vec<Program>, Error> {
        let mut programs = Vec::new();
        // `open` has reported any folder that cannot be read.
        for path in find_files(self.root(), |path| path.ends_with(MANIFEST)).flatten() {
            let folder = relative(self.root(), &path).with_file_name("");
            let Some(manifest) = self.project.manifest(&folder)? else { continue };
            for target in manifest.targets {
                programs.push(Program { folder: folder.clone(), target });
            }
        }
        Ok(programs)
    }

    /// Runs `work` on a project whose root is `folder`, with that as the current directory.
    fn in_folder<T>(
        &self,
        folder: &Path,
        work: impl FnOnce(&mut Project) -> Result<T, Error>,
    ) -> Result<T, Error> {
        static CURRENT_DIRECTORY: Mutex<()> = Mutex::new(());
        let _turn = CURRENT_DIRECTORY.lock().unwrap_or_else(PoisonError::into_inner);

        let mut options = self.project.workspace().options().clone();
        for library in &mut options.library_path {
            *library = self.root().join(&library);
        }
        let mut project = Project::open(self.root().join(folder), options)?;
        let observer = Arc::clone(&self.observer);
        project.observe(move |event| observer(event));

        let previous = fs::canonicalize(".").map_err(|it| io_error(format_args!("open ."), it))?;
        enter(project.root())?;
        let result = work(&mut project);
        enter(&previous)?;
        result
    }
}

impl Program {
    /// The same program, with its output at the same place under `out` as it has under the root of the
    /// tree. An output that `scam.toml` puts outside the tree goes under `out` too. Give an absolute
    /// path.
    pub fn under(mut self, out: impl AsRef<Path>) -> Program {
        let steps = self.target.output.components();
        let inner: PathBuf = steps.filter(|it| matches!(it, Component::Normal(_))).collect();
        self.target.output = out.as_ref().join(&self.folder).join(inner);
        self
    }

    /// Its entry module, from the root of the tree.
    pub fn source(&self) -> PathBuf {
        self.folder.join(&self.target.source)
    }

    /// Its output: absolute, or from the root of the tree.
    pub fn output(&self) -> PathBuf {
        self.folder.join(&self.target.output)
    }
}

/// The files that `module` requires, apart from the one that it is the test of.
fn required_files(module: &ModuleNode) -> impl Iterator<Item = &Path> {
    let tested = module.path.to_str().and_then(|path| path.strip_suffix(TEST_SUFFIX));
    let paths = module.dependencies.iter().filter_map(|it| it.path.as_deref());
    paths.filter(move |path| tested.is_none_or(|stem| path.with_extension("") != Path::new(stem)))
}

fn relative(folder: &Path, path: &Path) -> PathBuf {
    path.strip_prefix(folder).unwrap_or(path).to_owned()
}

fn enter(folder: &Path) -> Result<(), Error> {
    env::set_current_dir(folder)
        .map_err(|error| io_error(format_args!("enter {}", folder.display()), error))
}
