//! Which files make up the project, who requires whom, and so which edition each is in.

use std::{
    collections::{BTreeSet, VecDeque, hash_map::Entry},
    path::{Path, PathBuf},
};

use rustc_hash::FxHashMap;
use salsa::Setter;
use scam_build::{BuildDb, Choice, Reason, choose_edition, with_large_stack};
use scam_db::{Contents, Db, File, Module, from_root, locate};
use scam_make_index::has_makefile_name;
use scam_modules::{bundled, dependencies, post_order, qualification_test};
use scam_report::Error;
use scam_store::{find_files, has_source_extension};
use scam_syntax::Edition;

use crate::{Root, Workspace};

/// One of a project's files.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFile {
    /// Its path: absolute, or from the project's root.
    pub path: PathBuf,
    /// The edition that it is analysed in.
    pub edition: Edition,
    /// The files that `require` or `use` it. With none, it is a program, a test, or unused.
    pub required_by: Vec<PathBuf>,
}

#[salsa::input]
pub(crate) struct Sources {
    paths: BTreeSet<PathBuf>,
    #[returns(copy)]
    edition: Option<Edition>,
}

/// The included files and all that they require, apart from the bundled library.
#[derive(Default, PartialEq, Eq)]
pub struct Survey {
    files: FxHashMap<File, (Module, Choice)>,
    /// The modules of `files`, sorted by path.
    order: Vec<Module>,
    /// The modules that are required as parts of packages.
    packaged: Vec<Module>,
    required_by: FxHashMap<File, Vec<Module>>,
}

impl Workspace {
    /// Counts a file, or the `.scm` files under a folder, among the project's, and gives their paths.
    /// A folder is searched as by `scam::find_sources`, and its makefiles count too. Nothing is read yet.
    pub fn include(&mut self, path: &Path) -> Result<Vec<PathBuf>, Error> {
        let (found, makefiles) = self.partition(self.files_at(path, is_source_or_makefile)?);
        self.add_makefiles(makefiles);
        self.set_sources(self.sources.paths(&self.db).iter().chain(&found).cloned().collect());
        Ok(found.iter().map(|it| from_root(&self.db, it).to_owned()).collect())
    }

    /// Includes those of `paths` that exist, and nothing else from now on.
    pub fn include_only(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) {
        let files_at = |path: &Path| self.files_at(path, is_source_or_makefile);
        let found = paths.into_iter().flat_map(|path| files_at(path.as_ref())).flatten();
        let (sources, makefiles) = self.partition(found.collect());
        self.set_sources(sources);
        self.replace_makefiles(makefiles);
    }

    /// The sources among `paths`, and the makefiles.
    fn partition(&self, paths: BTreeSet<PathBuf>) -> (BTreeSet<PathBuf>, BTreeSet<PathBuf>) {
        paths.into_iter().partition(|path| !self.is_makefile(path))
    }

    /// The file at `path`, or those under it that `wants` accepts.
    pub(crate) fn files_at(
        &self,
        path: &Path,
        wants: fn(&Path) -> bool,
    ) -> Result<BTreeSet<PathBuf>, Error> {
        let absolute = self.absolute(path);
        let mut found = BTreeSet::from_iter(self.db.supplied_paths());
        found.retain(|it| it.starts_with(&absolute) && *it != absolute && wants(it));
        if self.db.reads_disk() && absolute.is_dir() {
            found.extend(find_files(&absolute, wants).flatten());
        } else if found.is_empty() && absolute != self.root() {
            self.file(path)?;
            found.insert(absolute);
        }
        Ok(found)
    }

    fn set_sources(&mut self, paths: BTreeSet<PathBuf>) {
        if *self.sources.paths(&self.db) != paths {
            self.db.cancel_clones();
            self.sources.set_paths(&mut self.db).to(paths);
        }
    }

    /// The included files that exist, and all that they require outside the
    /// bundled library, sorted. This reads `require` and `use` from the text, and runs no macro.
    pub fn source_files(&self) -> Vec<SourceFile> {
        with_large_stack(|| {
            let (db, survey) = (&self.db, self.survey());
            let path = |module: &Module| self.shown_path(module.file(db));
            let describe = |module: &Module| SourceFile {
                path: path(module),
                edition: module.edition(db),
                required_by: survey.required_by(module.file(db)).iter().map(path).collect(),
            };
            survey.order.iter().map(describe).collect()
        })
    }

    /// Whether the options, a `scam.toml` or its own text decide a file's edition, so that it does not
    /// matter who requires it.
    pub fn has_own_edition(&self, path: &Path) -> Result<bool, Error> {
        with_large_stack(|| Ok(self.root_at(path)?.choice.reason != Reason::Default))
    }

    /// Like `Project::root_at`, for analysis: the file may be a part of another program.
    pub fn root_in_project(&self, path: &Path) -> Result<Root, Error> {
        if self.is_makefile(path) && self.file(path).is_ok() {
            return Err(Error::Invalid(format!(
                "{} is a makefile, not SCAM source",
                path.display()
            )));
        }
        let mut root = self.root_at(path)?;
        let file = root.module.file(&self.db);
        if let Some(&module) = self.foreign_module(file) {
            (root.module, root.choice.syntax) = (module, module.syntax(&self.db));
        } else if root.choice.reason == Reason::Default
            && let Some(&found) = self.survey().files.get(&file)
        {
            (root.module, root.choice) = found;
        }
        Ok(root)
    }

    /// The module of `file` as a part of a package that lies outside the project. Only as that does
    /// it have the project's pins for what it requires.
    fn foreign_module(&self, file: File) -> Option<&Module> {
        if file.path(&self.db).starts_with(self.root()) && !self.is_fetched(file) {
            return None;
        }
        self.survey().packaged.iter().find(|module| module.file(&self.db) == file)
    }

    /// Whether `file` is in the cache of git packages, where nothing should be edited.
    pub fn is_fetched(&self, file: File) -> bool {
        let Some(cache) = &self.options.package_dir else { return false };
        file.path(&self.db).starts_with(cache.canonicalize().as_ref().unwrap_or(cache))
    }

    pub fn survey(&self) -> &Survey {
        survey(&self.db, self.sources)
    }
}

impl Sources {
    pub(crate) fn empty(db: &dyn Db, edition: Option<Edition>) -> Sources {
        Sources::new(db, BTreeSet::new(), edition)
    }
}

impl Survey {
    pub fn modules(&self) -> Vec<Module> {
        self.order.clone()
    }

    /// The modules of `file`: its own, and one for each project that has it in a package.
    pub fn modules_of(&self, file: File, db: &dyn Db) -> Vec<Module> {
        let own = self.files.get(&file).map(|(module, _)| *module);
        let packaged = self.packaged.iter().copied().filter(|module| module.file(db) == file);
        own.filter(|module| module.package(db).is_none()).into_iter().chain(packaged).collect()
    }

    pub fn required_by(&self, file: File) -> &[Module] {
        self.required_by.get(&file).map_or(&[], Vec::as_slice)
    }
}

fn is_source_or_makefile(path: &Path) -> bool {
    has_source_extension(path) || has_makefile_name(path)
}

#[salsa::tracked]
fn survey(db: &dyn BuildDb, sources: Sources) -> Survey {
    // A broken manifest is reported when the file itself is asked about.
    let default = Choice { syntax: Edition::One.into(), reason: Reason::Default };
    let own_choice = |file| choose_edition(db, file, sources.edition(db), None).unwrap_or(default);
    let files = sources.paths(db).iter().filter_map(|path| locate(db, path));
    let files = files.filter(|&file| bundled::module(db, file).is_none());
    let mut starts: Vec<_> = files.map(|it| (it, own_choice(it))).collect();
    starts.sort_by_key(|(_, choice)| choice.reason == Reason::Default);

    let mut survey = Survey::default();
    for start in starts {
        let mut pending = VecDeque::from([start]);
        while let Some((file, inherited)) = pending.pop_front() {
            if survey.files.contains_key(&file) || matches!(file.contents(db), Contents::Object(_))
            {
                continue;
            }
            let own = own_choice(file);
            let choice = if own.reason == Reason::Default { inherited } else { own };
            let module = Module::new(db, file, choice.syntax);
            survey.files.insert(file, (module, choice));
            survey.order.push(module);
            let required = dependencies(db, module).iter().filter_map(|it| it.module);
            for other in required.filter(|&it| !bundled::is_bundled(db, it)) {
                survey.required_by.entry(other.file(db)).or_default().push(module);
                match other.package(db) {
                    Some(_) => survey.packaged.push(other),
                    None => pending.push_back((other.file(db), choice)),
                }
            }
            let test = qualification_test(db, module).map(|test| test.file(db));
            let test = test.filter(|test| sources.paths(db).contains(test.path(db)));
            pending.extend(test.map(|test| (test, choice)));
        }
    }
    survey.packaged = post_order(survey.packaged, |module| {
        let required = dependencies(db, module).iter().filter_map(|it| it.module);
        required.filter(|other| other.package(db).is_some())
    });
    for &module in &survey.packaged {
        if let Entry::Vacant(entry) = survey.files.entry(module.file(db)) {
            entry.insert((module, Choice { syntax: module.syntax(db), reason: Reason::Requested }));
            survey.order.push(module);
        }
        for other in dependencies(db, module).iter().filter_map(|it| it.module) {
            if other.package(db).is_some() {
                survey.required_by.entry(other.file(db)).or_default().push(module);
            }
        }
    }
    for modules in survey.required_by.values_mut().chain([&mut survey.order]) {
        modules.sort_by_key(|module| module.path(db));
        modules.dedup();
    }
    survey
}
