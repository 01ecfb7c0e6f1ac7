//! A running program that code is added to, one entry at a time.

pub(crate) mod describe;

use std::{path::Path, sync::Arc};

use scam_build::{Choice, Reason, Runner, call_function, load_fragment, with_large_stack};
use scam_db::{Module, parse};
use scam_engine::Engine;
use scam_expand::{ExpandDb, Meaning, Origin, expand};
use scam_ir::{Binding, Interface, Name, runtime};
use scam_link::Owners;
use scam_resolve::make_name;
use scam_syntax::Source;

use self::describe::{kind, macro_text};
use crate::{
    Edition, Error, Outcome, Project, RunOptions, Symbol, analysis::Glossary, entry::REMEMBERED,
    service::environment,
};

/// What an entry is called in place of a file name.
const ENTRY: &str = "[entry]";

/// Evaluates SCAM on the embedded engine, keeping definitions from one entry to the next. The modules
/// of the edition's REPL are already required, and files are required from the project's root.
///
/// ```
/// use scam::{Options, Project, RunOptions};
///
/// let mut project = Project::in_memory(Options::default())?;
/// project.set_file("lib.scm", r#"(define (shout s) &public (print "shouting") (.. s "!"))"#);
/// let mut session = project.into_session(Some(scam::Edition::Three), &RunOptions::captured())?;
///
/// assert_eq!(session.eval("(require \"lib.scm\") (* 6 7)")?, b"42");
/// assert_eq!(session.call("shout", &[b"hello"])?, b"hello!");
/// assert_eq!(session.take_output(), b"shouting\n");
/// # Ok::<(), scam::Error>(())
/// ```
pub struct Session {
    project: Project,
    runner: Runner,
    engine: Engine,
    choice: Choice,
    context: Arc<Interface>,
    /// What the entries have defined, oldest first.
    own: Vec<SessionName>,
    glossary: Glossary,
    modules: Vec<Module>,
    owners: Owners,
}

/// A name that is in scope in a [`Session`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SessionName {
    /// As an entry would write it.
    pub name: String,
    /// Such as `function`, or `symbol macro: (+ 1 2)`.
    pub description: String,
}

impl Project {
    /// Starts a session, in `edition` or else the one that the options or `scam.toml` name, or else 1.
    pub fn into_session(
        self,
        edition: Option<Edition>,
        options: &RunOptions,
    ) -> Result<Session, Error> {
        if options.on_make {
            return Err(Error::Invalid("a session runs only on the embedded engine".into()));
        }
        let choice = self.edition_of_text(b"")?;
        let runner = self.runner(options);
        let (engine, context) =
            (runner.engine_with(&[]), self.initial_context(choice.syntax.edition));
        let (own, glossary, modules, owners) = Default::default();
        let mut session = Session {
            project: self,
            runner,
            engine,
            choice,
            context,
            own,
            glossary,
            modules,
            owners,
        };
        edition.inspect(|&edition| session.set_edition(edition));
        if session.edition() == Edition::One {
            session.engine.define_built_ins();
        }
        Ok(session)
    }
}

impl Session {
    /// The edition that entries are read in.
    pub fn edition(&self) -> Edition {
        self.choice.syntax.edition
    }

    /// Reads further entries in `edition`, and if that is a change, with only its initial names.
    pub fn set_edition(&mut self, edition: Edition) {
        if edition != self.edition() {
            self.choice.syntax.edition = edition;
            self.choice.reason = Reason::Requested;
            self.context = self.project.initial_context(edition);
            self.own.clear();
            self.glossary = Glossary::default();
        }
    }

    /// The project, to ask about its files or change them.
    pub fn project(&mut self) -> &mut Project {
        &mut self.project
    }

    /// Whether `text` ends with a bracket or a string open, so that a REPL should read on.
    pub fn is_incomplete(&self, text: impl AsRef<[u8]>) -> bool {
        scam_syntax::is_incomplete(&Source::decode(text.as_ref().to_vec()).text, self.choice.syntax)
    }

    /// Compiles `text` as a block, runs it, and gives its last value. After a compile error, nothing
    /// of it has run or is defined.
    pub fn eval(&mut self, text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            let module = self.load(text.as_ref(), &[])?;
            let value = self.engine.value(runtime::VALUE.as_bytes()).unwrap_or_default();
            self.context = self.project.db.private_interface(module);
            self.note_definitions(module);
            self.glossary.note(&self.project, module);
            Ok(value)
        })
    }

    /// Calls the global function that entries know as `name`.
    pub fn call(&mut self, name: &str, arguments: &[&[u8]]) -> Result<Vec<u8>, Error> {
        let Some(Binding::Function { global, .. }) = self.context.get(name) else {
            return Err(Error::Invalid(format!("`{name}` is not a function in this session")));
        };
        let name = make_name(&self.project.db.settings().namespace, global);
        self.call_by_make_name(&name, arguments)
    }

    /// `value` as source text, as the edition's `format` gives it.
    pub fn format(&mut self, value: &[u8]) -> Result<Vec<u8>, Error> {
        match self.project.format_function(self.edition()) {
            Some(format) => self.call_by_make_name(&format, &[value]),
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

    /// The names that entries have defined, oldest first.
    pub fn definitions(&self) -> &[SessionName] {
        &self.own
    }

    /// What is known of a name that an entry has defined or required.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        with_large_stack(|| self.glossary.find(&self.project, name))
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

    /// Every name that the next entry can use, special forms included, sorted.
    pub fn completions(&self) -> Vec<String> {
        let db = &self.project.db;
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
    pub fn finish(mut self) -> Result<Outcome, Error> {
        with_large_stack(|| {
            self.load(b"", &[])?;
            let finished = self.runner.finish(&mut self.engine, self.choice.syntax.edition);
            self.project.outcome(finished, None, &self.modules, &self.owners)
        })
    }

    fn call_by_make_name(&mut self, name: &Name, arguments: &[&[u8]]) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            if self.engine.value(name.as_bytes()).is_none() {
                self.load(b"", &[name])?;
            }
            let result = call_function(&mut self.engine, name, arguments);
            self.explained(result)
        })
    }

    fn load(&mut self, text: &[u8], roots: &[&str]) -> Result<Module, Error> {
        let context = Some(self.context.clone());
        let (program, fragment) =
            self.project.compile_entry(Path::new(ENTRY), text, self.choice, context, roots)?;
        let names = self.project.db.private_interface(program.entry());
        let layer = environment::encode(&self.project, &names, Path::new(ENTRY));
        self.engine.set(runtime::HOST_NAMES.as_bytes(), &layer);
        let result = load_fragment(&fragment, &mut self.engine);
        self.modules.extend(program.modules());
        self.owners.extend(fragment.owners);
        self.explained(result).map(|()| program.entry())
    }

    fn explained<T>(&mut self, result: Result<T, scam_engine::Error>) -> Result<T, Error> {
        result.map_err(|error| {
            let output = self.engine.take_output();
            crate::backtrace::explain(
                self.project.locator(None),
                &self.modules,
                &self.owners,
                &error,
                output,
            )
            .into()
        })
    }

    fn note_definitions(&mut self, entry: Module) {
        let db = &self.project.db;
        let forms = parse(db, entry).forms();
        for definition in expand(db, entry).index.definitions.iter().filter(|it| it.top_level) {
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
