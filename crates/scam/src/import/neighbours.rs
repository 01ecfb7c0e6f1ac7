//! What the text of a project's makefiles says of how they include each other.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use scam_db::locate;
use scam_make_index::is_generated;
use scam_make_syntax::TextSize;

use crate::{Error, Options, Project};

pub(super) struct Neighbours(Project);

/// A word of an `include`, and a file that it stands for. Both paths have their links resolved.
pub(super) struct Inclusion {
    pub(super) from: PathBuf,
    pub(super) offset: TextSize,
    pub(super) to: PathBuf,
}

impl Neighbours {
    /// The makefiles that `scam check` would find around `files`.
    pub(super) fn of(directory: &Path, files: &[PathBuf]) -> Result<Neighbours, Error> {
        let mut project = Project::open(directory, Options::default())?;
        for file in files {
            project.include_makefiles(file)?;
        }
        Ok(Neighbours(project))
    }

    /// The includes of all the makefiles that Make reads together with any of `files`.
    pub(super) fn inclusions(&self, files: &[PathBuf]) -> Vec<Inclusion> {
        let paths: Vec<&Path> = files.iter().map(PathBuf::as_path).collect();
        let world = self.0.workspace().makefiles(&paths);
        let files = files.iter().filter_map(|path| locate(world.db, path));
        let mut seen = FxHashSet::default();
        let found = files.flat_map(|file| world.includes_around(file));
        let inclusion = |(span, file): (scam_db::Span, scam_db::File)| {
            let [from, to] = [span.file, file].map(|it| it.path(world.db).canonicalize().ok());
            Some(Inclusion { from: from?, offset: span.range.start(), to: to? })
        };
        let new = found.filter(|(span, file)| seen.insert((span.file, span.range, *file)));
        new.filter_map(inclusion).collect()
    }

    pub(super) fn is_generated(&self, path: &Path) -> bool {
        let db = self.0.workspace().db();
        locate(db, path).is_some_and(|file| is_generated(db, file))
    }
}
