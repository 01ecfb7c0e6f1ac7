//! `overwritten-global`: a `define` inside a function assigns the top-level global of the same name.

use scam_db::{Code, Diagnostic, Site};
use scam_expand::Definition;

use super::overwritten_define::as_let;
use crate::{forms::Call, linted::Linted, world::Mention};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let definitions = &linted.expansion.index.definitions;
    let mention =
        |it| Mention::of(linted.world.db, linted.module, it).filter(|it| !it.is_declaration);
    for inner in definitions.iter().filter(|it| !it.top_level) {
        let Some(own) = mention(inner).filter(|_| is_in_function(linted, inner)) else { continue };
        let mut outer =
            definitions.iter().filter(|it| it.top_level && it.global() == Some(own.global));
        let Some(outer) = outer.find_map(mention) else { continue };
        let message =
            format!("this overwrites the global `{}` whenever the function runs", own.name);
        warnings
            .push_mut(linted.warning(Code::OverwrittenGlobal, own.span.range, message))
            .label(Site::Span(outer.span), "the global is defined here")
            .help("a `define` assigns a global, even inside a function; bind a local with `let`, or assign with `set`")
            .fixes
            .extend(as_let(linted, inner));
    }
}

fn is_in_function(linted: &Linted<'_>, definition: &Definition) -> bool {
    let Some((name, _)) = linted.written(definition) else { return false };
    let outermost = linted.forms.iter().find(|it| it.range.contains_range(name)).and_then(Call::of);
    outermost.is_some_and(|it| {
        it.is("define") && it.arguments.first().is_some_and(|it| it.list().is_some())
    })
}
