//! `call-count`: a call of an export has too many arguments or too few.

use scam_db::{Code, Diagnostic, Fix, Site, Span};
use scam_ir::{Arity, SLOTS};
use scam_make_index::{Piece, Text};
use scam_make_syntax::TextRange;

use crate::linted::{ExportCall, Linted};

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    for call in linted.export_calls() {
        let Some(arity) = arity(linted, &call) else { continue };
        let (name, count) = (call.name, call.arguments.len());
        // Nothing is lost with an empty argument at the end, as in `$(call f,)`.
        let is_empty = |text: &str| text.trim_ascii().is_empty();
        let filled = call.arguments.iter().rposition(|(_, text)| !is_empty(&text.logical()));
        let filled = filled.map_or(0, |last| last + 1);

        let is_too_many = !arity.rest && filled > arity.named();
        let message = if is_too_many || count < SLOTS.min(arity.required as usize) {
            format!("`{name}` takes {arity}, but is given {count}")
        } else if filled > SLOTS {
            format!("`{name}` sees only {SLOTS} arguments, but is given {count}")
        } else {
            continue;
        };
        let warning = warnings.push_mut(linted.warning(Code::CallCount, call.range, message));
        if is_too_many {
            blame_comma(linted, &call, warning);
        } else if filled > SLOTS {
            warning.help("after eight arguments, the ninth is a vector of all the others");
        } else {
            warning.help("the missing arguments are empty; if that is meant, write their commas");
        }
        linted.label_source(warning, call.source);
    }
}

fn arity(linted: &Linted<'_, '_>, call: &ExportCall<'_, '_>) -> Option<Arity> {
    match call.source {
        Some(source) => scam_lint::arity_of(linted.world.db, source.module, source.definition),
        None => arity_in_file(linted, call),
    }
}

/// The most arguments that an export takes, by the signature that the generated file has above it.
/// That does not say which of them edition 1 may do without.
fn arity_in_file(linted: &Linted<'_, '_>, call: &ExportCall<'_, '_>) -> Option<Arity> {
    let definition = call.library.definition(call.name)?;
    let before = &call.library.file.text(linted.world.db)[..definition.extent.start().into()];
    let signature = before.lines().next_back()?.strip_prefix("# (")?.split_once("), from ")?.0;
    // A pattern counts as several parameters, which only makes the bound higher.
    let named = signature.split_whitespace().skip(1).count();
    let optional = named.max(definition.value.parameter_count()) as u32;
    Some(Arity { required: 0, optional, rest: signature.contains("...") })
}

fn blame_comma(linted: &Linted<'_, '_>, call: &ExportCall<'_, '_>, warning: &mut Diagnostic) {
    let advice = "with `comma := ,` above, write `$(comma)`";
    let Some(range) = comma_of_text(call) else {
        warning.help(format!("every comma ends an argument; for one in the text, {advice}"));
        return;
    };
    warning.message += ", because a comma in the text ends an argument";
    warning.label(Site::Span(Span { file: linted.file, range }), "this comma").help(advice);
    let is_comma = |value: &Text| value.pieces == [Piece::Literal(",".into())];
    let mut definitions = linted.family.indexes().flat_map(|(_, index)| &index.definitions);
    let (name, definition) = match definitions.find(|it| is_comma(&it.value)) {
        Some(definition) => (definition.name.as_str(), None),
        None => ("comma", Some(format!("comma := ,{}", linted.newline()))),
    };
    let top = TextRange::empty(linted.line_before(first_statement(linted).start()).0);
    let edits = definition.map(|it| (top, it)).into_iter().chain([(range, format!("$({name})"))]);
    warning.fix(Fix::guess(format!("Write the comma as `$({name})`"), edits));
}

fn first_statement(linted: &Linted<'_, '_>) -> TextRange {
    linted.tree().first_child().map(|node| node.text_range()).unwrap_or_default()
}

/// The first comma that looks like a part of the text: after `-Wl`, between quotes or brackets, or
/// before a blank where the first comma of the call has none.
fn comma_of_text(call: &ExportCall<'_, '_>) -> Option<TextRange> {
    let texts: Vec<_> = call.arguments.iter().map(|(_, text)| Text::new(text).pattern()).collect();
    let is_split = |before: &str, after: &str| {
        let count = |c| before.matches(c).count();
        let last_word = before.split_whitespace().next_back().unwrap_or_default();
        (last_word.len() == 3 && last_word.starts_with("-W"))
            || count('"') % 2 + count('\'') % 2 > 0
            || count('{') + count('[') > count('}') + count(']')
            || (after.starts_with(' ') && !texts[0].starts_with(' '))
    };
    let position = texts.windows(2).position(|pair| is_split(&pair[0], &pair[1]))?;
    Some(call.arguments[position + 1].0.text_range())
}
