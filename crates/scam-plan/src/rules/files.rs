//! Every file that a rule names or that a search has found, with what is known of it.

use std::ops::{Index, IndexMut};
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use scam_engine::Place;
use scam_engine::syntax::without_dot_slash;

use super::{Named, Recipe, Role};
use crate::plan::{RuleKind, RuleSource};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u32);

#[derive(Default)]
pub(crate) struct Files {
    all: Vec<File>,
    by_name: FxHashMap<Rc<[u8]>, FileId>,
}

#[derive(Default)]
pub(crate) struct File {
    pub(crate) name: Rc<[u8]>,
    /// Where a search path found it. That becomes its name unless it must be remade.
    pub(crate) found_at: Option<Rc<[u8]>>,
    /// The file that a search path has shown to be the same as this one.
    pub(crate) merged_into: Option<FileId>,
    pub(crate) entries: Vec<Entry>,
    pub(crate) recipe: Option<Rc<Recipe>>,
    pub(crate) stem: Option<Rc<[u8]>>,
    pub(crate) also_makes: Vec<FileId>,
    /// The second and later `::` rules. Each is a file of its own that no name leads to.
    pub(crate) later_rules: Vec<FileId>,
    pub(crate) sources: Vec<Rc<Source>>,
    pub(crate) time: Option<Time>,

    pub(crate) is_target: bool,
    /// Whether it is named as it is, and not only through a pattern.
    pub(crate) is_explicit: bool,
    pub(crate) is_double_colon: bool,
    pub(crate) has_variables: bool,
    pub(crate) is_phony: bool,
    pub(crate) is_precious: bool,
    pub(crate) is_silent: bool,
    pub(crate) ignores_errors: bool,
    /// Whether its being missing is no reason to remake what needs it.
    pub(crate) is_intermediate: bool,
    pub(crate) is_secondary: bool,
    pub(crate) is_never_intermediate: bool,

    pub(crate) has_tried_patterns: bool,
    pub(crate) is_under_way: bool,
    pub(crate) is_done: bool,
}

/// One item in a file's list of prerequisites.
#[derive(Clone)]
pub(crate) enum Entry {
    File(Prerequisite),
    Deferred(Rc<Deferred>),
}

#[derive(Clone, Copy)]
pub(crate) struct Prerequisite {
    pub(crate) file: FileId,
    pub(crate) role: Role,
}

/// The prerequisites of one rule, which await their second expansion.
pub(crate) struct Deferred {
    pub(crate) text: Vec<u8>,
    /// The stem, if the rule is a static pattern rule.
    pub(crate) stem: Option<Rc<[u8]>>,
    pub(crate) place: Option<Place>,
}

/// A rule, as far as it is shown to the user.
pub(crate) struct Source {
    pub(crate) kind: RuleKind,
    pub(crate) pattern: Option<Vec<u8>>,
    pub(crate) place: Option<Place>,
    pub(crate) recipe: Option<Rc<Recipe>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Time {
    Missing,
    At(SystemTime),
    /// Its recipe would have run by now.
    Remade,
}

impl Files {
    pub(crate) fn find(&self, name: &[u8]) -> Option<FileId> {
        self.by_name.get(without_dot_slash(name)).copied()
    }

    pub(crate) fn enter(&mut self, name: &[u8]) -> FileId {
        self.find(name).unwrap_or_else(|| {
            let name: Rc<[u8]> = without_dot_slash(name).into();
            let id = self.add(File { name: name.clone(), ..File::default() });
            self.by_name.insert(name, id);
            id
        })
    }

    /// Enters a prerequisite. It is `explicit` unless a stem made its name.
    pub(crate) fn enter_prerequisite(&mut self, named: &Named, explicit: bool) -> Entry {
        let file = self.enter(&named.name);
        self[file].is_explicit |= explicit;
        Entry::File(Prerequisite { file, role: named.role })
    }

    /// Adds a file that no name leads to.
    pub(crate) fn add(&mut self, file: File) -> FileId {
        self.all.push(file);
        FileId(self.all.len() as u32 - 1)
    }

    /// Files `id` under `name` in place of its own. If another file has that name, gives that one.
    pub(crate) fn refile(&mut self, id: FileId, name: Rc<[u8]>) -> Option<FileId> {
        self.by_name.remove(&self.all[id.0 as usize].name);
        Some(*self.by_name.entry(name).or_insert(id)).filter(|&other| other != id)
    }

    /// The file that `id` stands for, after any merging.
    pub(crate) fn current(&self, mut id: FileId) -> FileId {
        while let Some(other) = self[id].merged_into {
            id = other;
        }
        id
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.all.len() as u32).map(FileId)
    }

    /// The prerequisites of a file that are known so far, after any merging.
    pub(crate) fn prerequisites(&self, id: FileId) -> impl Iterator<Item = Prerequisite> {
        self[id].entries.iter().filter_map(|entry| match entry {
            Entry::File(it) => Some(Prerequisite { file: self.current(it.file), role: it.role }),
            Entry::Deferred(_) => None,
        })
    }

    /// A file, and then its later `::` rules.
    pub(crate) fn rules_of(&self, id: FileId) -> Vec<FileId> {
        std::iter::once(id).chain(self[id].later_rules.iter().copied()).collect()
    }
}

impl File {
    pub(crate) fn has_recipe(&self, recipe: &Option<Rc<Recipe>>) -> bool {
        matches!((&self.recipe, recipe), (Some(own), Some(other)) if Rc::ptr_eq(own, other))
    }

    pub(crate) fn rule_sources(&self) -> Vec<RuleSource> {
        let shown = |source: &Rc<Source>| RuleSource {
            kind: source.kind,
            pattern: source.pattern.clone(),
            place: source.place.clone(),
            has_recipe: self.has_recipe(&source.recipe),
        };
        self.sources.iter().map(shown).collect()
    }
}

impl Index<FileId> for Files {
    type Output = File;

    fn index(&self, id: FileId) -> &File {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<FileId> for Files {
    fn index_mut(&mut self, id: FileId) -> &mut File {
        &mut self.all[id.0 as usize]
    }
}
