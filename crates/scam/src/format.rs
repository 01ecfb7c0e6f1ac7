//! Formatting a file.

use std::path::Path;

use scam_build::with_large_stack;
use scam_db::{Code, Contents, Diagnostic, Span, syntax_diagnostics};

use crate::{Error, Project, project::MAX_DIAGNOSTICS};

impl Project {
    /// What a file would hold if it were formatted, in its own encoding and with its own line ends.
    /// A file with syntax errors is refused.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(define (f x)\nx )");
    /// assert_eq!(project.format("a.scm")?, b"(define (f x)\n  x)\n");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn format(&self, path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            let (db, module) = (&self.db, self.root_in_project(path.as_ref())?.module);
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
            Err(self.locator(None).error(errors.iter().take(MAX_DIAGNOSTICS)))
        })
    }
}
