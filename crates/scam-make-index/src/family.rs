//! The names of the makefiles that Make reads together.

use std::{cell::OnceCell, rc::Rc};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_build::Database;
use scam_db::File;

use crate::{
    ANY, Definition, Index, Library, SourceName, Use, UseKind, index,
    templates::{Assigned, assigned},
    text::matches,
};

pub struct Family<'db> {
    pub db: &'db Database,
    /// In the order in which Make starts to read them.
    pub files: Vec<File>,
    pub libraries: Vec<Rc<Library<'db>>>,
    pub(crate) extent: Extent,
    members: FxHashSet<File>,
    names: Rc<Names<'db>>,
    /// What is assigned under a computed name, or by `eval`.
    assigned: OnceCell<Vec<Assigned>>,
    exports_all: OnceCell<bool>,
}

/// How much more Make may read than the files of a family.
#[derive(Default)]
pub(crate) struct Extent {
    pub(crate) has_unread_include: bool,
    /// An include that could not be followed, in some makefile of the project, may lead to the family.
    pub(crate) may_have_includer: bool,
    /// Nothing suggests that a makefile outside the project does.
    pub(crate) is_whole: bool,
}

/// The definitions and uses in all the makefiles of a project, by name. Its families share them.
#[derive(Default)]
pub(crate) struct Names<'db> {
    definitions: FxHashMap<&'db str, Vec<(File, &'db Definition)>>,
    uses: FxHashMap<&'db str, Vec<(File, &'db Use)>>,
    /// Each kind of use once for each file. A name may have thousands of uses, and each asks of the
    /// others.
    kinds: FxHashMap<&'db str, Vec<(File, UseKind)>>,
}

impl<'db> Names<'db> {
    pub(crate) fn new(db: &'db Database, files: &[File]) -> Names<'db> {
        let mut names = Names::default();
        for &file in files {
            let Index { definitions, uses, .. } = index(db, file);
            for definition in definitions {
                names.definitions.entry(&definition.name).or_default().push((file, definition));
            }
            for used in uses {
                names.uses.entry(&used.name).or_default().push((file, used));
                let kinds = names.kinds.entry(&used.name).or_default();
                let mut in_file = kinds.iter().rev().take_while(|(other, _)| *other == file);
                if in_file.all(|(_, kind)| *kind != used.kind) {
                    kinds.push((file, used.kind));
                }
            }
        }
        names
    }
}

impl<'db> Family<'db> {
    pub(crate) fn new(
        db: &'db Database,
        names: Rc<Names<'db>>,
        files: Vec<File>,
        libraries: Vec<Rc<Library<'db>>>,
        extent: Extent,
    ) -> Family<'db> {
        let members = files.iter().copied().collect();
        let (assigned, exports_all) = Default::default();
        Family { db, files, libraries, extent, members, names, assigned, exports_all }
    }

    pub(crate) fn names(&self) -> Rc<Names<'db>> {
        self.names.clone()
    }

    pub fn indexes(&self) -> impl Iterator<Item = (File, &'db Index)> {
        self.files.iter().map(|&file| (file, index(self.db, file)))
    }

    /// The assignments to `name` that are written out, apart from those of libraries.
    pub fn definitions(
        &self,
        name: &str,
    ) -> impl Iterator<Item = (File, &'db Definition)> + use<'_, 'db> {
        let all = self.names.definitions.get(name).into_iter().flatten().copied();
        all.filter(|(file, _)| self.members.contains(file))
    }

    pub fn uses(&self, name: &str) -> impl Iterator<Item = (File, &'db Use)> + use<'_, 'db> {
        let all = self.names.uses.get(name).into_iter().flatten().copied();
        all.filter(|(file, _)| self.members.contains(file))
    }

    pub fn has_use(&self, name: &str, kind: UseKind) -> bool {
        let mut kinds = self.names.kinds.get(name).into_iter().flatten();
        kinds.any(|(file, other)| *other == kind && self.members.contains(file))
    }

    /// Whether a makefile assigns or binds `name`, and spells it out.
    pub fn defines(&self, name: &str) -> bool {
        self.definitions(name).next().is_some()
            || self.has_use(name, UseKind::Assign)
            || self.has_use(name, UseKind::Bind)
    }

    /// Whether a makefile or a library may define `name`, in any way.
    pub fn may_define(&self, name: &str) -> bool {
        self.defines(name)
            || self.libraries.iter().any(|library| library.may_define(name))
            || self.assigned().iter().any(|it| matches(&it.pattern, name))
    }

    /// Whether `:=` or its like assigns `name` anywhere, also in a template that spells it out.
    pub fn assigns_immediately(&self, name: &str) -> bool {
        self.definitions(name).any(|(_, it)| it.is_immediate())
            || self.assigned().iter().any(|it| it.is_immediate && it.pattern == name)
    }

    /// The function or variable that a library offers as `name`, unless a makefile has one of its own.
    pub fn offered(&self, name: &str) -> Option<(&Library<'db>, &SourceName<'db>)> {
        let mut found = self.libraries.iter().filter_map(|it| Some((&**it, it.source_name(name)?)));
        found.find(|(_, it)| it.standing.is_offered()).filter(|_| !self.defines(name))
    }

    /// Whether a makefile puts `name` into the environment of its commands.
    pub fn exports(&self, name: &str) -> bool {
        let is_for_shell = || name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let exports_all =
            self.exports_all.get_or_init(|| self.indexes().any(|it| it.1.exports_all));
        self.has_use(name, UseKind::Export)
            || (*exports_all && is_for_shell() && self.definitions(name).next().is_some())
    }

    /// Whether a Make that a recipe starts may get `name`.
    pub(crate) fn passes_on(&self, name: &str) -> bool {
        self.exports(name) || self.has_use(name, UseKind::Pass)
    }

    /// Whether there is no sign of a makefile that includes these from outside the project.
    pub fn is_whole(&self) -> bool {
        self.extent.is_whole
    }

    /// Whether Make reads these files and no others.
    pub fn is_closed(&self) -> bool {
        self.extent.is_whole && !self.extent.has_unread_include && !self.extent.may_have_includer
    }

    fn assigned(&self) -> &[Assigned] {
        self.assigned.get_or_init(|| {
            let of_makefiles = self.indexes().flat_map(|(_, index)| &index.evaluated);
            let of_libraries = self.libraries.iter().flat_map(|library| &library.evaluated);
            let mut found = assigned(self, of_makefiles.chain(of_libraries).collect());
            let definitions = self.indexes().flat_map(|(_, index)| &index.definitions);
            let computed = definitions.filter(|it| it.name.contains(ANY));
            found.extend(
                computed.map(|it| Assigned { pattern: it.name.to_string(), is_immediate: false }),
            );
            found
        })
    }
}
