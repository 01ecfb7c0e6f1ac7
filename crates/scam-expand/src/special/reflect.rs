//! Forms that tell a program about itself.

use scam_db::Code;
use scam_ir::{Arity, Binding, Builtin, Expr, Placeholder, runtime};
use scam_syntax::Form;

use crate::{
    LocalKind, Meaning,
    call::{Call, Resolved},
    dialect::Keyword,
    expander::Expander,
    index::interface_of,
};

pub(crate) fn current_file(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    ex.check_count(call, Arity::exactly(0));
    Expr::Placeholder(Placeholder::File)
}

pub(crate) fn current_file_line(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Expr::concat([current_file(ex, call), Expr::literal(":"), ex.line(call.range)])
}

/// One word for the globals and macros in scope, then a dictionary of the locals.
pub(crate) fn current_env(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    ex.check_count(call, Arity::exactly(0));
    let names = ex.db.encode_environment(&interface_of(ex.scope.visible()));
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
    Expr::spaced(std::iter::once(Expr::literal(names)).chain(pairs))
}

pub(crate) fn native_name(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    if !ex.check_count(call, Arity::exactly(1)) {
        return Expr::nil();
    }
    let builtins_too = ex.dialect.macros_are_values;
    named(ex, call, "a global variable", |_, _, resolved| match resolved {
        Resolved::Defined(Meaning::Item(binding)) => binding.global().cloned().map(Expr::Name),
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
                vec![Expr::literal(builtin.name()), ex.builtin_as_function(builtin, arity)]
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

/// Expands a form whose first argument must name something that `expand` accepts. That gets the
/// arguments as if they were a call of their own.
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
