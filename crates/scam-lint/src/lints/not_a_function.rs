//! `not-a-function`: a list starts with a value, as `(a > 3)` does, and so calls that value.

use scam_db::{Code, Diagnostic, Fix};
use scam_expand::Meaning;
use scam_ir::{Binding, Item};
use scam_syntax::Form;

use crate::{forms::Call, linted::Linted, values::Values};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        if !is_value(linted, call.head) {
            return;
        }
        let head = &linted.text[call.head.range];
        if let [operator, _, ..] = call.arguments
            && is_operator(linted, operator)
        {
            let message = format!("this does not call `{operator}`: it calls its first operand");
            let edits = [(call.head.range, &linted.text[operator.range]), (operator.range, head)];
            warnings
                .push_mut(linted.warning(Code::NotAFunction, call.range, message))
                .help(format!("an operator comes first, as any function does: `({operator} a b)`"))
                .fix(Fix::guess(format!("Put `{operator}` first"), edits));
        } else if let Some(text) = values.of(call.head).constant
            && !text.is_empty()
            && !text.contains(&b'$')
            && !call.arguments.is_empty()
        {
            let message = "this is called, but it is text, which ignores its arguments".to_owned();
            warnings.push_mut(linted.warning(Code::NotAFunction, call.head.range, message)).help(
                "round brackets make a call; a vector is `[a b]`, and `(concat a b)` joins text",
            );
        }
    });
}

fn is_value(linted: &Linted<'_>, head: &Form) -> bool {
    match linted.definition(head).map(|it| &it.meaning) {
        Some(
            Meaning::Local(..) | Meaning::Item(Binding::Variable { .. } | Binding::SymbolMacro(_)),
        ) => true,
        Some(Meaning::Item(_)) => false,
        None => head.symbol().is_none() && Call::of(head).is_none_or(|it| !it.is("lambda")),
    }
}

/// Whether `form` names a function that other languages write between its operands.
fn is_operator(linted: &Linted<'_>, form: &Form) -> bool {
    let Some(name) = form.symbol() else { return false };
    let Some(definition) = linted.definition(form) else { return name == "and" || name == "or" };
    let is_sign = name.chars().all(|c| "+-*/^<=>!".contains(c));
    linted.library_name(form).is_some()
        && (is_sign || definition.global().and_then(Item::of) == Some(Item::Equal))
}
