//! `incomplete-case`: a `case` has no clause for some constructor, and none for everything else.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Fix, Module, Site, Span};
use scam_expand::{Definition, Origin, expand};
use scam_ir::{Binding, Constructor};
use scam_syntax::{Form, TextRange};

use crate::{forms::Call, linted::Linted, values::Values};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    // A form is visited before those inside it, so a `case` is added to this set before it is
    // checked.
    let mut may_be_nil = FxHashSet::<TextRange>::default();
    linted.for_each_call(|call| {
        may_be_nil.extend(expected_to_be_nil(linted, call).iter().map(|it| it.range));
        let is_optional = |clause: &Form| {
            clause.list().and_then(<[Form]>::last).is_some_and(|it| values.of(it).is_optional)
        };
        // A single clause is the usual way to ask for one kind of record, or to open it.
        if let (Some("case"), [_, clauses @ ..]) = (linted.keyword(call), call.arguments)
            && clauses.len() > 1
            && !may_be_nil.contains(&call.range)
            && !clauses.iter().any(is_optional)
        {
            warnings.extend(check_clauses(linted, call, clauses));
        }
    });
}

/// The operands of `call` for which nil is an ordinary result.
fn expected_to_be_nil<'f>(linted: &Linted<'_>, call: Call<'f>) -> &'f [Form] {
    let is_predicate = |heading| {
        Call::of(heading).and_then(|it| it.head.symbol()).is_some_and(|it| it.ends_with('?'))
    };
    match (linted.keyword(call), call.arguments) {
        (Some("and" | "or"), [tests @ .., _]) => tests,
        (Some("if" | "when"), [test, ..]) => std::slice::from_ref(test),
        (Some("append-for"), [_, body @ ..]) => body,
        (Some("define"), [heading, body @ ..]) if is_predicate(heading) => body,
        _ => &[],
    }
}

fn check_clauses(linted: &Linted<'_>, case: Call<'_>, clauses: &[Form]) -> Option<Diagnostic> {
    // A pattern that starts with no constructor matches everything, so there is no warning.
    let head = |clause| linted.definition(Call::of(Call::of(clause)?.head)?.head);
    let matched: Vec<&Definition> = clauses.iter().map(head).collect::<Option<_>>()?;
    let (module, all) = constructors(linted, linted.module, matched.first()?)?;
    let is_same = |a: &Definition, b: &Definition| constructor(a) == constructor(b);
    if !matched.iter().all(|it| all.iter().any(|other| is_same(it, other))) {
        return None;
    }
    let missing: Vec<_> =
        all.iter().filter(|it| !matched.iter().any(|other| is_same(it, other))).collect();
    let Origin::Here { name, .. } = missing.first()?.origin else { return None };
    // Nobody overlooks this many constructors: the `case` picks some kinds out of a large type.
    if missing.len() >= clauses.len().max(3) {
        return None;
    }

    let names: Vec<_> = missing.iter().map(|it| format!("`{}`", it.name)).collect();
    let message = format!("this `case` has no clause for {}", names.join(" or "));
    let mut warning = linted.warning(Code::IncompleteCase, case.head.range, message);
    let last = clauses.last()?.range;
    let (end, space) = (TextRange::empty(last.end()), linted.space_before(last));
    let new_clauses = missing.iter().map(|it| {
        let members = " _".repeat(constructor(it).map_or(0, |it| it.members.len()));
        format!("{space}(({}{members}) nil)", it.name)
    });
    let site = Site::Span(Span { file: module.file(linted.world.db), range: name });
    warning
        .label(site, format!("{} is defined here", names[0]))
        .help("a value that no clause takes gives nil; if that is meant, end with `(else nil)`")
        .fix(Fix::guess("Add the missing clauses", [(end, new_clauses.collect::<String>())]))
        .fix(Fix::guess("Add `(else nil)`", [(end, format!("{space}(else nil)"))]));
    Some(warning)
}

/// All the constructors of the `data` form that `definition` comes from, and its module.
fn constructors<'a>(
    linted: &Linted<'a>,
    module: Module,
    definition: &Definition,
) -> Option<(Module, Vec<&'a Definition>)> {
    let db = linted.world.db;
    if let Origin::Import { module, name } = &definition.origin {
        let original = expand(db, *module).index.top_level().find(|it| it.name == *name)?;
        return constructors(linted, *module, original);
    }
    // The scopes of those constructors all start where the `data` form ends.
    let siblings = expand(db, module).index.definitions.iter().filter(|it| {
        constructor(it).is_some()
            && matches!(it.origin, Origin::Here { .. })
            && it.scope.start() == definition.scope.start()
    });
    Some((module, siblings.collect()))
}

fn constructor(definition: &Definition) -> Option<&Constructor> {
    match definition.binding()? {
        Binding::Constructor(constructor) => Some(constructor),
        _ => None,
    }
}
