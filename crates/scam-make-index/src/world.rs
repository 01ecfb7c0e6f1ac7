//! The readings of all the makefiles of a project, and which of them each file is a part of.

use std::{cell::RefCell, rc::Rc};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_build::Database;
use scam_db::{Db, File, Span, locate};
use scam_modules::find_manifest;
use scam_syntax::Edition;

use crate::{
    ANY, Family, Library, Makefiles,
    family::{Extent, Names},
    file_names::{self, is_default, is_guest},
    index, is_generated,
    reading::{Reading, reading},
};

/// It is made anew for each question, from queries that salsa remembers.
pub struct World<'db> {
    pub db: &'db Database,
    /// The edition that the user has asked for.
    edition: Option<Edition>,
    /// Each file that Make may be started on, with its reading.
    readings: Vec<(File, &'db Reading)>,
    /// For each file, the indexes of the readings that have it.
    readers: FxHashMap<File, Vec<usize>>,
    /// What the name of each unread file is known to end in, after any slash.
    unread_endings: FxHashSet<&'db str>,
    everything: Rc<Family<'db>>,
    families: RefCell<FxHashMap<Vec<usize>, Rc<Family<'db>>>>,
    libraries: RefCell<FxHashMap<File, Rc<Library<'db>>>>,
}

impl<'db> World<'db> {
    /// The makefiles of `project`, and `others`.
    pub fn new(
        db: &'db Database,
        project: Makefiles,
        others: &[File],
        edition: Option<Edition>,
    ) -> World<'db> {
        let listed = project.paths(db);
        let others = others.iter().copied().filter(|file| !listed.contains(file.path(db)));
        let starts = listed.iter().map(|path| db.file(path)).chain(others);
        let is_handwritten =
            |start: &File| locate(db, start.path(db)).is_some_and(|file| !is_generated(db, file));
        let mut readings: Vec<_> =
            starts.filter(is_handwritten).map(|it| (it, reading(db, project, it))).collect();
        drop_fragments(db, &mut readings);

        let mut readers = FxHashMap::<File, Vec<usize>>::default();
        let mut files = Vec::new();
        for (number, (_, reading)) in readings.iter().enumerate() {
            for &file in &reading.files {
                let numbers = readers.entry(file).or_default();
                files.extend(numbers.is_empty().then_some(file));
                numbers.push(number);
            }
        }
        let unread = readings.iter().flat_map(|(_, reading)| &reading.unread);
        let unread_endings = unread.filter_map(|name| name.rsplit(['/', ANY]).next()).collect();
        let names = Rc::new(Names::new(db, &files));
        let everything = Rc::new(Family::new(db, names, files, Vec::new(), Extent::default()));
        let (families, libraries) = Default::default();
        World { db, edition, readings, readers, unread_endings, everything, families, libraries }
    }

    /// All the makefiles, as if they were read together. It has no libraries.
    pub fn everything(&self) -> &Family<'db> {
        &self.everything
    }

    /// The files that Make reads together with `file`, whichever it is started on.
    pub fn family(&self, file: File) -> Rc<Family<'db>> {
        let numbers = self.readers.get(&file).map_or(&[][..], Vec::as_slice);
        if let Some(family) = self.families.borrow().get(numbers) {
            return family.clone();
        }
        let readings = || numbers.iter().map(|&number| self.readings[number]);
        let files = unique(readings().flat_map(|(_, reading)| &reading.files));
        let libraries = unique(readings().flat_map(|(_, reading)| &reading.libraries));
        let libraries = libraries.into_iter().map(|file| self.library(file)).collect();
        let may_be_included = files.iter().any(|&file| self.may_be_included(file));
        let extent = Extent {
            has_unread_include: readings().any(|(_, reading)| !reading.unread.is_empty()),
            may_have_includer: may_be_included || self.unread_endings.contains(""),
            is_whole: !may_be_included
                && readings().all(|(start, it)| !it.has_wildcard && self.stands_alone(start)),
        };
        let family = Family::new(self.db, self.everything.names(), files, libraries, extent);
        self.families.borrow_mut().entry(numbers.to_vec()).or_insert(Rc::new(family)).clone()
    }

    /// Whether something may give a value to `name` where `family` is read, without defining it there:
    /// an unread include, an `eval`, a makefile that includes the family, or a Make that starts it.
    pub fn may_supply(&self, family: &Family<'_>, name: &str) -> bool {
        let everything = self.everything();
        family.extent.has_unread_include
            || family.may_define(name)
            || (family.extent.may_have_includer && everything.may_define(name))
            || everything.passes_on(name)
    }

    /// The words of the includes that are understood, each with a file that it stands for, in the
    /// readings that have `file`.
    pub fn includes_around(&self, file: File) -> impl Iterator<Item = (Span, File)> {
        self.readings_of(file).flat_map(|reading| &reading.includes).copied()
    }

    /// An `include` in `file` that always leads back to itself.
    pub fn cycle_in(&self, file: File) -> Option<Span> {
        self.readings_of(file).find_map(|reading| reading.cycle.filter(|span| span.file == file))
    }

    /// `files`, and all the makefiles that they lead to.
    pub fn with_included(&self, files: &[File]) -> Vec<File> {
        let mut included = FxHashMap::<File, FxHashSet<File>>::default();
        for (span, file) in self.readings.iter().flat_map(|(_, reading)| &reading.includes) {
            included.entry(span.file).or_default().insert(*file);
        }
        let mut found = files.to_vec();
        let mut next = 0;
        while let Some(file) = found.get(next) {
            found.extend(included.remove(file).into_iter().flatten());
            next += 1;
        }
        unique(found.iter().filter(|file| self.readers.contains_key(file)))
    }

    /// Each library that some makefile includes, with all the makefiles that are read with it.
    pub fn libraries(&self) -> Vec<(Rc<Library<'db>>, FxHashSet<File>)> {
        let libraries = unique(self.readings.iter().flat_map(|(_, reading)| &reading.libraries));
        let with_users = |library: File| {
            let readings = self.readings.iter().filter(|(_, it)| it.libraries.contains(&library));
            (self.library(library), readings.flat_map(|(_, it)| &it.files).copied().collect())
        };
        libraries.into_iter().map(with_users).collect()
    }

    fn library(&self, file: File) -> Rc<Library<'db>> {
        let mut libraries = self.libraries.borrow_mut();
        let new = || Rc::new(Library::new(self.db, file, self.edition));
        libraries.entry(file).or_insert_with(new).clone()
    }

    fn readings_of(&self, file: File) -> impl Iterator<Item = &'db Reading> {
        self.readers.get(&file).into_iter().flatten().map(|&number| self.readings[number].1)
    }

    /// Whether the name of `file` fits an include that could not be followed.
    fn may_be_included(&self, file: File) -> bool {
        let name = file_names::name(file.path(self.db));
        name.char_indices().any(|(start, _)| self.unread_endings.contains(&name[start..]))
    }

    /// Whether a file that no makefile of the project includes is included by none outside it, either.
    /// A `scam.toml` is taken to say that its project is all there.
    fn stands_alone(&self, start: File) -> bool {
        let (db, path) = (self.db, start.path(self.db));
        let is_for_kbuild =
            index(db, start).definitions.iter().any(|it| it.name.starts_with("obj-"));
        let has_manifest = || path.parent().and_then(|folder| find_manifest(db, folder)).is_some();
        !is_guest(path) && !is_for_kbuild && (is_default(path) || has_manifest())
    }
}

/// Drops the readings that start from a file which another includes, unless Make reads that file by
/// default. Of files that include each other, one stays.
fn drop_fragments(db: &dyn Db, readings: &mut Vec<(File, &Reading)>) {
    let included: FxHashSet<File> =
        readings.iter().flat_map(|(_, reading)| reading.files.iter().skip(1)).copied().collect();
    let is_start = |(start, reading): &(File, &Reading)| {
        is_default(start.path(db)) || !included.contains(&reading.files[0])
    };
    let fragments: Vec<_> = readings.extract_if(.., |it| !is_start(it)).collect();
    let mut covered: FxHashSet<File> =
        readings.iter().flat_map(|(_, reading)| &reading.files).copied().collect();
    for (start, reading) in fragments {
        if !covered.contains(&reading.files[0]) {
            covered.extend(&reading.files);
            readings.push((start, reading));
        }
    }
}

/// The first of each, in their order.
fn unique<'a>(files: impl Iterator<Item = &'a File>) -> Vec<File> {
    let mut seen = FxHashSet::default();
    files.copied().filter(|&file| seen.insert(file)).collect()
}
