//! What the names of a session mean. A snippet hands only bindings on to the next, so where they
//! came from has to be noted while it is known.

use rustc_hash::FxHashMap;
use scam_db::{Module, parse};
use scam_expand::Origin;
use scam_ir::Name;
use scam_modules::bundled;

use crate::{Analysis, Symbol, bound::Bound};

#[derive(Default)]
pub struct Glossary {
    names: FxHashMap<Name, Meaning>,
    /// The snippets just before, if they held only comments. A REPL gets each line of a doc comment
    /// as a snippet of its own.
    comments: String,
}

enum Meaning {
    Defined(Box<Symbol>),
    Imported(Module),
}

impl Glossary {
    /// Learns the names that `snippet` has defined or required.
    pub fn note(&mut self, analysis: &Analysis<'_>, snippet: Module) {
        let db = analysis.db;
        let (offset, mut text) = (self.comments.len(), std::mem::take(&mut self.comments));
        text += snippet.file(db).text(db);
        if parse(db, snippet).forms().is_empty() {
            self.comments = text.trim_end().to_owned() + "\n";
            return;
        }
        for bound in Bound::all(db, snippet).filter(|it| it.definition.top_level) {
            let meaning = match bound.definition.origin {
                Origin::Here { form, .. } => {
                    let mut symbol = analysis.describe(bound);
                    let doc =
                        scam_syntax::comments::above(&text, offset + usize::from(form.start()));
                    symbol.doc = doc.or(symbol.doc);
                    Meaning::Defined(symbol.into())
                }
                Origin::Import { module, .. }
                    if Some(module) != bundled::prelude_of(db, snippet) =>
                {
                    Meaning::Imported(module)
                }
                _ => continue,
            };
            self.names.insert(bound.definition.name.clone(), meaning);
        }
    }

    pub fn find(&self, analysis: &Analysis<'_>, name: &str) -> Option<Symbol> {
        match self.names.get(name)? {
            Meaning::Defined(symbol) => Some(Symbol::clone(symbol)),
            Meaning::Imported(module) => analysis.describe_export(*module, name),
        }
    }
}
