//! Does only as much encoding and decoding as the shape of a value calls for.

use scam_ir::{Builtin, Expr, word};
use scam_shape::{Shape, Shapes};

pub(crate) fn run(statement: &mut Expr, shapes: &mut Shapes<'_>) {
    let mut has_coding = false;
    statement.rewrite(&mut |expr| {
        let Expr::Builtin(builtin @ (Builtin::Demote | Builtin::Promote), operands) = expr else {
            return;
        };
        match (*builtin, &mut operands[..]) {
            (Builtin::Promote, [Expr::Builtin(Builtin::Demote, inner)]) if inner.len() == 1 => {
                *expr = inner[0].take();
            }
            _ => has_coding = true,
        }
    });
    if !has_coding && !statement.any(&|it| escapes_percents(it) || hides_joints(it)) {
        return;
    }
    shapes.rewrite(statement, &mut |shapes, expr, operands| {
        if hides_joints(expr) && join_words(expr, shapes) {
            return;
        }
        let is_escape = escapes_percents(expr);
        let Expr::Builtin(builtin, values) = expr else { return };
        *expr = match (*builtin, &mut values[..], operands) {
            (Builtin::Promote, [value], &[shape]) if shape.is(Shape::TAME) => {
                substitute(&decoding(shape), value.take())
            }
            (Builtin::Demote, [value], &[shape]) if shape.is(Shape::NO_RARE_SPACE) => {
                demote(value.take(), shape, shapes)
            }
            (_, [.., key], [.., shape]) if is_escape && shape.is(Shape::NO_PERCENT) => key.take(),
            _ => return,
        };
    });
}

/// About how many thousands of instructions Make takes to encode or decode at this node.
pub(crate) fn cost(expr: &Expr, operands: &[Shape]) -> usize {
    const SUBST: usize = 3;
    let steps = |steps: &[Option<Step>]| steps.iter().flatten().count() * SUBST;
    match (expr, operands) {
        (Expr::Builtin(Builtin::Promote, _), &[it]) if it.is(Shape::TAME) => steps(&decoding(it)),
        (Expr::Builtin(Builtin::Promote, it), _) if crate::words::is_cheap(&it[0]) => 6,
        (Expr::Builtin(Builtin::Promote, _), _) => 15,
        (Expr::Builtin(Builtin::Demote, _), &[it]) if it.is(Shape::NO_RARE_SPACE) => {
            steps(&encoding(it))
        }
        (Expr::Builtin(Builtin::Demote, _), _) => 24,
        _ => 0,
    }
}

/// What to replace, and by what.
type Step = (&'static str, &'static str);

fn step(shape: Shape, unless: Shape, from: &'static str, to: &'static str) -> Option<Step> {
    (!shape.is(unless)).then_some((from, to))
}

fn decoding(shape: Shape) -> [Option<Step>; 3] {
    [
        step(shape, Shape::NO_NIL_CODE, "!.", ""),
        step(shape, Shape::NO_SPACE_CODE, "!0", " "),
        step(shape, Shape::NOT_NESTED, "!1", "!"),
    ]
}

fn encoding(shape: Shape) -> [Option<Step>; 2] {
    [step(shape, Shape::NO_BANG, "!", "!1"), step(shape, Shape::NO_SPACE, " ", "!0")]
}

fn substitute(steps: &[Option<Step>], text: Expr) -> Expr {
    steps.iter().flatten().fold(text, |text, (from, to)| Expr::subst(from, to, text))
}

fn demote(mut value: Expr, shape: Shape, shapes: &mut Shapes<'_>) -> Expr {
    // If only its literals need encoding, that can be done now.
    if let Expr::Concat(parts) = &mut value
        && shape.is(Shape::NOT_EMPTY)
        && !shape.is(Shape::PLAIN)
        && parts.iter().all(|it| it.as_literal().is_some() || shapes.of(it).is(Shape::PLAIN))
    {
        for part in parts {
            if let Some(text) = part.as_literal().filter(|it| !it.is_empty()) {
                *part = Expr::literal(word::demote(text));
            }
        }
        return value;
    }
    let word = substitute(&encoding(shape), value);
    match shape.is(Shape::NOT_EMPTY) {
        true => word,
        false => Expr::builtin(Builtin::Or, [word, Expr::literal("!.")]),
    }
}

/// Whether it hides each `%` of a key.
fn escapes_percents(expr: &Expr) -> bool {
    matches!(expr, Expr::Builtin(Builtin::Subst, it) if it[0].as_literal() == Some(b"%"))
}

/// Whether it may be what a loop with a delimiter expands to, which marks the end of each value.
fn hides_joints(expr: &Expr) -> bool {
    matches!(expr, Expr::Builtin(Builtin::Subst, it) if it[0].as_literal() == Some(b"~1"))
}

/// If the values of such a loop hold no space, the spaces between them need no marks.
fn join_words(expr: &mut Expr, shapes: &mut Shapes<'_>) -> bool {
    fn replaced<'e>(expr: &'e mut Expr, from: &str) -> Option<(&'e mut Expr, &'e mut Expr)> {
        let Expr::Builtin(Builtin::Subst, operands) = expr else { return None };
        let [needle, to, text] = &mut operands[..] else { return None };
        (needle.as_literal()? == from.as_bytes()).then_some((to, text))
    }
    /// `(subst "~" "~1" TEXT)`, or a literal that this would not change.
    fn unmarked(expr: &mut Expr) -> Option<&mut Expr> {
        if expr.as_literal().is_some_and(|it| !it.contains(&b'~')) {
            return Some(expr);
        }
        replaced(expr, "~").filter(|(to, _)| to.as_literal() == Some(b"~1")).map(|(_, text)| text)
    }
    fn simplified(expr: &mut Expr, shapes: &mut Shapes<'_>) -> Option<Expr> {
        let (_, text) = replaced(expr, "~1").filter(|(to, _)| to.as_literal() == Some(b"~"))?;
        let (_, text) = replaced(text, "~0").filter(|(to, _)| to.is_nil())?;
        let (delimiter, list) = replaced(text, "~0 ")?;
        let (delimiter, Expr::Each(each)) = (unmarked(delimiter)?, &mut *list) else { return None };
        let Expr::Concat(parts) = &mut each.body else { return None };
        let [value, Expr::Literal(end)] = &mut parts[..] else { return None };
        let value =
            unmarked(value).filter(|it| **end == *b"~0" && shapes.of(it).is(Shape::NO_SPACE))?;
        each.body = value.take();
        Some(Expr::builtin(Builtin::Subst, [Expr::literal(" "), delimiter.take(), list.take()]))
    }
    simplified(expr, shapes).map(|it| *expr = it).is_some()
}
