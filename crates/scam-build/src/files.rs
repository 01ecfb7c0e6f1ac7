//! Where the contents of a path come from: memory, the bundled library, or the disk.

use std::{
    ffi::OsString,
    fs,
    io::{
        self,
        ErrorKind::{InvalidFilename, InvalidInput, IsADirectory, NotADirectory, NotFound},
        Read,
    },
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rustc_hash::FxHashMap;
use rustix::{
    fs::{Mode, OFlags},
    io::Errno,
};
use scam_db::{Contents, Presence};
use scam_modules::{bundled, normalize};
use scam_syntax::Source;

use crate::bundle::Bundle;

/// The size of the largest source file, in bytes.
const MAX_FILE_SIZE: u64 = 32 << 20;

pub(crate) struct Files {
    pub(crate) reads_disk: bool,
    library_source: Option<PathBuf>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// What stands in for the disk; `None` for a file that is to be absent.
    overlay: FxHashMap<PathBuf, Option<Vec<u8>>>,
    /// Whether a folder's path is its real one. Asking takes a system call for each step of it.
    is_real: FxHashMap<OsString, bool>,
}

impl Files {
    pub(crate) fn new(reads_disk: bool, library_source: Option<PathBuf>) -> Files {
        let library_source = library_source.map(|it| it.canonicalize().unwrap_or(it));
        Files { reads_disk, library_source, state: Mutex::default() }
    }

    /// The precompiled library, unless it is being compiled from source.
    pub(crate) fn bundle(&self) -> Option<&'static Bundle<'static>> {
        self.library_source.is_none().then(Bundle::embedded)
    }

    /// Changes what stands in for the file at `path`, and gives that file's real name.
    pub(crate) fn overlay(&self, path: &Path, contents: Option<Option<Vec<u8>>>) -> PathBuf {
        let real = self.reads_disk.then(|| real_path(path)).flatten().unwrap_or(path.to_owned());
        match contents {
            Some(contents) => self.state().overlay.insert(real.clone(), contents),
            None => self.state().overlay.remove(&real),
        };
        real
    }

    pub(crate) fn supplied_paths(&self) -> Vec<PathBuf> {
        let state = self.state();
        state.overlay.iter().filter(|(_, it)| it.is_some()).map(|(it, _)| it.clone()).collect()
    }

    pub(crate) fn forget_folders(&self) {
        self.state().is_real.clear();
    }

    pub(crate) fn load(&self, path: &Path) -> (Presence, Contents) {
        let absent = |presence| (presence, Contents::Unreadable("there is no such file".into()));
        let overlaid = self.state().overlay.get(path).cloned();
        let bytes = if let Some(contents) = overlaid {
            contents.ok_or(NotFound.into())
        } else if let Ok(inner) = path.strip_prefix(bundled::ROOT) {
            match &self.library_source {
                Some(folder) => read(&folder.join(inner), OFlags::empty()),
                None => {
                    Bundle::embedded().get(path).map(|it| it.source.into()).ok_or(NotFound.into())
                }
            }
        } else if !self.reads_disk {
            return absent(Presence::Missing);
        } else if let Some(real) = self.other_name(path, false) {
            return absent(Presence::Alias(real));
        } else {
            // Few files are links, so it is cheaper to be refused than to ask first.
            match read(path, OFlags::NOFOLLOW) {
                Err(error) if Errno::from_io_error(&error) == Some(Errno::LOOP) => {
                    match self.other_name(path, true) {
                        Some(real) => return absent(Presence::Alias(real)),
                        None => read(path, OFlags::empty()),
                    }
                }
                result => result,
            }
        };

        let contents = match bytes {
            Ok(bytes) if path.extension().is_some_and(|it| it == "min") => {
                scam_store::object::decode(&bytes)
                    .map_or_else(Contents::Unreadable, |it| Contents::Object(Arc::new(it)))
            }
            Ok(bytes) => Contents::Source(Arc::new(Source::decode(bytes))),
            Err(error)
                if matches!(
                    error.kind(),
                    NotFound | NotADirectory | IsADirectory | InvalidFilename | InvalidInput
                ) =>
            {
                return absent(Presence::Missing);
            }
            Err(error) => Contents::Unreadable(format!("this file cannot be read: {error}")),
        };
        (Presence::Present, contents)
    }

    /// The names of the `.scm` files in `folder`, sorted.
    pub(crate) fn sources_in(&self, folder: &Path) -> Vec<String> {
        let folder = normalize(folder);
        let listed = |folder: &Path| -> Vec<PathBuf> {
            fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect()
        };
        let mut paths: Vec<PathBuf> = self.state().overlay.keys().cloned().collect();
        paths.retain(|path| path.parent() == Some(&folder));
        match (folder.strip_prefix(bundled::ROOT), &self.library_source) {
            (Ok(inner), Some(source)) => paths.extend(listed(&source.join(inner))),
            (Ok(inner), None) => {
                paths.extend(Bundle::embedded().paths_in(inner).map(Path::to_owned))
            }
            (Err(_), _) if self.reads_disk => paths.extend(listed(&folder)),
            (Err(_), _) => {}
        }
        let names = paths.iter().filter_map(|path| path.file_name()?.to_str());
        let mut names: Vec<String> =
            names.filter(|it| it.ends_with(".scm")).map(String::from).collect();
        names.sort_unstable();
        names
    }

    /// The name that the file at `path` should go by, if that is not `path`.
    fn other_name(&self, path: &Path, is_link: bool) -> Option<PathBuf> {
        let folder = path.parent()?;
        let known = self.state().is_real.get(folder.as_os_str()).copied();
        let folder_is_real = known.unwrap_or_else(|| {
            let is_real = folder.canonicalize().is_ok_and(|real| real == folder);
            self.state().is_real.insert(folder.into(), is_real);
            is_real
        });
        let real = (!folder_is_real || is_link).then(|| real_path(path)).flatten();
        // The library's own tests and tools reach its files as files, and must get the modules.
        let inner = self
            .library_source
            .as_ref()
            .and_then(|it| real.as_deref().unwrap_or(path).strip_prefix(it).ok());
        match inner
            .and_then(Path::to_str)
            .filter(|it| it.ends_with(".scm") && !it.ends_with(scam_modules::TEST_SUFFIX))
        {
            Some(inner) => Some(Path::new(bundled::ROOT).join(inner)),
            None => real.filter(|real| real != path),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// `path` without symbolic links. Only its folder has to exist.
fn real_path(path: &Path) -> Option<PathBuf> {
    path.canonicalize()
        .ok()
        .or_else(|| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
}

fn read(path: &Path, flags: OFlags) -> io::Result<Vec<u8>> {
    let file = rustix::fs::open(path, flags | OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())?;
    let mut bytes = Vec::with_capacity(8 << 10);
    fs::File::from(file).take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_SIZE {
        return Err(io::Error::other(format!(
            "it exceeds the size limit of {} MiB",
            MAX_FILE_SIZE >> 20
        )));
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}
