//! Gives a number to each function that a watched program defines or calls.

use std::fmt;

use rustc_hash::FxHashMap;
use scam_ir::{Name, source_name};
use scam_report::{FunctionTable, Location};

use crate::debuggee::Debuggee;

/// A global function, or a recursive variable of a makefile.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Function {
    /// Its name, as its definition spells it.
    pub name: String,
    /// The bundled module that defines it, if one does.
    pub library: Option<String>,
    /// The name in its definition, if that is in the program's own source.
    pub location: Option<Location>,
}

/// An index into [`Functions`].
pub(crate) type FunctionId = usize;

/// Stands for code that is outside all functions.
pub(crate) const TOP_LEVEL: FunctionId = 0;

pub(crate) struct Functions {
    all: Vec<Option<Function>>,
    ids: FxHashMap<Name, FunctionId>,
}

impl Function {
    /// A function that is not in the source: the library's, or one that was defined at run time.
    pub(crate) fn foreign(make_name: &str) -> Function {
        let (library, name) = match make_name.strip_prefix('^').and_then(|it| it.split_once('.')) {
            Some((library, name)) => (Some(library.to_owned()), name),
            None => (None, make_name.strip_prefix('\'').unwrap_or(make_name)),
        };
        Function { name: source_name(name).to_owned(), library, location: None }
    }
}

impl fmt::Display for Function {
    /// As in a backtrace: `main`, or `core.sort-by`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.library {
            Some(library) => f.pad(&format!("{library}.{}", self.name)),
            None => f.pad(&self.name),
        }
    }
}

impl Functions {
    pub(crate) fn new() -> Functions {
        Functions { all: vec![None], ids: [(Name::default(), TOP_LEVEL)].into_iter().collect() }
    }

    /// Adds the functions that the source of `debuggee` defines.
    pub(crate) fn add(&mut self, debuggee: &Debuggee) {
        for own in FunctionTable::new(debuggee.db(), debuggee.program.modules()).all() {
            let id = self.id(debuggee.owners.linked_name(&own.make_name));
            let (name, location) = (own.name.to_string(), debuggee.locator().location(own.span));
            self.all[id] = Some(Function { name, library: None, location: Some(location) });
        }
    }

    pub(crate) fn contains(&self, make_name: &str) -> bool {
        self.ids.contains_key(make_name)
    }

    pub(crate) fn id(&mut self, make_name: &str) -> FunctionId {
        *self.ids.entry(make_name.into()).or_insert_with(|| {
            self.all.push(Some(Function::foreign(make_name)));
            self.all.len() - 1
        })
    }

    /// The function with this id. There is none for [`TOP_LEVEL`].
    pub(crate) fn get(&self, id: FunctionId) -> Option<&Function> {
        self.all[id].as_ref()
    }

    pub(crate) fn own(&self) -> impl Iterator<Item = &Function> {
        self.all.iter().flatten().filter(|it| it.location.is_some())
    }
}
