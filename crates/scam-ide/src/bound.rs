//! A definition in the expander's index, together with the module whose index that is.

use scam_build::Database;
use scam_db::Module;
use scam_expand::{Definition, Meaning, Origin, expand};
use scam_ir::{Binding, Global, Name};
use scam_resolve::make_name;
use scam_syntax::{TextRange, TextSize};

/// A name as one module binds it.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'db> {
    pub(crate) module: Module,
    pub(crate) definition: &'db Definition,
}

impl<'db> Bound<'db> {
    /// Every binding of `module`, imports too, oldest first.
    pub(crate) fn all(
        db: &'db Database,
        module: Module,
    ) -> impl DoubleEndedIterator<Item = Bound<'db>> {
        let definitions = &expand(db, module).index.definitions;
        definitions.iter().map(move |definition| Bound { module, definition })
    }

    /// What the name means at the end of `module`.
    pub(crate) fn top_level(db: &'db Database, module: Module, name: &str) -> Option<Bound<'db>> {
        Bound::all(db, module).rfind(|it| it.definition.top_level && it.definition.name == name)
    }

    /// Follows imports as far as there is source text.
    pub(crate) fn source(mut self, db: &'db Database) -> Bound<'db> {
        while let Origin::Import { module, name } = &self.definition.origin
            && let Some(next) = Bound::top_level(db, *module, name)
        {
            self = next;
        }
        self
    }

    /// The name and the form that bind it, unless it is imported.
    pub(crate) fn place(self) -> Option<(TextRange, TextRange)> {
        match self.definition.origin {
            Origin::Here { name, form } => Some((name, form)),
            _ => None,
        }
    }

    pub(crate) fn global(self) -> Option<&'db Global> {
        self.definition.global()
    }

    pub(crate) fn make_name(self, db: &Database) -> Option<Name> {
        Some(make_name(&db.settings().namespace, self.global()?))
    }

    /// Whether a bundled macro brought it in, so that nothing else can spell it.
    pub(crate) fn is_hidden(self) -> bool {
        self.definition.name.contains(';')
    }

    /// Whether it comes from `define` or its like, and so outlasts the form that binds it.
    pub(crate) fn is_item(self) -> bool {
        match (&self.definition.meaning, self.place()) {
            (Meaning::Local(..), _) => false,
            (Meaning::Item(Binding::SymbolMacro(_)), Some((_, form))) => {
                self.definition.scope.start() >= form.end()
            }
            _ => true,
        }
    }

    pub(crate) fn is_declaration(self) -> bool {
        self.definition.is_declaration
    }

    /// The part of `range` that spells this name: all of it, or what follows a `?`, `...` or `=`. A
    /// name that an executable macro made has a range that holds something else.
    pub(crate) fn spelled_in(self, db: &Database, range: TextRange) -> Option<TextRange> {
        let text = self.read(db, range);
        let prefix = self.definition.prefix_in(&text)?;
        Some(TextRange::new(range.start() + TextSize::of(prefix), range.end()))
    }

    /// The text at `range`, in lower case if that is how the module is read.
    fn read(self, db: &Database, range: TextRange) -> Name {
        self.module.syntax(db).reader.symbol(&self.module.file(db).text(db)[range])
    }

    /// For a declaration, the `define` of the same global in its module.
    pub(crate) fn implementation(self, db: &'db Database) -> Option<Bound<'db>> {
        if !self.is_declaration() {
            return None;
        }
        Bound::all(db, self.module)
            .find(|it| it.global() == self.global() && it.place().is_some() && !it.is_declaration())
    }

    pub(crate) fn doc(self, db: &Database) -> Option<String> {
        let (_, form) = self.place().filter(|_| self.is_item())?;
        scam_syntax::comments::above(self.module.file(db).text(db), form.start().into())
    }
}
