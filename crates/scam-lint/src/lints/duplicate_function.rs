//! `duplicate-function`: one file defines a function twice, and the second replaces the first.

use rustc_hash::FxHashMap;
use scam_db::{Code, Diagnostic, Fix, Site};
use scam_ir::Binding;
use scam_syntax::TextRange;

use crate::{forms::Call, linted::Linted, world::Mention};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let (index, mut earlier) = (&linted.expansion.index, FxHashMap::default());
    for (id, definition) in (0..).zip(&index.definitions).filter(|(_, it)| it.top_level) {
        let mention = Mention::of(linted.world.db, linted.module, definition);
        let Some(Mention {
            global, binding: Binding::Function { .. }, is_declaration: false, ..
        }) = mention
        else {
            continue;
        };
        let Some((name, form)) = linted.written(definition) else { continue };
        let Some((first_id, first_name, first_form)) = earlier.insert(global, (id, name, form))
        else {
            continue;
        };
        // The second definition is deliberate if it wraps the first, which is then kept in a
        // variable.
        let mut uses = index.references.iter().filter(|it| it.definition.0 == first_id);
        if uses.any(|it| is_kept(linted, it.range)) {
            continue;
        }
        let message = format!("the function `{}` is defined twice in this file", definition.name);
        warnings
            .push_mut(linted.warning(Code::DuplicateFunction, name, message))
            .label(Site::Span(linted.span(first_name)), "the first definition")
            .help("the second replaces the first, even for the code above it; rename or remove one")
            .fix(Fix::guess(
                "Remove the first definition",
                [(linted.with_its_line(first_form), "")],
            ));
    }
}

/// Whether the name at `range` is the whole value of a top-level `define`.
fn is_kept(linted: &Linted<'_>, range: TextRange) -> bool {
    let mut defines = linted.forms.iter().filter_map(Call::of).filter(|it| it.is("define"));
    defines.any(|it| it.arguments.last().is_some_and(|value| value.range == range))
}
