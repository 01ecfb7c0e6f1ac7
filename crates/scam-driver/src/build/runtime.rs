//! Keeps the file that `runtime` names in `scam.toml` in step with the libraries that include it.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use scam_link::{Needs, SharedRuntime};
use scam_modules::MANIFEST;
use scam_report::{Error, io_error};
use scam_store::{FileKind, is_current, write_if_changed};

use super::library::relative_path;
use crate::{Driver, Target, TargetKind};

/// The shared runtime, as one library sees it.
pub(super) struct RuntimeFile {
    pub(super) path: PathBuf,
    /// Its path from the library's folder.
    pub(super) from_library: String,
    /// The library's path from its folder.
    library: PathBuf,
    /// Its path as the manifest has it.
    shown: String,
}

impl Driver {
    /// The file that is to hold the runtime of `target`, unless that holds its own. An output that is
    /// neither listed nor under the manifest's folder is no part of the project, and does.
    pub(super) fn runtime_file(&self, target: &Target) -> Result<Option<RuntimeFile>, Error> {
        if target.kind != TargetKind::Library {
            return Ok(None);
        }
        let source = self.workspace.absolute(&target.source);
        let Some((folder, listed)) = self.read_manifest(&source.with_file_name(""))? else {
            return Ok(None);
        };
        let Some(name) = &listed.runtime else { return Ok(None) };
        let locate = |path: &Path| with_real_folder(&self.workspace.absolute(&folder.join(path)));
        let given = self.workspace.absolute(&target.output);
        let (path, output, shown) = (locate(name), locate(&given), name.display().to_string());

        let mut outputs = listed.programs.iter().chain(&listed.libraries).map(|it| &it.output);
        if path == output || outputs.any(|it| locate(it) == path) {
            return Err(Error::Invalid(format!(
                "{shown} cannot be both an output and the runtime"
            )));
        }
        let is_listed = listed.libraries.iter().any(|it| locate(&it.output) == output);
        if !is_listed && !given.starts_with(&folder) && !output.starts_with(locate(&folder)) {
            return Ok(None);
        }

        let from_library = relative_path(&output.with_file_name(""), &path);
        let library = relative_path(&path.with_file_name(""), &output);
        let is_plain = |c: char| c.is_alphanumeric() || "._-/+@".contains(c);
        let Some(from_library) = from_library.to_str().filter(|it| it.chars().all(is_plain)) else {
            return Err(Error::Invalid(format!(
                "Make cannot include the runtime as `{}`: in {MANIFEST}, give it a path of letters, \
                 digits and `._-/+@`",
                from_library.display()
            )));
        };
        if library.to_string_lossy().contains(char::is_control) {
            return Err(Error::Invalid(format!("{shown} cannot list a library named {library:?}")));
        }
        Ok(Some(RuntimeFile { path, from_library: from_library.to_owned(), library, shown }))
    }
}

impl RuntimeFile {
    /// Whether the file is as [`RuntimeFile::write`] would leave it.
    pub(super) fn is_current(&self, needs: &Needs) -> Result<bool, Error> {
        let text = self.updated(self.read()?.as_deref(), needs)?;
        Ok(is_current(&self.path, &text, FileKind::Generated))
    }

    /// Puts the library's `needs` in the file, and calls `write_library`. If that fails, the file is
    /// left as it was. Says whether either was written.
    pub(super) fn write(
        &self,
        needs: &Needs,
        write_library: impl FnOnce() -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let cannot_write = |error| io_error(format_args!("write {}", self.shown), error);
        let _lock = self.lock().map_err(cannot_write)?;
        let old = self.read()?;
        let text = self.updated(old.as_deref(), needs)?;
        let write = |text: &[u8]| write_if_changed(&self.path, text, FileKind::Generated);
        let changed = write(&text).map_err(cannot_write)?;
        let result = write_library();
        if result.is_err() {
            _ = old.map_or_else(|| fs::remove_file(&self.path), |old| write(&old).map(drop));
        }
        Ok(result? || changed)
    }

    /// Keeps out other builds, as under `make -j`. The file itself is replaced, so the lock is on its
    /// folder. A file system that has no locks is no reason to fail.
    fn lock(&self) -> io::Result<File> {
        let folder = self.path.with_file_name("");
        fs::create_dir_all(&folder)?;
        let folder = File::open(folder)?;
        _ = folder.lock();
        Ok(folder)
    }

    fn read(&self) -> Result<Option<Vec<u8>>, Error> {
        match fs::read(&self.path) {
            Ok(text) => Ok(Some(text)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(io_error(format_args!("read {}", self.shown), error)),
        }
    }

    /// The text with this library's `needs`, and those of each other library that is still there.
    fn updated(&self, old: Option<&[u8]>, needs: &Needs) -> Result<Vec<u8>, Error> {
        let mut runtime = match old.filter(|it| !it.is_empty()) {
            None => SharedRuntime::default(),
            Some(old) => SharedRuntime::parse(old).ok_or_else(|| {
                let shown = &self.shown;
                Error::Invalid(format!("{shown} is not a runtime of scam's, so it is not replaced"))
            })?,
        };
        runtime.libraries.retain(|library, needs| {
            fs::read(self.path.with_file_name("").join(library))
                .is_ok_and(|text| needs.are_those_of(&text))
        });
        runtime.libraries.insert(self.library.clone(), needs.clone());
        Ok(runtime.text())
    }
}

/// `path` with the symbolic links in its folder followed, since a `..` from there follows them too.
fn with_real_folder(path: &Path) -> PathBuf {
    let real = path
        .ancestors()
        .skip(1)
        .find_map(|folder| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?)));
    real.unwrap_or_else(|| path.to_owned())
}
