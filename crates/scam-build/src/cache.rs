//! The content-addressed cache in the build directory. `docs/formats.md` describes it.
//!
//! It is only ever an optimisation: whatever cannot be read is a miss, and whatever cannot be
//! written is forgotten. Half an entry fails its checksum, and all who write an entry write the
//! same bytes, so any number of builds can share it.

use std::{
    fs,
    io::Read,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use bstr::BString;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::{
    Hash, Object,
    encoding::{decode, encode},
    output::write_atomically,
};

const HEADER: &[u8] = b"scam cache 1\n";

/// Holds an estimate of the size of all entries, so that most builds need not list them.
const LEDGER: &str = "size";

/// No file takes less room than this on a disk.
const BLOCK: u64 = 4096;

#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    limit: u64,
    /// Bytes written since the ledger was.
    written: AtomicU64,
}

/// What a build keeps of one module.
#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    /// Encoded, since most builds need only its hash.
    pub(crate) interface: BString,
    pub(crate) has_macros: bool,
    pub(crate) object: Arc<Object>,
    /// The `.min` file, in edition 1.
    pub(crate) min: BString,
}

impl Cache {
    /// `limit` is in bytes. Nothing is created until there is something to keep.
    pub fn new(build_dir: &Path, limit: u64) -> Cache {
        Cache { folder: build_dir.join("cache"), limit, written: AtomicU64::new(0) }
    }

    /// Drops the oldest entries if there are too many. Call it at the end of a build.
    pub fn trim(&self) {
        let written = self.written.swap(0, Ordering::Relaxed);
        if written == 0 {
            return;
        }
        let ledger = self.folder.join(LEDGER);
        let known = fs::read_to_string(&ledger).ok().and_then(|it| it.parse::<u64>().ok());
        let estimate = known.map(|it| it.saturating_add(written)).filter(|&it| it <= self.limit);
        _ = write_atomically(
            &ledger,
            estimate.unwrap_or_else(|| self.evict()).to_string().as_bytes(),
            false,
        );
    }

    pub(crate) fn entry(&self, key: &Hash) -> Option<Entry> {
        self.get(key, |payload| decode(payload))
    }

    pub(crate) fn store(&self, key: &Hash, entry: &Entry) {
        self.put(key, &encode(entry));
    }

    pub(crate) fn has_passed(&self, test: &Hash) -> bool {
        self.get(test, |_| Some(())).is_some()
    }

    pub(crate) fn record_pass(&self, test: &Hash) {
        self.put(test, &[]);
    }

    fn get<T>(&self, key: &Hash, read: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        let mut bytes = Vec::with_capacity(16 << 10);
        // `take` spares the system calls by which `read_to_end` would ask for the size.
        fs::File::open(self.path(key)).ok()?.take(self.limit).read_to_end(&mut bytes).ok()?;
        let (sum, payload) = bytes.strip_prefix(HEADER)?.split_first_chunk()?;
        (*sum == checksum(key, payload)).then(|| read(payload))?
    }

    /// In place: a temporary file and a rename would double the cost of a cold build's writing.
    fn put(&self, key: &Hash, payload: &[u8]) {
        let (path, bytes) = (self.path(key), [HEADER, &checksum(key, payload), payload].concat());
        let write = || fs::write(&path, &bytes);
        if write().or_else(|_| fs::create_dir_all(&self.folder).and_then(|()| write())).is_ok() {
            self.written.fetch_add((bytes.len() as u64).max(BLOCK), Ordering::Relaxed);
        }
    }

    /// Gives the size of what is left. Times decide only what is kept, never what is valid.
    fn evict(&self) -> u64 {
        let listed = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let described = listed.filter(|it| it.file_name() != LEDGER).filter_map(|file| {
            let metadata = file.metadata().ok()?;
            Some((
                metadata.accessed().ok()?.max(metadata.modified().ok()?),
                metadata.len().max(BLOCK),
                file.path(),
            ))
        });
        let mut files: Vec<_> = described.collect();
        let mut size: u64 = files.iter().map(|(_, size, _)| size).sum();
        if size > self.limit {
            files.sort_unstable();
            // Leave room, so that the next builds do not each come here.
            for (_, freed, path) in files {
                if size > self.limit / 4 * 3 && fs::remove_file(path).is_ok() {
                    size -= freed;
                }
            }
        }
        size
    }

    fn path(&self, key: &Hash) -> PathBuf {
        self.folder.join(&blake3::Hash::from_bytes(*key).to_hex()[..32])
    }
}

/// Guards against damage, not forgery. Every build checks every entry, and BLAKE3 is ten times slower.
fn checksum(key: &Hash, payload: &[u8]) -> [u8; 16] {
    let seed = u64::from_le_bytes(std::array::from_fn(|index| key[key.len() - 8 + index]));
    xxh3_128_with_seed(payload, seed).to_le_bytes()
}
