//! `call-syntax`: `f(x)` is not a call of `f`, but the value of `f` and then a call of `x`.

use scam_db::{Code, Diagnostic, Fix};
use scam_ir::Binding;
use scam_syntax::{Form, TextRange, TextSize};

use crate::{
    forms::{Call, children},
    linted::Linted,
};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let mut check_neighbours = |forms: &[&Form]| {
        warnings.extend(forms.windows(2).filter_map(|pair| check_pair(linted, pair[0], pair[1])));
    };
    check_neighbours(&linted.forms.iter().collect::<Vec<_>>());
    linted.for_each_expression(|form| {
        let is_code = !linted.operands(form).is_empty();
        if is_code && form.list().is_none() {
            check_neighbours(&children(form));
        } else if is_code {
            // The head of a call may well touch its first argument, as in `(not(f x))`.
            let head = Call::of(form).map(|it| it.head.range);
            let mut operands = linted.operands(form);
            operands.retain(|it| Some(it.range) != head);
            check_neighbours(&operands);
        }
    });
}

fn check_pair(linted: &Linted<'_>, name: &Form, list: &Form) -> Option<Diagnostic> {
    let (symbol, call) = (name.symbol()?, Call::of(list)?);
    // A name that the index does not have is a builtin, unless it is a flag.
    let is_callable = |form: &Form| match (form.symbol(), linted.definition(form)) {
        (Some(name), None) => !name.starts_with('&'),
        (_, definition) => {
            definition.and_then(|it| it.binding()).and_then(Binding::arity).is_some()
        }
    };
    // In `(apply f(g x))` only a space is missing.
    let is_mistake =
        name.range.end() == list.range.start() && is_callable(name) && !is_callable(call.head);
    is_mistake.then(|| {
        let message = format!("this does not call `{symbol}`: it calls `{}`", call.head);
        let mut warning = linted.warning(Code::CallSyntax, name.range.cover(list.range), message);
        let opening = TextRange::new(name.range.start(), list.range.start() + TextSize::of('('));
        warning
            .help(format!("a call starts with its bracket: `({symbol} ...)`"))
            .fix(Fix::guess("Move the bracket", [(opening, format!("({symbol} "))]));
        warning
    })
}
