//! A running program that code is added to, one snippet at a time.

pub(crate) mod describe;

use std::{path::Path, sync::Arc};

use scam_build::{Choice, Reason, with_large_stack};
use scam_db::{Module, parse};
use scam_driver::{Driver, Outcome, RunOptions};
use scam_engine::Engine;
use scam_expand::{ExpandDb, Meaning, Origin, expand};
use scam_ide::{Analysis, Glossary, Symbol};
use scam_ir::{Binding, Interface, Name, runtime};
use scam_link::Owners;
use scam_report::Error;
use scam_resolve::make_name;
use scam_run::{Runner, call_function, load_fragment};
use scam_syntax::{Edition, Source};
use scam_workspace::REMEMBERED;

use self::describe::{kind, macro_text};
use crate::service::environment;

/// What a snippet is called in place of a file name.
const SNIPPET: &str = "[entry]";

/// The state of a REPL. Each method takes the driver that the session was started with.
pub struct Session {
    runner: Runner,
    engine: Engine,
    choice: Choice,
    context: Arc<Interface>,
    /// What the snippets have defined, oldest first.
    own: Vec<SessionName>,
    glossary: Glossary,
    modules: Vec<Module>,
    owners: Owners,
}

/// A name that is in scope in a `Session`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SessionName {
    /// As a snippet would write it.
    pub name: String,
    /// Such as `function`, or `symbol macro: (+ 1 2)`.
    pub description: String,
}

impl Session {
    /// Starts a session, in `edition` or else the one that the options or `scam.toml` name, or else 1.
    pub fn start(
        driver: &Driver,
        edition: Option<Edition>,
        options: &RunOptions,
    ) -> Result<Session, Error> {
        if options.on_make {
            return Err(Error::Invalid("a session runs only on the embedded engine".into()));
        }
        let choice = driver.workspace().edition_of_text(b"")?;
        let runner = driver.runner(options);
        let (engine, context) =
            (runner.engine_with(&[]), driver.workspace().initial_context(choice.syntax.edition));
        let (own, glossary, modules, owners) = Default::default();
        let mut session =
            Session { runner, engine, choice, context, own, glossary, modules, owners };
        edition.inspect(|&edition| session.set_edition(driver, edition));
        if session.edition() == Edition::One {
            session.engine.define_built_ins();
        }
        Ok(session)
    }

    /// The edition that snippets are read in.
    pub fn edition(&self) -> Edition {
        self.choice.syntax.edition
    }

    /// Reads further snippets in `edition`, and if that is a change, with only its initial names.
    pub fn set_edition(&mut self, driver: &Driver, edition: Edition) {
        if edition != self.edition() {
            self.choice.syntax.edition = edition;
            self.choice.reason = Reason::Requested;
            self.context = driver.workspace().initial_context(edition);
            self.own.clear();
            self.glossary = Glossary::default();
        }
    }

    /// Whether `text` ends with a bracket or a string open, so that a REPL should read on.
    pub fn is_incomplete(&self, text: &[u8]) -> bool {
        scam_syntax::is_incomplete(&Source::decode(text.to_vec()).text, self.choice.syntax)
    }

    /// Compiles `text` as a block, runs it, and gives its last value. After a compile error, nothing
    /// of it has run or is defined.
    pub fn eval(&mut self, driver: &Driver, text: &[u8]) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            let module = self.load(driver, text, &[])?;
            let value = self.engine.value(runtime::VALUE.as_bytes()).unwrap_or_default();
            self.context = driver.workspace().db().private_interface(module);
            self.note_definitions(driver, module);
            self.glossary.note(&Analysis::new(driver.workspace()), module);
            Ok(value)
        })
    }

    /// Calls the global function that snippets know as `name`.
    pub fn call(
        &mut self,
        driver: &Driver,
        name: &str,
        arguments: &[&[u8]],
    ) -> Result<Vec<u8>, Error> {
        let Some(Binding::Function { global, .. }) = self.context.get(name) else {
            return Err(Error::Invalid(format!("`{name}` is not a function in this session")));
        };
        let name = make_name(&driver.workspace().db().settings().namespace, global);
        self.call_by_make_name(driver, &name, arguments)
    }

    /// `value` as source text, as the edition's `format` gives it.
    pub fn format(&mut self, driver: &Driver, value: &[u8]) -> Result<Vec<u8>, Error> {
        match driver.workspace().format_function(self.edition()) {
            Some(format) => self.call_by_make_name(driver, &format, &[value]),
            None => Ok(value.to_vec()),
        }
    }

    /// Makes `value` the value of `*1`, and the old one that of `*2`.
    pub fn remember(&mut self, value: &[u8]) {
        let [(_, last), (_, before)] = REMEMBERED;
        let previous = self.engine.value(last.as_bytes()).unwrap_or_default();
        self.engine.set(before.as_bytes(), &previous);
        self.engine.set(last.as_bytes(), value);
    }

    /// What has been printed since the last call, if output is being captured.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.engine.take_output()
    }

    /// The names that snippets have defined, oldest first.
    pub fn definitions(&self) -> &[SessionName] {
        &self.own
    }

    /// What is known of a name that a snippet has defined or required.
    pub fn symbol(&self, driver: &Driver, name: &str) -> Option<Symbol> {
        with_large_stack(|| self.glossary.find(&Analysis::new(driver.workspace()), name))
    }

    /// The names that come from modules, sorted.
    pub fn imports(&self) -> Vec<SessionName> {
        let imported = self
            .context
            .exports
            .iter()
            .filter(|export| self.own.iter().all(|own| own.name != export.name));
        imported
            .map(|it| SessionName {
                name: it.name.to_string(),
                description: kind(&it.binding).into(),
            })
            .collect()
    }

    /// Every name that the next snippet can use, special forms included, sorted.
    pub fn completions(&self, driver: &Driver) -> Vec<String> {
        let db = driver.workspace().db();
        let prelude = scam_modules::bundled::prelude(db, self.edition())
            .map(|it| db.interface(it))
            .unwrap_or_default();
        let defined =
            self.context.exports.iter().chain(&prelude.exports).map(|it| it.name.to_string());
        let mut names: Vec<_> = defined
            .chain(scam_expand::intrinsics(self.edition()).map(|(name, _)| name.into()))
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Ends the program: builds its default goal if it has rules, and calls its exit hooks.
    pub fn finish(mut self, driver: &Driver) -> Result<Outcome, Error> {
        with_large_stack(|| {
            self.load(driver, b"", &[])?;
            let finished = self.runner.finish(&mut self.engine, self.choice.syntax.edition);
            driver.outcome(finished, None, &self.modules, &self.owners)
        })
    }

    fn call_by_make_name(
        &mut self,
        driver: &Driver,
        name: &Name,
        arguments: &[&[u8]],
    ) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            if self.engine.value(name.as_bytes()).is_none() {
                self.load(driver, b"", &[name])?;
            }
            let result = call_function(&mut self.engine, name, arguments);
            self.explained(driver, result)
        })
    }

    fn load(&mut self, driver: &Driver, text: &[u8], roots: &[&str]) -> Result<Module, Error> {
        let context = Some(self.context.clone());
        let (program, fragment) =
            driver.compile_snippet(Path::new(SNIPPET), text, self.choice, context, roots)?;
        let names = driver.workspace().db().private_interface(program.entry());
        let layer = environment::encode(driver.workspace(), &names, Path::new(SNIPPET));
        self.engine.set(runtime::HOST_NAMES.as_bytes(), &layer);
        let result = load_fragment(&fragment, &mut self.engine);
        self.modules.extend(program.modules());
        self.owners.extend(fragment.owners);
        self.explained(driver, result).map(|()| program.entry())
    }

    fn explained<T>(
        &mut self,
        driver: &Driver,
        result: Result<T, scam_engine::Error>,
    ) -> Result<T, Error> {
        result.map_err(|error| {
            let output = self.engine.take_output();
            scam_report::backtrace::explain(
                driver.workspace().locator(None),
                &self.modules,
                &self.owners,
                &error,
                output,
            )
            .into()
        })
    }

    fn note_definitions(&mut self, driver: &Driver, snippet: Module) {
        let db = driver.workspace().db();
        let forms = parse(db, snippet).forms();
        for definition in expand(db, snippet).index.definitions.iter().filter(|it| it.top_level) {
            if let (Origin::Here { form, .. }, Meaning::Item(binding)) =
                (&definition.origin, &definition.meaning)
            {
                let code = macro_text(&forms, *form, self.edition())
                    .filter(|_| binding.global().is_none());
                let description = format!("{}{}", kind(binding), code.unwrap_or_default());
                self.own.retain(|own| own.name != definition.name);
                self.own.push(SessionName { name: definition.name.to_string(), description });
            }
        }
    }
}
