//! Snippets: code that comes as text and not as a file, such as the argument of `-e` or a line in
//! the REPL.

use std::{path::Path, sync::Arc};

use scam_build::Choice;
use scam_db::{Module, Settings};
use scam_expand::ExpandDb;
use scam_ir::{Binding, Export, Global, Interface, Name, Space};
use scam_modules::bundled;
use scam_report::Error;
use scam_syntax::{Edition, Syntax};

use crate::Workspace;

/// The last two values that the REPL printed, and their variables.
pub const REMEMBERED: [(&str, &str); 2] = [("*1", "^*1"), ("*2", "^*2")];

impl Workspace {
    /// Gives the globals of later snippets this prefix: that of the running program that they join.
    pub fn set_snippet_namespace(&mut self, namespace: String) {
        self.options.namespace = namespace;
    }

    /// Reads later snippets, and the files that they require, in this edition.
    pub fn set_snippet_edition(&mut self, edition: Edition) {
        self.options.edition = Some(edition);
    }

    /// The settings for snippets. A later one may replace any function, so none is inlined.
    pub fn snippet_settings(&self) -> Settings {
        Settings {
            namespace: self.options.namespace.as_str().into(),
            ..self.db.settings().without_inlining()
        }
    }

    pub fn edition_of_text(&self, text: &[u8]) -> Result<Choice, Error> {
        let probe = self.db.snippet("[text]", text, Edition::One.into(), Arc::default());
        self.choose_edition(probe.file(&self.db), Some(preloaded))
    }

    pub fn snippet_module(
        &self,
        name: &Path,
        text: &[u8],
        syntax: Syntax,
        context: Option<Arc<Interface>>,
    ) -> Module {
        let context = context.unwrap_or_else(|| self.initial_context(syntax.edition));
        self.db.snippet(&name.to_string_lossy(), text, syntax, context)
    }

    /// The names of the preloaded modules. The linker brings in their code when it is used.
    pub fn initial_context(&self, edition: Edition) -> Arc<Interface> {
        let modules =
            preloaded(edition).iter().filter_map(|it| bundled::find(&self.db, it, edition));
        let imported = modules.flat_map(|module| self.db.interface(module).exports.clone());
        let remembered = REMEMBERED.map(|(name, variable)| {
            let global = Global::new(Space::Make, variable);
            Export { name: name.into(), binding: Binding::Variable { global, declared: false } }
        });
        Arc::new(imported.chain(remembered).collect())
    }

    /// The Make name of `format` in the edition's `core`.
    pub fn format_function(&self, edition: Edition) -> Option<Name> {
        let core = self.db.interface(bundled::find(&self.db, "core", edition)?);
        Some(core.get("format")?.global()?.make_name())
    }
}

fn preloaded(edition: Edition) -> &'static [&'static str] {
    match edition {
        Edition::One => &["core", "io", "num", "parse"],
        Edition::Three => {
            &["compile", "core", "getopts", "io", "math", "peg", "repl", "string", "utf8"]
        }
    }
}
