//! `unreachable-clause`: an earlier clause of a `cond` or `case` matches all that this one would.

use rustc_hash::FxHashMap;
use scam_db::{Code, Diagnostic, Site};
use scam_ir::Binding;
use scam_syntax::{Form, TextRange};

use crate::{
    forms::{Call, for_each_form},
    linted::Linted,
};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        let (clauses, takes): (_, fn(&Linted<'_>, &Form) -> Takes) =
            match (linted.keyword(call), call.arguments) {
                (Some("cond"), clauses) => (clauses, test),
                (Some("case"), [_, clauses @ ..]) => (clauses, pattern),
                _ => return,
            };
        let mut seen = FxHashMap::<Vec<u8>, TextRange>::default();
        let mut takes_all = None;
        for Call { head, .. } in clauses.iter().filter_map(Call::of) {
            let earlier = match (takes_all, takes(linted, head)) {
                (Some(earlier), _) => (earlier, "this one takes everything"),
                (None, Takes::All) => {
                    takes_all = Some(head.range);
                    continue;
                }
                (None, Takes::Unknown) => {
                    seen.clear();
                    continue;
                }
                (None, Takes::Only(key)) => match *seen.entry(key).or_insert(head.range) {
                    first if first == head.range => continue,
                    first => (first, "this one takes the same"),
                },
            };
            let message = "this clause is never reached".to_owned();
            warnings
                .push_mut(linted.warning(Code::UnreachableClause, head.range, message))
                .label(Site::Span(linted.span(earlier.0)), earlier.1);
        }
    });
}

enum Takes {
    All,
    /// The clause matches the same values as any other clause with this key.
    Only(Vec<u8>),
    /// The clause's test may have effects, which can change what later clauses match.
    Unknown,
}

fn test(linted: &Linted<'_>, test: &Form) -> Takes {
    if test.symbol().is_some_and(|it| it == "else")
        || test.literal().is_some_and(|it| !it.is_empty())
    {
        return Takes::All;
    }
    // A function value may do anything.
    let mut calls_value = false;
    for_each_form(std::slice::from_ref(test), &mut |form| {
        calls_value |= Call::of(form).is_some_and(|call| {
            linted.keyword(call).is_none()
                && linted.binding(call.head).is_none_or(|it| it.arity().is_none())
        });
    });
    match calls_value || linted.has_effect(test) {
        true => Takes::Unknown,
        false => Takes::Only(linted.text[test.range].into()),
    }
}

fn pattern(linted: &Linted<'_>, pattern: &Form) -> Takes {
    match Call::of(pattern).map(|it| linted.binding(it.head)) {
        None => Takes::All,
        Some(Some(Binding::Constructor(it))) => Takes::Only(it.tag.to_vec()),
        Some(_) => Takes::Unknown,
    }
}
