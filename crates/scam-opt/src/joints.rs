//! Cheaper code for a loop that joins its values with a delimiter.
//!
//! `foreach` puts a space between the values, and they may hold spaces of their own. So the
//! expander escapes each `~` in a value and ends the value with `~0`. Afterwards it replaces the
//! *joints*, each a `~0` and the space after it, by the delimiter.

use scam_ir::{Builtin, Each, Expr};
use scam_shape::{Shape, Shapes};

use crate::{is_trivial, survey::repeats};

/// The text that the outermost `subst` of a joining loop looks for.
pub(crate) const LAST_NEEDLE: &[u8] = b"~1";

/// If `expr` is a joining loop that can do without the escapes, replaces it and gives true.
#[inline]
pub(crate) fn simplify(expr: &mut Expr, shapes: &mut Shapes<'_>) -> bool {
    matches!(expr, Expr::Builtin(Builtin::Subst, it) if it[0].as_literal() == Some(LAST_NEEDLE))
        && simplified(expr, shapes).map(|it| *expr = it).is_some()
}

fn simplified(expr: &mut Expr, shapes: &mut Shapes<'_>) -> Option<Expr> {
    let (_, text) = replaced(expr, "~1").filter(|(to, _)| to.as_literal() == Some(b"~"))?;
    let (_, text) = replaced(text, "~0").filter(|(to, _)| to.is_nil())?;
    let (delimiter, list) = replaced(text, "~0 ")?;
    let (delimiter, Expr::Each(each)) = (unescaped(delimiter)?, &mut *list) else { return None };
    let Expr::Concat(parts) = &mut each.body else { return None };
    let [value, Expr::Literal(end)] = &mut parts[..] else { return None };
    let value = unescaped(value).filter(|_| **end == *b"~0")?;
    // If the values hold no space, every space is a joint.
    let shape = shapes.of(value);
    if shape.is(Shape::NO_SPACE) {
        each.body = value.take();
        return Some(subst_spaces(delimiter.take(), list.take()));
    }
    let value = value.clone();
    if let Some(whole) = around_words(each, &value, delimiter) {
        return Some(whole);
    }
    // If there is no `!` to be confused with, that can end each value and needs no escape.
    (shape & shapes.of(delimiter)).is(Shape::NO_BANG).then_some(())?;
    each.body = Expr::concat([value, Expr::literal("!")]);
    let joined =
        Expr::builtin(Builtin::Subst, [Expr::literal("! "), delimiter.take(), list.take()]);
    Some(Expr::subst("!", "", joined))
}

/// Code without a loop, if `value` only puts fixed text around the loop's word. That text can then
/// become a part of the delimiter.
fn around_words(each: &Each, value: &Expr, delimiter: &Expr) -> Option<Expr> {
    let Expr::Concat(parts) = value else { return None };
    let (word, list) = (Expr::Local(each.word), &each.list);
    let at = parts.iter().position(|it| *it == word)?;
    let (before, after) = (&parts[..at], &parts[at + 1..]);
    let is_fixed = |it: &Expr| is_trivial(it) && *it != word;
    // The new code evaluates the list twice, so the list must be cheap and bind no locals.
    let binds = |it: &Expr| repeats(it) || matches!(it, Expr::Let(_));
    let is_cheap = list.is_pure() && list.has_at_most(4) && !list.any(&binds);
    if !(is_cheap && before.iter().chain(after).chain([delimiter]).all(is_fixed)) {
        return None;
    }
    let joint = Expr::concat(after.iter().chain([delimiter]).chain(before).cloned());
    let joined = subst_spaces(joint, Expr::builtin(Builtin::Strip, [list.clone()]));
    let whole = Expr::concat(before.iter().cloned().chain([joined]).chain(after.iter().cloned()));
    Some(Expr::branch(Expr::builtin(Builtin::Firstword, [list.clone()]), whole, Expr::nil()))
}

fn subst_spaces(delimiter: Expr, list: Expr) -> Expr {
    Expr::builtin(Builtin::Subst, [Expr::literal(" "), delimiter, list])
}

/// If `expr` is a `subst` of `from`, its other two operands: the replacement and the text.
fn replaced<'e>(expr: &'e mut Expr, from: &str) -> Option<(&'e mut Expr, &'e mut Expr)> {
    let Expr::Builtin(Builtin::Subst, operands) = expr else { return None };
    let [needle, to, text] = &mut operands[..] else { return None };
    (needle.as_literal()? == from.as_bytes()).then_some((to, text))
}

/// The TEXT of `(subst "~" "~1" TEXT)`, or a literal that this would not change.
fn unescaped(expr: &mut Expr) -> Option<&mut Expr> {
    if expr.as_literal().is_some_and(|it| !it.contains(&b'~')) {
        return Some(expr);
    }
    replaced(expr, "~").filter(|(to, _)| to.as_literal() == Some(b"~1")).map(|(_, text)| text)
}
