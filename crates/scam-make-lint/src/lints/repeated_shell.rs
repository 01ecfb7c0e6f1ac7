//! `repeated-shell`: a recursive variable runs its command again for each of many recipes.

mod fix;

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, File, Site, Span};
use scam_make_index::{ANY, Definition, Family, Owner, Piece, Text, UseKind, index};
use scam_make_syntax::ast::Operator;

use crate::linted::Linted;

/// Make's own variables that hand-written pattern rules use, each with those that it expands.
const BUILT_IN: [(&str, &[&str]); 7] = [
    ("COMPILE.S", &["CC", "ASFLAGS", "CPPFLAGS"]),
    ("COMPILE.c", &["CC", "CFLAGS", "CPPFLAGS"]),
    ("COMPILE.cc", &["CXX", "CXXFLAGS", "CPPFLAGS"]),
    ("COMPILE.cpp", &["CXX", "CXXFLAGS", "CPPFLAGS"]),
    ("LINK.c", &["CC", "CFLAGS", "CPPFLAGS", "LDFLAGS"]),
    ("LINK.cc", &["CXX", "CXXFLAGS", "CPPFLAGS", "LDFLAGS"]),
    ("LINK.o", &["CC", "LDFLAGS"]),
];

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    for definition in &linted.index.definitions {
        let is_candidate = !definition.is_immediate()
            && runs_command(&linted.family, &definition.value)
            && is_lasting(linted, linted.file, definition)
            && is_same_each_time(&linted.family, &definition.value);
        let Some(cause) = is_candidate.then(|| cause(linted, definition)).flatten() else {
            continue;
        };
        let name = &definition.name;
        let (message, span, label) = match cause {
            Cause::Export(span) => {
                (format!("`{name}` runs its command again for every recipe"), span, "exported here")
            }
            Cause::PatternRule(span) => (
                format!("`{name}` runs its command again for every target of a pattern rule"),
                Some(span),
                "this recipe expands it",
            ),
        };
        let warning =
            warnings.push_mut(linted.warning(Code::RepeatedShell, definition.range, message));
        if let Some(span) = span.filter(|it| it.file != linted.file || it.range != definition.range)
        {
            warning.label(Site::Span(span), label);
        }
        warning.help(match definition.operator {
            Operator::Append => "run it once, in a `:=` of its own, and append that variable",
            Operator::Conditional => "run it once, with a `:=` behind a test of `origin`",
            _ => "run it once, with `:=`",
        });
        warning.fixes.extend(fix::run_once(linted, definition));
    }
}

enum Cause {
    /// It has no place if all variables are exported.
    Export(Option<Span>),
    PatternRule(Span),
}

/// Whether `value` has a `$(shell)`, or calls a function that has one. A plain variable that it
/// reads does not count, since that gets a warning of its own.
fn runs_command(family: &Family<'_>, value: &Text) -> bool {
    let (mut pending, mut seen) = (vec![value], FxHashSet::default());
    while let Some(text) = pending.pop() {
        if text.calls("shell") {
            return true;
        }
        let calls = text.all_pieces().filter(|piece| matches!(piece, Piece::Call { .. }));
        for name in calls.filter_map(Piece::variable) {
            // Of several definitions, the one that counts may be free of commands.
            let mut definitions = family.definitions(&name);
            if let (Some((_, only)), None) = (definitions.next(), definitions.next())
                && only.is_function()
                && seen.insert(name)
            {
                pending.push(&only.value);
            }
        }
    }
    false
}

/// Whether the text of `definition` is still the variable's, unexpanded, when recipes run.
fn is_lasting(linted: &Linted<'_, '_>, file: File, definition: &Definition) -> bool {
    let (family, name) = (&*linted.family, definition.name.as_str());
    let replaces_it = |other_file, other: &Definition| {
        let is_plain = other.operator == Operator::Recursive && !other.is_target_specific;
        let is_later = other_file != file || other.range.start() > definition.range.start();
        let is_first =
            definition.operator == Operator::Conditional && !std::ptr::eq(other, definition);
        let is_in_same_branch = other_file == file && other.branch == definition.branch;
        let is_addition = definition.operator == Operator::Append && other_file != file;
        is_plain
            && (other.branch.is_none() || is_in_same_branch)
            && (is_later || is_first)
            && !is_addition
    };
    // `+=` keeps the flavour that the variable has, which an unknown makefile may have chosen.
    let has_flavour = || {
        family.is_closed()
            || family.definitions(name).any(|(_, it)| it.operator == Operator::Recursive)
    };
    let everywhere = if family.is_closed() { family } else { linted.world.everything() };
    !definition.is_immediate()
        && !definition.is_target_specific
        && !name.contains(ANY)
        && !everywhere.assigns_immediately(name)
        && !everywhere.has_use(name, UseKind::Assign)
        && !family.definitions(name).any(|(other_file, other)| replaces_it(other_file, other))
        && (definition.operator != Operator::Append || has_flavour())
}

/// Whether `value` depends on no argument, target or loop around it, and stores nothing.
fn is_same_each_time(family: &Family<'_>, value: &Text) -> bool {
    // Each text comes with whether a `call` gives it its arguments.
    let mut pending = vec![(value, false)];
    let (mut seen, mut loop_variables) = (FxHashSet::default(), FxHashSet::default());
    while let Some((text, is_called)) = pending.pop() {
        if text.calls("eval") || (!is_called && text.parameter_count() > 0) {
            return false;
        }
        for piece in text.all_pieces() {
            if let Piece::Call { builtin: "foreach" | "let", arguments } = piece {
                loop_variables.extend(arguments[0].pattern().split_whitespace().map(String::from));
            }
            let Some(name) = piece.variable() else { continue };
            let is_call = matches!(piece, Piece::Call { .. });
            if loop_variables.contains(&name) || !seen.insert((name.clone(), is_call)) {
                continue;
            }
            let definitions: Vec<_> = family.definitions(&name).map(|(_, it)| it).collect();
            let is_unknown_function = is_call && definitions.is_empty();
            let is_outer_loop = definitions.is_empty() && family.has_use(&name, UseKind::Bind);
            if is_automatic(&name)
                || is_unknown_function
                || is_outer_loop
                || definitions.iter().any(|it| it.is_target_specific)
            {
                return false;
            }
            let deferred = definitions.iter().filter(|it| !it.is_immediate());
            pending.extend(deferred.map(|it| (&it.value, is_call || is_called)));
        }
    }
    true
}

fn is_automatic(name: &str) -> bool {
    matches!(name.trim_end_matches(['D', 'F']), "@" | "%" | "<" | "?" | "^" | "+" | "|" | "*")
}

/// Why the variable is expanded many times, itself or as a part of others.
fn cause(linted: &Linted<'_, '_>, definition: &Definition) -> Option<Cause> {
    let family = &*linted.family;
    let mut pending = vec![definition.name.as_str()];
    let mut seen = FxHashSet::from_iter(pending.clone());
    while let Some(name) = pending.pop() {
        if family.exports(name) && !family.has_use(name, UseKind::Withdraw) {
            let export = family.uses(name).find(|(_, it)| it.kind == UseKind::Export);
            return Some(Cause::Export(export.map(|(file, it)| Span { file, range: it.range })));
        }
        for (outer, inner) in BUILT_IN {
            if inner.contains(&name) && !family.defines(outer) && seen.insert(outer) {
                pending.push(outer);
            }
        }
        for (file, used) in family.uses(name).filter(|(_, it)| it.kind.expands()) {
            match used.owner {
                Owner::PatternRecipe => {
                    return Some(Cause::PatternRule(Span { file, range: used.range }));
                }
                Owner::Value(number) => {
                    let outer = &index(linted.world.db, file).definitions[number];
                    if !seen.contains(outer.name.as_str())
                        && !outer.value.calls("eval")
                        && is_lasting(linted, file, outer)
                    {
                        seen.insert(&outer.name);
                        pending.push(&outer.name);
                    }
                }
                Owner::Other => {}
            }
        }
    }
    None
}
