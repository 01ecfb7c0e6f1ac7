//! Questions about a place in a makefile. The answers cross into the source of a library.

mod border;
mod describe;
mod typing;

use std::{path::Path, rc::Rc};

use scam_build::with_large_stack;
use scam_db::{File, Span};
use scam_make_index::{Family, Index, SourceName, Target, UseKind, World, index, parse};
use scam_make_syntax::{SyntaxKind, TextRange, TextSize};
use scam_report::{Diagnostic, Edit, Error, Location};

use crate::{
    Analysis, Reference, ReferenceKind, Symbol, bound::Bound, references::sort_references,
};

/// A makefile, and those that are read with it.
pub(crate) struct Makefile<'a> {
    analysis: &'a Analysis<'a>,
    world: World<'a>,
    family: Rc<Family<'a>>,
    file: File,
    index: &'a Index,
}

/// What a stretch of a makefile names.
#[derive(Clone, Copy)]
enum Named<'a> {
    Variable(&'a str),
    Target(&'a str),
    Builtin(&'static str),
}

impl Analysis<'_> {
    /// What `question` says, if `path` is a makefile.
    pub(crate) fn ask_makefile<T>(
        &self,
        path: &Path,
        question: impl FnOnce(&Makefile<'_>) -> Result<T, Error>,
    ) -> Option<Result<T, Error>> {
        self.workspace.is_makefile(path).then(|| {
            with_large_stack(|| {
                let (file, world) = (self.workspace.file(path)?, self.workspace.makefiles(&[path]));
                let (family, index) = (world.family(file), index(self.db, file));
                question(&Makefile { analysis: self, world, family, file, index })
            })
        })
    }

    /// The findings in the makefiles at `paths`, and if `follows_includes`, in those of the project
    /// that they include.
    pub(crate) fn lint_makefiles(
        &self,
        paths: &[&Path],
        follows_includes: bool,
    ) -> Vec<Diagnostic> {
        if paths.is_empty() {
            return Vec::new();
        }
        let world = self.workspace.makefiles(paths);
        let mut files: Vec<_> = paths.iter().flat_map(|path| self.workspace.file(path)).collect();
        if follows_includes {
            let included = world.with_included(&files).into_iter();
            files.extend(included.filter(|it| it.path(self.db).starts_with(self.workspace.root())));
            files.sort_by_key(|file| file.path(self.db));
            files.dedup();
        }
        let found = files.into_iter().flat_map(|file| scam_make_lint::lint(&world, file));
        let found = found.take(scam_workspace::MAX_DIAGNOSTICS);
        found.map(|it| self.workspace.locator(None).diagnostic(&it)).collect()
    }
}

impl<'a> Makefile<'a> {
    pub(crate) fn symbol_at(&self, offset: usize) -> Result<Option<(Location, Symbol)>, Error> {
        let Some((range, named)) = self.named_at(self.offset(offset)?) else { return Ok(None) };
        Ok(self.describe(named).map(|symbol| (self.location(self.file, range), symbol)))
    }

    /// On the name in an `include`, it is the start of that file.
    pub(crate) fn definition(&self, offset: usize) -> Result<Option<Location>, Error> {
        if let Some(location) = self.symbol_at(offset)?.and_then(|(_, symbol)| symbol.location) {
            return Ok(Some(location));
        }
        let offset = self.offset(offset)?;
        let is_here = |span: &Span| span.file == self.file && span.range.contains_inclusive(offset);
        let included = self.world.includes_around(self.file).find(|(span, _)| is_here(span));
        let existing = included.filter(|(_, file)| self.exists(*file));
        Ok(existing.map(|(_, file)| self.location(file, TextRange::default())))
    }

    pub(crate) fn references(&self, offset: usize) -> Result<Vec<Reference>, Error> {
        let mut found = Vec::new();
        let mut add = |file, range, is_definition| {
            let kind = if is_definition { ReferenceKind::Definition } else { ReferenceKind::Use };
            found.push(Reference {
                location: self.location(file, range),
                kind,
                is_generated: false,
            });
        };
        match self.named_at(self.offset(offset)?) {
            Some((_, Named::Variable(name))) => {
                if let Some((_, source)) = self.family.offered(name) {
                    return self.analysis.references_to(self.bound(source));
                }
                self.family.definitions(name).for_each(|(file, it)| add(file, it.range, true));
                for (file, used) in self.family.uses(name) {
                    add(file, used.range, matches!(used.kind, UseKind::Assign | UseKind::Bind));
                }
            }
            Some((_, Named::Target(name))) => {
                let same = self.targets().filter(|(_, target)| target.name == name);
                same.for_each(|(file, target)| add(file, target.range, !target.is_prerequisite));
            }
            Some((_, Named::Builtin(_))) | None => {}
        }
        sort_references(&mut found);
        // `export X = 1` defines and uses a name at one place.
        found.dedup_by(|later, earlier| later.location == earlier.location);
        Ok(found)
    }

    pub(crate) fn rename(&self, offset: usize, new_name: &str) -> Result<Vec<Edit>, Error> {
        let offered = match self.named_at(self.offset(offset)?) {
            Some((_, Named::Variable(name))) => self.family.offered(name),
            _ => None,
        };
        let Some((_, source)) = offered else {
            let reason = "in a makefile only the export of a library can be renamed, since Make can \
                          compute any other name, or get it from outside";
            return Err(Error::Invalid(reason.into()));
        };
        self.analysis.rename_bound(self.bound(source), new_name)
    }

    fn bound(&self, source: &SourceName<'a>) -> Bound<'a> {
        Bound { module: source.module, definition: source.definition }
    }

    /// The innermost name at `offset`, or else the one that ends there.
    fn named_at(&self, offset: TextSize) -> Option<(TextRange, Named<'a>)> {
        let index = self.index;
        let uses = index.uses.iter().map(|it| (it.range, Named::Variable(&it.name)));
        let definitions = index.definitions.iter().map(|it| (it.range, Named::Variable(&it.name)));
        let targets = index.targets.iter().map(|it| (it.range, Named::Target(&it.name)));
        let names = uses.chain(definitions).chain(targets).chain(self.builtin_at(offset));
        let near = names.filter(|(range, _)| range.contains_inclusive(offset));
        near.min_by_key(|(range, _)| (range.end() == offset, range.len()))
    }

    fn builtin_at(&self, offset: TextSize) -> Option<(TextRange, Named<'a>)> {
        let mut tokens = parse(self.analysis.db, self.file).syntax().token_at_offset(offset);
        let token = tokens.find(|token| token.kind() == SyntaxKind::FunctionName)?;
        Some((
            token.text_range(),
            Named::Builtin(scam_make_syntax::Builtin::named(token.text())?.name),
        ))
    }

    fn targets(&self) -> impl Iterator<Item = (File, &'a Target)> {
        self.family
            .indexes()
            .flat_map(|(file, index)| index.targets.iter().map(move |it| (file, it)))
    }

    fn text(&self) -> &'a str {
        self.file.text(self.analysis.db)
    }

    fn exists(&self, file: File) -> bool {
        scam_db::locate(self.analysis.db, file.path(self.analysis.db)).is_some()
    }

    fn offset(&self, offset: usize) -> Result<TextSize, Error> {
        self.analysis.checked_offset(self.file, offset)
    }

    fn location(&self, file: File, range: TextRange) -> Location {
        self.analysis.workspace.locator(None).location(Span { file, range })
    }
}
