//! `wrong-wildcard`: a pattern has the shell's `*`, or a pattern of file names has Make's `%`.

use scam_db::{Code, Diagnostic, Fix};
use scam_ir::{Takes, word};
use scam_syntax::Form;

use crate::{
    flow::{Elements, sources},
    linted::Linted,
    values::Values,
};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        // The replacement of a `patsubst` may well be for `wildcard`, so only a first operand counts.
        let (operand, wrong, right) = match values.needs(call).first() {
            Some(&(operand, Takes::Pattern)) => (operand, "*", "%"),
            Some(&(operand, Takes::Glob)) => (operand, "%", "*"),
            _ => return,
        };
        let strings = sources(linted, operand, Elements::Enter);
        let has = |text: &[u8], sign: &str| text.contains(&sign.as_bytes()[0]);
        let is_wrong = |pattern: &[u8]| has(pattern, wrong) && !has(pattern, right) && is_like_a_file(pattern);
        let string = strings.into_iter().find(|it| word::words(it.literal().unwrap_or_default()).any(is_wrong));
        let Some(string) = string.filter(|it| !is_replacement(linted, it)) else { return };
        let message = format!("to `{}`, this `{wrong}` matches only itself", call.head);
        let edit = (string.range, linted.text[string.range].replace(wrong, right));
        warnings
            .push_mut(linted.warning(Code::WrongWildcard, string.range, message))
            .help("`%` matches any text in a word, and `*` any text in the name of a file that exists")
            .fix(Fix::guess(format!("Write `{right}`"), [edit]));
    });
}

/// Whether `pattern` is more than an operator such as `*` or `/*`, or a name such as `let*`.
fn is_like_a_file(pattern: &[u8]) -> bool {
    let letters = pattern.iter().filter(|it| it.is_ascii_alphanumeric()).count();
    let has_joint = pattern.iter().any(|it| b"./_-".contains(it));
    // Make has variables of its own whose names start with `-*-`.
    !pattern.starts_with(b"-*-")
        && (letters > 3
            || letters > 0 && has_joint
            || pattern.starts_with(b"lib")
            || pattern.ends_with(b"*."))
}

/// Whether `string` is in the replacement of a `patsubst`, which fills its `%` in.
fn is_replacement(linted: &Linted<'_>, string: &Form) -> bool {
    let mut found = false;
    linted.for_each_call(|call| {
        found |= call.is("patsubst")
            && call.arguments.get(1).is_some_and(|it| it.range.contains_range(string.range));
    });
    found
}
