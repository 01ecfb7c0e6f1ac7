//! From a definition in SCAM to the makefiles that use it.

use scam_db::{File, Span};
use scam_make_index::{World, index};
use scam_make_syntax::Builtin;
use scam_modules::bundled;

use crate::{Analysis, bound::Bound};

/// The makefiles that are read with a library which offers some definition.
pub(crate) struct Users<'a> {
    world: World<'a>,
    name: &'a str,
    files: Vec<File>,
}

impl<'a> Analysis<'a> {
    /// It is `None` if no library that a makefile includes offers `bound`.
    pub(crate) fn makefile_users(&self, bound: Bound<'a>) -> Option<Users<'a>> {
        let (db, source) = (self.db, bound.source(self.db));
        if source.global().is_none() || bundled::is_bundled(db, source.module) {
            return None;
        }
        let (world, name) = (self.workspace.makefiles(&[]), source.definition.name.as_str());
        let mut files = Vec::new();
        for (library, users) in world.libraries() {
            let offered = library.source_name(name).filter(|it| it.standing.is_offered());
            let is_in_its_module = |file| {
                let mut modules = library.modules.iter().map(|module| module.file(db));
                offered.is_some_and(|it| it.module.file(db) == file)
                    || (source.is_declaration() && modules.any(|it| it == file))
            };
            if offered.is_some() && is_in_its_module(source.module.file(db)) {
                files.extend(users);
            }
        }
        files.sort_by_key(|file| file.path(db));
        files.dedup();
        (!files.is_empty()).then_some(Users { world, name, files })
    }
}

impl Users<'_> {
    /// Every place where they spell the name, sorted.
    pub(crate) fn places(&self) -> Vec<Span> {
        let mut places = Vec::new();
        for &file in &self.files {
            let index = index(self.world.db, file);
            let uses = index.uses.iter().map(|it| (&it.name, it.range));
            let names = uses.chain(index.definitions.iter().map(|it| (&it.name, it.range)));
            let mut ranges: Vec<_> = names.filter(|it| it.0 == self.name).map(|it| it.1).collect();
            ranges.sort_by_key(|range| range.start());
            ranges.dedup();
            places.extend(ranges.into_iter().map(|range| Span { file, range }));
        }
        places
    }

    /// A reason why they could not call the definition `new`.
    pub(crate) fn obstacle(&self, analysis: &Analysis<'_>, new: &str) -> Option<String> {
        let at = |span| analysis.workspace.locator(None).location(span);
        if new.contains([':', '#', '=', ',', '$', '(', ')', '{', '}', '\\']) {
            return Some(format!("a makefile cannot call a function named `{new}`"));
        }
        if Builtin::named(new).is_some() {
            return Some(format!("`$(call {new},...)` would call Make's own function"));
        }
        let is_short =
            |span: &Span| span.file.text(self.world.db)[..span.range.start().into()].ends_with('$');
        if let Some(span) = self.places().into_iter().find(is_short) {
            return Some(format!("it is used without brackets at {}", at(span)));
        }
        self.files.iter().find_map(|&file| {
            let family = self.world.family(file);
            if let Some((file, definition)) = family.definitions(new).next() {
                let place = at(Span { file, range: definition.range });
                return Some(format!("`{new}` is already a variable, at {place}"));
            }
            let (library, _) = family.offered(new)?;
            let library = analysis.workspace.shown_path(library.file);
            Some(format!("`{new}` is already a name of {}", library.display()))
        })
    }
}
