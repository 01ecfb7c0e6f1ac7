//! The text of the makefiles, read again to be quoted.

use std::path::Path;

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_engine::Place;

use crate::resolve::path;

/// How many characters of a line are quoted.
const MAX_LINE: usize = 200;

pub(crate) struct Sources<'a> {
    directory: &'a Path,
    files: FxHashMap<Vec<u8>, Vec<String>>,
}

impl Sources<'_> {
    pub(crate) fn new(directory: &Path) -> Sources<'_> {
        Sources { directory, files: FxHashMap::default() }
    }

    pub(crate) fn line(&mut self, place: &Place) -> Option<String> {
        self.lines(&place.file).get(place.line.checked_sub(1)?).cloned()
    }

    /// The start of each line of a file, with no control characters.
    pub(crate) fn lines(&mut self, file: &[u8]) -> &[String] {
        self.files.entry(file.to_vec()).or_insert_with(|| {
            let file = self.directory.join(path(file));
            // A pipe cannot be read twice.
            let text = file.is_file().then(|| std::fs::read(file).ok()).flatten();
            text.unwrap_or_default().lines().map(printable).collect()
        })
    }
}

fn printable(line: &[u8]) -> String {
    line.chars().take(MAX_LINE).map(|it| if it.is_control() { ' ' } else { it }).collect()
}
