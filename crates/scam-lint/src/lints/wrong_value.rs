//! `not-a-number`, `zero-index` and `quoted-list`: an operand cannot be what its call needs.

use scam_db::{Code, Diagnostic, Fix};
use scam_ir::Takes;
use scam_syntax::{Form, FormKind, Prefix, TextRange, TextSize};

use crate::{forms::Call, known::Known, linted::Linted, values::Values};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        let mut found = values.needs(call).into_iter().filter_map(|(operand, need)| {
            let known = values.of(operand);
            let is_looped_over = linted.keyword(call).is_some() && quoted_items(operand).is_some();
            match need {
                Takes::Vector if known.is_quoted_list || is_looped_over => {
                    Some(quoted_list(linted, call, operand))
                }
                Takes::Index if is_zero(&known) => Some(zero_index(linted, call, operand)),
                Takes::Index | Takes::Number if known.is_no_number() => {
                    Some(not_a_number(linted, call, operand, need))
                }
                _ => None,
            }
        });
        // Only the first wrong operand is reported, since a second is the same mistake.
        warnings.extend(found.next());
    });
}

fn is_zero(known: &Known) -> bool {
    known.constant.as_ref().is_some_and(|it| !it.is_empty() && it.iter().all(|&it| it == b'0'))
}

fn not_a_number(linted: &Linted<'_>, call: Call<'_>, operand: &Form, need: Takes) -> Diagnostic {
    let message = format!("`{}` needs a number here, and this is never one", call.head);
    let mut warning = linted.warning(Code::NotANumber, operand.range, message);
    let mut compare_as_text = |function: &str, opening: &str, closing: &str| {
        let edits = [(call.head.range, opening), (TextRange::empty(call.range.end()), closing)];
        let edits = edits.into_iter().filter(|(_, text)| !text.is_empty());
        warning
            .help(format!(
                "`{}` compares numbers; compare text with `{function}` from \"core\"",
                call.head
            ))
            .fix(Fix::guess(format!("Compare with `{function}`"), edits));
    };
    match linted.library_name(call.head) {
        Some(("math", "=")) => compare_as_text("eq?", "eq?", ""),
        Some(("math", "!=")) => compare_as_text("eq?", "not (eq?", ")"),
        Some(("num", "==")) => compare_as_text("eq", "eq", ""),
        Some(("math" | "num", "+")) => {
            let edit = (call.head.range, "concat");
            warning
                .help("to join text, use `concat`")
                .fix(Fix::guess("Join with `concat`", [edit]));
        }
        _ if need == Takes::Index => _ = warning.help("check the order of the arguments"),
        _ => _ = warning.help("a number is written like `7`, `-0.25` or `6.02e23`"),
    }
    warning
}

fn zero_index(linted: &Linted<'_>, call: Call<'_>, operand: &Form) -> Diagnostic {
    let message = format!("`{}` is given the index 0, which is a fatal error", call.head);
    let mut warning = linted.warning(Code::ZeroIndex, operand.range, message);
    warning.help("the first element has the index 1");
    warning
        .fixes
        .extend(operand.literal().map(|_| Fix::guess("Write `1`", [(operand.range, "1")])));
    warning
}

fn quoted_list(linted: &Linted<'_>, call: Call<'_>, operand: &Form) -> Diagnostic {
    let message = format!("`{}` needs a vector here, and this is a quoted list", call.head);
    let mut warning = linted.warning(Code::QuotedList, operand.range, message);
    warning.help("a quote gives the syntax of a form, for macros; a vector is written `[1 2 3]`");
    if let Some(items) = quoted_items(operand) {
        let opening = TextRange::at(operand.range.start(), TextSize::of("'("));
        let mut edits = vec![(opening, "[".to_owned())];
        items.iter().for_each(|item| as_data(item, &mut edits));
        edits.push((last_byte(operand), "]".to_owned()));
        warning.fix(Fix::guess("Write a vector", edits));
    }
    warning
}

fn quoted_items(form: &Form) -> Option<&[Form]> {
    match &form.kind {
        FormKind::Prefixed(Prefix::Quote, quoted) => quoted.list(),
        _ => None,
    }
}

/// The edits that keep an item of a quoted list from being evaluated once the quote has gone.
fn as_data(item: &Form, edits: &mut Vec<(TextRange, String)>) {
    match &item.kind {
        FormKind::Symbol(name) => {
            edits.push((item.range, format!("\"{}\"", name.replace('\\', "\\\\"))))
        }
        FormKind::List(items) => {
            edits.push((TextRange::at(item.range.start(), TextSize::of('(')), "[".to_owned()));
            items.iter().for_each(|item| as_data(item, edits));
            edits.push((last_byte(item), "]".to_owned()));
        }
        _ => {}
    }
}

fn last_byte(list: &Form) -> TextRange {
    TextRange::new(list.range.end() - TextSize::of(')'), list.range.end())
}
