//! Makes a project's packages ready to be compiled: fetches them, and keeps `scam.lock`.

mod add;

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use scam_db::{Db, File, Module, locate};
use scam_fetch::PackageCache;
use scam_modules::{
    GitReference, GitRequest, LOCK_FILE, Lock, MANIFEST, Pins, Resolution, find_manifest,
    lock_path, read_lock, read_manifest, resolve, resolve_with,
};
use scam_report::{Error, io_error};
use scam_store::{FileKind, write_atomically};

use crate::{Driver, Event};

/// A pin in `scam.lock` that has been made or moved.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PinChange {
    /// The name that the package is declared by.
    pub name: String,
    /// The hash of the commit that it had, if any.
    pub old: Option<String>,
    /// The hash of the commit that it has now.
    pub new: String,
}

/// What may happen to the lock file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Locking<'a> {
    /// Nothing.
    Frozen,
    /// It gains and loses pins, but none moves.
    Complete,
    /// The pins of the packages with this name move too, or without a name, all.
    Update(Option<&'a str>),
}

impl Driver {
    /// Fetches the git packages that the nearest `scam.toml` at or above `folder` needs and the cache
    /// lacks, and pins the new ones.
    pub fn fetch_packages(&mut self, folder: &Path) -> Result<(), Error> {
        self.prepare_packages(folder, Locking::Complete)
    }

    /// Pins the git packages called `name`, or all, to the commits that their references name now.
    pub fn update_packages(
        &mut self,
        folder: &Path,
        name: Option<&str>,
    ) -> Result<Vec<PinChange>, Error> {
        let project = self.required_manifest(folder)?;
        let _turn = self.take_turn(project);
        self.synchronize(project, Locking::Update(name))
    }

    /// Fetches the packages of the program that starts from the file `source`.
    pub fn fetch_packages_of(&mut self, source: &Path) -> Result<(), Error> {
        self.prepare_packages_of(source, Locking::Complete)
    }

    pub(crate) fn prepare_packages_of(
        &mut self,
        source: &Path,
        locking: Locking<'_>,
    ) -> Result<(), Error> {
        // Whoever compiles the file reports that it is missing.
        let Ok(file) = self.workspace.file(source) else { return Ok(()) };
        self.prepare_packages(&file.path(self.db()).with_file_name(""), locking)
    }

    /// The manifests and the lock file that have decided which packages `entry` gets.
    pub(crate) fn package_inputs(&self, entry: Module) -> Vec<PathBuf> {
        let db = self.db();
        let Some(project) = find_manifest(db, &entry.path(db).with_file_name("")) else {
            return Vec::new();
        };
        let Resolution { declared, lock, .. } = resolve(db, project);
        let packages = declared.values().flatten().filter_map(|it| it.package.as_ref().ok());
        let manifests = packages.map(|package| package.manifest(db).path(db).to_owned());
        manifests.chain((!lock.pins.is_empty()).then(|| lock_path(self.db(), project))).collect()
    }

    fn prepare_packages(&mut self, folder: &Path, locking: Locking<'_>) -> Result<(), Error> {
        match find_manifest(self.db(), &self.workspace.absolute(folder)) {
            Some(project) if !self.is_ready(project) => {
                let _turn = self.take_turn(project);
                self.synchronize(project, locking).map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Whether there is nothing to fetch and nothing to write, as in nearly every build.
    fn is_ready(&self, project: File) -> bool {
        let Resolution { lock, errors, .. } = resolve(self.db(), project);
        let is_cached = |commit| self.cache().is_some_and(|cache| cache.has(commit));
        errors.is_empty()
            && self.stored_lock(project).unwrap_or_default() == *lock
            && lock.pins.values().all(|pin| is_cached(&pin.commit))
    }

    /// Keeps other processes from the project's manifest and lock file until the result is dropped,
    /// and reads what they have written. So of two builds at once, the second takes the pins of the
    /// first. A file system that has no locks is no reason to fail.
    fn take_turn(&mut self, project: File) -> Option<fs::File> {
        let folder = project.path(self.db()).parent().filter(|_| self.db().reads_disk())?;
        let folder = fs::File::open(folder).ok().filter(|folder| folder.lock().is_ok());
        self.workspace.refresh();
        folder
    }

    /// Brings the cache and the lock file in step with the manifests. The lock file is written last,
    /// and only if all else has worked.
    fn synchronize(
        &mut self,
        project: File,
        locking: Locking<'_>,
    ) -> Result<Vec<PinChange>, Error> {
        if let Err(error) = read_manifest(self.db(), project) {
            return Err(self.workspace.locator(None).error([error]));
        }
        if !self.db().reads_disk() {
            return self.without_errors(resolve(self.db(), project)).map(|()| Vec::new());
        }
        let path = lock_path(self.db(), project);
        let stored = self.stored_lock(project);
        let is_damaged = stored.is_err();
        let old =
            if locking == Locking::Update(None) { stored.unwrap_or_default() } else { stored? };

        let resolution = self.fetch_all(project, &old, locking);
        self.without_errors(&resolution)?;
        if let Locking::Update(Some(name)) = locking
            && !resolution.declared.values().flatten().any(|declared| declared.name == name)
        {
            return Err(Error::Invalid(format!("the project has no package `{name}`")));
        }
        let new = resolution.lock;
        // The names in a lock file are only for its readers, and no reason to refuse one.
        let moves = !commits(&old).eq(commits(&new));
        if self.is_frozen(locking) && (moves || is_damaged) {
            return Err(Error::Invalid(format!("{LOCK_FILE} would change, {FORBIDDEN}")));
        }
        if !self.is_frozen(locking) && (new != old || is_damaged) {
            write_atomically(&path, new.to_string().as_bytes(), FileKind::Source)
                .map_err(|error| io_error(format_args!("write {}", path.display()), error))?;
            self.workspace.refresh();
        }
        let changes = new.pins.into_iter().map(|(key, pin)| PinChange {
            name: pin.name,
            old: old.pins.get(&key).map(|pin| pin.commit.clone()),
            new: pin.commit,
        });
        Ok(changes.filter(|change| change.old.as_ref() != Some(&change.new)).collect())
    }

    /// Resolves the project's packages, and fetches them on the way.
    fn fetch_all(&mut self, project: File, old: &Lock, locking: Locking<'_>) -> Resolution {
        let folder = project.path(self.db()).with_file_name("");
        let mut fetched = Fetched::new();
        loop {
            let known = fetched.len();
            let mut fetcher =
                Fetcher { driver: self, folder: &folder, old, locking, fetched: &mut fetched };
            let resolution = resolve_with(self.db(), project, &mut fetcher);
            // The database may hold a package's files as they were before the fetch, by this build or another.
            if !self.workspace.refresh() && fetched.len() == known {
                return resolution;
            }
        }
    }

    fn without_errors(&self, resolution: &Resolution) -> Result<(), Error> {
        match &resolution.errors[..] {
            [] => Ok(()),
            errors => Err(self.workspace.locator(None).error(errors)),
        }
    }

    fn required_manifest(&self, folder: &Path) -> Result<File, Error> {
        find_manifest(self.db(), &self.workspace.absolute(folder)).ok_or_else(|| {
            Error::Invalid(format!(
                "there is no {MANIFEST} in this folder or above it; `scam init` makes one"
            ))
        })
    }

    fn stored_lock(&self, project: File) -> Result<Lock, Error> {
        let Some(file) = locate(self.db(), &lock_path(self.db(), project)) else {
            return Ok(Lock::default());
        };
        read_lock(self.db(), file).clone().map_err(|it| self.workspace.locator(None).error([&it]))
    }

    fn is_frozen(&self, locking: Locking<'_>) -> bool {
        locking == Locking::Frozen || self.workspace.options().locked
    }

    fn cache(&self) -> Option<PackageCache> {
        self.db().options().package_dir(self.db()).as_deref().map(PackageCache::new)
    }
}

const FORBIDDEN: &str = "which --locked and --check forbid";

/// The outcome of each fetch that has been tried, by its key in the lock file.
type Fetched = BTreeMap<(String, GitReference), Result<String, String>>;

struct Fetcher<'a> {
    driver: &'a Driver,
    folder: &'a Path,
    old: &'a Lock,
    locking: Locking<'a>,
    fetched: &'a mut Fetched,
}

impl Pins for Fetcher<'_> {
    fn commit(&mut self, GitRequest { name, key }: GitRequest<'_>) -> Result<String, String> {
        if let Some(outcome) = self.fetched.get(key) {
            return outcome.clone();
        }
        let moves =
            matches!(self.locking, Locking::Update(only) if only.is_none_or(|it| it == name));
        let pinned = self.old.pins.get(key).filter(|_| !moves).map(|pin| &pin.commit);
        let cache = self.driver.cache();
        let cache = cache.ok_or("there is no folder for git packages: set SCAM_PACKAGE_DIR")?;
        if let Some(commit) = pinned.filter(|commit| cache.has(commit)) {
            return Ok(commit.clone());
        }
        if self.driver.is_frozen(self.locking) && !self.old.pins.contains_key(key) {
            return Err(format!("{LOCK_FILE} needs a new pin for `{name}`, {FORBIDDEN}"));
        }
        if self.driver.workspace.options().offline {
            return Err(format!("the package `{name}` has to be fetched, which --offline forbids"));
        }
        let (url, declared) = key;
        (self.driver.observer)(Event::Fetching(name));
        let reference = pinned.map_or(declared.clone(), |commit| GitReference::Rev(commit.clone()));
        let outcome = match cache.fetch(self.folder, url, &reference) {
            Ok(commit) if pinned.is_none_or(|pinned| *pinned == commit) => Ok(commit),
            Ok(_) => Err(format!("what {LOCK_FILE} pins for `{name}` is not a commit")),
            Err(error) if pinned.is_some() => {
                Err(format!("cannot fetch `{name}` from {url}, as {LOCK_FILE} pins it: {error}"))
            }
            Err(error) => Err(format!("cannot fetch `{name}` from {url}: {error}")),
        };
        self.fetched.entry(key.clone()).or_insert(outcome).clone()
    }
}

fn commits(lock: &Lock) -> impl Iterator<Item = (&(String, GitReference), &String)> {
    lock.pins.iter().map(|(key, pin)| (key, &pin.commit))
}
