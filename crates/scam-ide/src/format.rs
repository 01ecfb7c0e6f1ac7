//! Formatting a file.

use std::path::Path;

use scam_build::with_large_stack;
use scam_db::{Code, Contents, Diagnostic, Span, syntax_diagnostics};
use scam_report::Error;
use scam_workspace::MAX_DIAGNOSTICS;

use crate::Analysis;

impl Analysis<'_> {
    /// What a file would hold if it were formatted, in its own encoding and with its own line ends.
    /// A file with syntax errors is refused.
    pub fn format(&self, path: &Path) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            let (db, module) = (self.db, self.workspace.root_in_project(path)?.module);
            let file = module.file(db);
            let unreadable = |reason: &str| {
                let span = Span { file, range: Default::default() };
                vec![Diagnostic::new(Code::UnreadableFile, span, reason)]
            };
            let errors = match file.contents(db) {
                Contents::Source(source) => match scam_fmt::format(&source.text, module.syntax(db))
                {
                    Ok(text) => return Ok(source.encode(&text)),
                    Err(errors) => syntax_diagnostics(db, module, &errors),
                },
                Contents::Object(_) => unreadable("this is a compiled object, not source"),
                Contents::Unreadable(reason) => unreadable(reason),
            };
            Err(self.workspace.locator(None).error(errors.iter().take(MAX_DIAGNOSTICS)))
        })
    }
}
