//! `missing-call`: `$(f a)` is the variable named `f a`, and so is empty.

use scam_db::{Code, Diagnostic, Fix, Site, Span};
use scam_make_index::Text;
use scam_make_syntax::{
    TextRange, TextSize,
    ast::{self, AstNode},
};

use crate::linted::Linted;

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    for reference in ast::descendants::<ast::Reference>(&linted.tree()) {
        let name = reference.name();
        let written = &linted.text[name.range()];
        let Some(end) = written.find([' ', '\t', ',', '\\']) else { continue };
        let function = &written[..end];
        let (own, export) = (own_function(linted, function), linted.export(function));
        if (own.is_none() && export.is_none()) || !reference.is_closed() || is_name(linted, &name) {
            continue;
        }
        let tokens = name.syntax().children_with_tokens();
        let after = name.range().start() + TextSize::of(function);
        let rest = tokens.filter(|token| token.text_range().start() >= after);
        let blanks = rest.take_while(|token| token.kind().is_space()).last();
        let gap = TextRange::new(after, blanks.map_or(after, |token| token.text_range().end()));
        let comma =
            if linted.text[gap.end().into()..].starts_with([',', ')', '}']) { "" } else { "," };

        let range = TextRange::new(name.range().start(), after);
        let message =
            format!("`{function}` is not one of Make's own functions, so it needs `call`");
        let warning = warnings.push_mut(linted.warning(Code::MissingCall, range, message));
        warning
            .help(format!(
                "this reads a variable that nothing defines; write `$(call {function},...)`"
            ))
            .fix(Fix::guess(
                "Add `call`",
                [(TextRange::empty(range.start()), "call "), (gap, comma)],
            ));
        linted.label_source(warning, export.and_then(|(_, source)| source));
        own.inspect(|&span| _ = warning.label(Site::Span(span), "defined here"));
    }
}

fn own_function(linted: &Linted<'_, '_>, name: &str) -> Option<Span> {
    let (file, definition) = linted.family.definitions(name).find(|(_, it)| it.is_function())?;
    Some(Span { file, range: definition.range })
}

/// Whether a makefile does define variables with such names, as in a table with `size,small = 1`.
fn is_name(linted: &Linted<'_, '_>, name: &ast::Text) -> bool {
    let pattern = Text::new(name).pattern();
    let Some(end) = pattern.find([' ', '\t', ',']) else { return true };
    let mut definitions = linted.family.indexes().flat_map(|(_, index)| &index.definitions);
    definitions.any(|definition| definition.name.starts_with(&pattern[..=end]))
}
