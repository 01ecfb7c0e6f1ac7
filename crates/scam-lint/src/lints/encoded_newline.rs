//! `encoded-newline`: a newline or a tab is looked for in a vector, which holds only their codes.

use scam_db::{Code, Diagnostic, Fix, Site};

use crate::{forms::wrap, linted::Linted, values::Values};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        let is_search = matches!(linted.keyword(call), Some("filter" | "filter-out" | "findstring" | "patsubst" | "subst"))
            || linted.library_name(call.head) == Some(("core", "split"));
        let (true, [pairs @ .., text]) = (is_search, call.arguments) else { return };
        let has_raw = |form| {
            let constant = values.of(form).constant;
            constant.map(|it| it.iter().copied().find(|byte| b"\n\t".contains(byte)))
        };
        for pair in pairs.chunks(2) {
            if let Some(Some(byte)) = has_raw(&pair[0])
                && values.of(text).is_encoded
            {
                let (range, what) = (pair[0].range, if byte == b'\n' { "newline" } else { "tab" });
                let message = format!("this {what} is never found, since the text is encoded");
                let edits =
                    wrap(range, "[", "]");
                warnings
                    .push_mut(linted.warning(Code::EncodedNewline, range, message))
                    .label(Site::Span(linted.span(text.range)), format!("this holds a code for each {what}"))
                    .help("look in the elements before they are encoded, or encode this too, with `[ ]`")
                    .fix(Fix::guess("Look for its code", edits));
            }
            // A replacement may put a newline or a tab in, which the later pairs can then find.
            if pair.get(1).is_some_and(|to| has_raw(to) != Some(None)) {
                break;
            }
        }
    });
}
