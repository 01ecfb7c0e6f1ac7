//! The compiler's side of the bundled modules `compile`, `repl` and `eval`.
//!
//! A program on Make starts `scam --service` for each text that it wants compiled, and one on the
//! engine asks the [`resident`] compiler. The request and the reply are SCAM dictionaries;
//! `compile/service.scm` in the library lists their keys.

pub(crate) mod environment;
mod mentions;
pub(crate) mod resident;

use std::{ffi::OsStr, os::unix::ffi::OsStrExt, path::Path, sync::Arc};

use scam_build::{Choice, Program, with_large_stack};
use scam_db::{Db, Module};
use scam_driver::Driver;
use scam_expand::{Meaning, Origin, expand};
use scam_ir::{Binding, Interface, runtime, word};
use scam_link::Fragment;
use scam_report::{Diagnostic, Error, Severity};
use scam_syntax::{Directives, Edition, Form, LineIndex, Source, Syntax, original_bytes};
use scam_workspace::Root;

use self::resident::Memory;
use crate::session::describe::kind;

/// The version of the layout of requests and replies. A program can meet any release of the command.
const VERSION: &[u8] = b"1";

/// How many errors a reply holds at most. Each is sent with all the text before it.
const MAX_ERRORS: usize = 50;

/// The answer to a request.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Reply {
    /// The dictionary for the program, on one line.
    pub fields: Vec<u8>,
    /// The diagnostics to show to the user.
    pub diagnostics: Vec<Diagnostic>,
    /// The text ends with something open, so a REPL would read on instead of complaining.
    is_incomplete: bool,
    /// No file and no macro of the program's had a part in it.
    is_repeatable: bool,
}

struct Request(Vec<(Vec<u8>, Vec<u8>)>);

/// Answers a request of the bundled library.
pub fn serve(driver: &mut Driver, request: &[u8]) -> Reply {
    Server { driver, memory: &mut Memory::default() }.serve(request)
}

struct Server<'a> {
    driver: &'a mut Driver,
    memory: &'a mut Memory,
}

impl Server<'_> {
    fn serve(&mut self, request: &[u8]) -> Reply {
        let request = Request(word::words(request).filter_map(word::split_pair).collect());
        let mut reply = Reply::default();
        match with_large_stack(|| self.answer(&request, &mut reply)) {
            Ok(()) => {}
            Err(Error::Compile(diagnostics)) => reply.reject(&request, diagnostics),
            Err(error) => return Reply::failure(&error),
        }
        reply.is_repeatable &= request.get("on-disk").is_empty();
        reply.add("repeatable", flag(reply.is_repeatable));
        reply.add("version", VERSION);
        reply
    }

    fn answer(&mut self, request: &Request, reply: &mut Reply) -> Result<(), Error> {
        if request.get("version") != VERSION {
            return Err(Error::Invalid("this program was built by another release of scam".into()));
        }
        self.driver
            .workspace_mut()
            .set_snippet_namespace(String::from_utf8_lossy(request.get("namespace")).into_owned());
        let choice = self.choice_for(request)?;
        let source = Source::decode(request.get("text").to_vec());
        match request.get("action") {
            b"simplify" => {
                let errors = scam_syntax::parse(&source.text, choice.syntax);
                let is_about_option = |it: &&scam_syntax::SyntaxError| it.kind.is_in_comment();
                if let Some(error) = errors.errors().iter().find(is_about_option) {
                    return Err(Error::Invalid(error.kind.to_string()));
                }
                let plain = scam_syntax::without_options(&source.text, choice.syntax);
                reply.add("text", original_bytes(&plain));
                reply.is_repeatable = true;
            }
            b"list" => {
                let layers = self.memory.layers.decode(
                    self.driver.workspace(),
                    request.get("env"),
                    choice.syntax,
                )?;
                let names = environment::merged(&layers);
                reply.is_repeatable = true;
                reply.add(
                    "names",
                    described(names.exports.iter().map(|it| (&*it.name, &it.binding))),
                );
            }
            _ => self.compile_request(request, &source.text, choice, reply)?,
        }
        Ok(())
    }

    /// How to read the text of a request. One that came from a file has the reader options of that file's project.
    fn choice_for(&mut self, request: &Request) -> Result<Choice, Error> {
        let edition = if request.get("edition") == b"1" { Edition::One } else { Edition::Three };
        self.driver.workspace_mut().set_snippet_edition(edition);
        let mut choice = Choice { syntax: edition.into(), reason: scam_build::Reason::Requested };
        if !request.get("on-disk").is_empty() {
            choice = self.driver.workspace().choose_edition(
                self.driver
                    .workspace()
                    .db()
                    .file(&self.driver.workspace().absolute(request.file())),
                None,
            )?;
        }
        for key in word::words(request.get("reader")) {
            choice.syntax.reader.enable(&String::from_utf8_lossy(key));
        }
        Ok(choice)
    }

    fn compile_request(
        &mut self,
        request: &Request,
        text: &str,
        choice: Choice,
        reply: &mut Reply,
    ) -> Result<(), Error> {
        let syntax = choice.syntax;
        reply.is_incomplete = scam_syntax::is_incomplete(text, syntax);
        reply.add("incomplete", flag(reply.is_incomplete));
        let pause = pause(text, syntax, request.get("pause-after"));
        if let Some(end) = pause {
            reply.add("rest", original_bytes(&continuation(text, end, syntax)));
        }
        let text = &text[..pause.unwrap_or(text.len())];
        let layers =
            self.memory.layers.decode(self.driver.workspace(), request.get("env"), syntax)?;
        let mentions = mentions::find(text, syntax, &layers);
        if mentions.names.is_none() {
            // The text may lead to a file, which the program may have changed since it was read.
            self.driver.workspace_mut().refresh();
        }
        let compile = |names: Interface| {
            let (file, names) = (request.file(), Some(Arc::new(names)));
            let module =
                self.driver.workspace().snippet_module(file, &original_bytes(text), syntax, names);
            let root = Root { module, spelling: file.to_owned(), choice };
            self.driver.compile_root(&root, &[], &self.driver.workspace().snippet_settings())
        };
        // An error is reported with all the names in scope, since it may suggest one of them.
        let program = match mentions.names.map(compile) {
            Some(Ok(program)) => program,
            _ => compile(environment::merged(&layers))?,
        };
        let fragment = self.link_for(request, &program);

        let pieces = fragment.pieces.iter().map(|(variable, text)| {
            word::vector([variable.as_deref().unwrap_or_default().as_bytes(), text])
        });
        reply.add("pieces", word::vector(pieces));
        reply.add(
            "layer",
            environment::layer(self.driver.workspace(), program.entry(), request.file()),
        );
        reply.add("names", self.own_definitions(program.entry()));
        let db = self.driver.workspace().db();
        let is_required =
            |it: &&Module| **it != program.entry() && !scam_modules::bundled::is_bundled(db, **it);
        let required = program.modules().iter().filter(is_required);
        reply.is_repeatable = !mentions.has_own_macro && required.clone().next().is_none();
        reply.add("requires", word::vector(required.map(|it| it.path(db).as_os_str().as_bytes())));
        Ok(())
    }

    /// Links `program`, without the library if the running program is known to have all that it uses.
    fn link_for(&mut self, request: &Request, program: &Program) -> Fragment {
        let linker = program.linker(self.driver.workspace().db());
        let Some(uses) = linker.sole_uses().filter(|_| !request.get("at-once").is_empty()) else {
            return linker.fragment(&[]);
        };
        // Every whole fragment brings the table of record types.
        let is_first = self.memory.loaded.insert(runtime::TAGS.into());
        let new = uses.filter(|&name| self.memory.loaded.insert(name.clone())).count();
        if is_first || new > 0 { linker.fragment(&[]) } else { linker.bare_fragment() }
    }

    fn own_definitions(&self, snippet: Module) -> Vec<u8> {
        let definitions = expand(self.driver.workspace().db(), snippet).index.definitions.iter();
        described(definitions.filter_map(|it| match (&it.origin, &it.meaning) {
            (Origin::Here { .. }, Meaning::Item(binding)) if it.top_level => {
                Some((it.name.as_str(), binding))
            }
            _ => None,
        }))
    }
}

impl Request {
    fn get(&self, key: &str) -> &[u8] {
        self.0.iter().find(|(it, _)| it == key.as_bytes()).map_or(&[], |(_, value)| value)
    }

    fn file(&self) -> &Path {
        Path::new(OsStr::from_bytes(self.get("file")))
    }
}

impl Reply {
    fn failure(error: &Error) -> Reply {
        let mut reply = Reply::default();
        reply.add("failure", error.to_string());
        reply.add("version", VERSION);
        reply
    }

    fn add(&mut self, key: &str, value: impl AsRef<[u8]>) {
        self.fields.extend([key.as_bytes(), b"!=", &word::demote(value.as_ref()), b" "].concat());
    }

    fn reject(&mut self, request: &Request, mut diagnostics: Vec<Diagnostic>) {
        let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error);
        let errors = errors.take(MAX_ERRORS).map(|error| {
            let place = &error.location;
            let before = place.file_text().get(..place.range.start);
            let before = before.filter(|_| place.path == request.file());
            let is_here = flag(before.is_some());
            let (place, before) = (place.to_string(), before.unwrap_or_default());
            let help = error.help.as_deref().unwrap_or_default();
            word::vector([&error.message, &place, is_here, before, help].map(original_bytes))
        });
        self.add("errors", word::vector(errors));
        match request.get("report") {
            b"always" => self.diagnostics.append(&mut diagnostics),
            b"if-complete" if !self.is_incomplete => self.diagnostics.append(&mut diagnostics),
            _ => {}
        }
    }
}

fn flag(is_true: bool) -> &'static str {
    if is_true { "1" } else { "" }
}

/// A vector of `[NAME KIND]`.
fn described<'a>(names: impl Iterator<Item = (&'a str, &'a Binding)>) -> Vec<u8> {
    word::vector(names.map(|(name, binding)| word::vector([name, kind(binding)])))
}

/// The end of the first top-level form, other than the last, that may run one of the symbols in
/// `names`. What it does can decide how the forms after it are read, and what they can refer to.
fn pause(text: &str, syntax: Syntax, names: &[u8]) -> Option<usize> {
    fn mentions(form: &Form, names: &[u8]) -> bool {
        match (form.symbol(), form.list()) {
            (Some(name), _) => word::words(names).any(|it| it == name.as_bytes()),
            (_, Some([head, defined, ..]))
                if head.symbol().is_some_and(|it| it == "define") && defined.symbol().is_none() =>
            {
                false
            }
            (_, items) => items.into_iter().flatten().any(|it| mentions(it, names)),
        }
    }
    let forms = scam_syntax::parse(text, syntax).forms();
    let form = forms.iter().find(|form| mentions(form, names))?;
    let end = usize::from(form.range.end());
    let has_more = scam_syntax::tokenize(&text[end..], syntax).any(|it| !it.kind.is_trivia());
    has_more.then_some(end)
}

/// The text after `end`, behind enough white space and directives to keep its places.
fn continuation(text: &str, end: usize, syntax: Syntax) -> String {
    let place = LineIndex::new(text).line_col(text, scam_syntax::TextSize::new(end as u32));
    let directives = Directives::of(text, syntax);
    let mut before = "\n".repeat(place.line as usize - 1);
    if syntax.reader.directives {
        let file = directives.file(place.line).map(|name| format!(";@ file \"{name}\"\n"));
        before = format!("{};@ line {}\n", file.unwrap_or_default(), directives.line(place.line));
    }
    before + &" ".repeat(place.column as usize - 1) + &text[end..]
}
