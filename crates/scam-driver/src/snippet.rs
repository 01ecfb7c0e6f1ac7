//! Compiles and runs snippets, such as the argument of `-e` or a line in the REPL.

use std::{path::Path, sync::Arc};

use scam_build::{Choice, Program, with_large_stack};
use scam_ir::Interface;
use scam_link::{Executable, Fragment};
use scam_report::Error;
use scam_syntax::Edition;
use scam_workspace::Root;

use crate::{Driver, Outcome, RunOptions};

impl Driver {
    /// Evaluates each text and prints its value, as `scam -e` does. Each has its own scope and
    /// edition, in which the REPL's modules are already required. A text that does not compile is left
    /// out, and reported after the others have run.
    pub fn run_texts(&mut self, texts: &[&[u8]], options: &RunOptions) -> Result<Outcome, Error> {
        self.fetch_packages(Path::new(""))?;
        let options = &self.run_options(Path::new(""), options)?;
        with_large_stack(|| {
            let (mut fragments, mut modules, mut errors) = (Vec::new(), Vec::new(), Vec::new());
            let mut edition = Edition::One;
            for text in texts {
                let name = Path::new("[command line]");
                let choice = self.workspace.edition_of_text(text)?;
                let format = (choice.syntax.edition == Edition::Three)
                    .then(|| self.workspace.format_function(Edition::Three))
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
        let program = self.snippet_program(name, text, choice, context)?;
        let fragment = program.linker(self.db()).fragment(roots);
        Ok((program, fragment))
    }

    /// Like [`Driver::compile_snippet`], but leaves the linking to the caller.
    pub fn snippet_program(
        &self,
        name: &Path,
        text: &[u8],
        choice: Choice,
        context: Option<Arc<Interface>>,
    ) -> Result<Program, Error> {
        let module = self.workspace.snippet_module(name, text, choice.syntax, context);
        let root = Root { module, spelling: name.to_owned(), choice };
        self.compile_root(&root, &[], &self.workspace.snippet_settings())
    }
}
