//! `uncalled-function`: the name of a function stands where its result is needed.

use scam_db::{Code, Diagnostic, Fix};
use scam_ir::{Item, Takes};
use scam_syntax::Form;

use crate::{
    flow::{Destination, Elements, exits, sources},
    forms::Call,
    linted::Linted,
    values::Values,
};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    // A function is Make text, which a program may well build on and give to Make.
    let exits = exits(linted, values);
    let sources_to = |is_wanted: fn(Destination) -> bool| -> Vec<&Form> {
        let wanted = exits.iter().filter(|it| is_wanted(it.to));
        wanted.flat_map(|it| sources(linted, it.form, Elements::Enter)).collect()
    };
    let evaluated = sources_to(|to| to == Destination::Eval);
    let mut suspects = sources_to(|to| matches!(to, Destination::Shell | Destination::FileName));
    let results = sources_to(|to| to == Destination::Caller).into_iter();
    suspects
        .extend(results.filter(|it| linted.named_function(it).is_some_and(|it| it.required == 0)));
    linted.for_each_call(|call| suspects.extend(used_as_text(linted, values, call)));
    suspects.sort_by_key(|it| it.range.start());
    suspects.dedup_by_key(|it| it.range);
    for name in suspects {
        let Some(arity) = linted.named_function(name) else { continue };
        // In `f(x)` it is the bracket that is wrong.
        let touches_bracket = linted.text[name.range.end().into()..].starts_with('(');
        if touches_bracket || evaluated.iter().any(|it| it.range == name.range) {
            continue;
        }
        let message = format!("this is the function `{name}` itself, and not its result");
        let warning =
            warnings.push_mut(linted.warning(Code::UncalledFunction, name.range, message));
        if arity.required == 0 {
            warning
                .help("a call needs brackets, even with no arguments")
                .fix(Fix::guess("Call it", [(name.range, format!("({name})"))]));
        } else {
            warning.help(format!("call it, as in `({name} ...)`, or bind a variable of this name"));
        }
    }
}

fn used_as_text<'f>(linted: &Linted<'_>, values: &Values<'_>, call: Call<'f>) -> Vec<&'f Form> {
    let has_plain_text = || {
        let texts: Vec<_> = call.arguments.iter().filter_map(Form::literal).collect();
        !texts.is_empty() && !texts.iter().any(|it| it.contains(&b'$') || it.contains(&b'\n'))
    };
    let takes_nothing =
        |form: &&Form| linted.named_function(form).is_some_and(|it| it.required == 0);
    match linted.keyword(call) {
        Some(".." | "._." | "concat") if has_plain_text() => call.arguments.iter().collect(),
        Some(".." | "._." | "concat" | "findstring" | "subst") => {
            call.arguments.iter().filter(takes_nothing).collect()
        }
        _ if linted.item(call) == Some(Item::Equal) && has_plain_text() => {
            call.arguments.iter().collect()
        }
        _ if matches!(linted.item(call), Some(Item::Printf | Item::Sprintf)) => {
            call.arguments.iter().filter(takes_nothing).collect()
        }
        _ => {
            let needs = values.needs(call);
            // Beside a parameter that takes a function, the mistake is one of order.
            let is_higher_order = needs.iter().any(|(_, need)| *need == Takes::Function);
            let operands = needs
                .into_iter()
                .filter(|(_, need)| !matches!(need, Takes::Function | Takes::Make));
            operands
                .map(|(form, _)| form)
                .filter(|it| !is_higher_order || takes_nothing(it))
                .collect()
        }
    }
}
