//! The [attributes](Attributes) of a function of the bundled library. They follow its flags.

use scam_ir::{Attributes, Conduct, Gives, Takes};
use scam_syntax::Form;

use crate::{call::Call, expander::Expander};

/// The attributes that `forms` starts with, and what follows them.
pub(super) fn read<'f>(
    ex: &mut Expander<'_>,
    call: Call<'_>,
    mut forms: &'f [Form],
) -> (Attributes, &'f [Form]) {
    let mut attributes = Attributes::default();
    while ex.bundled_prefix.is_some()
        && let [form, rest @ ..] = forms
    {
        let items = form.list().unwrap_or(std::slice::from_ref(form));
        let words: Vec<&str> = items.iter().map(|it| it.symbol().map_or("", |it| it)).collect();
        let is_valid = match words[..] {
            ["&pure"] => attributes.conduct.replace(Conduct::Pure).is_none(),
            ["&leaf"] => attributes.conduct.replace(Conduct::Leaf).is_none(),
            ["&known"] => !std::mem::replace(&mut attributes.is_known, true),
            ["&opaque"] => !std::mem::replace(&mut attributes.is_opaque, true),
            ["&void"] => !std::mem::replace(&mut attributes.is_void, true),
            ["&gives", name] => {
                attributes.gives = Gives::named(name);
                attributes.gives.is_some()
            }
            ["&takes", ref names @ ..] => {
                attributes.takes = names.iter().filter_map(|name| Takes::named(name)).collect();
                attributes.takes.len() == names.len()
            }
            _ => break,
        };
        if !is_valid {
            ex.malformed(call, form.range, "has an attribute that is unknown or repeated");
        }
        forms = rest;
    }
    (attributes, forms)
}
