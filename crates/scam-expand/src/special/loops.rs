//! Loops. They all come down to [`Each`].

use scam_ir::{Arity, Builtin, Each, Expr};
use scam_syntax::Form;

use crate::{
    LocalKind,
    call::Call,
    expander::Expander,
    target::{Binder, Target},
};

/// `foreach` of edition 1, whose loop variable is also a Make variable of the same name.
pub(crate) fn foreach_name(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    if !ex.check_count(call, Arity::exactly(3)) {
        return Expr::nil();
    }
    let Some(parts) = Parts::after_name(ex, call) else { return Expr::nil() };
    let mut each = parts.each(ex, Over::Words);
    each.visible_as = call.arguments[0].symbol().cloned();
    Expr::Each(Box::new(each))
}

pub(crate) fn for_name(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Parts::after_name(ex, call).map_or_else(Expr::nil, |it| collect(it.each(ex, Over::Items)))
}

pub(crate) fn for_items(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Parts::in_clause(ex, call, false).map_or_else(Expr::nil, |it| collect(it.each(ex, Over::Items)))
}

pub(crate) fn append_for(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(parts) = Parts::in_clause(ex, call, false) else { return Expr::nil() };
    Expr::builtin(Builtin::Strip, [Expr::Each(Box::new(parts.each(ex, Over::Items)))])
}

pub(crate) fn concat_for(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Parts::in_clause(ex, call, true).map_or_else(Expr::nil, |it| it.joined(ex, Over::Items))
}

pub(crate) fn foreach_words(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Parts::in_clause(ex, call, true).map_or_else(Expr::nil, |it| it.joined(ex, Over::Words))
}

#[derive(PartialEq, Eq)]
enum Over {
    Words,
    Items,
}

struct Parts<'f> {
    target: Target,
    list: &'f Form,
    delimiter: Option<&'f Form>,
    body: &'f [Form],
    binder: Binder,
}

impl<'f> Parts<'f> {
    /// Reads a loop of the shape `(for NAME LIST BODY...)`.
    fn after_name(ex: &mut Expander<'_>, call: Call<'f>) -> Option<Parts<'f>> {
        match call.arguments {
            [name, list, body @ ..] if name.symbol().is_some() => {
                let binder = Binder { form: call.range, after: list.range };
                Some(Parts { target: ex.target(name), list, delimiter: None, body, binder })
            }
            _ => {
                ex.malformed(call, call.range, "needs a name and a list");
                None
            }
        }
    }

    /// Reads a loop of the shape `(for (TARGET LIST DELIMITER) BODY...)`.
    fn in_clause(ex: &mut Expander<'_>, call: Call<'f>, delimited: bool) -> Option<Parts<'f>> {
        let [clause, body @ ..] = call.arguments else {
            ex.malformed(call, call.range, "needs a target, a list and a body");
            return None;
        };
        let (target, list, delimiter) = match clause.list() {
            Some([target, list]) => (target, list, None),
            Some([target, list, delimiter]) if delimited => (target, list, Some(delimiter)),
            _ => {
                ex.malformed(call, clause.range, "does not start with a target and a list");
                return None;
            }
        };
        if body.is_empty() {
            ex.malformed(call, call.range, "has no body");
        }
        let binder = Binder { form: call.range, after: clause.range };
        Some(Parts { target: ex.target(target), list, delimiter, body, binder })
    }

    fn each(&self, ex: &mut Expander<'_>, over: Over) -> Each {
        let (list, word) = (ex.expr(self.list), ex.fresh());
        let item = (over == Over::Items).then(|| (ex.fresh(), Expr::promote(Expr::Local(word))));
        let values = vec![(&self.target, item.as_ref().map_or(word, |(local, _)| *local))];
        let body = ex.with_values(self.binder, LocalKind::Variable, values, |ex| {
            ex.block(self.binder.form, self.body)
        });
        Each { word, visible_as: None, list, body: Expr::bind(Vec::from_iter(item), body, true) }
    }

    /// The loop, with its values joined by the delimiter. Make joins with a space. For another
    /// delimiter each value gets `~0` at its end, after every `~` in it has become `~1`, so that
    /// the spaces which Make adds can be told from all others.
    fn joined(&self, ex: &mut Expander<'_>, over: Over) -> Expr {
        let delimiter = self.delimiter.map(|delimiter| ex.expr(delimiter));
        let mut each = self.each(ex, over);
        let Some(delimiter) = delimiter.filter(|it| it.as_literal() != Some(b" ")) else {
            return Expr::Each(Box::new(each));
        };
        each.body = Expr::concat([Expr::subst("~", "~1", each.body), Expr::literal("~0")]);
        let operands =
            [Expr::literal("~0 "), Expr::subst("~", "~1", delimiter), Expr::Each(Box::new(each))];
        Expr::subst("~1", "~", Expr::subst("~0", "", Expr::builtin(Builtin::Subst, operands)))
    }
}

/// The vector of the values of the body.
fn collect(each: Each) -> Expr {
    Expr::each(each.word, each.list, Expr::demote(each.body))
}
