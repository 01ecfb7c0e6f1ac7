//! `undefined-function`: a function is declared and called, and nothing ever gives it a body.

use scam_db::{Code, Diagnostic, Fix, Site};
use scam_ir::{Binding, Global, Space};
use scam_syntax::{TextRange, TextSize};

use crate::{forms::Call, linted::Linted, world::Mention};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    for definition in &linted.expansion.index.definitions {
        let mention = Mention::of(linted.world.db, linted.module, definition);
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
        if may_be_defined(linted, name, global) {
            continue;
        }
        let Some((range, form)) = linted.written(definition) else { continue };
        let Some(call) = first_call(linted, global) else { continue };
        let message = format!("`{name}` is declared and called, but never defined");
        let warning = warnings
            .push_mut(linted.warning(Code::UndefinedFunction, range, message))
            .label(Site::Span(linted.span(call)), "this call does nothing, and gives nil")
            .help("define it, or `require` the module that does");
        if let Some(declare) = linted.form_at(form).and_then(Call::of) {
            let end = TextRange::empty(form.end() - TextSize::of(')'));
            let edits = [(declare.head.range, "define"), (end, " nil")];
            warning.fix(Fix::guess("Turn the `declare` into a `define`", edits));
        }
    }
}

fn may_be_defined(linted: &Linted<'_>, name: &str, global: &Global) -> bool {
    let (world, module) = (linted.world, linted.module);
    // A library of edition 1 reaches the functions of its makefile by their plain names.
    let main = Global::new(Space::Program, "main");
    let is_for_make = global.space() == Space::Make
        || global.space() == Space::Program && world.mentions(module, &main).next().is_none();
    // If the module defines another global of the same name, `declare-mismatch` reports that.
    let is_namesake = |it: Mention<'_>| it.name == name && !it.is_declaration;
    is_for_make
        || world.mentions(module, global).any(|it| !it.is_declaration)
        || world.is_reassigned(global)
        || world.may_compute(module, global)
        || linted.quotes(name)
        || linted.may_compile_later()
        || Mention::all(world.db, module).any(is_namesake)
}

/// Where `global` is first called. It is `None` if `global` is also used as a value, since that is
/// how code tests for a hook that may be missing.
fn first_call(linted: &Linted<'_>, global: &Global) -> Option<TextRange> {
    let (index, mut calls) = (&linted.expansion.index, Vec::new());
    linted.for_each_call(|call| {
        let is_it = linted.binding(call.head).and_then(Binding::global) == Some(global);
        calls.extend(is_it.then_some(call.head.range));
    });
    let mut uses =
        index.references.iter().filter(|it| index.get(it.definition).global() == Some(global));
    calls.first().copied().filter(|_| uses.all(|it| calls.contains(&it.range)))
}
