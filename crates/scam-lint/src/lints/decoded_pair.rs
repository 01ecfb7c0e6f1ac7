//! `decoded-pair`: a loop over elements takes the pairs of a dictionary apart. It decodes each pair
//! first, which cuts the value at its first blank.

use scam_db::{Code, Diagnostic, Fix};
use scam_ir::word;
use scam_syntax::{Form, FormKind};

use crate::{forms::wrap, known::PAIR_CODE, linted::Linted, values::Values};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        let (Some(keyword @ ("append-for" | "concat-for" | "for")), [heading, .., last]) =
            (linted.keyword(call), call.arguments)
        else {
            return;
        };
        let Some([Form { kind: FormKind::Dictionary(pairs), range }, list, ..]) = heading.list()
        else {
            return;
        };
        let [(key, _)] = &pairs[..] else { return };
        if !key.symbol().is_some_and(|it| it.starts_with('=')) {
            return;
        }
        let known = values.of(list);
        let is_vector = matches!(list.kind, FormKind::Vector(_))
            || known.is_encoded && known.code != Some(PAIR_CODE);
        let is_harmless = known.constant.is_some_and(|it| {
            !word::words(&it).any(|pair| pair.iter().filter(|&&it| it == b'!').count() > 1)
                || known.code != Some(PAIR_CODE)
        });
        if is_vector || is_harmless {
            return;
        }
        let mut edits = vec![(call.head.range, "foreach")];
        if keyword == "for" {
            edits.extend(wrap(last.range, "[", "]"));
        }
        let message =
            format!("`{keyword}` decodes each pair, which cuts its value at the first blank");
        warnings
            .push_mut(linted.warning(Code::DecodedPair, *range, message))
            .help("the pairs of a dictionary are words, so loop over them with `foreach`")
            .fix(Fix::guess("Write `foreach`", edits));
    });
}
