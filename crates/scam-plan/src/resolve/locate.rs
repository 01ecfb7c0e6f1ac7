//! Finding a file that is not where its name says: `vpath`, `VPATH`, `GPATH` and `-lNAME`.

use std::rc::Rc;

use bstr::ByteSlice;

use super::Resolver;
use crate::error::{Result, on_engine};
use crate::rules::{FileId, Pattern, Time, archive_member};

const LIBRARY_FOLDERS: [&str; 3] = ["/lib/", "/usr/lib/", "/usr/local/lib/"];

/// The folders in a search path.
pub(crate) fn search_folders(text: &[u8]) -> Vec<Vec<u8>> {
    let folders = text.fields_with(|it| it == ':' || it.is_ascii_whitespace());
    let folders = folders.map(|it| it.strip_suffix(b"/").filter(|it| !it.is_empty()).unwrap_or(it));
    folders.filter(|folder| folder != b".").map(<[u8]>::to_vec).collect()
}

impl Resolver<'_> {
    /// Looks for a file, the first time that it is asked for. Gives the file that it has turned out
    /// to be, and its time.
    pub(crate) fn locate(&mut self, id: FileId) -> Result<(FileId, Time)> {
        let id = self.rules.files.current(id);
        if let Some(time) = self.rules.files[id].time {
            return Ok((id, time));
        }
        let name = self.rules.files[id].name.clone();
        let mut time = self.disk.time(&name);
        if time == Time::Missing
            && let Some(found) = self.search_everywhere(&name)?
        {
            time = self.disk.time(&found);
            if let Some(other) = self.move_file(id, found.into()) {
                return self.locate(other);
            }
        }
        for rule in self.rules.files.rules_of(id) {
            let file = &mut self.rules.files[rule];
            file.time = Some(time);
            // A file that was there before Make began is not Make's to skip or to delete.
            file.is_intermediate &= time == Time::Missing || file.has_tried_patterns;
        }
        Ok((id, time))
    }

    /// Where the search paths find `name`. The number is the rank of the folder.
    pub(super) fn search_paths(&mut self, name: &[u8]) -> Option<(usize, Vec<u8>)> {
        if name.starts_with(b"/")
            || self.rules.search_paths.is_empty() && self.general_path.is_empty()
        {
            return None;
        }
        let files = &self.rules.files;
        let is_target = files.find(name).is_some_and(|id| files[id].is_target);
        let selective = self.rules.search_paths.iter().flat_map(|(pattern, folders)| {
            let applies = pattern.stem(name).is_some();
            folders.iter().map(move |folder| (applies, folder))
        });
        let folders = selective.chain(self.general_path.iter().map(|folder| (true, folder)));
        folders.enumerate().filter(|(_, (applies, _))| *applies).find_map(|(rank, (_, folder))| {
            let candidate = [folder, &b"/"[..], name].concat();
            // A file that the makefile mentions is as good as there, but for a target only if it
            // is a target too.
            let is_mentioned =
                files.find(&candidate).is_some_and(|id| !is_target || files[id].is_target);
            let is_found = is_mentioned
                || self.disk.exists(&candidate) && self.disk.time(&candidate) != Time::Missing;
            is_found.then_some((rank, candidate))
        })
    }

    fn search_everywhere(&mut self, name: &[u8]) -> Result<Option<Vec<u8>>> {
        if let Some((archive, member)) = archive_member(name) {
            let found =
                self.search_paths(archive).filter(|_| self.disk.time(archive) == Time::Missing);
            return Ok(found.map(|(_, archive)| [&archive, &b"("[..], member, b")"].concat()));
        }
        match (self.search_paths(name), name.strip_prefix(b"-l")) {
            (None, Some(library)) => self.search_library(library),
            (found, _) => Ok(found.map(|(_, found)| found)),
        }
    }

    /// The library that the linker would find first.
    fn search_library(&mut self, library: &[u8]) -> Result<Option<Vec<u8>>> {
        let patterns = on_engine(self.engine, |engine| engine.expand_variable(b".LIBPATTERNS"))?;
        let patterns = patterns.fields_with(|it| it.is_ascii_whitespace()).map(Pattern::new);
        let names: Vec<_> = patterns.filter(Pattern::has_stem).map(|it| it.with(library)).collect();
        if let Some(name) = names.iter().find(|name| self.disk.time(name) != Time::Missing) {
            return Ok(Some(name.clone()));
        }
        if let Some((_, found)) =
            names.iter().filter_map(|it| self.search_paths(it)).min_by_key(|(rank, _)| *rank)
        {
            return Ok(Some(found));
        }
        let mut standard = LIBRARY_FOLDERS
            .iter()
            .flat_map(|folder| names.iter().map(|name| [folder.as_bytes(), name].concat()));
        Ok(standard.find(|name| self.disk.time(name) != Time::Missing))
    }

    /// Notes that a file is at `found`. If the makefile knows that name too, the two become one,
    /// which is returned.
    fn move_file(&mut self, id: FileId, found: Rc<[u8]>) -> Option<FileId> {
        let files = &mut self.rules.files;
        let name = files[id].name.clone();
        let folder = found.strip_suffix(&*name).and_then(|folder| folder.strip_suffix(b"/"));
        let stays_there = self.final_path.iter().any(|it| Some(&**it) == folder);
        let Some(other) = files.refile(id, found.clone()) else {
            for rule in files.rules_of(id) {
                files[rule].found_at = Some(found.clone());
                if stays_there {
                    files[rule].name = found.clone();
                }
            }
            if stays_there {
                self.engine.merge_targets(&name, &found);
            }
            return None;
        };
        let old = std::mem::take(&mut files[id]);
        (files[id].name, files[id].merged_into) = (old.name, Some(other));
        let file = &mut files[other];
        file.recipe = file.recipe.take().or(old.recipe);
        file.entries.extend(old.entries);
        file.sources.extend(old.sources);
        file.later_rules.extend(old.later_rules);
        file.is_double_colon |= old.is_double_colon;
        file.is_target |= old.is_target;
        file.is_explicit |= old.is_explicit;
        file.is_precious |= old.is_precious;
        file.is_secondary |= old.is_secondary;
        file.is_never_intermediate |= old.is_never_intermediate;
        file.has_tried_patterns |= old.has_tried_patterns;
        self.engine.merge_targets(&name, &file.name);
        Some(other)
    }
}
