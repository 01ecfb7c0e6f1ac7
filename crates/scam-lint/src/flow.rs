//! Where text leaves the program, and which forms it comes from.

use rustc_hash::FxHashSet;
use scam_expand::Definition;
use scam_ir::{Binding, Item, Takes};
use scam_syntax::{Form, FormKind, TextRange};

use crate::{forms::Call, linted::Linted, values::Values};

/// A form whose value leaves the program.
pub(crate) struct Exit<'f> {
    pub(crate) form: &'f Form,
    pub(crate) to: Destination,
    /// The value is a vector, and it is its elements that leave.
    pub(crate) is_vector: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    /// The makefile that has called an export.
    Caller,
    /// Make, which evaluates the text.
    Eval,
    Shell,
    FileName,
    /// The terminal, or the contents of a file.
    Output,
}

/// Whether to look for sources among the elements of a vector, which are encoded on their way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Elements {
    Enter,
    Skip,
}

pub(crate) fn exits<'f>(linted: &'f Linted<'_>, values: &Values<'_>) -> Vec<Exit<'f>> {
    let result = |form| Exit { form, to: Destination::Caller, is_vector: false };
    let mut exits: Vec<_> = results_for_make(linted).into_iter().map(result).collect();
    linted.for_each_call(|call| {
        for (form, need) in values.needs(call) {
            let to = match need {
                Takes::Make => Destination::Eval,
                Takes::Command | Takes::Commands => Destination::Shell,
                Takes::Glob | Takes::Path | Takes::Paths => Destination::FileName,
                Takes::Output => Destination::Output,
                _ => continue,
            };
            let is_vector = matches!(need, Takes::Commands | Takes::Paths);
            exits.push(Exit { form, to, is_vector });
            let inserted = inserted_values(linted, call, form).iter();
            exits.extend(inserted.map(|form| Exit { form, to, is_vector }));
        }
    });
    exits
}

/// The forms whose text may become a part of the value of `form`, and which do not merely pass on that
/// of others. Names and calls are followed to their definitions in this module.
pub(crate) fn sources<'f>(
    linted: &'f Linted<'_>,
    form: &'f Form,
    elements: Elements,
) -> Vec<&'f Form> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![form], FxHashSet::default());
    while let Some(form) = pending.pop() {
        if seen.insert(form.range) {
            match passed_on(linted, form, elements) {
                Some(inner) => pending.extend(inner.into_iter().rev()),
                None => found.push(form),
            }
        }
    }
    found
}

/// The forms of which one gives a conditional or a block its value.
pub(crate) fn branches<'f>(linted: &Linted<'_>, call: Call<'f>) -> Option<Vec<&'f Form>> {
    Some(match (linted.keyword(call)?, call.arguments) {
        ("if", [_, branches @ ..]) | ("or", branches) => branches.iter().collect(),
        ("cond", clauses) | ("case", [_, clauses @ ..]) => {
            clauses.iter().filter_map(|clause| clause.list()?.last()).collect()
        }
        ("and" | "begin" | "let" | "let&" | "let-global" | "unless" | "when", [.., last]) => {
            vec![last]
        }
        _ => return None,
    })
}

/// The operands that a function such as `printf` puts into its `format` as they are.
fn inserted_values<'f>(linted: &Linted<'_>, call: Call<'f>, format: &Form) -> &'f [Form] {
    let arity = linted.library_name(call.head).and(linted.named_function(call.head));
    let is_plain =
        |text: &[u8]| text.split(|&it| it == b'%').skip(1).all(|it| it.starts_with(b"s"));
    match arity.filter(|arity| arity.rest && format.literal().is_some_and(is_plain)) {
        Some(arity) => call.arguments.get(arity.named()..).unwrap_or_default(),
        None => &[],
    }
}

/// The last form of each export of a library that only its makefile calls.
fn results_for_make<'f>(linted: &'f Linted<'_>) -> Vec<&'f Form> {
    if !linted.world.libraries.contains(&linted.module) {
        return Vec::new();
    }
    let index = &linted.expansion.index;
    let used: FxHashSet<_> =
        index.references.iter().filter_map(|it| index.get(it.definition).global()).collect();
    let exports = index.top_level().filter(|definition| {
        let is_unused = |global| !used.contains(global);
        definition.exported
            && matches!(definition.binding(), Some(Binding::Function { global, .. }) if is_unused(global))
    });
    exports.filter_map(|it| defined_value(linted, it)).collect()
}

fn passed_on<'f>(
    linted: &'f Linted<'_>,
    form: &'f Form,
    elements: Elements,
) -> Option<Vec<&'f Form>> {
    let call = match &form.kind {
        FormKind::Vector(items) if elements == Elements::Enter => {
            return Some(items.iter().collect());
        }
        FormKind::Symbol(_) if linted.named_function(form).is_none() => {
            return Some(vec![defined_value(linted, linted.definition(form)?)?]);
        }
        _ => Call::of(form)?,
    };
    let Some(keyword) = linted.keyword(call) else {
        return match (linted.item(call), call.arguments) {
            (Some(Item::Append | Item::ConcatVec), all) if elements == Elements::Enter => {
                Some(all.iter().collect())
            }
            (Some(Item::Sprintf), [format, ..]) => {
                Some([format].into_iter().chain(inserted_values(linted, call, format)).collect())
            }
            _ => {
                linted.named_function(call.head)?;
                Some(vec![defined_value(linted, linted.definition(call.head)?)?])
            }
        };
    };
    let keeps_codes = |pattern: &Form| pattern.literal().is_some_and(|it| !it.contains(&b'!'));
    match (keyword, call.arguments) {
        (".." | "._." | "addprefix" | "addsuffix" | "concat" | "sort", all) => {
            Some(all.iter().collect())
        }
        ("basename" | "dir", [names]) if elements == Elements::Enter => Some(vec![names]),
        // This edits Make text.
        ("subst", [from, ..]) if from.literal().is_some_and(|it| it.contains(&b'$')) => None,
        ("patsubst" | "subst", [_, replacement, _]) if elements == Elements::Enter => {
            Some(vec![replacement])
        }
        ("patsubst" | "subst", [from, to, text]) if keeps_codes(from) => Some(vec![to, text]),
        ("filter-out", [pattern, list]) if keeps_codes(pattern) && elements == Elements::Skip => {
            Some(vec![list])
        }
        ("foreach", [heading, .., last]) => {
            // A word of the list keeps its codes.
            let [target, list, ..] = heading.list().unwrap_or(call.arguments) else { return None };
            let parts = Call::of(last).filter(|it| it.is("..") || it.is("concat") || it.is("._."));
            let parts = parts.map_or(std::slice::from_ref(last), |it| it.arguments);
            let is_spelled =
                target.symbol().is_some() && parts.iter().any(|it| it.kind == target.kind);
            Some([last].into_iter().chain(is_spelled.then_some(list)).collect())
        }
        ("append-for" | "concat-for", [_, .., last]) => Some(vec![last]),
        ("for", [_, .., last]) if elements == Elements::Enter => Some(vec![last]),
        _ => branches(linted, call),
    }
}

/// The form that gives a name its value, or a function its result.
fn defined_value<'f>(linted: &'f Linted<'_>, definition: &Definition) -> Option<&'f Form> {
    let (name, form) = linted.written(definition)?;
    if definition.global().is_some_and(|it| linted.world.is_reassigned(it)) {
        return None;
    }
    let binder = Call::of(linted.form_at(form)?)?;
    let names = |target: &Form, name: TextRange| {
        let target = match &target.kind {
            FormKind::Prefixed(_, inner) => inner,
            _ => target,
        };
        Call::of(target).map_or(target, |it| it.head).range == name
    };
    match (linted.keyword(binder)?, binder.arguments) {
        ("define", [target, .., last]) if names(target, name) => Some(last),
        ("let" | "let&", [bindings, ..]) => {
            let mut bindings = bindings.list()?.iter().filter_map(Call::of);
            bindings.find(|it| it.head.range == name)?.arguments.first()
        }
        _ => None,
    }
}
