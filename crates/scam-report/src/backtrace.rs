//! Turns the Make names in an engine error into functions and places in the source.
//!
//! Generated code holds no positions, so this looks them up afterwards, in the modules' indexes.

use scam_db::{Module, Span, line_index};
use scam_engine::ErrorKind;
use scam_expand::{Definition, expand};
use scam_ir::{Binding, Expr, Item, Name, runtime};
use scam_link::Owners;
use scam_syntax::{SyntaxKind, TextRange, tokenize};

use crate::{
    DefinedFunction, Frame, FunctionTable, Location, Locator, RuntimeError, RuntimeErrorKind,
    functions::make_name_of,
};

/// `error` in the terms of the source of `modules`. `output` is what the program had printed.
pub fn explain(
    locator: Locator<'_>,
    modules: &[Module],
    owners: &Owners,
    error: &scam_engine::Error,
    output: Vec<u8>,
) -> RuntimeError {
    let kind = match error.kind {
        ErrorKind::Depth => RuntimeErrorKind::Depth,
        ErrorKind::Memory => RuntimeErrorKind::Memory,
        ErrorKind::Interrupted => RuntimeErrorKind::Interrupted,
        ErrorKind::BrokenPipe => RuntimeErrorKind::BrokenPipe,
        _ => RuntimeErrorKind::Fatal,
    };
    let backtrace = match kind {
        RuntimeErrorKind::BrokenPipe => Vec::new(),
        _ => CallFinder { locator, modules, functions: FunctionTable::new(locator.db, modules) }
            .backtrace(&callers(owners, error), error.kind == ErrorKind::Raised),
    };
    RuntimeError { kind, message: error.to_string(), backtrace, output }
}

/// A frame that is known by other means, such as a debugger's.
pub fn frame(function: Option<String>, location: Option<Location>) -> Frame {
    Frame { function, location }
}

/// Whether a Make name is the runtime's, and so no function of the program or of a bundled module.
pub fn is_runtime(name: &str) -> bool {
    runtime::is_reserved(name) && !name.contains('.')
}

/// The Make names of the functions being called, innermost first. A hidden function counts as the
/// one that it is a part of, and the runtime does not count.
fn callers(owners: &Owners, error: &scam_engine::Error) -> Vec<Name> {
    let mut callers: Vec<Name> = Vec::new();
    for name in error.backtrace.iter().rev().map(|name| String::from_utf8_lossy(name)) {
        let name = match owners.of(&name) {
            Some((_, owner)) if callers.last() == Some(&owner) => continue,
            Some((_, owner)) => owner,
            None => name.into(),
        };
        callers.extend((!name.is_empty() && !is_runtime(&name)).then_some(name));
    }
    callers.reverse();
    callers
}

/// Finds the places of calls in the source of a program.
struct CallFinder<'a> {
    locator: Locator<'a>,
    modules: &'a [Module],
    functions: FunctionTable,
}

impl CallFinder<'_> {
    /// `raised` says that the innermost caller has called `error`.
    fn backtrace(&self, callers: &[Name], raised: bool) -> Vec<Frame> {
        let mut callee = raised.then_some(Callee::Error);
        let mut frames = Vec::new();
        for name in callers {
            let frame = match self.functions.get(name) {
                Some(function) => {
                    let calls =
                        callee.map(|it| self.calls(function.module, it)).unwrap_or_default();
                    let inside =
                        calls.into_iter().filter(|call| function.form.contains_range(call.range));
                    let location =
                        self.locator.location(self.only_line(inside).unwrap_or(function.span));
                    Frame { function: Some(function.name.to_string()), location: Some(location) }
                }
                None => {
                    // The body of a test is a `lambda`, which has no frame of its own.
                    frames.extend(
                        callee
                            .filter(|_| name == Item::RunTest.name())
                            .and_then(|it| self.top_level_call(it)),
                    );
                    let function = Some(name.strip_prefix('^').unwrap_or(name).to_owned());
                    Frame { function, location: None }
                }
            };
            frames.push(frame);
            callee = Some(Callee::Function(name));
        }
        // If it is not `main`, the outermost function was called from the top level.
        let is_main = frames.last().is_some_and(|it| it.function.as_deref() == Some("main"));
        frames.extend(callee.filter(|_| !is_main).and_then(|it| self.top_level_call(it)));
        frames
    }

    /// The frame for the call of `callee` outside all functions, if only one line has such a call.
    fn top_level_call(&self, callee: Callee<'_>) -> Option<Frame> {
        let calls = self.modules.iter().flat_map(|&module| self.calls(module, callee));
        let outside = calls.filter(|call| {
            let contains = |it: &DefinedFunction| {
                it.span.file == call.file && it.form.contains_range(call.range)
            };
            !self.functions.all().iter().any(contains)
        });
        let location = self.locator.location(self.only_line(outside)?);
        Some(Frame { function: None, location: Some(location) })
    }

    fn calls(&self, module: Module, callee: Callee<'_>) -> Vec<Span> {
        let db = self.locator.db;
        let (file, index) = (module.file(db), &expand(db, module).index);
        let ranges: Vec<TextRange> = match callee {
            Callee::Error => {
                let tokens = tokenize(file.text(db), module.syntax(db));
                tokens
                    .filter(|it| it.kind == SyntaxKind::Symbol && it.text == "error")
                    .map(|it| it.range())
                    .collect()
            }
            Callee::Function(name) => {
                let calls = index
                    .references
                    .iter()
                    .filter(|it| self.may_call(index.get(it.definition), name));
                calls.map(|it| it.range).collect()
            }
        };
        ranges.into_iter().map(|range| Span { file, range }).collect()
    }

    /// Whether a use of `definition` may call `callee`. A library's macro, such as `expect`, stands for
    /// the library functions that it calls.
    fn may_call(&self, definition: &Definition, callee: &Name) -> bool {
        let is_call =
            |expr: &Expr| matches!(expr, Expr::Call(global, _) if global.name() == callee);
        let template = definition.binding().and_then(Binding::template);
        make_name_of(self.locator.db, definition).as_ref() == Some(callee)
            || template.is_some_and(|it| it.body.any(&is_call))
    }

    /// The first of `calls`, if they are all on one line.
    fn only_line(&self, mut calls: impl Iterator<Item = Span>) -> Option<Span> {
        let line = |span: Span| {
            (span.file, line_index(self.locator.db, span.file).line(span.range.start()))
        };
        calls.next().filter(|&first| calls.all(|other| line(other) == line(first)))
    }
}

#[derive(Clone, Copy)]
enum Callee<'a> {
    Error,
    Function(&'a Name),
}
