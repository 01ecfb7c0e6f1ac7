//! The content-addressed cache in the build directory. `docs/formats.md` describes it.
//!
//! It is only ever an optimisation: whatever cannot be read is a miss, and whatever cannot be
//! written is forgotten. Half an entry fails its checksum, and all who write an entry write the
//! same bytes, so any number of builds can share it. The folder may also hold somebody's own files,
//! so a file is removed only if both its name and its first bytes are those of an entry.

use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
    time::SystemTime,
};

use rustc_hash::FxHashSet;
use serde::{Serialize, de::DeserializeOwned};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::{
    FileKind, Hash,
    encoding::{decode, encode},
    write_atomically,
};

const HEADER: &[u8] = b"scam cache 2\n";

/// What the header of every version starts with.
const MAGIC: &[u8] = b"scam cache ";

/// How many hexadecimal digits of its key an entry is named by.
const NAME_LENGTH: usize = 32;

/// The file that holds an estimate of the size of all entries, so that most builds need not list them.
const LEDGER: &str = "scam-ledger";

/// No file takes less room than this on a disk.
const BLOCK: u64 = 4096;

#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    limit: u64,
    /// Bytes written since the ledger was.
    written: AtomicU64,
    /// The entries that this build has read or written. Access times cannot tell, since most mounts
    /// update them lazily.
    used: Mutex<FxHashSet<Hash>>,
}

/// The file of an entry. These sort by age.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Stored {
    last_used: SystemTime,
    path: PathBuf,
    size: u64,
}

impl Cache {
    /// `limit` is in bytes. Nothing is created until there is something to keep.
    pub fn new(build_dir: &Path, limit: u64) -> Cache {
        let (written, used) = Default::default();
        Cache { folder: build_dir.join("cache"), limit, written, used }
    }

    /// Drops the oldest entries that this build has not used, if the cache has passed its limit. Call it
    /// at the end of a build.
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
            FileKind::Generated,
        );
    }

    /// Removes every entry, and then the folder unless it holds anything else.
    pub fn clear(&self) -> io::Result<()> {
        self.stored().iter().try_for_each(|it| fs::remove_file(&it.path))?;
        _ = fs::remove_file(self.folder.join(LEDGER));
        _ = fs::remove_dir(&self.folder);
        Ok(())
    }

    /// Starts another build in the same process: what the last one used may now be dropped.
    pub fn start_build(&self) {
        self.used().clear();
    }

    /// The value that was stored under `key`, if it is still there and whole.
    pub fn get<T: DeserializeOwned>(&self, key: &Hash) -> Option<T> {
        let mut bytes = Vec::with_capacity(16 << 10);
        decode(self.read(key, &mut bytes)?)
    }

    pub fn put(&self, key: &Hash, value: &impl Serialize) {
        self.write(key, &encode(value));
    }

    /// Reads the file for `key` into `bytes`, and gives its payload.
    fn read<'a>(&self, key: &Hash, bytes: &'a mut Vec<u8>) -> Option<&'a [u8]> {
        // `take` spares the system calls by which `read_to_end` would ask for the size.
        fs::File::open(self.path(key)).ok()?.take(u64::MAX).read_to_end(bytes).ok()?;
        self.used().insert(*key);
        let (sum, payload) = bytes.strip_prefix(HEADER)?.split_first_chunk()?;
        (*sum == checksum(key, payload)).then_some(payload)
    }

    /// Writes in place, since a temporary file and a rename would double the cost of a cold build's writing.
    fn write(&self, key: &Hash, payload: &[u8]) {
        let (path, bytes) = (self.path(key), [HEADER, &checksum(key, payload), payload].concat());
        self.used().insert(*key);
        let write = || fs::write(&path, &bytes);
        if write().or_else(|_| fs::create_dir_all(&self.folder).and_then(|()| write())).is_ok() {
            self.written.fetch_add((bytes.len() as u64).max(BLOCK), Ordering::Relaxed);
        }
    }

    /// Removes old entries, and gives the size of the rest. Times decide only what is kept, never what is valid.
    fn evict(&self) -> u64 {
        let mut entries = self.stored();
        let mut size: u64 = entries.iter().map(|it| it.size).sum();
        if size > self.limit {
            let used: FxHashSet<PathBuf> = self.used().iter().map(|key| self.path(key)).collect();
            entries.retain(|it| !used.contains(&it.path));
            entries.sort_unstable();
            // Leave room, so that the next builds do not each come here.
            for entry in entries {
                if size > self.limit / 4 * 3 && fs::remove_file(entry.path).is_ok() {
                    size -= entry.size;
                }
            }
        }
        size
    }

    fn stored(&self) -> Vec<Stored> {
        let listed = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        listed.filter_map(|file| Stored::recognize(&file)).collect()
    }

    fn used(&self) -> MutexGuard<'_, FxHashSet<Hash>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn path(&self, key: &Hash) -> PathBuf {
        self.folder.join(&blake3::Hash::from_bytes(*key).to_hex()[..NAME_LENGTH])
    }
}

impl Stored {
    /// Describes `file` if it is a cache entry. Other tools name their files by hashes too, so the name is not enough.
    fn recognize(file: &fs::DirEntry) -> Option<Stored> {
        let name = file.file_name().into_encoded_bytes();
        let is_key = name.len() == NAME_LENGTH && name.iter().all(u8::is_ascii_hexdigit);
        let metadata = file.metadata().ok().filter(|it| is_key && it.is_file())?;
        let (path, mut start) = (file.path(), [0; MAGIC.len()]);
        let mut contents = fs::File::open(&path).ok()?;
        contents.read_exact(&mut start).ok().filter(|()| start == MAGIC)?;
        // Looking at an entry is not using it.
        let accessed = metadata.accessed().ok()?;
        _ = contents.set_times(fs::FileTimes::new().set_accessed(accessed));
        let last_used = accessed.max(metadata.modified().ok()?);
        Some(Stored { last_used, path, size: metadata.len().max(BLOCK) })
    }
}

/// The checksum guards against damage, not forgery. Every build checks every entry, and BLAKE3 is ten
/// times slower.
fn checksum(key: &Hash, payload: &[u8]) -> [u8; 16] {
    let seed = u64::from_le_bytes(std::array::from_fn(|index| key[key.len() - 8 + index]));
    xxh3_128_with_seed(payload, seed).to_le_bytes()
}
