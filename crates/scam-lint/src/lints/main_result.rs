//! `main-result`: `main` ends in a loop, whose value becomes the exit status.

use scam_db::{Code, Diagnostic, Fix};
use scam_syntax::{Edition, Form, TextRange};

use crate::{forms::Call, subject::Subject};

/// How many levels of calls are followed to a loop.
const MAX_CALLS: usize = 2;

pub(super) fn check(subject: &Subject<'_>, warnings: &mut Vec<Diagnostic>) {
    for define in subject.forms.iter().filter_map(Call::of) {
        let (Some("define"), [heading, .., last]) = (subject.keyword(define), define.arguments)
        else {
            continue;
        };
        if Call::of(heading).is_some_and(|it| it.is("main"))
            && let Some(keyword) = final_loop(subject, last, MAX_CALLS)
        {
            let message = "`main` ends in a loop here, whose value is no exit status".to_owned();
            let edit = (TextRange::empty(last.range.end()), subject.gap_before(last.range) + "nil");
            warnings
                .push_mut(subject.warning(Code::MainResult, keyword, message))
                .help("that is a fatal error; end `main` with `nil`, or with an integer")
                .fix(Fix::guess("End `main` with `nil`", [edit]));
        }
    }
}

/// The keyword of a loop that gives `form` its value on some way through it. It follows `calls`
/// levels of the module's own functions, and then gives the name of the outermost.
fn final_loop(subject: &Subject<'_>, form: &Form, calls: usize) -> Option<TextRange> {
    let call = Call::of(form)?;
    let last_of = |forms: &[Form]| final_loop(subject, forms.last()?, calls);
    match (subject.keyword(call), call.arguments) {
        (Some("for"), _) => Some(call.head.range),
        // These join with spaces, which only edition 1 strips from a status.
        (Some("concat-for" | "foreach"), [heading, ..]) if subject.edition() == Edition::Three => {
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
            let (_, form) = subject.written(subject.definition(call.head)?)?;
            let define = Call::of(subject.form_at(form)?).filter(|it| it.is("define"))?;
            define.arguments.first()?.list()?;
            final_loop(subject, define.arguments.last()?, calls.checked_sub(1)?)?;
            Some(call.head.range)
        }
        _ => None,
    }
}
