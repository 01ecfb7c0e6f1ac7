//! `declare-mismatch`: code that goes by a `declare` is misled about what the `define` makes.

use scam_db::{Code, Diagnostic, Site};
use scam_ir::{Arity, Binding};

use crate::{subject::Subject, world::Mention};

pub(super) fn check(subject: &Subject<'_>, warnings: &mut Vec<Diagnostic>) {
    let (world, module) = (subject.world, subject.module);
    let definitions = subject.expansion.index.definitions.iter();
    let mentions: Vec<_> =
        definitions.filter_map(|it| Some((it, Mention::of(world.db, module, it)?))).collect();
    for (definition, declared) in mentions.iter().filter(|(_, it)| it.is_declaration) {
        if subject.written(definition).is_none() {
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
        let warning = subject.warning(Code::DeclareMismatch, declared.span.range, message);
        let warning = warnings.push_mut(warning).label(Site::Span(other.span), "defined here");
        if defined.is_empty() {
            warning
                .help("give both forms the flag `&native` (in edition 1, `&global`), or neither");
        }
    }
}

/// Reading a declared variable runs its text, which is as good as a call with no arguments.
fn agree(declared: &Binding, defined: &Binding) -> bool {
    declared.arity() == defined.arity()
        || declared.arity().is_none() && defined.arity() == Some(Arity::exactly(0))
}

fn describe(binding: &Binding) -> String {
    binding.arity().map_or("a variable".into(), |arity| format!("a function of {arity}"))
}
