//! `declare-mismatch`: a `declare` disagrees with its `define`, and so misleads the code that
//! relies on it.

use scam_db::{Code, Diagnostic, Site};
use scam_ir::{Arity, Binding};

use crate::{linted::Linted, world::Mention};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let (world, module) = (linted.world, linted.module);
    let definitions = linted.expansion.index.definitions.iter();
    let mentions: Vec<_> =
        definitions.filter_map(|it| Some((it, Mention::of(world.db, module, it)?))).collect();
    for (definition, declared) in mentions.iter().filter(|(_, it)| it.is_declaration) {
        if linted.written(definition).is_none() {
            continue;
        }
        let name = declared.name;
        let defined: Vec<_> =
            world.mentions(module, declared.global).filter(|it| !it.is_declaration).collect();
        let namesake = || mentions.iter().find(|(_, it)| it.name == name && !it.is_declaration);
        let (other, message) = match defined[..] {
            _ if defined.iter().any(|it| agree(declared.binding, it.binding)) => continue,
            [other, ..] => {
                let (said, is) = (describe(declared.binding), describe(other.binding));
                (other, format!("`{name}` is declared as {said}, but defined as {is}"))
            }
            [] if let Some((_, other)) = namesake() => {
                (other, format!("`{name}` is declared and defined with different names in Make"))
            }
            [] => continue,
        };
        let warning = linted.warning(Code::DeclareMismatch, declared.span.range, message);
        let warning = warnings.push_mut(warning).label(Site::Span(other.span), "defined here");
        if defined.is_empty() {
            warning
                .help("give both forms the flag `&native` (in edition 1, `&global`), or neither");
        }
    }
}

/// Whether a declaration fits a definition. A declared variable fits a function with no parameters,
/// since reading the variable runs its text.
fn agree(declared: &Binding, defined: &Binding) -> bool {
    declared.arity() == defined.arity()
        || declared.arity().is_none() && defined.arity() == Some(Arity::exactly(0))
}

fn describe(binding: &Binding) -> String {
    binding.arity().map_or("a variable".into(), |arity| format!("a function of {arity}"))
}
