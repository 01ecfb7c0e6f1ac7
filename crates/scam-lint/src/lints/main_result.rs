//! `main-result`: `main` ends in a loop, whose value becomes the exit status.

use scam_db::{Code, Diagnostic, Fix};
use scam_syntax::{Edition, Form, TextRange};

use crate::{forms::Call, linted::Linted};

/// How many levels of calls are followed to a loop.
const MAX_CALLS: usize = 2;

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    for define in linted.forms.iter().filter_map(Call::of) {
        let (Some("define"), [heading, .., last]) = (linted.keyword(define), define.arguments)
        else {
            continue;
        };
        if Call::of(heading).is_some_and(|it| it.is("main"))
            && let Some(keyword) = final_loop(linted, last, MAX_CALLS)
        {
            let message = "`main` ends in a loop here, whose value is no exit status".to_owned();
            let edit =
                (TextRange::empty(last.range.end()), linted.space_before(last.range) + "nil");
            warnings
                .push_mut(linted.warning(Code::MainResult, keyword, message))
                .help("that is a fatal error; end `main` with `nil`, or with an integer")
                .fix(Fix::guess("End `main` with `nil`", [edit]));
        }
    }
}

/// The range of the keyword of a loop that gives `form` its value on some path. Up to `calls`
/// levels of calls of the module's own functions are followed; for a loop found that way, the range
/// is that of the name in the outermost call.
fn final_loop(linted: &Linted<'_>, form: &Form, calls: usize) -> Option<TextRange> {
    let call = Call::of(form)?;
    let last_of = |forms: &[Form]| final_loop(linted, forms.last()?, calls);
    match (linted.keyword(call), call.arguments) {
        (Some("for"), _) => Some(call.head.range),
        // Without a delimiter these loops join their values with spaces, which only edition 1
        // strips from an exit status.
        (Some("concat-for" | "foreach"), [heading, ..]) if linted.edition() == Edition::Three => {
            (heading.list()?.len() == 2).then_some(call.head.range)
        }
        (Some("begin"), body)
        | (Some("let" | "let&" | "let-global" | "unless" | "when"), [_, body @ ..]) => {
            last_of(body)
        }
        (Some("if"), [_, branches @ ..]) => branches.chunks(1).find_map(last_of),
        (Some("cond"), clauses) | (Some("case"), [_, clauses @ ..]) => {
            clauses.iter().find_map(|clause| last_of(clause.list()?))
        }
        (None, _) => {
            let (_, form) = linted.written(linted.definition(call.head)?)?;
            let define = Call::of(linted.form_at(form)?).filter(|it| it.is("define"))?;
            define.arguments.first()?.list()?;
            final_loop(linted, define.arguments.last()?, calls.checked_sub(1)?)?;
            Some(call.head.range)
        }
        _ => None,
    }
}
