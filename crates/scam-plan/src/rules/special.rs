//! The special targets, such as `.PHONY`, and the variable `.EXTRA_PREREQS`.
//!
//! `.NOTPARALLEL`, `.DELETE_ON_ERROR` and `.LOW_RESOLUTION_TIME` change no command.

use bstr::ByteSlice;
use scam_engine::Engine;

use super::{Entry, File, FileId, Named, Role, Rules, Source, Time, parse_prerequisites};
use crate::error::{Error, Result, on_engine};

impl Rules {
    /// Handles the special targets whose place in the makefile matters.
    pub(super) fn note_special_target(&mut self, id: FileId, entries: &[Entry], source: &Source) {
        match &*self.files[id].name {
            b".SECONDEXPANSION" => self.everywhere.second_expansion = true,
            b".ONESHELL" => self.everywhere.one_shell = true,
            b".POSIX" => self.everywhere.posix = true,
            b".DEFAULT" if entries.is_empty() && source.recipe.is_none() => {
                self.files[id].recipe = None
            }
            b".SUFFIXES" if entries.is_empty() => self.suffixes.clear(),
            b".SUFFIXES" => {
                for entry in entries {
                    if let Entry::File(suffix) = entry {
                        self.suffixes.push(self.files[suffix.file].name.to_vec());
                    }
                }
            }
            _ => {}
        }
    }

    pub(super) fn apply_special_targets(&mut self, engine: &mut Engine) -> Result {
        self.mark(".PRECIOUS", |file| file.is_precious = true);
        self.mark(".PHONY", |file| {
            (file.is_phony, file.is_target, file.time) = (true, true, Some(Time::Missing))
        });
        self.mark(".INTERMEDIATE", |file| file.is_intermediate = true);
        self.everywhere.silent = self.mark(".SILENT", |file| file.is_silent = true);
        self.everywhere.ignore_errors = self.mark(".IGNORE", |file| file.ignores_errors = true);
        self.everywhere.secondary = self
            .mark(".SECONDARY", |file| (file.is_intermediate, file.is_secondary) = (true, true));
        self.everywhere.not_intermediate =
            self.mark(".NOTINTERMEDIATE", |file| file.is_never_intermediate = true);
        if self.everywhere.secondary && self.everywhere.not_intermediate {
            return Err(Error::new(".NOTINTERMEDIATE and .SECONDARY are mutually exclusive"));
        }
        self.add_extra_prerequisites(engine)?;
        for id in self.files.ids() {
            let file = &mut self.files[id];
            if file.is_intermediate && file.is_never_intermediate {
                let other = if file.is_secondary { ".SECONDARY" } else { ".INTERMEDIATE" };
                let name = file.name.as_bstr();
                return Err(Error::new(format!(
                    "{name} cannot be both .NOTINTERMEDIATE and {other}"
                )));
            }
            file.is_intermediate |= self.everywhere.secondary && !file.is_never_intermediate;
        }
        if self.special(".EXPORT_ALL_VARIABLES").is_some() {
            engine.export_all();
        }
        self.last_resort = self.special(".DEFAULT").and_then(|id| self.files[id].recipe.clone());
        Ok(())
    }

    fn special(&self, name: &str) -> Option<FileId> {
        self.files.find(name.as_bytes()).filter(|&id| self.files[id].is_target)
    }

    /// Marks the prerequisites of a special target, and says whether it is a target without any.
    fn mark(&mut self, name: &str, mark: impl Fn(&mut File)) -> bool {
        let Some(special) = self.special(name) else { return false };
        let files = &self.files;
        let named = files.rules_of(special).into_iter().flat_map(|rule| files.prerequisites(rule));
        let marked: Vec<_> =
            named.flat_map(|prerequisite| files.rules_of(prerequisite.file)).collect();
        marked.iter().for_each(|&id| mark(&mut self.files[id]));
        marked.is_empty()
    }

    fn add_extra_prerequisites(&mut self, engine: &mut Engine) -> Result {
        const NAME: &[u8] = b".EXTRA_PREREQS";
        self.extra = extra_prerequisites(engine.value(NAME), engine)?;
        for id in self.files.ids() {
            // A target that has any variable of its own does not get the global list.
            let names = match &self.files[id] {
                file if file.has_variables => {
                    extra_prerequisites(engine.target_value(&file.name, NAME), engine)?
                }
                file if file.is_target => self.extra.clone(),
                _ => continue,
            };
            if names.iter().all(|named| *named.name != *self.files[id].name) {
                let entries: Vec<_> =
                    names.iter().map(|it| self.files.enter_prerequisite(it, false)).collect();
                self.files[id].entries.extend(entries);
            }
        }
        Ok(())
    }
}

fn extra_prerequisites(text: Option<Vec<u8>>, engine: &mut Engine) -> Result<Vec<Named>> {
    let Some(text) = text else { return Ok(Vec::new()) };
    let text = on_engine(engine, |engine| engine.expand(&text))?;
    let names = parse_prerequisites(&text, engine)?.into_iter();
    Ok(names.map(|named| Named { role: Role::Extra, ..named }).collect())
}
