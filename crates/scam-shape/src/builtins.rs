//! The shape of what each of Make's functions gives.
//!
//! Make 3.81 does not split words at newline, CR, VT or FF, and the language leaves open what word
//! functions do with those. So a word is taken to hold no white space.

use scam_ir::{Builtin, Expr, word};

use crate::Shape;

/// The shape of what `builtin` gives. `shapes` has the shape of each of the `operands`.
pub(crate) fn result(builtin: Builtin, operands: &[Expr], shapes: &[Shape]) -> Shape {
    use Builtin::*;
    match (builtin, shapes) {
        (Words | Error, _) => Shape::ALL,
        (Eval | Info | Warning, _) => Shape::NIL,
        (Origin | Flavor, _) => Shape::ALL.without(Shape::NO_SPACE),
        (Demote, [value]) => value.demoted(),
        (Promote, [value]) => value.promoted(),
        (If, _) if operands[0].is_nil() => shapes.get(2).copied().unwrap_or(Shape::NIL),
        (If, [_, then]) => then.part(),
        (If, &[_, then, otherwise]) => then & otherwise,
        (And, [.., last]) => last.part(),
        (Or, _) => shapes.iter().fold(Shape::NIL, |all, &it| all.joined(it)),
        (Firstword | Lastword, &[list]) if list.is(Shape::WORD) || has_a_word(&operands[0]) => {
            list | Shape::WORD
        }
        (Firstword | Lastword | Word, [.., list]) => list.part() | Shape::NO_WHITESPACE,
        (Filter | FilterOut | Sort | Strip | Notdir, [.., list]) => list.words(),
        (Wordlist, [.., list]) => list.part(),
        (Basename | Suffix, [list]) => list.words().cut(),
        (Dir, &[list]) => keeping_a_word(list, list.words()),
        (Addprefix | Addsuffix, &[affix, list]) => keeping_a_word(list, affix & list.words()),
        (Join, [left, right]) => left.words() & right.words(),
        (Findstring, [part, _]) => part.part(),
        (Subst, &[_, to, text]) => {
            let removed = match operands[0].as_literal() {
                Some(b" ") => Shape::NO_SPACE,
                Some(b"%") => Shape::NO_PERCENT,
                Some(b"!") if to.is(Shape::NO_BANG) => Shape::NO_BANG,
                _ => Shape::UNKNOWN,
            };
            (after_removing(&operands[0], text) | removed) & to
        }
        (Patsubst, &[_, to, list]) => {
            // If its pattern has no `%`, `patsubst` keeps the white space between words as it is.
            let spacing = list.words() & list;
            let result = after_removing(&operands[0], spacing) & to;
            if leaves_text(&operands[1]) { keeping_a_word(list, result) } else { result.part() }
        }
        _ => Shape::UNKNOWN,
    }
}

fn keeping_a_word(list: Shape, result: Shape) -> Shape {
    if list.is(Shape::WORD) { result | Shape::NOT_EMPTY } else { result.part() }
}

/// The shape of `text` without its matches of `needle`.
fn after_removing(needle: &Expr, text: Shape) -> Shape {
    let spares_codes = needle.as_literal().is_some_and(|needle| {
        matches!(needle, [b'!', b'0' | b'.' | b'=' | b'8'])
            || !needle.iter().any(|byte| b"!10.:=8".contains(byte))
    });
    if spares_codes { text } else { text.cut() }
}

/// Whether `replacement`, as that of a `patsubst`, gives a word even for an empty stem.
pub fn leaves_text(replacement: &Expr) -> bool {
    spells_byte(replacement, |it| it != b'%' && !word::is_whitespace(it))
}

fn has_a_word(list: &Expr) -> bool {
    spells_byte(list, |it| !word::is_whitespace(it))
}

/// Whether a literal part of `text` has a byte that passes `test`.
fn spells_byte(text: &Expr, test: fn(u8) -> bool) -> bool {
    match text {
        Expr::Literal(text) => text.iter().copied().any(test),
        Expr::Concat(parts) => parts.iter().any(|it| spells_byte(it, test)),
        _ => false,
    }
}
