//! The makefiles that have been read, as files with lines to show and to stop at.

use std::path::{Component, PathBuf};

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_db::{File, Span, line_index};
use scam_driver::Driver;
use scam_engine::Place;
use scam_report::Location;
use scam_syntax::{LineCol, TextRange};

pub(crate) struct Sources {
    pub(crate) driver: Driver,
    /// The folder that Make works in.
    directory: PathBuf,
    /// By the names that Make has for them.
    files: FxHashMap<Vec<u8>, File>,
}

impl Sources {
    pub(super) fn new(driver: Driver, directory: PathBuf) -> Sources {
        Sources { driver, directory, files: FxHashMap::default() }
    }

    /// The file that Make calls `name`, unless it is one that cannot be read twice, such as a pipe.
    pub(super) fn find(&self, name: &[u8]) -> Option<File> {
        let mut path = self.directory.join(name.to_path_lossy());
        // The workspace would resolve a `..` without regard to links.
        if path.components().any(|component| component == Component::ParentDir) {
            path = path.canonicalize().ok()?;
        }
        path.is_file().then(|| self.driver.workspace().file(&path).ok())?
    }

    pub(super) fn add(&mut self, name: &[u8], file: File) {
        self.files.insert(name.to_vec(), file);
    }

    pub(crate) fn location(&self, place: &Place) -> Option<Location> {
        self.line(*self.files.get(&place.file)?, place.line.max(1).try_into().ok()?)
    }

    /// The lines that can be stopped at, file by file.
    pub(crate) fn steps(&self) -> Vec<Location> {
        let mut steps = Vec::new();
        for &file in self.files.values() {
            let mut is_continued = false;
            for (number, line) in (1..).zip(file.text(self.driver.workspace().db()).lines()) {
                if !is_continued && does_something(line) {
                    steps.extend(self.line(file, number));
                }
                is_continued = line.ends_with('\\');
            }
        }
        steps
    }

    fn line(&self, file: File, line: u32) -> Option<Location> {
        let workspace = self.driver.workspace();
        let (lines, text) = (line_index(workspace.db(), file), file.text(workspace.db()));
        let offset = |column| lines.offset(text, LineCol { line, column });
        let range = TextRange::new(offset(1)?, offset(u32::MAX)?);
        Some(workspace.locator(None).location(Span { file, range }))
    }
}

fn does_something(line: &str) -> bool {
    let code = line.split('#').next().unwrap_or_default();
    !matches!(code.trim(), "" | "else" | "endif" | "endef")
}
