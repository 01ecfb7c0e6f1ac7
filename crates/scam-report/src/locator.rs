//! From the compiler's spans to files, lines and columns.

use std::path::PathBuf;

use scam_build::{Database, Program};
use scam_db::{Contents, File, Module, Site, Span, directives, from_root, line_index};
use scam_expand::{Origin, expand};

use crate::{Diagnostic, Edit, Error, Fix, Label, Location, Severity};

/// Turns the compiler's spans into locations.
#[derive(Clone, Copy)]
pub struct Locator<'a> {
    pub db: &'a Database,
    /// The program, if any, whose `require` forms decide how the paths of its modules are spelled.
    pub program: Option<&'a Program>,
}

impl Locator<'_> {
    pub fn diagnostic(self, diagnostic: &scam_db::Diagnostic) -> Diagnostic {
        let labels = diagnostic.labels.iter().filter_map(|label| {
            let span = match &label.site {
                Site::Span(span) => *span,
                Site::Export(module, name) => definition_of_export(self.db, *module, name)?,
            };
            Some(Label { message: label.message.clone(), location: self.location(span) })
        });
        Diagnostic {
            severity: if diagnostic.code.is_error() { Severity::Error } else { Severity::Warning },
            code: diagnostic.code.name(),
            message: diagnostic.message.clone(),
            location: self.location(diagnostic.span),
            labels: labels.collect(),
            help: diagnostic.help.clone(),
            fixes: diagnostic.fixes.iter().map(|it| self.fix(diagnostic.span.file, it)).collect(),
        }
    }

    fn fix(self, file: File, fix: &scam_db::Fix) -> Fix {
        let edits = fix
            .edits
            .iter()
            .map(|(range, text)| self.edit(Span { file, range: *range }, text.clone()));
        Fix { title: fix.title.clone(), is_safe: fix.is_safe, edits: edits.collect() }
    }

    pub fn edit(self, span: Span, text: String) -> Edit {
        Edit { location: self.location(span), text }
    }

    pub fn error<'d>(
        self,
        diagnostics: impl IntoIterator<Item = &'d scam_db::Diagnostic>,
    ) -> Error {
        Error::Compile(diagnostics.into_iter().map(|it| self.diagnostic(it)).collect())
    }

    pub fn location(self, Span { file, range }: Span) -> Location {
        let (text, lines) = (file.text(self.db), line_index(self.db, file));
        let (start, end) = (lines.line_col(text, range.start()), lines.line_col(text, range.end()));
        let source = match file.contents(self.db) {
            Contents::Source(source) => Some(source.clone()),
            _ => None,
        };
        Location {
            path: self.path(file),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            range: range.into(),
            claimed: self.claimed(file, start.line),
            source,
        }
    }

    fn claimed(self, file: File, line: u32) -> Option<(String, u32)> {
        let syntax =
            Some(self.program?.entry().syntax(self.db)).filter(|it| it.reader.directives)?;
        let directives = directives(self.db, Module::new(self.db, file, syntax));
        match (directives.file(line), directives.line(line)) {
            (None, claimed) if claimed == line => None,
            (None, claimed) => Some((self.path(file).display().to_string(), claimed)),
            (Some(name), claimed) => Some((name.to_owned(), claimed)),
        }
    }

    pub fn path(self, file: File) -> PathBuf {
        let (db, path) = (self.db, file.path(self.db));
        match self.program {
            Some(program) if program.entry().file(db) == file => {
                program.spelling(db, program.entry())
            }
            Some(program) => {
                program.spelling(db, Module::new(db, file, program.entry().syntax(db)))
            }
            None => from_root(db, path).to_owned(),
        }
    }
}

/// Where a module's top-level `name` is defined, which may be in a module that it imports.
fn definition_of_export(db: &Database, module: Module, name: &str) -> Option<Span> {
    let definitions = &expand(db, module).index.definitions;
    match &definitions.iter().rfind(|it| it.top_level && it.name == name)?.origin {
        Origin::Here { name, .. } => Some(Span { file: module.file(db), range: *name }),
        Origin::Import { module, name } => definition_of_export(db, *module, name),
        Origin::Context => None,
    }
}
