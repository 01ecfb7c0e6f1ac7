//! What the names of a session mean. An entry hands only bindings on to the next, so where they
//! came from has to be noted while it is known.

use rustc_hash::FxHashMap;
use scam_db::{Module, parse};
use scam_expand::Origin;
use scam_ir::Name;
use scam_modules::bundled;

use super::{Symbol, bound::Bound};
use crate::Project;

#[derive(Default)]
pub(crate) struct Glossary {
    names: FxHashMap<Name, Meaning>,
    /// The entries just before, if they held only comments. A REPL gets each line of a doc comment
    /// as an entry of its own.
    comments: String,
}

enum Meaning {
    Defined(Box<Symbol>),
    Imported(Module),
}

impl Glossary {
    pub(crate) fn note(&mut self, project: &Project, entry: Module) {
        let db = &project.db;
        let (offset, mut text) = (self.comments.len(), std::mem::take(&mut self.comments));
        text += entry.file(db).text(db);
        if parse(db, entry).forms().is_empty() {
            self.comments = text.trim_end().to_owned() + "\n";
            return;
        }
        for bound in Bound::all(db, entry).filter(|it| it.definition.top_level) {
            let meaning = match bound.definition.origin {
                Origin::Here { form, .. } => {
                    let mut symbol = project.describe(bound);
                    let doc =
                        scam_syntax::comments::above(&text, offset + usize::from(form.start()));
                    symbol.doc = doc.or(symbol.doc);
                    Meaning::Defined(symbol.into())
                }
                Origin::Import { module, .. } if Some(module) != bundled::prelude_of(db, entry) => {
                    Meaning::Imported(module)
                }
                _ => continue,
            };
            self.names.insert(bound.definition.name.clone(), meaning);
        }
    }

    pub(crate) fn find(&self, project: &Project, name: &str) -> Option<Symbol> {
        match self.names.get(name)? {
            Meaning::Defined(symbol) => Some(Symbol::clone(symbol)),
            Meaning::Imported(module) => project.describe_export(*module, name),
        }
    }
}
