//! The one implementation of the passes' database traits.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, PoisonError, RwLock,
        atomic::{AtomicBool, Ordering},
    },
};

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use scam_db::{Contents, Db, File, Module, Options, Presence, Settings};
use scam_engine::Inputs;
use scam_expand::{ExpandDb, MacroRunner};
use scam_ir::{Attributes, Global, Interface, Name};
use scam_modules::bundled;
use scam_run::Runner;
use scam_store::{Cache, Hash, encoding};
use scam_syntax::{Edition, Source, Syntax};

use crate::{
    Stamp, edition,
    files::Files,
    macros::MacroEngine,
    queries,
    world::{self, Observations},
};

/// What is fixed for the life of a database.
#[derive(Default)]
pub struct Setup {
    /// The absolute path of the folder that relative paths start from.
    pub root: PathBuf,
    /// Whether files come from the disk. If not, there are only the files that [`Database::set_file`] supplies.
    pub reads_disk: bool,
    /// Compile the bundled library from this folder, instead of using the embedded one.
    pub library_source: Option<PathBuf>,
    pub cache: Option<Cache>,
    /// The settings of most builds, and of the modules that executable macros come from.
    pub settings: Settings,
    /// The environment that executable macros see.
    pub environment: Vec<(OsString, OsString)>,
    pub on_event: Option<Box<dyn Fn(salsa::Event) + Send + Sync>>,
}

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Database>,
    shared: Arc<Shared>,
    options: Option<Options>,
}

#[salsa::db]
pub trait BuildDb: ExpandDb {
    fn shared(&self) -> &Shared;
}

/// What a database and its clones share besides salsa's storage.
pub struct Shared {
    pub(crate) files: Files,
    pub(crate) cache: Option<Cache>,
    pub(crate) settings: Settings,
    pub(crate) environment: Vec<(OsString, OsString)>,
    /// The key under which each module was last compiled here, for each of its settings.
    pub(crate) compiled: Mutex<FxHashMap<(Module, Settings), Hash>>,
    /// Interrupts the engines that macros run on, which salsa cannot reach.
    pub(crate) cancelling: Arc<AtomicBool>,
    pub(crate) observations: Observations,
    inputs: RwLock<FxHashMap<OsString, File>>,
}

impl Shared {
    /// The surroundings that macros and tests have in common.
    pub(crate) fn runner(&self) -> Runner {
        Runner { environment: self.environment.clone(), ..Runner::default() }
    }
}

impl Database {
    pub fn new(setup: Setup) -> Database {
        // A cache cannot tell that the library has changed under it.
        let cache = setup.cache.filter(|_| setup.library_source.is_none());
        let shared = Shared {
            files: Files::new(setup.reads_disk, setup.library_source),
            cache,
            settings: setup.settings,
            environment: setup.environment,
            compiled: Mutex::default(),
            cancelling: Arc::default(),
            observations: Observations::default(),
            inputs: RwLock::default(),
        };
        let storage = salsa::Storage::new(setup.on_event);
        let mut db = Database { storage, shared: Arc::new(shared), options: None };
        let options = Options::builder(setup.root, Vec::new(), false);
        db.options = Some(options.durability(Durability::HIGH).new(&db));
        db
    }

    /// See [`Setup::settings`].
    pub fn settings(&self) -> &Settings {
        &self.shared.settings
    }

    pub fn cache(&self) -> Option<&Cache> {
        self.shared.cache.as_ref()
    }

    /// Stops the work of every clone, running macros too, and waits until they are dropped.
    pub fn cancel_clones(&mut self) {
        self.shared.cancelling.store(true, Ordering::Relaxed);
        salsa::Database::trigger_cancellation(self);
        self.shared.cancelling.store(false, Ordering::Relaxed);
    }

    /// Gives `path` these contents, or makes it absent, whatever the disk holds.
    pub fn set_file(&mut self, path: &Path, contents: Option<Vec<u8>>) {
        // A clone that is reading the file for the first time would keep what it found before.
        self.cancel_clones();
        let path = self.shared.files.overlay(path, Some(contents));
        self.reload(&path);
    }

    /// Undoes [`Database::set_file`].
    pub fn unset_file(&mut self, path: &Path) {
        self.cancel_clones();
        let path = self.shared.files.overlay(path, None);
        self.reload(&path);
    }

    /// Looks again at every path that a query has asked about, and at all that macros and tests have
    /// observed. Says whether anything has changed.
    pub fn refresh(&mut self) -> bool {
        self.shared.files.forget_folders();
        self.cache().inspect(|cache| cache.start_build());
        let reloaded = self.source_paths().iter().filter(|path| self.reload(path)).count();
        world::refresh(self) || reloaded > 0
    }

    /// The files and folders that [`Database::refresh`] looks at, found or not.
    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths = self.source_paths();
        paths.extend(self.shared.observations.records().iter().flat_map(world::paths));
        paths.sort_unstable();
        paths.dedup();
        paths
    }

    /// Has [`Database::refresh`] check `inputs` too. Gives the files and folders that it is about.
    pub fn observe(&self, inputs: &Inputs) -> Vec<PathBuf> {
        world::depend_on(self, inputs);
        world::paths(inputs).collect()
    }

    /// A note of all that has been read so far.
    pub fn stamp(&self) -> Stamp {
        let state = |path: PathBuf| {
            let file = self.file(&path);
            (path, (file.presence(self).clone(), file.contents(self).clone()))
        };
        let files = self.source_paths().into_iter().map(state).collect();
        Stamp { shared: self.shared.clone(), files, records: self.shared.observations.records() }
    }

    /// Every path outside the bundled library that a query has asked about.
    fn source_paths(&self) -> Vec<PathBuf> {
        let inputs = self.shared.inputs.read().unwrap_or_else(PoisonError::into_inner);
        inputs.keys().map(PathBuf::from).filter(|path| !path.starts_with(bundled::ROOT)).collect()
    }

    /// The paths that [`Database::set_file`] has given contents.
    pub fn supplied_paths(&self) -> Vec<PathBuf> {
        self.shared.files.supplied_paths()
    }

    pub fn reads_disk(&self) -> bool {
        self.shared.files.reads_disk
    }

    /// A module for a snippet, such as a line typed in the REPL. It requires files as if it stood in the file `name`.
    pub fn snippet(
        &self,
        name: &str,
        text: &[u8],
        syntax: Syntax,
        context: Arc<Interface>,
    ) -> Module {
        let contents = Contents::Source(Arc::new(Source::decode(text.to_vec())));
        let path = scam_modules::normalize(&self.options().root(self).join(name));
        let file = File::builder(path, Presence::Present, contents).context(Some(context));
        Module::new(self, file.new(self), syntax)
    }

    pub fn set_library_path(&mut self, folders: Vec<PathBuf>) {
        if self.options().library_path(self) != folders {
            self.options().set_library_path(self).to(folders);
        }
    }

    pub fn set_package_dir(&mut self, folder: Option<PathBuf>) {
        if *self.options().package_dir(self) != folder {
            self.options().set_package_dir(self).to(folder);
        }
    }

    pub fn set_trust_macros(&mut self, trust: bool) {
        if self.options().trust_macros(self) != trust {
            self.options().set_trust_macros(self).to(trust);
        }
    }

    /// Looks again at `path`, if a query has asked about it. Says whether it has changed.
    fn reload(&mut self, path: &Path) -> bool {
        let Some(file) = self.known(path) else { return false };
        let (presence, contents) = self.shared.files.load(path);
        let (moved, edited) = (*file.presence(self) != presence, *file.contents(self) != contents);
        if moved || edited {
            // A setter would wait for a running macro instead of stopping it.
            self.cancel_clones();
        }
        if moved {
            file.set_presence(self).to(presence);
        }
        if edited {
            file.set_contents(self).to(contents);
        }
        moved || edited
    }

    fn known(&self, path: &Path) -> Option<File> {
        self.shared
            .inputs
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(path.as_os_str())
            .copied()
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        self.known(path).unwrap_or_else(|| {
            let (presence, contents) = self.shared.files.load(path);
            let (edits, moves) = match bundled::contains(path) {
                true => (Durability::HIGH, Durability::HIGH),
                false => (Durability::LOW, Durability::MEDIUM),
            };
            let builder = File::builder(path.to_owned(), presence, contents);
            let file = builder
                .durability(Durability::HIGH)
                .presence_durability(moves)
                .contents_durability(edits)
                .new(self);
            let mut inputs = self.shared.inputs.write().unwrap_or_else(PoisonError::into_inner);
            *inputs.entry(path.into()).or_insert(file)
        })
    }

    fn options(&self) -> Options {
        self.options.expect("`Database::new` sets the options")
    }

    fn detect_edition(&self, file: File) -> Edition {
        edition::own_edition(self, file)
    }
}

#[salsa::db]
impl ExpandDb for Database {
    fn interface(&self, module: Module) -> Arc<Interface> {
        queries::interface(self, module).clone()
    }

    fn private_interface(&self, module: Module) -> Arc<Interface> {
        queries::private_interface(self, module).clone()
    }

    fn attributes(&self, global: &Global) -> Option<&Attributes> {
        crate::summaries::of_library(self, global.name()).map(|summary| &summary.attributes)
    }

    fn bundled_names(&self) -> Vec<Name> {
        let folders =
            [Edition::One, Edition::Three].map(|it| format!("{}/edition{it}", bundled::ROOT));
        let files = folders.iter().flat_map(|folder| self.sources_in(Path::new(folder)));
        let mut names: Vec<Name> =
            files.filter_map(|file| Some(file.strip_suffix(".scm")?.into())).collect();
        names.retain(|name| bundled::is_module_name(name));
        names.sort_unstable();
        names.dedup();
        names
    }

    fn sources_in(&self, folder: &Path) -> Vec<String> {
        if !folder.starts_with(bundled::ROOT) {
            salsa::Database::report_untracked_read(self);
        }
        self.shared.files.sources_in(folder)
    }

    fn encode_environment(&self, names: &Interface) -> String {
        encoding::encode_environment(names)
    }

    fn macro_runner(&self) -> Box<dyn MacroRunner + '_> {
        Box::new(MacroEngine::new(self))
    }
}

#[salsa::db]
impl BuildDb for Database {
    fn shared(&self) -> &Shared {
        &self.shared
    }
}
