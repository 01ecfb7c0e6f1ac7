//! Follows the declarations of a project, and of its packages, to folders.

use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Code, Db, Diagnostic, File, Package, Span, locate};
use scam_ir::Name;

use super::{Declared, GitReference, Lock, PackageSource, Pin, lock_path, read_lock};
use crate::{MANIFEST, manifest::span, normalize, read_manifest};

/// All the packages of a project.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Resolution {
    /// What the project's manifest and that of each package declare.
    pub declared: FxHashMap<File, Vec<Declared>>,
    /// The pins that were used.
    pub lock: Lock,
    pub errors: Vec<Diagnostic>,
}

/// A git package that a manifest declares.
pub struct GitRequest<'a> {
    pub name: &'a str,
    /// Its key in a [`Lock`]. A URL that is a relative path starts from the project's folder.
    pub key: &'a (String, GitReference),
}

/// Chooses the commits of git packages.
pub trait Pins {
    /// The commit for `request`, or a message that says why there is none.
    fn commit(&mut self, request: GitRequest<'_>) -> Result<String, String>;
}

/// The packages of the project whose manifest is `project`, by its lock file.
#[salsa::tracked]
pub fn resolve(db: &dyn Db, project: File) -> Resolution {
    let mut pins = Locked { db, project, damage: None };
    let mut resolution = resolve_with(db, project, &mut pins);
    if let Some(damage) = pins.damage {
        resolution.errors = vec![damage];
    }
    resolution
}

/// Like [`resolve`], with the commits that `pins` chooses.
pub fn resolve_with(db: &dyn Db, project: File, pins: &mut dyn Pins) -> Resolution {
    let mut resolver = Resolver {
        db,
        project,
        pins,
        resolution: Resolution::default(),
        packages: FxHashMap::default(),
        labels: FxHashSet::default(),
        pending: VecDeque::from([(project, None)]),
    };
    // Breadth first, so that what the project declares itself gets the plain labels.
    while let Some((manifest, commit)) = resolver.pending.pop_front() {
        resolver.follow(manifest, commit.as_ref());
    }
    resolver.resolution
}

struct Locked<'a> {
    db: &'a dyn Db,
    project: File,
    damage: Option<Diagnostic>,
}

impl Pins for Locked<'_> {
    fn commit(&mut self, GitRequest { name, key }: GitRequest<'_>) -> Result<String, String> {
        let file = locate(self.db, &lock_path(self.db, self.project));
        let lock = file.map(|file| read_lock(self.db, file).as_ref()).transpose();
        let lock = lock.map_err(|error| self.damage.insert(error.clone()).message.clone())?;
        let pin = lock.and_then(|lock| lock.pins.get(key));
        pin.map(|pin| pin.commit.clone()).ok_or_else(|| not_fetched(name))
    }
}

struct Resolver<'a> {
    db: &'a dyn Db,
    project: File,
    pins: &'a mut dyn Pins,
    resolution: Resolution,
    /// The package of each manifest. One that is reached in two ways is one package.
    packages: FxHashMap<File, Package>,
    labels: FxHashSet<Name>,
    /// The manifests that are still to be followed, each with the commit that it is a part of.
    pending: VecDeque<(File, Option<Name>)>,
}

impl Resolver<'_> {
    fn follow(&mut self, manifest: File, commit: Option<&Name>) {
        let db = self.db;
        let declarations = match read_manifest(db, manifest) {
            Ok(contents) => &contents.dependencies,
            // Whoever chooses the project's edition reports its own manifest.
            Err(_) if manifest == self.project => return,
            Err(error) => return self.resolution.errors.push(error.clone()),
        };
        for (key, source) in declarations {
            let name = key.get_ref().0.as_str();
            let package = self.package(manifest, commit, name, &source.0);
            if let Err(message) = &package {
                self.report(span(manifest, key.span()), message);
            }
            let declared = self.resolution.declared.entry(manifest).or_default();
            let is_git = matches!(source.0, PackageSource::Git { .. });
            declared.push(Declared { name: name.into(), is_git, package });
        }
    }

    fn report(&mut self, span: Span, message: &str) {
        self.resolution.errors.push(Diagnostic::new(Code::BadPackage, span, message));
    }

    /// The package that the manifest `from`, which may be a part of `commit`, declares as `name`.
    fn package(
        &mut self,
        from: File,
        commit: Option<&Name>,
        name: &str,
        source: &PackageSource,
    ) -> Result<Package, String> {
        let (manifest, commit) = match source {
            PackageSource::Path(path) => {
                (self.in_folder(from, commit, name, path)?, commit.cloned())
            }
            PackageSource::Git { url, reference } => {
                let key = (self.url_from_project(from, commit, url)?, reference.clone());
                let commit = self.pins.commit(GitRequest { name, key: &key })?;
                let manifest = locate(self.db, &self.checkout(&commit)?.join(MANIFEST));
                let pin = Pin { name: name.to_owned(), commit: commit.clone() };
                self.resolution.lock.pins.entry(key).or_insert(pin);
                (manifest.ok_or_else(|| not_fetched(name))?, Some(commit.into()))
            }
        };
        if let Some(names) = self.way(manifest, from) {
            let chain = [name].into_iter().chain(names).chain([name]).collect::<Vec<_>>();
            return Err(format!(
                "packages depend on each other in a cycle: {}",
                chain.join(" -> ")
            ));
        }
        if let Some(&package) = self.packages.get(&manifest) {
            return Ok(package);
        }
        let (mut label, mut count) = (Name::from(name), 1);
        while !self.labels.insert(label.clone()) {
            count += 1;
            label = format!("{name}.{count}").into();
        }
        let package = Package::new(self.db, self.project, manifest, label, commit.clone());
        self.packages.insert(manifest, package);
        self.pending.push_back((manifest, commit));
        Ok(package)
    }

    /// The manifest of a path package.
    fn in_folder(
        &self,
        from: File,
        commit: Option<&Name>,
        name: &str,
        path: &Path,
    ) -> Result<File, String> {
        let (folder, shown) =
            (normalize(&from.path(self.db).with_file_name("").join(path)), path.display());
        if let Some(commit) = commit {
            let checkout = self.checkout(commit)?;
            let real = locate(self.db, &checkout.join(MANIFEST)).map(|it| it.path(self.db));
            if !folder.starts_with(real.and_then(Path::parent).unwrap_or(&checkout)) {
                return Err(format!("the package `{name}` is at {shown}, outside this repository"));
            }
        }
        locate(self.db, &folder.join(MANIFEST)).ok_or_else(|| {
            format!("the package `{name}` is missing: there is no folder {shown} with a {MANIFEST}")
        })
    }

    /// `url`, so that it means the same in the project's folder as it does in that of `from`.
    fn url_from_project(
        &self,
        from: File,
        commit: Option<&Name>,
        url: &str,
    ) -> Result<String, String> {
        // To git, a colon before the first slash ends a protocol or a host.
        let is_relative =
            url.split('/').next().is_some_and(|it| !it.is_empty() && !it.contains(':'));
        if !is_relative || from == self.project {
            return Ok(url.to_owned());
        }
        let folder = |manifest: File| manifest.path(self.db).with_file_name("");
        let path = pathdiff::diff_paths(normalize(&folder(from).join(url)), folder(self.project));
        match path.filter(|_| commit.is_none()) {
            Some(path) => Ok(format!("./{}", path.display())),
            None => {
                Err(format!("a git package cannot name a repository by the relative path {url}"))
            }
        }
    }

    fn checkout(&self, commit: &str) -> Result<PathBuf, String> {
        let cache = self.db.options().package_dir(self.db).as_ref();
        Ok(cache.ok_or("there is no folder for git packages: set SCAM_PACKAGE_DIR")?.join(commit))
    }

    /// The names of the packages on a way from the manifest `start` to `end`, if the declarations that
    /// have been followed make one.
    fn way(&self, start: File, end: File) -> Option<Vec<&str>> {
        let (mut seen, mut pending) = (FxHashSet::default(), VecDeque::from([(start, Vec::new())]));
        while let Some((manifest, names)) = pending.pop_front() {
            if manifest == end {
                return Some(names);
            }
            for declared in self.resolution.declared.get(&manifest).into_iter().flatten() {
                if let Ok(package) = declared.package
                    && seen.insert(package)
                {
                    let names = [&names[..], &[declared.name.as_str()]].concat();
                    pending.push_back((package.manifest(self.db), names));
                }
            }
        }
        None
    }
}

fn not_fetched(name: &str) -> String {
    format!("the package `{name}` has not been fetched; building the project does that")
}
