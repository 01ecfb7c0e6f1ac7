//! What is wrong with a program only when it is built as a library.

use scam_db::{Code, Diagnostic, Module, Span};
use scam_expand::{Origin, expand};
use scam_gen::quote;
use scam_ir::{Binding, Expr, Name, Space};
use scam_link::is_special_to_make;
use scam_syntax::{Edition, SyntaxKind, TextRange, tokenize};

use crate::{BuildDb, Program, queries};

const AT_EXIT: &str = "^at-exit";
const ADD_HOOK: &str = "^add-hook";

/// The errors and warnings of `program` as a library. A module is expanded only to locate one.
pub fn check_library(db: &dyn BuildDb, program: &Program) -> Vec<Diagnostic> {
    let mut found = Vec::from_iter(nothing_to_call(db, program));
    let entry = program.entry();
    for name in exported_functions(db, entry) {
        let (code, message) = if quote::is_make_function(name) {
            (Code::NameClash, format!("`$(call {name},...)` would call Make's own function"))
        } else if is_special_to_make(name) {
            (Code::NotInALibrary, format!("Make expands `{name}` by itself, without being asked"))
        } else {
            continue;
        };
        let definition = expand(db, entry).index.top_level().find(|it| it.name == *name);
        let range = match definition.map(|it| &it.origin) {
            Some(Origin::Here { name, .. }) => *name,
            _ => TextRange::default(),
        };
        let mut clash = Diagnostic::new(code, Span { file: entry.file(db), range }, message);
        clash.help("rename it, or do not export it");
        found.push(clash);
    }

    let linker = program.linker(db);
    for (module, callee) in linker.callers_of(AT_EXIT) {
        found.extend(calls(db, module, callee).map(|(name, span)| never_ends(name, span, callee)));
    }
    if entry.edition(db) == Edition::One {
        for (module, callee) in linker.callers_of(ADD_HOOK) {
            let hooks = calls(db, module, callee).filter(|(_, at)| is_exit_hook(db, module, at));
            found.extend(hooks.map(|(name, span)| never_ends(name, span, callee)));
        }
    }
    found
}

fn exported_functions(db: &dyn BuildDb, entry: Module) -> impl Iterator<Item = &Name> {
    let exports = queries::interface(db, entry).exports.iter();
    exports.filter(|it| matches!(it.binding, Binding::Function { .. })).map(|it| &it.name)
}

fn nothing_to_call(db: &dyn BuildDb, program: &Program) -> Option<Diagnostic> {
    let entry = program.entry();
    let compiled =
        program.modules().iter().map(|&it| queries::compiled(db, program.compilation(db, it)));
    let mut globals = compiled.flat_map(|it| &it.code.globals);
    if exported_functions(db, entry).next().is_some()
        || globals.any(|it| {
            it.space == Space::Make
                && !it.name.starts_with('^')
                && (it.is_variable || it.slots.is_some())
        })
    {
        return None;
    }
    let span = Span { file: entry.file(db), range: TextRange::default() };
    let message = "this library exports no function for a makefile to call";
    let mut warning = Diagnostic::new(Code::EmptyLibrary, span, message);
    warning.help(match entry.edition(db) {
        Edition::One => "define a function here without the flag `&private`",
        Edition::Three => "give the flag `&public` to the functions that it should offer",
    });
    Some(warning)
}

/// Where `module` names the function `callee` of the library, or a macro that calls it.
fn calls<'db>(
    db: &'db dyn BuildDb,
    module: Module,
    callee: &Name,
) -> impl Iterator<Item = (&'db Name, Span)> {
    let index = &expand(db, module).index;
    let is_callee = move |expr: &Expr| expr.global().is_some_and(|it| it.name() == callee);
    index.references.iter().filter_map(move |reference| {
        let definition = index.get(reference.definition);
        let template = definition
            .binding()?
            .template()
            .filter(|_| matches!(definition.origin, Origin::Import { .. }));
        let is_call = definition.global().is_some_and(|it| it.name() == callee)
            || template.is_some_and(|it| it.body.any(&is_callee));
        is_call.then(|| (&definition.name, Span { file: module.file(db), range: reference.range }))
    })
}

fn is_exit_hook(db: &dyn BuildDb, module: Module, call: &Span) -> bool {
    let after = call.file.text(db).get(call.range.end().into()..).unwrap_or_default();
    let first = tokenize(after, module.syntax(db)).find(|it| !it.kind.is_trivia());
    first.is_some_and(|it| it.kind == SyntaxKind::String && it.text == "\"exit\"")
}

fn never_ends(name: &str, span: Span, callee: &str) -> Diagnostic {
    let message = match callee {
        AT_EXIT | ADD_HOOK => {
            format!("in a library, the function given to `{name}` is never called")
        }
        _ => format!("`{name}` may leave work for the end of the program, which a library has not"),
    };
    let mut warning = Diagnostic::new(Code::NotInALibrary, span, message);
    warning.help("export a function that finishes the work, and call it last in the makefile");
    warning
}
