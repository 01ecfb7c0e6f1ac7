//! Which of the project's files are makefiles.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use salsa::Setter;
use scam_db::{Db, from_root, locate};
use scam_make_index::{Makefiles, World, has_makefile_name, is_generated, is_searched_for};
use scam_modules::find_manifest;
use scam_report::Error;

use crate::Workspace;

#[derive(Clone)]
pub(crate) struct KnownMakefiles {
    input: Makefiles,
    /// The files that are makefiles whatever their names.
    named: BTreeSet<PathBuf>,
    /// The folders that have been searched for makefiles that may include the others.
    searched: BTreeSet<PathBuf>,
}

impl KnownMakefiles {
    pub(crate) fn empty(db: &dyn Db) -> KnownMakefiles {
        let input = Makefiles::new(db, BTreeSet::new());
        KnownMakefiles { input, named: BTreeSet::new(), searched: BTreeSet::new() }
    }
}

impl Workspace {
    /// Whether a file is read as a makefile: its name says so, or `Project::include_makefiles` has.
    pub fn is_makefile(&self, path: &Path) -> bool {
        let named = &self.makefiles.named;
        has_makefile_name(path) || (!named.is_empty() && named.contains(&self.absolute(path)))
    }

    /// Counts a file of any name, or the makefiles under a folder, among the project's, with those
    /// around them. Gives the ones that are worth checking.
    pub fn include_makefiles(&mut self, path: &Path) -> Result<Vec<PathBuf>, Error> {
        let (absolute, mut found) = (self.absolute(path), self.files_at(path, has_makefile_name)?);
        let is_named = found.contains(&absolute);
        if is_named {
            self.makefiles.named.insert(absolute.clone());
        }
        self.add_makefiles(found.iter().cloned());
        found.retain(|path| is_named || is_searched_for(path));
        found.retain(|path| {
            locate(&self.db, path).is_some_and(|file| !is_generated(&self.db, file))
        });
        if !found.is_empty() {
            self.include_surroundings(absolute.parent().filter(|_| is_named).unwrap_or(&absolute));
        }
        Ok(found.iter().map(|path| from_root(&self.db, path).to_owned()).collect())
    }

    /// What is known of the project's makefiles, and of those at `others`.
    pub fn makefiles(&self, others: &[&Path]) -> World<'_> {
        let others: Vec<_> = others.iter().map(|path| self.db.file(&self.absolute(path))).collect();
        World::new(&self.db, self.makefiles.input, &others, self.options.edition)
    }

    /// Adds the makefiles that may include those in `folder`: all that are under the top of its Git
    /// repository or under its `scam.toml`, and those in the folders from it up to the root.
    fn include_surroundings(&mut self, folder: &Path) {
        let reads_disk = self.db.reads_disk();
        let repository = folder.ancestors().find(|above| reads_disk && above.join(".git").exists());
        let manifest =
            find_manifest(&self.db, folder).map(|it| it.path(&self.db).with_file_name(""));
        for top in repository.map(Path::to_owned).into_iter().chain(manifest).collect::<Vec<_>>() {
            if self.makefiles.searched.insert(top.clone()) {
                self.add_makefiles(self.files_at(&top, has_makefile_name).unwrap_or_default());
            }
        }
        let above = folder
            .ancestors()
            .filter(|&it| reads_disk && (it == folder || it.starts_with(self.root())));
        let entries = above.flat_map(fs::read_dir).flatten().flatten();
        let nearby = entries.map(|entry| entry.path()).filter(|path| has_makefile_name(path));
        self.add_makefiles(nearby.collect::<Vec<_>>());
    }

    pub(crate) fn add_makefiles(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        let known = self.makefiles.input.paths(&self.db);
        let mut new: BTreeSet<_> = paths.into_iter().filter(|path| !known.contains(path)).collect();
        if !new.is_empty() {
            new.extend(known.iter().cloned());
            self.set_makefile_paths(new);
        }
    }

    pub(crate) fn replace_makefiles(&mut self, paths: BTreeSet<PathBuf>) {
        self.makefiles.searched.clear();
        if *self.makefiles.input.paths(&self.db) != paths {
            self.set_makefile_paths(paths);
        }
    }

    fn set_makefile_paths(&mut self, paths: BTreeSet<PathBuf>) {
        self.db.cancel_clones();
        self.makefiles.input.set_paths(&mut self.db).to(paths);
    }
}
