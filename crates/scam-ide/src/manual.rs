//! Documentation as Markdown: of a module, of one name, and of all that comes with an edition.

use std::{fmt::Write, path::Path};

use scam_report::Error;
use scam_syntax::Edition;

use crate::{Analysis, ModuleSummary, Symbol, SymbolKind};

/// The page for the names that need no `require`.
const PRELUDE: &str = "prelude";

/// A module, or the names that need no `require`, as the manual shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ManualPage {
    /// The name of a bundled module, `prelude`, or the path of a file.
    pub title: String,
    /// One sentence that says how to get its names, unless it is a file.
    pub usage: Option<String>,
    /// What it offers.
    pub module: ModuleSummary,
}

impl Analysis<'_> {
    /// The page for a source file.
    pub fn manual_page(&self, path: &Path) -> Result<ManualPage, Error> {
        let module = self.module_summary(path)?;
        Ok(ManualPage { title: path.display().to_string(), usage: None, module })
    }

    /// The prelude of an edition, with the special forms and builtins, and then each bundled module
    /// that its programs can require. Some of those are written in the other edition.
    pub fn manual(&self, edition: Edition) -> Result<Vec<ManualPage>, Error> {
        let mut pages = Vec::new();
        if let Some(path) = self.prelude(edition) {
            let mut module = self.module_summary(&path)?;
            let mut intrinsics = self.intrinsics(edition);
            intrinsics.sort_by_key(|it| it.kind != SymbolKind::SpecialForm);
            module.exports.splice(..0, intrinsics);
            let usage = Some(format!("Built into edition {edition}."));
            pages.push(ManualPage { title: PRELUDE.into(), usage, module });
        }
        for name in self.bundled_names() {
            let Some(path) = self.bundled_module(&name, edition) else { continue };
            let usage = Some(match self.bundled_module(&name, edition.other()) {
                Some(other) if other == path => format!("From `(require \"{name}\")`."),
                _ => format!("From `(require \"{name}\")` in edition {edition}."),
            });
            pages.push(ManualPage { title: name, usage, module: self.module_summary(&path)? });
        }
        Ok(pages)
    }
}

impl ManualPage {
    /// The whole page.
    pub fn to_markdown(&self) -> String {
        let mut text = format!("# {}\n", self.title);
        for paragraph in [&self.module.doc, &self.usage].into_iter().flatten() {
            _ = writeln!(text, "\n{paragraph}");
        }
        for symbol in &self.module.exports {
            _ = write!(text, "\n{}", symbol.to_markdown());
        }
        text
    }

    /// The first sentence of its opening comment, on one line.
    pub fn summary(&self) -> String {
        let paragraph = self.module.doc.iter().flat_map(|it| it.lines());
        let paragraph = paragraph.take_while(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
        paragraph.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
    }
}

impl Symbol {
    /// A heading with its signature, then its kind and its doc comment.
    pub fn to_markdown(&self) -> String {
        let mut kind = self.kind.to_string();
        kind[..1].make_ascii_uppercase();
        self.record_type.iter().for_each(|name| _ = write!(kind, " of `{name}`"));
        let doc = match &self.doc {
            // Only a paragraph can share its line.
            Some(doc) if doc.starts_with([' ', '#', '|', '-', '>']) || doc.starts_with("```") => {
                format!("\n\n{doc}")
            }
            Some(doc) => format!(" {doc}"),
            None => String::new(),
        };
        format!("## `{}`\n\n*{kind}.*{doc}\n", self.signature)
    }
}
