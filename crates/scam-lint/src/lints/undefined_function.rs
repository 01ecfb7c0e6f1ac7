//! `undefined-function`: a function is declared and called, and nothing ever gives it a body.

use scam_db::{Code, Diagnostic, Fix, Site};
use scam_ir::{Binding, Global, Space};
use scam_syntax::{TextRange, TextSize};

use crate::{forms::Call, subject::Subject, world::Mention};

pub(super) fn check(subject: &Subject<'_>, warnings: &mut Vec<Diagnostic>) {
    for definition in &subject.expansion.index.definitions {
        let mention = Mention::of(subject.world.db, subject.module, definition);
        let Some(Mention {
            name,
            global,
            binding: Binding::Function { .. },
            is_declaration: true,
            ..
        }) = mention
        else {
            continue;
        };
        if may_be_defined(subject, name, global) {
            continue;
        }
        let Some((range, form)) = subject.written(definition) else { continue };
        let Some(call) = first_call(subject, global) else { continue };
        let message = format!("`{name}` is declared and called, but never defined");
        let warning = warnings
            .push_mut(subject.warning(Code::UndefinedFunction, range, message))
            .label(Site::Span(subject.span(call)), "this call does nothing, and gives nil")
            .help("define it, or `require` the module that does");
        if let Some(declare) = subject.form_at(form).and_then(Call::of) {
            let end = TextRange::empty(form.end() - TextSize::of(')'));
            let edits = [(declare.head.range, "define"), (end, " nil")];
            warning.fix(Fix::guess("Turn the `declare` into a `define`", edits));
        }
    }
}

fn may_be_defined(subject: &Subject<'_>, name: &str, global: &Global) -> bool {
    let (world, module) = (subject.world, subject.module);
    // A library of edition 1 reaches the functions of its makefile by their plain names.
    let main = Global::new(Space::Program, "main");
    let is_for_make = global.space() == Space::Make
        || global.space() == Space::Program && world.mentions(module, &main).next().is_none();
    // `declare-mismatch` is about a namesake.
    let is_namesake = |it: Mention<'_>| it.name == name && !it.is_declaration;
    is_for_make
        || world.mentions(module, global).any(|it| !it.is_declaration)
        || world.is_reassigned(global)
        || world.may_compute(module, global)
        || subject.quotes(name)
        || subject.may_compile_later()
        || Mention::all(world.db, module).any(is_namesake)
}

/// Where `global` is first called, unless it is also used as a value: a hook that may be missing is
/// tested first.
fn first_call(subject: &Subject<'_>, global: &Global) -> Option<TextRange> {
    let (index, mut calls) = (&subject.expansion.index, Vec::new());
    subject.for_each_call(|call| {
        let is_it = subject.binding(call.head).and_then(Binding::global) == Some(global);
        calls.extend(is_it.then_some(call.head.range));
    });
    let mut uses =
        index.references.iter().filter(|it| index.get(it.definition).global() == Some(global));
    calls.first().copied().filter(|_| uses.all(|it| calls.contains(&it.range)))
}
