//! `quote`, `quasiquote`, `unquote` and `unquote-splicing`: the long names of the quoting prefixes,
//! as other Schemes have them.

use scam_ir::{Arity, Expr};
use scam_syntax::{Form, Prefix};

use crate::{call::Call, executable::unmarked, expander::Expander};

pub(crate) fn quotation(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    match (prefix_named(unmarked(call.name)), call.arguments) {
        (Some(prefix), [inner]) => ex.prefixed(prefix, inner, call.range),
        _ => {
            ex.check_count(call, Arity::exactly(1));
            Expr::nil()
        }
    }
}

impl Expander<'_> {
    /// The prefix that `form` spells out and the form after it, as `,` and `x` for `(unquote x)`. A
    /// name that the program has defined does not count as a prefix.
    pub(crate) fn long_quotation<'f>(&self, form: &'f Form) -> Option<(Prefix, &'f Form)> {
        let [head, inner] = form.list()? else { return None };
        let name = head.symbol()?;
        let prefix = prefix_named(unmarked(name)).filter(|_| self.scope.find(name).is_none())?;
        Some((prefix, inner))
    }
}

fn prefix_named(name: &str) -> Option<Prefix> {
    match name {
        "quote" => Some(Prefix::Quote),
        "quasiquote" => Some(Prefix::Quasiquote),
        "unquote" => Some(Prefix::Unquote),
        "unquote-splicing" => Some(Prefix::Splice),
        _ => None,
    }
}
