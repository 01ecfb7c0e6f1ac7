//! `leaked-encoding` and `vector-of-nothing`: the codes of a vector or a dictionary leave the program,
//! and nothing outside decodes them.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Fix, Site};
use scam_ir::{Expr, Takes};
use scam_modules::bundled;
use scam_syntax::{Form, FormKind};

use crate::{
    flow::{Destination, Elements, Exit, exits, sources},
    forms::{Call, for_each_form, wrap},
    known::{NIL_CODE, PAIR_CODE},
    linted::Linted,
    values::Values,
};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    let mut reported = FxHashSet::default();
    for exit in exits(linted, values) {
        let leaving: Vec<&Form> = match &exit.form.kind {
            FormKind::Vector(items) if exit.is_vector => items.iter().collect(),
            _ if exit.is_vector => continue,
            _ => vec![exit.form],
        };
        for source in leaving.into_iter().flat_map(|it| sources(linted, it, Elements::Skip)) {
            let known = values.of(source);
            let Some(code) = known.code.filter(|code| !is_meant(linted, &exit, code)) else {
                continue;
            };
            if !reported.insert(source.range) {
                continue;
            }
            let mut warning = match known.is_all_nil && exit.to == Destination::Caller {
                true => vector_of_nothing(linted, source),
                false => leak(linted, &exit, source, code),
            };
            if !exit.form.range.contains_range(source.range) {
                warning
                    .label(Site::Span(linted.span(exit.form.range)), "it leaves the program here");
            }
            warnings.push(warning);
        }
    }
}

/// Whether the code may be there on purpose: a string spells it, or the makefile is to pass a
/// dictionary back.
fn is_meant(linted: &Linted<'_>, exit: &Exit<'_>, code: &str) -> bool {
    let world = linted.world;
    let mut is_spelled = false;
    for_each_form(&linted.forms, &mut |form| {
        is_spelled |= form.literal().is_some() && linted.text[form.range].contains(code);
    });
    let is_spelled_before = || {
        let imports = linted.expansion.imports.iter();
        let mut own = imports.filter(|it| !bundled::is_bundled(world.db, it.module));
        own.any(|it| it.module.file(world.db).text(world.db).contains(code))
    };
    let reads_dictionary = |expr: &Expr| {
        let Expr::Call(function, slots) = expr else { return false };
        let needs = world.summary(linted.module, function).unwrap_or_default().needs;
        slots
            .iter()
            .zip(needs)
            .any(|(slot, need)| need == Takes::Dictionary && matches!(slot, Expr::Local(_)))
    };
    let is_handle = || linted.expansion.unit.statements.iter().any(|it| it.any(&reads_dictionary));
    is_spelled
        || is_spelled_before()
        || code == PAIR_CODE && exit.to == Destination::Caller && is_handle()
}

fn vector_of_nothing(linted: &Linted<'_>, source: &Form) -> Diagnostic {
    let message = "this gives the Makefile a `!.` for each element, since each is nil".to_owned();
    let mut warning = linted.warning(Code::VectorOfNothing, source.range, message);
    let edits = wrap(source.range, "(begin ", " nil)");
    warning
        .help("on a line of its own, that is Make's \"missing separator\"; end the function with `nil`")
        .fix(Fix::guess("Give `nil`", edits));
    warning
}

fn leak(linted: &Linted<'_>, exit: &Exit<'_>, source: &Form, code: &str) -> Diagnostic {
    let place = match exit.to {
        Destination::Caller => "the Makefile",
        Destination::Eval => "Make",
        Destination::Shell => "the shell",
        Destination::FileName => "a file name",
        Destination::Output => "the output",
    };
    let what = match code {
        PAIR_CODE => "this dictionary's `!=` after each key".to_owned(),
        NIL_CODE => "this vector's `!.` for an element that is nil".to_owned(),
        _ => format!("this vector's `{code}` for a blank"),
    };
    let mut warning =
        linted.warning(Code::LeakedEncoding, source.range, format!("{what} reaches {place}"));

    let head = Call::of(source).filter(|&it| linted.keyword(it) == Some("for"));
    if code == PAIR_CODE {
        warning.help(
            "write the pairs out, as with `(foreach ({=key: value} DICT) (.. key \"=\" value))`",
        );
    } else if let Some(call) = head.filter(|it| it.arguments.first().and_then(Form::list).is_some())
    {
        warning
            .help("`for` gives a vector; `concat-for`, or `foreach` over words, gives plain text")
            .fix(Fix::guess("Write `concat-for`", [(call.head.range, "concat-for")]));
    } else if exit.to == Destination::Shell {
        warning
            .help("`command-line` from \"rule\" quotes each element for the shell; `promote` only decodes them")
            .fix(Fix::guess("Quote the elements", wrap(source.range, "(command-line ", ")")));
    } else {
        warning
            .help("`(promote VECTOR)` gives the elements as plain text, with spaces between them")
            .fix(Fix::guess("Decode it", wrap(source.range, "(promote ", ")")));
    }
    warning
}
