//! Does only as much encoding and decoding as the shape of a value calls for.

use scam_ir::{Builtin, Expr, word};
use scam_shape::{Shape, Shapes};

use crate::{comparisons, joints, survey::Survey};

pub(crate) fn run(statement: &mut Expr, survey: &Survey, shapes: &mut Shapes<'_>) {
    if survey.has_round_trip {
        statement.rewrite(&mut |expr| {
            if let Expr::Builtin(Builtin::Promote, operands) = expr
                && let [Expr::Builtin(Builtin::Demote, inner)] = &mut operands[..]
                && let [value] = &mut inner[..]
            {
                *expr = value.take();
            }
        });
    }
    if !survey.has_coding && !survey.has_escaping {
        return;
    }
    shapes.rewrite(statement, &mut |shapes, expr, operands| {
        if joints::simplify(expr, shapes) || comparisons::simplify(expr, shapes) {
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
            (Builtin::Firstword | Builtin::Lastword, [value], [shape]) if shape.is(Shape::WORD) => {
                value.take()
            }
            (_, [.., key], [.., shape]) if is_escape && shape.is(Shape::NO_PERCENT) => key.take(),
            _ => return,
        };
    });
}

/// Whether a `subst` of `needle` may be an escape that this pass can remove.
pub(crate) fn is_escaping(needle: &Expr) -> bool {
    matches!(needle.as_literal(), Some(b"%" | joints::LAST_NEEDLE))
}

/// About how many thousands of machine instructions Make takes to encode or decode at this node.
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

/// One substitution: the text to replace, and its replacement.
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
    // If only the literal parts of the value need encoding, they can be encoded at compile time.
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

/// Whether `expr` is a `subst` of `%`, such as the one that escapes a dictionary's key, and has a
/// replacement that need not be evaluated.
fn escapes_percents(expr: &Expr) -> bool {
    let Expr::Builtin(Builtin::Subst, operands) = expr else { return false };
    operands[0].as_literal() == Some(b"%") && operands[1].is_pure()
}
