//! The functions of a watched program, by their Make names.

use std::fmt;

use rustc_hash::FxHashMap;
use scam_db::Span;
use scam_expand::{Meaning, Origin, expand};
use scam_ir::{Binding, Name, source_name};
use scam_resolve::make_name;

use super::subject::Subject;
use crate::Location;

/// A global function.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Function {
    /// As its definition spells it.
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
    pub(super) fn foreign(make_name: &str) -> Function {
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
    pub(super) fn new(subject: &Subject) -> Functions {
        let db = &subject.project.db;
        let ids = [(Name::default(), TOP_LEVEL)].into_iter().collect();
        let mut functions = Functions { all: vec![None], ids };
        for &module in subject.program.modules() {
            for definition in &expand(db, module).index.definitions {
                if let (
                    Origin::Here { name, .. },
                    Meaning::Item(Binding::Function { global, .. }),
                ) = (&definition.origin, &definition.meaning)
                {
                    let make_name = make_name(&db.settings().namespace, global);
                    if definition.is_declaration && functions.ids.contains_key(&make_name) {
                        continue;
                    }
                    let span = Span { file: module.file(db), range: *name };
                    let id = functions.id(&make_name);
                    functions.all[id] = Some(Function {
                        name: definition.name.to_string(),
                        library: None,
                        location: Some(subject.locator().location(span)),
                    });
                }
            }
        }
        functions
    }

    pub(super) fn id(&mut self, make_name: &str) -> FunctionId {
        *self.ids.entry(make_name.into()).or_insert_with(|| {
            self.all.push(Some(Function::foreign(make_name)));
            self.all.len() - 1
        })
    }

    /// Nothing for [`TOP_LEVEL`].
    pub(crate) fn get(&self, id: FunctionId) -> Option<&Function> {
        self.all[id].as_ref()
    }

    pub(super) fn own(&self) -> impl Iterator<Item = &Function> {
        self.all.iter().flatten().filter(|it| it.location.is_some())
    }
}
