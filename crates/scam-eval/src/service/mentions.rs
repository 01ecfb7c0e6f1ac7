//! Which names of an environment a text can use.
//!
//! An environment has hundreds of names, and bringing them all into scope takes longer than to
//! compile a small expression.

use std::sync::Arc;

use scam_ir::{Binding, Export, Expr, Interface};
use scam_syntax::{Form, FormKind, Syntax};

/// The names that see the whole scope.
const REFLECTIVE: [&str; 2] = ["current-env", "the-environment"];

pub(super) struct Mentions {
    /// The names that the text spells, unless it may need others too.
    pub(super) names: Option<Interface>,
    /// It names an executable macro of the program's, which can do anything.
    pub(super) has_own_macro: bool,
}

/// Each of `layers` may hide the names of those before it.
pub(super) fn find(text: &str, syntax: Syntax, layers: &[Arc<Interface>]) -> Mentions {
    let forms = scam_syntax::parse(text, syntax).forms();
    let mut symbols = Vec::new();
    forms.iter().for_each(|form| gather(form, &mut symbols));
    symbols.sort_unstable();
    symbols.dedup();
    let export = |name: &&str| {
        let binding = layers.iter().rev().find_map(|layer| layer.get(name))?;
        Some(Export { name: (*name).into(), binding: binding.clone() })
    };
    let exports: Vec<Export> = symbols.iter().filter_map(export).collect();

    let is_own_macro = |it: &Export| matches!(&it.binding, Binding::ExecutableMacro { global, .. } if !global.is_bundled());
    // Without regard to case, a symbol can stand for a name that is spelled otherwise.
    let has_own_macro = match syntax.reader.case_insensitive {
        true => layers.iter().flat_map(|layer| &layer.exports).any(is_own_macro),
        false => exports.iter().any(is_own_macro),
    };
    // A module that the text requires may have such macros too.
    let requires = |it: &Export| {
        it.binding.template().is_some_and(|it| it.body.any(&|it| matches!(it, Expr::Require(_))))
    };
    let needs_all = has_own_macro
        || exports.iter().any(requires)
        || syntax.reader.case_insensitive
        || symbols.iter().any(|it| REFLECTIVE.contains(it) || ["require", "use"].contains(it));
    Mentions { names: (!needs_all).then_some(Interface { exports }), has_own_macro }
}

fn gather<'f>(form: &'f Form, symbols: &mut Vec<&'f str>) {
    match &form.kind {
        // As the key of a dictionary, `=name` stands for the value of `name`.
        FormKind::Symbol(name) => {
            symbols.extend([name.as_str(), name.strip_prefix('=').unwrap_or(name)])
        }
        FormKind::List(items) | FormKind::Vector(items) => {
            items.iter().for_each(|item| gather(item, symbols));
        }
        FormKind::Dictionary(pairs) => {
            pairs.iter().flat_map(|(key, value)| [key, value]).for_each(|it| gather(it, symbols));
        }
        FormKind::Prefixed(_, inner) => gather(inner, symbols),
        FormKind::Literal(_) | FormKind::Error => {}
    }
}
