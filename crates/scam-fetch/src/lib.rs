//! The cache of git packages, and fetching into it with the user's `git`.
//!
//! The cache has a folder for each commit, named by its hash. A fetch makes that elsewhere, seals it
//! with a digest of its files, and renames it into place. So a folder is there whole or not at all,
//! whenever the process is killed, and later damage breaks the seal.

mod git;

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    time::Duration,
};

use scam_modules::{GitReference, MANIFEST};
use walkdir::WalkDir;

use crate::git::Repository;

/// The file in a commit's folder that holds the digest of the others.
const SEAL: &str = ".scam-seal";

/// What the name of a fetch's own folder starts with.
const UNFINISHED: &str = ".fetch-";

/// A fetch that began this long ago has been killed.
const ABANDONED: Duration = Duration::from_secs(24 * 60 * 60);

pub struct PackageCache {
    folder: PathBuf,
}

impl PackageCache {
    /// `folder` is absolute, and need not exist.
    pub fn new(folder: &Path) -> PackageCache {
        PackageCache { folder: folder.to_owned() }
    }

    /// Whether the files of `commit` are here, just as they were fetched.
    pub fn has(&self, commit: &str) -> bool {
        let checkout = self.folder.join(commit);
        let Ok(seal) = fs::read_to_string(checkout.join(SEAL)) else { return false };
        digest(commit, &checkout).is_ok_and(|digest| digest == seal)
    }

    /// Fetches the commit of `url` that `reference` names now, and gives its hash. A `url` that is a
    /// relative path starts from `base`.
    pub fn fetch(&self, base: &Path, url: &str, reference: &GitReference) -> io::Result<String> {
        fs::create_dir_all(&self.folder)?;
        self.remove_abandoned();
        let work = tempfile::Builder::new().prefix(UNFINISHED).tempdir_in(&self.folder)?;
        let repository = Repository::clone_from(base, url, work.path().join("git"))?;
        let commit = repository.find(reference)?;
        let files = work.path().join("files");
        repository.check_out(&commit, &files)?;
        if !files.join(MANIFEST).is_file() {
            return Err(io::Error::other(format!("its commit {commit:.10} has no {MANIFEST}")));
        }
        // The repository may have a link of this name, which a write would follow.
        _ = fs::remove_file(files.join(SEAL));
        fs::write(files.join(SEAL), digest(&commit, &files)?)?;

        // A folder that is whole is never replaced, since another build may be reading it.
        // A file system that has no locks is no reason to fail.
        let lock = File::create(self.folder.join(".lock"))?;
        _ = lock.lock();
        if !self.has(&commit) {
            let checkout = self.folder.join(&commit);
            _ = fs::rename(&checkout, work.path().join("damaged"));
            fs::rename(files, checkout)?;
        }
        Ok(commit)
    }

    fn remove_abandoned(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if entry.file_name().to_string_lossy().starts_with(UNFINISHED)
                && age() > Some(ABANDONED)
            {
                _ = fs::remove_dir_all(entry.path());
            }
        }
    }
}

/// The hash of `commit`, and of the names and contents of the files in `checkout`.
fn digest(commit: &str, checkout: &Path) -> io::Result<String> {
    let mut hasher = blake3::Hasher::new();
    hasher.update(commit.as_bytes());
    for entry in WalkDir::new(checkout).sort_by_file_name() {
        let entry = entry?;
        let (kind, name) =
            (entry.file_type(), entry.path().strip_prefix(checkout).map_err(io::Error::other)?);
        let contents = if kind.is_symlink() {
            blake3::hash(fs::read_link(entry.path())?.as_os_str().as_encoded_bytes())
        } else if kind.is_file() && name != SEAL {
            blake3::Hasher::new().update_reader(File::open(entry.path())?)?.finalize()
        } else {
            continue;
        };
        hasher.update(name.as_os_str().as_encoded_bytes());
        hasher.update(&[0, u8::from(kind.is_symlink())]).update(contents.as_bytes());
    }
    Ok(hasher.finalize().to_string())
}
