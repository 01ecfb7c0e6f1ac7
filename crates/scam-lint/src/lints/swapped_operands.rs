//! `swapped-operands`: an operand of a builtin or a library function is plainly what another of its
//! parameters takes.

use scam_db::{Code, Diagnostic, Fix};
use scam_ir::{Takes, word};
use scam_syntax::Form;

use crate::{forms::Call, known::Known, linted::Linted, values::Values};

/// Two operands, by their positions, of which `found` looks like what is `wanted` of the other.
struct Swap {
    found: usize,
    other: usize,
    wanted: &'static str,
}

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        // The parameters of the program's own functions may have nothing to do with each other.
        if linted.keyword(call).is_some() || linted.library_name(call.head).is_some() {
            let swap =
                of_text_builtin(linted, values, call).or_else(|| by_kinds(linted, values, call));
            warnings.extend(swap.map(|swap| warning(linted, call, &swap)));
        }
    });
}

fn by_kinds(linted: &Linted<'_>, values: &Values<'_>, call: Call<'_>) -> Option<Swap> {
    let position = |form: &Form| call.arguments.iter().position(|it| it.range == form.range);
    let needs = values.needs(call);
    let is_subject =
        |need| matches!(need, Takes::Dictionary | Takes::Text | Takes::Vector | Takes::Words);
    let &(subject, subject_need) = needs.iter().rfind(|(_, need)| is_subject(*need))?;
    let &(first, need) = needs.iter().find(|(form, _)| form.range != subject.range)?;
    let (first_value, subject_value) = (values.of(first), values.of(subject));
    let swap = |found, other, wanted| {
        Some(Swap { found: position(found)?, other: position(other)?, wanted })
    };
    let is_function = |form: &Form| {
        linted.named_function(form).is_some_and(|arity| arity.named() > 0 || arity.rest)
            || Call::of(form).is_some_and(|it| linted.keyword(it) == Some("lambda"))
    };
    let is = |known: &Known, test: fn(&[u8]) -> bool| known.constant.as_deref().is_some_and(test);
    let looks = |test| is(&subject_value, test) && !is(&first_value, test);
    match need {
        Takes::Function if !is_function(first) => {
            swap(call.arguments.iter().find(|it| is_function(it))?, first, "the function")
        }
        Takes::Pattern if looks(is_pattern) => swap(subject, first, "a pattern"),
        Takes::Delimiter if looks(is_fragment) => swap(subject, first, "the short text"),
        Takes::Index | Takes::Number
            if subject_need != Takes::Text
                && subject.literal().is_some()
                && first_value.constant.is_none()
                && !first_value.is_number
                && is(&subject_value, is_count) =>
        {
            swap(subject, first, "the number")
        }
        Takes::Key | Takes::Text
            if subject_need == Takes::Dictionary && !subject_value.is_dictionary() =>
        {
            let is_plain = subject_value.constant.is_some() && !subject_value.is_nil();
            (is_plain || first_value.is_dictionary())
                .then(|| swap(subject, first, "a key or a value, not a dictionary"))?
        }
        _ => None,
    }
}

/// The builtins whose operands are all text, so that only the look of a constant tells them apart.
fn of_text_builtin(linted: &Linted<'_>, values: &Values<'_>, call: Call<'_>) -> Option<Swap> {
    let keyword = linted
        .keyword(call)
        .filter(|it| ["addprefix", "addsuffix", "patsubst", "subst"].contains(it))?;
    let constants: Vec<_> = call.arguments.iter().map(|it| values.of(it).constant).collect();
    let is_piece = |text: &[u8]| is_fragment(text) || text.iter().all(u8::is_ascii_alphabetic);
    let wanted = match (keyword, &constants[..]) {
        ("addprefix", [None, Some(list)]) if matches!(**list, [b'-', _]) => "the prefix",
        ("addsuffix", [None, Some(list)]) if is_extension(list) => "the suffix",
        ("patsubst", [Some(_), None, Some(to)]) if is_pattern(to) => {
            return Some(Swap { found: 2, other: 1, wanted: "the replacement" });
        }
        ("patsubst" | "subst", [None, Some(from), Some(to)])
            if !from.is_empty() && is_piece(from) && is_piece(to) =>
        {
            "the replacement"
        }
        _ => return None,
    };
    Some(Swap { found: constants.len() - 1, other: 0, wanted })
}

fn is_pattern(text: &[u8]) -> bool {
    text.len() > 1
        && word::words(text).next().is_some()
        && word::words(text).all(|it| it.contains(&b'%'))
}

/// Whether `text` is such as people look for, and too short to look in.
fn is_fragment(text: &[u8]) -> bool {
    let is_option = matches!(text, [b'-', _]);
    let is_punctuation = !text.is_empty()
        && text.trim_ascii().len() <= 2
        && word::words(text).count() <= 1
        && !text.iter().any(|it| it.is_ascii_alphanumeric() || !it.is_ascii());
    is_option || is_punctuation || is_extension(text)
}

fn is_extension(text: &[u8]) -> bool {
    matches!(text, [b'.', rest @ ..] if (1..=3).contains(&rest.len()) && rest.iter().all(u8::is_ascii_alphabetic))
}

fn is_count(text: &[u8]) -> bool {
    word::index(text).is_some_and(|it| it > 0)
}

fn warning(linted: &Linted<'_>, call: Call<'_>, swap: &Swap) -> Diagnostic {
    let (found, other) = (&call.arguments[swap.found], &call.arguments[swap.other]);
    let message = format!("the operands of `{}` are in the wrong order", call.head);
    let mut warning = linted.warning(Code::SwappedOperands, found.range, message);
    let operands = &call.arguments[swap.found.min(swap.other)..=swap.found.max(swap.other)];
    let mut texts: Vec<&str> = operands.iter().map(|it| &linted.text[it.range]).collect();
    match swap.wanted {
        "the function" if found.range.start() > other.range.start() => texts.rotate_right(1),
        _ => texts.rotate_left(1),
    }
    let edits = operands.iter().map(|it| it.range).zip(texts);
    warning
        .help(format!("this looks like {}; `scam doc {}` shows the order", swap.wanted, call.head))
        .fix(Fix::guess("Change the order", edits));
    warning
}
