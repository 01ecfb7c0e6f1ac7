//! `always-true`: a test can never be nil. A count, for example, is true even when it is 0.

use scam_db::{Code, Diagnostic, Fix};
use scam_syntax::{Form, TextRange};

use crate::{forms::Call, linted::Linted, values::Values};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        let is_not = linted.library_name(call.head) == Some(("prelude", "not"));
        let tests: Vec<&Form> = match linted.keyword(call) {
            Some("cond") => {
                call.arguments.iter().filter_map(|it| Some(Call::of(it)?.head)).collect()
            }
            Some("and" | "or") => call.arguments.iter().rev().skip(1).rev().collect(),
            Some("if" | "unless" | "when") => call.arguments.iter().take(1).collect(),
            _ if is_not => call.arguments.iter().collect(),
            _ => return,
        };
        for test in tests {
            // The last operand of `and` or `or` is a test if the whole is.
            let inner =
                Call::of(test).filter(|&it| matches!(linted.keyword(it), Some("and" | "or")));
            let last = inner.and_then(|it| it.arguments.last());
            if let Some(last) =
                last.filter(|it| linted.named_function(it).is_some_and(|it| it.required == 0))
            {
                warnings.push(function(linted, last));
            }
            let known = values.of(test);
            // An always-true test can be deliberate: a constant is a switch that somebody has set,
            // and `and` may only be putting effects in order.
            let is_meant = known.constant.is_some() || linted.has_effect(test);
            if known.is_number {
                warnings.push(number(linted, test));
            } else if let Some(b"0" | b"false") = known.constant.as_deref() {
                warnings.push(false_elsewhere(linted, test));
            } else if linted.named_function(test).is_some() {
                warnings.push(function(linted, test));
            } else if known.is_true && !is_meant {
                let message = "this test is always true, since its value is never empty".to_owned();
                warnings
                    .push_mut(linted.warning(Code::AlwaysTrue, test.range, message))
                    .help("only nil is false; test the part that may be empty");
            }
        }
    });
}

fn number(linted: &Linted<'_>, test: &Form) -> Diagnostic {
    let message = "this test is always true: it gives a number, and even 0 is true".to_owned();
    let mut warning = linted.warning(Code::AlwaysTrue, test.range, message);
    let wrap = |opening| {
        let (start, end) = (test.range.start(), test.range.end());
        [(TextRange::empty(start), opening), (TextRange::empty(end), ")")]
    };
    match Call::of(test).filter(|&it| linted.keyword(it) == Some("words")) {
        Some(Call { arguments: [list], .. }) => warning
            .help("an empty list is nil, so test the list itself")
            .fix(Fix::guess("Test the list itself", [(test.range, &linted.text[list.range])])),
        _ => warning
            .help("only nil is false; `(filter-out 0 N)` is nil if N is 0")
            .fix(Fix::guess("Test that it is not 0", wrap("(filter-out 0 "))),
    };
    warning
}

fn false_elsewhere(linted: &Linted<'_>, test: &Form) -> Diagnostic {
    let message =
        "this test is always true: `0` and `\"false\"` are true, like any text".to_owned();
    let mut warning = linted.warning(Code::AlwaysTrue, test.range, message);
    warning.help("the only false value is `nil`");
    warning.fixes.extend(test.literal().map(|_| Fix::guess("Write `nil`", [(test.range, "nil")])));
    warning
}

fn function(linted: &Linted<'_>, test: &Form) -> Diagnostic {
    let message = format!("this test is always true: it is the function `{test}`, not its result");
    let mut warning = linted.warning(Code::AlwaysTrue, test.range, message);
    warning
        .help("a call needs brackets, even with no arguments")
        .fix(Fix::guess("Call it", [(test.range, format!("({test})"))]));
    warning
}
