//! Snippets: code that comes as text and not as a file, such as the argument of `-e` or a line in
//! the REPL.

use std::{path::Path, sync::Arc};

use scam_build::{Choice, Program, with_large_stack};
use scam_db::{Module, Settings};
use scam_expand::ExpandDb;
use scam_ir::{Binding, Export, Global, Interface, Name, Space};
use scam_link::{Executable, Fragment};
use scam_modules::bundled;
use scam_report::Error;
use scam_syntax::{Edition, Syntax};

use crate::{Driver, Outcome, Root, RunOptions};

/// The last two values that the REPL printed, and their variables.
pub const REMEMBERED: [(&str, &str); 2] = [("*1", "^*1"), ("*2", "^*2")];

impl Driver {
    /// Evaluates each text and prints its value, as `scam -e` does. Each has its own scope and
    /// edition, in which the REPL's modules are already required. A text that does not compile is left
    /// out, and reported after the others have run.
    pub fn run_texts(&mut self, texts: &[&[u8]], options: &RunOptions) -> Result<Outcome, Error> {
        let options = &self.run_options(Path::new(""), options)?;
        with_large_stack(|| {
            let (mut fragments, mut modules, mut errors) = (Vec::new(), Vec::new(), Vec::new());
            let mut edition = Edition::One;
            for text in texts {
                let name = Path::new("[command line]");
                let choice = self.edition_of_text(text)?;
                let format = (choice.syntax.edition == Edition::Three)
                    .then(|| self.format_function(Edition::Three))
                    .flatten();
                match self.compile_snippet(name, text, choice, None, format.as_deref().as_slice()) {
                    Ok((program, mut fragment)) => {
                        fragment.print_value(format.as_deref());
                        fragments.push(fragment);
                        modules.extend(program.modules());
                        edition = choice.syntax.edition;
                    }
                    Err(Error::Compile(diagnostics)) => errors.extend(diagnostics),
                    Err(error) => return Err(error),
                }
            }
            let mut outcome = Outcome { status: 0, output: Vec::new() };
            if !fragments.is_empty() {
                let executable = Executable::of_fragments(edition, fragments);
                outcome = self.outcome(
                    self.runner(options).run(&executable, &[]),
                    None,
                    &modules,
                    &executable.owners,
                )?;
            }
            if errors.is_empty() { Ok(outcome) } else { Err(Error::Compile(errors)) }
        })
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

    /// Compiles and links a snippet. Without a `context`, it sees the preloaded modules. The fragment
    /// brings along the library functions named in `roots`.
    pub fn compile_snippet(
        &self,
        name: &Path,
        text: &[u8],
        choice: Choice,
        context: Option<Arc<Interface>>,
        roots: &[&str],
    ) -> Result<(Program, Fragment), Error> {
        let module = self.snippet_module(name, text, choice.syntax, context);
        let root = Root { module, spelling: name.to_owned(), choice };
        let program = self.compile_root(&root, &[], &self.snippet_settings())?;
        let fragment = program.linker(&self.db).fragment(roots);
        Ok((program, fragment))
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
