//! The names that a program gives to its modules and hidden functions.
//!
//! They are hashes, since pieces of one running program are linked separately and must agree on them
//! without clashing. A library has readable ones: see `library/names.rs`.

use std::{os::unix::ffi::OsStrExt, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::Module;
use scam_gen::{Code, GlobalUse, Kind, Role};
use scam_ir::{Global, Name, source_name};

use crate::{Linker, Part};

/// Tells which function a hidden function is a part of.
#[derive(Default, Clone)]
pub struct Owners {
    /// By the name of the module's variable.
    modules: FxHashMap<String, (Module, Arc<Code>)>,
    pub(crate) library: Option<Arc<LibraryNames>>,
}

/// The names of a library, which cannot be worked out from its modules alone.
#[derive(Default)]
pub(crate) struct LibraryNames {
    /// What the library calls each global, by the Make name that it would have in a program.
    pub(crate) globals: FxHashMap<Name, Name>,
    /// Each hidden function, with its index in its module.
    pub(crate) hidden: FxHashMap<String, (Module, Arc<Code>, usize)>,
}

impl Owners {
    /// If `name` is a hidden function's: its module, and the Make name of the function that it is a
    /// part of, which is empty for top-level code.
    pub fn of(&self, name: &str) -> Option<(Module, Name)> {
        let (module, code, index) = self.find(name)?;
        let item = code.items.get(code.items.partition_point(|it| it.hidden.end <= index))?;
        let function = code.defined_by(item).filter(|_| matches!(item.kind, Kind::Function(_)));
        let name = function.map(|it| Global::new(it.space, it.name.clone()).make_name());
        Some((module, self.linked_name(&name.unwrap_or_default()).clone()))
    }

    /// What the linked text calls the global that has the Make name `name` in a program.
    pub fn linked_name<'a>(&'a self, name: &'a Name) -> &'a Name {
        self.library.as_ref().and_then(|library| library.globals.get(name)).unwrap_or(name)
    }

    /// Why the hidden function `name` exists.
    pub fn role(&self, name: &str) -> Option<Role> {
        self.find(name).and_then(|(_, code, index)| code.hidden.get(index).copied())
    }

    pub fn extend(&mut self, other: Owners) {
        self.modules.extend(other.modules);
    }

    pub(crate) fn of_library(names: LibraryNames) -> Owners {
        Owners { modules: FxHashMap::default(), library: Some(Arc::new(names)) }
    }

    fn find(&self, name: &str) -> Option<(Module, &Code, usize)> {
        if let Some(library) = &self.library {
            return library
                .hidden
                .get(name)
                .map(|(module, code, index)| (*module, &**code, *index));
        }
        let (variable, index) = name.rsplit_once('.')?;
        let (module, code) = self.modules.get(variable)?;
        Some((*module, code, index.parse().ok()?))
    }
}

impl LibraryNames {
    /// What goes before the name of `global`, if the library knows it.
    pub(crate) fn prefix_of(&self, global: &GlobalUse) -> Option<&str> {
        let name = global.name.strip_suffix(self.dropped_suffix(global))?;
        self.linked(global)?.strip_suffix(name)
    }

    /// What the library has left off the end of the name of `global`.
    pub(crate) fn dropped_suffix<'g>(&self, global: &'g GlobalUse) -> &'g str {
        let name = source_name(&global.name);
        if self.linked(global) == Some(name) { &global.name[name.len()..] } else { "" }
    }

    fn linked(&self, global: &GlobalUse) -> Option<&str> {
        let in_program = Global::new(global.space, global.name.clone()).make_name();
        self.globals.get(&in_program).map(|name| name.as_str())
    }
}

impl Linker<'_> {
    /// The name of the Make variable of each part. It comes from the code, and not from the path or
    /// the order of linking, so it is the same in any folder.
    pub(crate) fn hashed_variables(&self) -> Vec<String> {
        const DIGITS: &[u8; 62] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
        let (mut variables, mut taken) = (Vec::new(), FxHashSet::default());
        for part in &self.parts {
            let hash = self.identity(part, &variables);
            let digits =
                hash.as_bytes()[..6].iter().map(|&byte| char::from(DIGITS[usize::from(byte) % 62]));
            let stem: String = std::iter::once('^').chain(digits).collect();
            let is_free = taken.insert(stem.clone());
            variables.push(if is_free { stem } else { format!("{stem}~{}", variables.len()) });
        }
        variables
    }

    pub(crate) fn owners(&self, variables: &[String]) -> Owners {
        let parts = self.parts.iter().map(|part| (part.module, part.code.clone()));
        Owners { modules: variables.iter().cloned().zip(parts).collect(), library: None }
    }

    /// The hash that names the variable of `part`. `earlier` are the variables of the parts before
    /// it.
    fn identity(&self, part: &Part<'_>, earlier: &[String]) -> blake3::Hash {
        let (db, module) = (self.db, part.module);
        let (code, source) = (&self.inputs.digest(module)[..], module.file(db).text(db).as_bytes());
        let file_name = module.path(db).file_name().unwrap_or_default().as_bytes();
        let mut hasher = blake3::Hasher::new();
        let (contents, label) = if part.is_bundled {
            (code, module.path(db).as_os_str().as_bytes())
        } else if module.context(db).is_some() {
            (code, file_name)
        } else if self.is_open && !source.is_empty() {
            // In an open program, the name comes from the source. The module must not run again
            // when it is required in another way, or optimised differently.
            let imported = self.inputs.imports(module).iter().filter_map(|it| it.module);
            let required = imported.filter_map(|it| earlier.get(*self.indexes.get(&it)?));
            required.for_each(|variable| _ = hasher.update(variable.as_bytes()));
            (source, file_name)
        } else {
            (code, part.label.map_or(&[][..], |name| name.as_bytes()))
        };
        hasher.update(contents).update(label).finalize()
    }
}
