//! Questions about code, for editors, documentation and other tools.
//!
//! All of them are answered from the expander's index of where each name is bound and used, so they
//! agree with the compiler about scopes and hygiene, and work as far on broken code as it does.
//! For a makefile they come from `scam-make-index`.
//! `scam::Project` has the documentation and examples of the methods.
//!
//! # What is frozen
//!
//! The `scam` crate exports every type here but [`Analysis`] and [`Glossary`]. Their public fields,
//! variants, methods and traits, and their JSON, may be added to, but not changed. All else may change
//! in any release.

mod bound;
mod check;
mod code;
mod describe;
mod fix;
mod format;
mod glossary;
mod graph;
mod highlight;
mod intrinsics;
mod libraries;
mod makefile;
mod manual;
mod names;
mod references;
mod rename;
mod scan;
mod symbol;
mod typing;

use std::path::Path;

use scam_build::{Database, Program, analyze};
use scam_db::{File, Module, Span, line_index};
use scam_report::{Edit, Error, Location};
use scam_syntax::{LineCol, TextRange, TextSize};
use scam_workspace::Workspace;

pub use crate::{
    code::MacroExpansion,
    fix::{FixedFile, fix},
    glossary::Glossary,
    graph::{Dependency, DependencyGraph, DependencyKind, ModuleNode},
    highlight::{Highlight, HighlightKind},
    manual::ManualPage,
    names::ModuleSummary,
    references::{Reference, ReferenceKind},
    scan::{Scan, ScanProblem},
    symbol::{Arity, Symbol, SymbolKind, Visibility},
    typing::{CallSite, Completions, ModuleCompletions},
};

/// A view of a project that answers questions. It changes nothing, and costs nothing to make.
pub struct Analysis<'a> {
    workspace: &'a Workspace,
    db: &'a Database,
}

impl<'a> Analysis<'a> {
    pub fn new(workspace: &'a Workspace) -> Analysis<'a> {
        Analysis { workspace, db: workspace.db() }
    }

    /// The text of a source file. Every offset counts bytes of this.
    pub fn text(&self, path: &Path) -> Result<&'a str, Error> {
        Ok(self.workspace.file(path)?.text(self.db))
    }

    /// The offset of a line and a column, which count as in a [`Location`]. A column past the end of
    /// its line stands for that end.
    pub fn offset(&self, path: &Path, line: u32, column: u32) -> Result<usize, Error> {
        let db = self.db;
        let file = self.workspace.file(path)?;
        let offset = line_index(db, file).offset(file.text(db), LineCol { line, column });
        offset.map(usize::from).ok_or_else(|| {
            Error::Invalid(format!("{} has no line {line}, column {column}", path.display()))
        })
    }

    /// The module at `path`, ready to be expanded.
    fn analyzed(&self, path: &Path) -> Result<Module, Error> {
        let module = self.workspace.root_in_project(path)?.module;
        self.expand_from_below(&[module])?;
        Ok(module)
    }

    fn analyzed_at(&self, path: &Path, offset: usize) -> Result<(Module, TextSize), Error> {
        let module = self.analyzed(path)?;
        Ok((module, self.checked_offset(module.file(self.db), offset)?))
    }

    fn checked_offset(&self, file: File, offset: usize) -> Result<TextSize, Error> {
        match file.text(self.db).is_char_boundary(offset) {
            true => Ok(TextSize::new(offset as u32)),
            false => Err(Error::Invalid(format!(
                "no character of {} starts at offset {offset}",
                self.workspace.shown_path(file).display()
            ))),
        }
    }

    /// Expands what `modules` require first, so that no query has far to recurse.
    fn expand_from_below(&self, modules: &[Module]) -> Result<(), Error> {
        let program = self.analyze_all(modules.iter().copied());
        if program.is_too_deep() {
            Err(self.workspace.locator(None).error(&program.diagnostics))
        } else {
            Ok(())
        }
    }

    fn analyze_all(&self, modules: impl IntoIterator<Item = Module>) -> Program {
        let spelled = |module: Module| (module, self.workspace.shown_path(module.file(self.db)));
        analyze(self.db, modules.into_iter().map(spelled).collect())
    }

    fn location(&self, module: Module, range: TextRange) -> Location {
        self.workspace.locator(None).location(Span { file: module.file(self.db), range })
    }

    fn edit(&self, module: Module, range: TextRange, text: String) -> Edit {
        self.workspace.locator(None).edit(Span { file: module.file(self.db), range }, text)
    }
}
