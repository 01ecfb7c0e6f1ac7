//! `unexpanded-reference` and `doubled-dollar`: a string is written as if Make would expand it.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Fix};
use scam_expand::{Definition, Meaning, Origin};
use scam_ir::{Builtin, Expr, Item, Space, Takes, runtime};
use scam_modules::bundled;
use scam_syntax::{Edition, Form, TextRange, TextSize};

use crate::{
    flow::{Destination, Elements, exits, sources},
    forms::Call,
    linted::Linted,
    values::{Values, builtin},
};

/// Make's functions that are commands too, so that the shell would read their calls as its own.
const ALSO_COMMANDS: &[&str] =
    &["basename", "dir", "eval", "if", "info", "join", "realpath", "sort"];

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    let strings_of = |form| {
        let mut strings = sources(linted, form, Elements::Enter);
        strings.retain(|it| it.literal().is_some());
        strings
    };
    let (mut exits, mut judged) = (exits(linted, values), FxHashSet::default());
    // A string that has several destinations is judged by the one that allows the most.
    exits.sort_by_key(|it| (it.to != Destination::Eval, it.to != Destination::Shell));
    let evaluates = evaluates_text(linted);
    let mut is_template = false;
    for exit in exits {
        let strings = strings_of(exit.form);
        let text: String = strings
            .iter()
            .map(|it| String::from_utf8_lossy(it.literal().unwrap_or_default()))
            .collect();
        let is_for_make = match exit.to {
            Destination::Eval => true,
            Destination::Caller | Destination::Output => looks_like_makefile(&text),
            Destination::Shell => text.split(' ').any(|it| it == "make") && !text.contains("awk"),
            Destination::FileName => false,
        };
        is_template |= is_for_make && exit.to == Destination::Caller;
        for string in strings {
            // What has a name may also go to `native-eval`, by some way that is not followed.
            let is_elsewhere = evaluates && !exit.form.range.contains_range(string.range);
            if judged.insert(string.range) && !is_for_make && !is_elsewhere {
                warnings.extend(judge(linted, string, exit.to, &text));
            }
        }
    }
    if !evaluates && !is_template && linted.world.libraries.contains(&linted.module) {
        check_compared(linted, values, &judged, warnings);
    }
}

/// The warning about a string that spells the unused `definition` as Make would refer to it.
pub(super) fn reference_to(linted: &Linted<'_>, definition: &Definition) -> Option<Diagnostic> {
    let mut found = None;
    linted.for_each_expression(|form| {
        if found.is_none() && definition.scope.contains_range(form.range) {
            let reference = references(linted, form).find(|it| it.name == definition.name);
            found = reference.map(|it| unexpanded(linted, form, &it));
        }
    });
    found
}

/// A `$` in the source text of a string, with what follows it.
struct Reference<'t> {
    range: TextRange,
    /// The text in the brackets, or else the one character.
    name: &'t str,
    bracket: Option<char>,
}

fn references<'t>(linted: &Linted<'t>, string: &Form) -> impl Iterator<Item = Reference<'t>> {
    let text: &'t str = if string.literal().is_some() { &linted.text[string.range] } else { "" };
    let (mut next, offset) = (0, string.range.start());
    std::iter::from_fn(move || {
        let start = next + text[next..].find('$')?;
        let rest = &text[start + 1..];
        let first = rest.chars().next()?;
        let closed =
            rest.find(if first == '(' { ')' } else { '}' }).filter(|_| "({".contains(first));
        let (name, length) = match closed {
            Some(end) => (&rest[1..end], end + 1),
            None => (&rest[..first.len_utf8()], first.len_utf8()),
        };
        next = start + 1 + first.len_utf8();
        let range = TextRange::at(
            offset + TextSize::of(&text[..start]),
            TextSize::of(&text[start..start + 1 + length]),
        );
        Some(Reference { range, name, bracket: closed.map(|_| first) })
    })
}

/// The strings that are compared, tested or given to the bundled functions, in a library that gives
/// nothing to Make to expand.
fn check_compared(
    linted: &Linted<'_>,
    values: &Values<'_>,
    judged: &FxHashSet<TextRange>,
    warnings: &mut Vec<Diagnostic>,
) {
    linted.for_each_call(|call| {
        let compared = match (linted.keyword(call), call.arguments) {
            (Some("if" | "when"), [test, ..]) => std::slice::from_ref(test),
            (
                Some("filter" | "filter-out" | "findstring" | "firstword" | "word" | "words"),
                [.., last],
            ) => std::slice::from_ref(last),
            _ if linted.item(call) == Some(Item::Equal) => call.arguments,
            _ if linted.library_name(call.head).is_some() => {
                return warnings.extend(whole_reference(linted, values, call, judged));
            }
            _ => return,
        };
        for string in compared.iter().filter(|it| !judged.contains(&it.range)) {
            let reference = references(linted, string).find(is_make_variable);
            warnings.extend(reference.map(|it| unexpanded(linted, string, &it)));
        }
    });
}

/// An operand of a library function that is nothing but a reference, unless that is what it looks for.
fn whole_reference(
    linted: &Linted<'_>,
    values: &Values<'_>,
    call: Call<'_>,
    judged: &FxHashSet<TextRange>,
) -> Option<Diagnostic> {
    call.arguments.iter().filter(|it| !judged.contains(&it.range)).find_map(|string| {
        let reference = references(linted, string).next()?;
        let is_whole = reference.range.len() + TextSize::of("\"\"") == string.range.len();
        let is_sought = |&(form, need): &(&Form, Takes)| {
            form.range == string.range
                && matches!(need, Takes::Delimiter | Takes::Key | Takes::Pattern)
        };
        let is_mistake = is_whole
            && (is_make_variable(&reference) || ["@", "<", "^"].contains(&reference.name))
            && !values.needs(call).iter().any(is_sought);
        is_mistake.then(|| unexpanded(linted, string, &reference))
    })
}

/// The first mistake in `string`, which goes `to` somewhere as a part of `whole`.
fn judge(linted: &Linted<'_>, string: &Form, to: Destination, whole: &str) -> Option<Diagnostic> {
    let may_be_run = matches!(to, Destination::Shell | Destination::Caller);
    references(linted, string).find_map(|reference| {
        let before = &linted.text[TextRange::new(string.range.start(), reference.range.start())];
        let after = &linted.text[reference.range.end().into()..];
        let is_quoted = before.matches('\'').count() % 2 == 1;
        let is_named = || meaning(linted, &reference).is_some();
        let is_mistake = match (reference.bracket, reference.name) {
            (None, "$") => {
                let is_doubled =
                    after.starts_with(|c: char| c.is_ascii_alphanumeric() || "({".contains(c));
                return (may_be_run && is_doubled).then(|| doubled(linted, &reference));
            }
            (None, "<" | "^") => may_be_run && !is_quoted,
            // The shell's own `$@` needs a script or a function, and is usually quoted.
            (None, "@") => {
                may_be_run && !is_quoted && !before.ends_with("\\\"") && !whole.contains("set ")
            }
            (None, name) => {
                name.parse::<u8>().is_ok()
                    && to == Destination::Caller
                    && !whole.contains([' ', '\''])
            }
            (Some(_), _) if to == Destination::FileName => true,
            (Some('('), _) if to == Destination::Shell => {
                !is_quoted && is_make_variable(&reference) || is_make_call(&reference)
            }
            (Some('('), _) if to == Destination::Output => {
                is_make_variable(&reference) || is_named()
            }
            (Some('('), name) => {
                is_make_variable(&reference)
                    || is_make_call(&reference)
                    || is_named()
                    || name.parse::<u8>().is_ok()
                    || is_like_a_folder(name)
            }
            (Some(_), _) => to != Destination::Shell && is_named(),
        };
        is_mistake.then(|| unexpanded(linted, string, &reference))
    })
}

fn is_make_variable(reference: &Reference<'_>) -> bool {
    let name = reference.name.split(':').next().unwrap_or_default();
    reference.bracket == Some('(')
        && name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_')
}

/// Whether `name` is one such as `srcdir` or `build_root`, and so is unlikely to be a command.
fn is_like_a_folder(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && (name.contains('_')
            || name.ends_with("prefix")
            || name.ends_with("dir") && name.len() > "mkdir".len())
}

fn is_make_call(reference: &Reference<'_>) -> bool {
    reference.name.split_once(' ').is_some_and(|(name, _)| {
        !ALSO_COMMANDS.contains(&name)
            && (builtin(name).is_some() || ["call", "foreach"].contains(&name))
    })
}

/// Whether `text` may be lines for Make to read: a rule, an assignment, or a directive.
fn looks_like_makefile(text: &str) -> bool {
    let is_option = text.starts_with('-');
    text.contains(['\n', '\t'])
        || ["include ", "-include ", "vpath ", "export "].iter().any(|it| text.starts_with(it))
        || !is_option && (text.contains('=') || text.replace(":/", "").contains(':'))
}

/// Whether the module, or one of the program's that it requires, may have Make evaluate some text.
fn evaluates_text(linted: &Linted<'_>) -> bool {
    let evaluates = |expr: &Expr| match expr {
        Expr::Builtin(Builtin::Eval, _) | Expr::Apply(..) => true,
        Expr::Call(function, _) => function.name() == runtime::SET_FUNCTION,
        Expr::Assign(it) => it.global.space() == Space::Make,
        _ => false,
    };
    let mut imports = linted.expansion.imports.iter();
    linted.expansion.unit.statements.iter().any(|it| it.any(&evaluates))
        || imports.any(|it| !bundled::is_bundled(linted.world.db, it.module))
}

/// The module's own variable that has the name in `reference`, and is in scope there.
fn meaning<'a>(linted: &Linted<'a>, reference: &Reference<'_>) -> Option<&'a Definition> {
    linted.expansion.index.definitions.iter().rfind(|it| {
        let is_value = matches!(it.meaning, Meaning::Local(..))
            || it.binding().is_some_and(|it| it.arity().is_none());
        it.name == reference.name
            && is_value
            && matches!(it.origin, Origin::Here { .. })
            && it.scope.contains_range(reference.range)
    })
}

fn unexpanded(linted: &Linted<'_>, string: &Form, reference: &Reference<'_>) -> Diagnostic {
    let (spelled, name) = (&linted.text[reference.range], reference.name);
    let message = format!("`{spelled}` stays as it is: nothing expands a string");
    let mut warning = linted.warning(Code::UnexpandedReference, reference.range, message);
    let (join, read) = match linted.edition() {
        Edition::One => ("concat", "value"),
        Edition::Three => ("..", "native-var"),
    };
    let value = if meaning(linted, reference).is_some() {
        name.to_owned()
    } else if is_make_variable(reference) && !name.contains(':') {
        format!("({read} \"{name}\")")
    } else {
        warning.help(format!(
            "compute the value outside the string, and join the parts with `{join}`"
        ));
        return warning;
    };
    let before = &linted.text[TextRange::new(string.range.start(), reference.range.start())];
    let after = &linted.text[TextRange::new(reference.range.end(), string.range.end())];
    let mut parts = vec![format!("{before}\""), value.clone(), format!("\"{after}")];
    parts.retain(|part| part != "\"\"");
    let joined =
        if parts.len() == 1 { value.clone() } else { format!("({join} {})", parts.join(" ")) };
    warning
        .help(format!("write `{value}` outside the string, and join the parts with `{join}`"))
        .fix(Fix::guess(format!("Put `{value}` in its place"), [(string.range, joined)]));
    warning
}

fn doubled(linted: &Linted<'_>, reference: &Reference<'_>) -> Diagnostic {
    let message = "the shell gets both of these dollar signs".to_owned();
    let mut warning = linted.warning(Code::DoubledDollar, reference.range, message);
    warning
        .help("Make does not expand a string, so one `$` is enough")
        .fix(Fix::guess("Write one `$`", [(reference.range, "$")]));
    warning
}
