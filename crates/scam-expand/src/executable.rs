//! Executable macros: SCAM functions that run in the compiler.
//!
//! A program's own executable macros are not hygienic. Those of the bundled library have to be,
//! since they serve both editions and any scope: each symbol that such a macro brings in gets a
//! *mark*, `name;N`, where N numbers the call. Only the same call can bind a marked name; failing
//! that, the name means what it does in the macro's module. No source text can spell a marked name,
//! because `;` starts a comment.

use bstr::ByteSlice;
use scam_db::{Code, Module};
use scam_ir::{Binding, Copier, Exhausted, Expr, Global, Route};
use scam_modules::{bundled, find_module};
use scam_syntax::{Form, TextRange};

use crate::{
    ExpandDb, MacroError, MacroRunner, Meaning,
    call::{Call, Resolved},
    dialect::{Dialect, library_keyword},
    expander::Expander,
    forms::{DecodeError, Decoder, Encoding, Quoting},
    special::reached_by,
};

/// How many calls of executable macros one top-level form may lead to.
const MAX_CALLS: usize = 20_000;

/// Library functions whose calls are specialised at compile time if the first argument is a
/// literal. Each comes with the module that exports it, and the private macro there that does the
/// work.
const SPECIALISED: &[(&str, &str, &str)] = &[("^pretty.fmt", "pretty", "literal-fmt")];

#[derive(Default)]
pub(crate) struct Macros<'a> {
    runner: Option<Box<dyn MacroRunner + 'a>>,
    /// For each mark, the module of the macro that made it, and the route of `require`s to that
    /// module.
    marks: Vec<(Module, Route)>,
    calls: usize,
    /// How many macro results are being expanded.
    nesting: usize,
}

impl Macros<'_> {
    pub(crate) fn start_statement(&mut self) {
        self.calls = 0;
    }

    pub(crate) fn observed(&self) -> Vec<u8> {
        self.runner.as_ref().map(|runner| runner.observed()).unwrap_or_default()
    }
}

/// A name without its mark.
pub(crate) fn unmarked(name: &str) -> &str {
    split_mark(name).map_or(name, |(name, _)| name)
}

fn split_mark(name: &str) -> Option<(&str, usize)> {
    let (name, mark) = name.rsplit_once(';')?;
    Some((name, mark.parse().ok()?))
}

fn follow(db: &dyn ExpandDb, start: Module, route: &Route) -> Option<Module> {
    route.iter().try_fold(start, |from, name| find_module(db, from, name))
}

impl<'a> Expander<'a> {
    /// Runs the top level of a module of macros, on behalf of the form at `range`.
    pub(crate) fn load_macros(&mut self, module: Module, name: &str, range: TextRange) {
        if let Err(error) = self.runner().load(module) {
            self.macro_failed(error, &format!("loading \"{name}\""), range);
        }
    }

    pub(crate) fn call_executable(
        &mut self,
        call: Call<'_>,
        function: &Global,
        route: &Route,
    ) -> Expr {
        if route.is_empty() {
            self.error_about(
                Code::MacroFailed,
                call.name,
                call.range,
                "cannot be used in the module that defines it",
            )
            .help("an executable macro runs when its users are compiled; move it to another file");
            return Expr::nil();
        }
        // A running program can know a macro whose source is no longer there.
        let Some(module) = follow(self.db, self.module, route) else {
            let problem = format!("needs its module \"{}\", which is not found", route[0]);
            self.error_about(Code::ModuleNotFound, call.name, call.range, problem);
            return Expr::nil();
        };
        self.expand_call(call, function, module, route)
    }

    /// Expands this call of `function` with the library macro that specialises it, if there is one.
    /// Where that macro cannot improve the call, it returns the same call with a mark on the name.
    pub(crate) fn specialised(&mut self, call: Call<'_>, function: &Global) -> Option<Expr> {
        let (_, name, helper) = SPECIALISED.iter().find(|it| function.name() == it.0)?;
        call.arguments.first()?.literal().filter(|_| unmarked(call.name) == call.name)?;
        let library = bundled::definer(self.db, function.name())?;
        let names = self.db.private_interface(library);
        let Binding::ExecutableMacro { global, route } = names.get(helper)? else { return None };
        let module = follow(self.db, library, route)?;
        let route = std::iter::once((*name).into()).chain(route.iter().cloned()).collect();
        Some(self.expand_call(call, global, module, &route))
    }

    /// Expands a call of the macro `function` of `module`, to which `route` leads.
    fn expand_call(
        &mut self,
        call: Call<'_>,
        function: &Global,
        module: Module,
        route: &Route,
    ) -> Expr {
        let known = self.diagnostics.len();
        let expr = self.run_macro(call, function, module, route).map_or_else(Expr::nil, |form| {
            self.note_expansion(call.range, &form);
            self.macros.nesting += 1;
            let expr = self.statement(&form);
            self.macros.nesting -= 1;
            expr
        });
        // An error in a form that the user wrote needs no note about the macro. The other errors
        // point at the whole call, and get one.
        if let Some(site) = self.definition_site(call.name).filter(|_| self.macros.nesting == 0) {
            let message = format!("in the expansion of `{}`, defined here", unmarked(call.name));
            for error in &mut self.diagnostics[known..] {
                if error.span.range == call.range || error.code == Code::Limit {
                    error.label(site.clone(), &message);
                    error.message += &format!(", in macro `{}`", unmarked(call.name));
                }
            }
        }
        expr
    }

    /// The meaning of a marked name that its own expansion does not bind.
    pub(crate) fn resolve_marked(&self, name: &str) -> Option<Resolved> {
        let (name, mark) = split_mark(name)?;
        let (module, route) = self.macros.marks.get(mark)?;
        match self.db.private_interface(*module).get(name) {
            Some(binding) => Some(Resolved::Defined(Meaning::Item(reached_by(route, binding)))),
            None => {
                let keywords = &Dialect::of(module.edition(self.db)).keywords;
                keywords.get(name).copied().or_else(|| library_keyword(name)).map(Resolved::Keyword)
            }
        }
    }

    fn run_macro(
        &mut self,
        call: Call<'_>,
        function: &Global,
        module: Module,
        route: &Route,
    ) -> Option<Form> {
        let db = self.db;
        self.macros.calls += 1;
        if self.macros.calls > MAX_CALLS && !std::mem::replace(&mut self.exhausted, true) {
            let message =
                format!("expansion exceeds the limit of {MAX_CALLS} macro calls in one form");
            self.error(Code::Limit, call.range, message);
        }
        if self.exhausted {
            return None;
        }

        let encoding = Dialect::of(module.edition(db)).forms;
        let mut places = vec![call.range];
        let quoting = &mut Quoting { encoding, level: None, places: Some(&mut places) };
        let (forms, position) = match encoding {
            Encoding::Vectors => (self.encode(call.form, quoting), ""),
            Encoding::Records => (self.encode_all(call.arguments, quoting), "1"),
        };
        let arguments = [forms.as_literal()?, position.as_bytes()];
        let runner = self.runner();
        let result = runner.load(module).and_then(|()| runner.call(function, &arguments));
        let value =
            result.map_err(|error| self.macro_failed(error, "expansion", call.range)).ok()?;
        if !self.charge(value.len() / Copier::BYTES_PER_NODE, call.range) {
            return None;
        }

        let mut mark = String::new();
        if bundled::is_bundled(db, module) {
            mark = format!(";{}", self.macros.marks.len());
            self.macros.marks.push((module, route.clone()));
        }
        let decoder = Decoder { encoding, places: &places, call: call.range, mark: &mark };
        match decoder.decode(&value, 0) {
            Ok(form) => return Some(form),
            Err(DecodeError::Reported(range, message)) => {
                _ = self.error(Code::MacroFailed, range, message)
            }
            Err(DecodeError::TooDeep) => _ = self.exhaust(Exhausted::Depth, call.range),
            Err(DecodeError::NotAForm(value)) => {
                let shown = value[..value.len().min(60)].as_bstr();
                self.error(
                    Code::MacroFailed,
                    call.range,
                    format!("the result {shown:?} is not a form"),
                );
            }
        }
        None
    }

    fn macro_failed(&mut self, error: MacroError, doing: &str, range: TextRange) {
        let (code, reason) = match error {
            MacroError::BrokenModule => (Code::MacroFailed, "its module has errors".to_owned()),
            MacroError::Denied => {
                // Expansion stops, since the names that the macro would have defined are unknown.
                self.exhausted = true;
                let message = format!("{doing} was stopped: it runs a command or writes a file");
                self.error(Code::MacroNotRun, range, message).help(
                    "the rest of this file is not fully checked; `--trust-macros` lets it run",
                );
                return;
            }
            MacroError::Failed(message) => (Code::MacroFailed, message),
            MacroError::Limit(message) => {
                // Expansion stops, since each further call would take as long to reach the limit.
                self.exhausted = true;
                (Code::Limit, message)
            }
        };
        self.error(code, range, format!("{doing} failed: {reason}"));
    }

    fn runner(&mut self) -> &mut (dyn MacroRunner + 'a) {
        self.macros.runner.get_or_insert_with(|| self.db.macro_runner()).as_mut()
    }
}
