//! Adds up the work that each line of each makefile leads to.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::FileProfile;

#[derive(Default)]
pub(super) struct Files {
    all: Vec<File>,
    indexes: FxHashMap<Vec<u8>, usize>,
}

#[derive(Default)]
struct File {
    profile: FileProfile,
    /// The work of one reading, apart from what its lines do.
    reading: u64,
    /// The work of each line, by its number.
    lines: Vec<u64>,
}

impl Files {
    pub(super) fn note_reading(&mut self, name: &[u8], work: u64) {
        let file = self.named(name);
        file.reading = work;
        file.profile.count += 1;
        file.profile.work += work;
    }

    pub(super) fn work_of_reading(&mut self, name: &[u8]) -> u64 {
        self.named(name).reading
    }

    pub(super) fn charge(&mut self, line: Option<(&[u8], usize)>, work: u64) {
        let Some((name, line)) = line else { return };
        let file = self.named(name);
        file.profile.work += work;
        file.lines.resize(file.lines.len().max(line + 1), 0);
        file.lines[line] += work;
    }

    pub(super) fn into_profiles(self) -> Vec<FileProfile> {
        let profile = |File { profile, lines, .. }| {
            let heaviest = (1..lines.len()).max_by_key(|&line| lines[line]);
            FileProfile { heaviest_line: heaviest.unwrap_or(1), ..profile }
        };
        let mut profiles: Vec<_> = self.all.into_iter().map(profile).collect();
        profiles.sort_by_key(|file| Reverse(file.work));
        profiles
    }

    fn named(&mut self, name: &[u8]) -> &mut File {
        if let Some(&index) = self.indexes.get(name) {
            return &mut self.all[index];
        }
        let (index, profile) =
            (self.all.len(), FileProfile { name: name.to_vec(), ..FileProfile::default() });
        self.indexes.insert(name.to_vec(), index);
        self.all.push(File { profile, ..File::default() });
        &mut self.all[index]
    }
}
