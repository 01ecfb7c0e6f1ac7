//! Forms that tell a program about itself.

use std::collections::BTreeSet;

use scam_db::Code;
use scam_ir::{Arity, Binding, Builtin, Expr, Local, Placeholder, runtime};
use scam_syntax::Form;

use crate::{
    Definition, LocalKind, Meaning,
    call::{Call, Resolved},
    dialect::Keyword,
    expander::Expander,
    index::interface_of,
};

pub(crate) fn current_file(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    ex.check_count(call, Arity::exactly(0));
    ex.place(Placeholder::File, call.range)
}

pub(crate) fn current_file_line(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Expr::concat([
        current_file(ex, call),
        Expr::literal(":"),
        ex.place(Placeholder::Line, call.range),
    ])
}

/// `current-env`. Its value is one word for the globals and macros in scope and where they were
/// compiled, then a dictionary of the locals.
pub(crate) fn current_env(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    ex.check_count(call, Arity::exactly(0));
    let (definitions, captured) = closed_definitions(ex);
    let names = ex.db.encode_environment(&interface_of(definitions.iter()));
    if !ex.charge(names.len() / scam_ir::Copier::BYTES_PER_NODE, call.range) {
        return Expr::nil();
    }
    let locals = ex.scope.visible().filter_map(|definition| match definition.meaning {
        Meaning::Local(local, kind) if kind != LocalKind::MacroParameter => {
            Some((&definition.name, local))
        }
        _ => None,
    });
    let mut locals: Vec<_> = locals.collect();
    locals.sort_unstable();
    let pairs = locals
        .into_iter()
        .map(|(name, it)| Expr::pair(Expr::literal(name.as_str()), Expr::Local(it)));
    let [namespace, file] = [Placeholder::Namespace, Placeholder::File].map(Expr::Placeholder);
    let parts = [Expr::literal(names), namespace, file].into_iter();
    let layer = Expr::demote(Expr::vector(parts.chain(captured.into_iter().map(Expr::Local))));
    Expr::spaced(std::iter::once(layer).chain(pairs))
}

/// The definitions in scope, and the locals that macros among them refer to. Each such macro takes
/// all of those as further parameters.
fn closed_definitions(ex: &Expander<'_>) -> (Vec<Definition>, Vec<Local>) {
    let stands_for_code = |local| {
        let meaning = Meaning::Local(local, LocalKind::MacroParameter);
        ex.scope.index.definitions.iter().any(|it| it.meaning == meaning)
    };
    let mut definitions: Vec<Definition> = ex.scope.visible().cloned().collect();
    let (mut open, mut captured) = (Vec::new(), BTreeSet::new());
    for definition in definitions.iter_mut().filter(|it| !it.top_level) {
        if let Meaning::Item(binding) = &mut definition.meaning
            && let Some(template) = binding.template_mut()
        {
            let mut free = template.body.free_locals();
            free.retain(|it| !template.parameters.contains(it));
            if !free.is_empty() && !free.iter().copied().any(stands_for_code) {
                captured.extend(free);
                open.push(template);
            }
        }
    }
    open.into_iter().for_each(|template| template.parameters.extend(&captured));
    (definitions, captured.into_iter().collect())
}

pub(crate) fn native_name(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    if !ex.check_count(call, Arity::exactly(1)) {
        return Expr::nil();
    }
    let builtins_too = ex.dialect.macros_are_values;
    named(ex, call, "a global variable", |ex, _, resolved| match resolved {
        Resolved::Defined(Meaning::Item(binding)) => match binding.global() {
            Some(global) => Some(Expr::Name(global.clone())),
            None => ex.place_of(&binding, call.range)?.make_name(),
        },
        Resolved::Keyword(Keyword::Builtin(builtin, _))
            if builtins_too && builtin != Builtin::Variable =>
        {
            Some(Expr::literal(builtin.name()))
        }
        _ => None,
    })
}

pub(crate) fn local_to_global(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    if !ex.check_count(call, Arity::exactly(1)) {
        return Expr::nil();
    }
    let prefix =
        ex.bundled_prefix.as_ref().map_or(Expr::Placeholder(Placeholder::Namespace), Expr::literal);
    Expr::concat([prefix, ex.expr(&call.arguments[0])])
}

/// `?` of edition 3, which calls by name.
pub(crate) fn trace_function(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    named(ex, call, "a global function", |ex, inner, resolved| {
        let Resolved::Defined(Meaning::Item(Binding::Function { global, arity, .. })) = resolved
        else {
            return None;
        };
        ex.check_count(inner, arity);
        Some(traced(ex, runtime::TRACE_CALL, vec![Expr::Name(global)], inner.arguments))
    })
}

/// `?` of edition 1, which also takes builtins.
pub(crate) fn trace_value(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    named(ex, call, "a global function or a builtin", |ex, inner, resolved| {
        let name_and_value = match resolved {
            Resolved::Defined(Meaning::Item(Binding::Function { global, .. })) => {
                vec![Expr::Name(global.clone()), Expr::Function(global)]
            }
            Resolved::Defined(Meaning::Item(Binding::Variable { global, .. })) => {
                vec![Expr::Name(global.clone()), Expr::Variable(global)]
            }
            Resolved::Keyword(Keyword::Builtin(builtin, arity)) => {
                ex.check_count(inner, arity);
                let arity = Arity::exactly(inner.arguments.len() as u32);
                vec![Expr::literal(builtin.name()), ex.builtin_of_arity(builtin, arity)]
            }
            _ => return None,
        };
        Some(traced(ex, runtime::TRACE_CALL_1, name_and_value, inner.arguments))
    })
}

fn traced(ex: &mut Expander<'_>, tracer: &str, mut first: Vec<Expr>, arguments: &[Form]) -> Expr {
    first.extend(ex.exprs(arguments));
    Expr::call_runtime(tracer, first)
}

/// Expands a form whose first argument must name something that `expand` accepts. `expand` gets the
/// form's arguments as a call of their own, with that name at its head.
fn named(
    ex: &mut Expander<'_>,
    call: Call<'_>,
    expected: &str,
    expand: impl FnOnce(&mut Expander<'_>, Call<'_>, Resolved) -> Option<Expr>,
) -> Expr {
    let Some((first, name)) = call.arguments.first().and_then(|it| Some((it, it.symbol()?))) else {
        return ex.malformed(call, call.range, &format!("needs the name of {expected}"));
    };
    let Some(resolved) = ex.resolve(name, first.range) else { return Expr::nil() };
    expand(ex, Call { name, arguments: &call.arguments[1..], ..call }, resolved).unwrap_or_else(
        || {
            ex.error_about(Code::NotAGlobal, name, first.range, format_args!("is not {expected}"));
            Expr::nil()
        },
    )
}
