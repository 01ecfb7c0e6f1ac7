//! `call-count`: a call has too many arguments or too few. Edition 1 does not check this itself.

use scam_db::{Code, Diagnostic, Module, Site, Span, parse};
use scam_expand::{Definition, ExpandDb, Meaning, Origin, expand};
use scam_ir::{Arity, Binding, Name};
use scam_modules::bundled;
use scam_syntax::{Edition, Form};

use crate::{
    forms::{Call, for_each_form, form_at, reads_frame},
    linted::Linted,
    world::Mention,
};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    if linted.module.edition(linted.world.db) != Edition::One {
        return;
    }
    linted.for_each_call(|call| {
        let count = call.arguments.len();
        let Some((arity, span)) = callee(linted, call.head, count) else { return };
        if !arity.accepts(count) {
            let name = call.head.symbol().map_or("this function".into(), |it| format!("`{it}`"));
            let message = format!("{name} takes {arity}, but is given {count}");
            warnings
                .push_mut(linted.warning(Code::CallCount, call.range, message))
                .label(Site::Span(span), "defined here")
                .help(match count > arity.named() {
                    true => "the extra arguments are ignored",
                    false => "the missing arguments are nil; if that is meant, pass `nil`",
                });
        }
    });
}

/// The arity of the function at the head of a call, and where its parameters are written. It is
/// `None` if the function is unknown, or plainly accepts `count` arguments.
fn callee(linted: &Linted<'_>, head: &Form, count: usize) -> Option<(Arity, Span)> {
    let Some(definition) = linted.definition(head) else { return lambda(linted, head) };
    match (&definition.meaning, &definition.origin) {
        (Meaning::Item(Binding::Function { arity, .. }), _) if arity.accepts(count) => None,
        (Meaning::Item(Binding::Function { .. }), _) => {
            function(linted.world.db, Some(linted), linted.module, definition)
        }
        (
            Meaning::Local(..) | Meaning::Item(Binding::SymbolMacro(_)),
            &Origin::Here { name, form },
        ) => {
            let binder =
                Call::of(linted.form_at(form)?).filter(|it| it.is("let") || it.is("let&"))?;
            let mut bindings = binder.arguments.first()?.list()?.iter().filter_map(Call::of);
            lambda(linted, bindings.find(|it| it.head.range == name)?.arguments.first()?)
        }
        (Meaning::Item(Binding::Variable { declared: false, .. }), &Origin::Here { form, .. }) => {
            lambda(linted, linted.form_at(form)?.list()?.last()?)
        }
        _ => None,
    }
}

fn lambda(linted: &Linted<'_>, form: &Form) -> Option<(Arity, Span)> {
    let call = Call::of(form).filter(|&it| linted.keyword(it) == Some("lambda"))?;
    let (parameters, body) = call.arguments.split_first()?;
    Some((intended_arity(None, parameters.list()?, body), linted.span(parameters.range)))
}

/// How many arguments a call of the function `definition` should have. In edition 1 that is judged
/// from its body.
pub fn arity_of(db: &dyn ExpandDb, module: Module, definition: &Definition) -> Option<Arity> {
    Some(function(db, None, module, definition)?.0)
}

/// `linted` only spares parsing its module again.
fn function(
    db: &dyn ExpandDb,
    linted: Option<&Linted<'_>>,
    module: Module,
    definition: &Definition,
) -> Option<(Arity, Span)> {
    let form = match &definition.origin {
        Origin::Import { module, name } => {
            let mut definitions = expand(db, *module).index.top_level();
            return function(db, linted, *module, definitions.find(|it| it.name == *name)?);
        }
        Origin::Here { form, .. } => *form,
        Origin::Context => return None,
    };
    let mention = Mention::of(db, module, definition)?;
    if module.edition(db) == Edition::Three {
        return Some((mention.binding.arity()?, mention.span));
    }
    if mention.is_declaration {
        let defined = expand(db, module).index.definitions.iter().find(|it| {
            Mention::of(db, module, it)
                .is_some_and(|it| it.global == mention.global && !it.is_declaration)
        });
        return function(db, linted, module, defined?);
    }
    let parsed;
    let forms = if let Some(linted) = linted.filter(|it| it.module == module) {
        &linted.forms
    } else {
        parsed = parse(db, module).forms();
        &parsed
    };
    let (heading, body) = Call::of(form_at(forms, form)?)?.arguments.split_first()?;
    let heading = Call::of(heading).filter(|it| it.head.range == mention.span.range)?;
    let mut arity = intended_arity(Some(mention.name), heading.arguments, body);
    // Only the manual says which arguments of a bundled function may be left out, so all count as
    // optional.
    if bundled::is_bundled(db, module) {
        arity = Arity { required: 0, optional: arity.named() as u32, ..arity };
    }
    Some((arity, mention.span))
}

/// The arity that the author of a function seems to intend, since edition 1 has no optional
/// parameters. A parameter counts as optional if the body asks whether it is nil, or if the
/// function recurses, as one does that starts an accumulator from nothing.
fn intended_arity(name: Option<&str>, parameters: &[Form], body: &[Form]) -> Arity {
    let (mut tested, mut recurses) = (Vec::new(), false);
    for_each_form(body, &mut |form| {
        let Some(call) = Call::of(form) else { return };
        recurses |= name.is_some_and(|name| call.is(name));
        if ["and", "if", "not", "or", "unless", "when"].iter().any(|it| call.is(it)) {
            tested.extend(call.arguments.first().and_then(Form::symbol));
        } else if call.is("cond") {
            tested.extend(call.arguments.iter().filter_map(|it| Call::of(it)?.head.symbol()));
        }
    });
    let names: Vec<_> = parameters.iter().filter_map(Form::symbol).collect();
    let rest = reads_frame(body) || names.iter().any(|it| it.contains("..."));
    let is_required = |it: &&Name| !tested.contains(it) && !it.starts_with(['?', '_']);
    let required = match names.iter().rposition(is_required) {
        _ if rest => 0,
        Some(_) if recurses => 1,
        last => last.map_or(0, |last| last + 1),
    };
    Arity { required: required as u32, optional: (names.len() - required) as u32, rest }
}
