//! What the editor has open, and how its URIs correspond to the project's paths.
//!
//! The project knows each file by its real path. The editor may have reached it through a symbolic
//! link, and must get back the name that it used.

use std::{
    collections::BTreeMap,
    ffi::OsStr,
    io,
    os::unix::ffi::OsStrExt,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use crate::{
    library::{Library, is_bundled},
    lines::Lines,
};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

#[derive(Clone)]
pub(crate) struct Documents {
    pub(crate) root: PathBuf,
    /// The folders of the workspace, as the editor spells them.
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) library: Library,
    /// The open documents, keyed by their real paths.
    pub(crate) open: BTreeMap<PathBuf, Document>,
}

#[derive(Clone)]
pub(crate) struct Document {
    pub(crate) uri: Uri,
    pub(crate) version: i32,
    pub(crate) text: Arc<String>,
}

impl Documents {
    /// The project's path for `uri`. A buffer that has never been saved gets a made-up name in the
    /// root folder.
    pub(crate) fn path(&self, uri: &Uri) -> PathBuf {
        if let Some((path, _)) = self.open.iter().find(|(_, document)| document.uri == *uri) {
            return path.clone();
        }
        let Some(path) = file_path(uri) else {
            return self.root.join(uri.as_str().replace('/', "%2F"));
        };
        let path = real(&path);
        self.library.module(&path).unwrap_or(path)
    }

    /// The editor's URI for the file at `path`, which comes from [`Documents::resolve`] and holds
    /// `text`.
    pub(crate) fn uri(&self, path: &Path, text: &str) -> io::Result<Uri> {
        if let Some(document) = self.open.get(path) {
            return Ok(document.uri.clone());
        }
        let in_workspace = |it: &PathBuf| Some(it.join(path.strip_prefix(real(it)).ok()?));
        let shown = match is_bundled(path) {
            true => self.library.file(path, text)?,
            false => self.folders.iter().find_map(in_workspace).unwrap_or(path.to_owned()),
        };
        let encoded = percent_encode(shown.as_os_str().as_bytes(), ESCAPED);
        format!("file://{encoded}").parse().map_err(|it| io::Error::other(format!("{it}")))
    }

    /// The path by which the server knows a file, given the path that a [`scam::Location`] shows.
    pub(crate) fn resolve(&self, shown: &Path) -> PathBuf {
        if is_bundled(shown) {
            return shown.to_owned();
        }
        let mut path = PathBuf::new();
        for component in self.root.join(shown).components() {
            match component {
                Component::ParentDir => _ = path.pop(),
                _ => path.push(component),
            }
        }
        if self.open.contains_key(&path) { path } else { real(&path) }
    }
}

impl Document {
    pub(crate) fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let text = Arc::make_mut(&mut self.text);
        let Some(range) = change.range else { return *text = change.text };
        let lines = Lines::new(text);
        let [start, end] = [range.start, range.end].map(|it| lines.offset(text, it));
        text.replace_range(start.min(end)..end, &change.text);
    }
}

/// The path of a `file:` URI.
pub(crate) fn file_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let bytes: Vec<u8> = percent_decode_str(uri.path().as_str()).collect();
    Some(OsStr::from_bytes(&bytes).into())
}

/// `path` without symbolic links, as far as it exists.
fn real(path: &Path) -> PathBuf {
    let resolved = path.ancestors().find_map(|known| {
        let mut real = known.canonicalize().ok()?;
        real.extend(path.strip_prefix(known).ok()?);
        Some(real)
    });
    resolved.unwrap_or(path.to_owned())
}
