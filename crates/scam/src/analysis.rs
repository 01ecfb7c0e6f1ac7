//! Questions about code, for editors, documentation and other tools.
//!
//! All of them are answered from the expander's index of where each name is bound and used, so they
//! agree with the compiler about scopes and hygiene, and work as far on broken code as it does.

mod bound;
mod check;
mod code;
mod describe;
mod fix;
mod glossary;
mod graph;
mod intrinsics;
mod manual;
mod names;
mod references;
mod rename;
mod snapshot;
mod sources;
mod symbol;
mod typing;

use std::path::{Path, PathBuf};

use scam_build::{Program, analyze};
use scam_db::{File, Module, Span, line_index};
use scam_syntax::{LineCol, TextRange, TextSize};

pub use self::{
    code::MacroExpansion,
    fix::FixedFile,
    graph::{Dependency, DependencyGraph, DependencyKind, ModuleNode},
    manual::ManualPage,
    names::ModuleSummary,
    references::{Reference, ReferenceKind},
    rename::Edit,
    snapshot::{Cancelled, Canceller, Snapshot},
    sources::SourceFile,
    symbol::{Arity, Symbol, SymbolKind, Visibility},
    typing::{CallSite, Completions, ModuleCompletions},
};
pub(crate) use self::{glossary::Glossary, sources::Sources};
use crate::{Error, Location, Project};

impl Project {
    /// The text of a source file. Every offset counts bytes of this.
    pub fn text(&self, path: impl AsRef<Path>) -> Result<&str, Error> {
        Ok(self.file(path.as_ref())?.text(&self.db))
    }

    /// The offset of a line and a column, which count as in a [`Location`]. A column past the end of
    /// its line stands for that end.
    pub fn offset(&self, path: impl AsRef<Path>, line: u32, column: u32) -> Result<usize, Error> {
        let (db, path) = (&self.db, path.as_ref());
        let file = self.file(path)?;
        let offset = line_index(db, file).offset(file.text(db), LineCol { line, column });
        offset.map(usize::from).ok_or_else(|| {
            Error::Invalid(format!("{} has no line {line}, column {column}", path.display()))
        })
    }

    /// The module at `path`, ready to be expanded.
    fn analyzed(&self, path: &Path) -> Result<Module, Error> {
        let module = self.root_in_project(path)?.module;
        self.expand_from_below(&[module])?;
        Ok(module)
    }

    fn analyzed_at(&self, path: &Path, offset: usize) -> Result<(Module, TextSize), Error> {
        let module = self.analyzed(path)?;
        match module.file(&self.db).text(&self.db).is_char_boundary(offset) {
            true => Ok((module, TextSize::new(offset as u32))),
            false => Err(Error::Invalid(format!(
                "no character of {} starts at offset {offset}",
                path.display()
            ))),
        }
    }

    /// Expands what `modules` require first, so that no query has far to recurse.
    fn expand_from_below(&self, modules: &[Module]) -> Result<(), Error> {
        let program = self.analyze_all(modules.iter().copied());
        if program.is_too_deep() {
            Err(self.locator(None).error(&program.diagnostics))
        } else {
            Ok(())
        }
    }

    fn analyze_all(&self, modules: impl IntoIterator<Item = Module>) -> Program {
        let spelled = |module: Module| (module, self.shown_path(module.file(&self.db)));
        analyze(&self.db, modules.into_iter().map(spelled).collect())
    }

    fn location(&self, module: Module, range: TextRange) -> Location {
        self.locator(None).location(Span { file: module.file(&self.db), range })
    }

    fn shown_path(&self, file: File) -> PathBuf {
        self.locator(None).path(file)
    }
}
