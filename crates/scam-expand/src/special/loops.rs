//! Loops. They all come down to [`Each`].

use scam_ir::{Arity, Builtin, Each, Expr, Name, Structure};
use scam_syntax::Form;

use crate::{
    LocalKind,
    call::Call,
    executable::unmarked,
    expander::Expander,
    target::{Binder, Target},
};

/// `foreach` of edition 1, whose loop variable is also a Make variable of the same name.
pub(crate) fn foreach_name(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    if !ex.check_count(call, Arity::exactly(3)) {
        return Expr::nil();
    }
    let Some(mut parts) = Parts::after_name(ex, call) else { return Expr::nil() };
    parts.visible_as = call.arguments[0].symbol().cloned();
    Expr::Each(Box::new(parts.each(ex, Over::Words)))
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

/// `foreach` of edition 3. With `&native`, its variable is a Make variable too.
pub(crate) fn foreach_words(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(mut parts) = Parts::in_clause(ex, call, true) else { return Expr::nil() };
    if let [flag, body @ ..] = parts.body
        && flag.symbol().is_some_and(|it| unmarked(it) == "&native")
    {
        parts.body = body;
        match &parts.target {
            Target::Name(_) if body.is_empty() => {
                return ex.malformed(call, call.range, "has no body");
            }
            Target::Name(symbol) => parts.visible_as = Some(unmarked(&symbol.name).into()),
            _ => return ex.malformed(call, flag.range, "needs a plain name for `&native`"),
        }
    }
    parts.joined(ex, Over::Words)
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
    visible_as: Option<Name>,
}

impl<'f> Parts<'f> {
    /// Reads a loop of the shape `(for NAME LIST BODY...)`.
    fn after_name(ex: &mut Expander<'_>, call: Call<'f>) -> Option<Parts<'f>> {
        match call.arguments {
            [name, list, body @ ..] if name.symbol().is_some() => {
                let binder = Binder { form: call.range, after: list.range };
                let target = ex.target(name);
                Some(Parts { target, list, delimiter: None, body, binder, visible_as: None })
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
        Some(Parts { target: ex.target(target), list, delimiter, body, binder, visible_as: None })
    }

    fn each(&self, ex: &mut Expander<'_>, over: Over) -> Each {
        let (list, word) = (ex.expr(self.list), ex.fresh());
        let item = (over == Over::Items).then(|| (ex.fresh(), Expr::promote(Expr::Local(word))));
        let values = vec![(&self.target, item.as_ref().map_or(word, |(local, _)| *local))];
        let body = ex.with_values(self.binder, LocalKind::Variable, values, |ex| {
            ex.block(self.binder.form, self.body)
        });
        let body = Expr::bind(Vec::from_iter(item), body, true);
        Each { word, visible_as: self.visible_as.clone(), list, body }
    }

    /// The loop, with its values joined by the delimiter.
    fn joined(&self, ex: &mut Expander<'_>, over: Over) -> Expr {
        let delimiter = self.delimiter.map(|delimiter| ex.expr(delimiter));
        let each = Expr::Each(Box::new(self.each(ex, over)));
        match delimiter.filter(|it| it.as_literal() != Some(b" ")) {
            Some(delimiter) => Expr::Structure(Structure::Joined, vec![delimiter, each]),
            None => each,
        }
    }
}

/// The vector of the values of the body.
fn collect(each: Each) -> Expr {
    Expr::each(each.word, each.list, Expr::demote(each.body))
}
