//! Which files exist, and how old they are.

use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{path, split_folder};
use crate::rules::{Time, archive_member};

/// The search for a pattern rule asks about dozens of names for each file, so each folder is listed
/// once, as in Make.
pub(super) struct Disk {
    directory: PathBuf,
    folders: FxHashMap<Vec<u8>, FxHashSet<Vec<u8>>>,
    archives: FxHashMap<Vec<u8>, FxHashMap<Vec<u8>, Time>>,
}

impl Disk {
    pub(super) fn new(directory: PathBuf) -> Disk {
        Disk { directory, folders: FxHashMap::default(), archives: FxHashMap::default() }
    }

    pub(super) fn exists(&mut self, name: &[u8]) -> bool {
        let (folder, rest) = split_folder(name);
        if rest.ends_with(b"/") || rest.ends_with(b".") || rest.ends_with(b")") {
            return self.time(name) != Time::Missing;
        }
        if let Some(names) = self.folders.get(folder) {
            return names.contains(rest);
        }
        let entries = self.directory.join(path(folder)).read_dir().into_iter().flatten().flatten();
        let names = entries.map(|entry| entry.file_name().into_vec()).collect();
        self.folders.entry(folder.to_vec()).or_insert(names).contains(rest)
    }

    pub(super) fn time(&mut self, name: &[u8]) -> Time {
        if let Some((archive, member)) = archive_member(name) {
            let members = self.archives.entry(archive.to_vec()).or_insert_with(|| {
                member_times(&std::fs::read(self.directory.join(path(archive))).unwrap_or_default())
            });
            return members.get(split_folder(member).1).copied().unwrap_or(Time::Missing);
        }
        let metadata = self.directory.join(path(name)).metadata();
        metadata.and_then(|it| it.modified()).map_or(Time::Missing, Time::At)
    }
}

/// The members of an archive in the format of GNU or BSD `ar`.
fn member_times(archive: &[u8]) -> FxHashMap<Vec<u8>, Time> {
    let number = |field: &[u8]| field.to_str().ok()?.trim().parse::<usize>().ok();
    let (mut times, mut long_names) = (FxHashMap::default(), &b""[..]);
    let mut rest = archive.strip_prefix(b"!<arch>\n").unwrap_or_default();
    while let Some((header, after)) = rest.split_at_checked(60)
        && let Some(contents) = number(&header[48..58]).and_then(|size| after.get(..size))
    {
        let name = header[..16].trim_ascii_end();
        let name = match name {
            b"//" => {
                long_names = contents;
                None
            }
            [b'/', offset @ ..] => {
                number(offset).and_then(|at| long_names.get(at..)?.lines().next())
            }
            [b'#', b'1', b'/', len @ ..] => {
                number(len).and_then(|len| contents.get(..len)?.split_str("\0").next())
            }
            _ => Some(name),
        };
        // An `ar` that writes no times leaves 0, which Make takes for a missing member.
        if let (Some(name), Some(seconds @ 1..)) = (name, number(&header[16..28])) {
            let time = Time::At(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds as u64));
            times.insert(name.strip_suffix(b"/").unwrap_or(name).to_vec(), time);
        }
        rest = after.get(contents.len().next_multiple_of(2)..).unwrap_or_default();
    }
    times
}
