//! The folder that relative names start from.

use std::borrow::Cow;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use super::path;

/// An engine's working directory: the process's own, unless it was given another, as by `make -C`.
#[derive(Clone, Default)]
pub(crate) struct Directory(pub(crate) Option<PathBuf>);

impl Directory {
    /// The path by which this process finds `name`.
    pub(crate) fn path<'a>(&self, name: &'a [u8]) -> Cow<'a, Path> {
        match &self.0 {
            Some(directory) if !name.is_empty() => directory.join(path(name)).into(),
            _ => path(name).into(),
        }
    }

    /// The directory's absolute name.
    pub(crate) fn name(&self) -> Vec<u8> {
        let directory = self.0.clone().or_else(|| std::env::current_dir().ok());
        directory.unwrap_or_default().into_os_string().into_vec()
    }

    pub(crate) fn real_path(&self, name: &[u8]) -> Option<Vec<u8>> {
        Some(self.path(name).canonicalize().ok()?.into_os_string().into_vec())
    }
}
