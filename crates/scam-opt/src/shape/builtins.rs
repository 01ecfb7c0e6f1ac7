//! The shape of what each of Make's functions gives.

use scam_ir::{Builtin, word};

use super::{Bytes, Shape};
use crate::ir::{Kind, Node};

/// The shape of what `builtin` gives. `shapes` has the shape of each of the `operands`.
pub(super) fn result(builtin: Builtin, operands: &[Node], shapes: &[Shape]) -> Shape {
    use Builtin::*;
    match (builtin, shapes) {
        (Error, _) => Shape::NEVER,
        (Eval | Info | Warning, _) => Shape::NIL,
        (Words, _) => Shape::natural(u32::MAX),
        (Firstword | Lastword, [list]) if list.is(Bytes::WORD) || has_a_word(&operands[0]) => {
            list.word()
        }
        (Firstword | Lastword | Word, [.., list]) => list.or_nil().with(Bytes::NO_WHITESPACE),
        (Filter | FilterOut | Sort | Strip, [.., list]) => list.words(),
        (Wordlist, [.., list]) => list.or_nil(),
        (Addprefix | Addsuffix, [affix, list]) => {
            let bytes = keeping_a_word(list.bytes, affix.bytes & list.bytes.words());
            Shape { is_normal: affix.is(Bytes::NO_WHITESPACE), ..bytes.into() }
        }
        _ => new_text(builtin, operands, shapes).into(),
    }
}

/// Whether `replacement`, as that of a `patsubst`, gives a word even for an empty stem.
pub(crate) fn leaves_text(replacement: &Node) -> bool {
    spells_byte(replacement, |byte| byte != b'%' && !word::is_whitespace(byte))
}

/// The facts of the result of a builtin that keeps no word as it is.
fn new_text(builtin: Builtin, operands: &[Node], shapes: &[Shape]) -> Bytes {
    use Builtin::*;
    match (builtin, shapes) {
        (Origin | Flavor, _) => Bytes::ALL.without(Bytes::NO_SPACE),
        (Notdir, [list]) => list.bytes.words(),
        (Basename | Suffix, [list]) => list.bytes.words().cut(),
        (Dir, [list]) => keeping_a_word(list.bytes, list.bytes.words()),
        (Join, [left, right]) => left.bytes.words() & right.bytes.words(),
        (Findstring, [part, _]) => part.bytes.part(),
        (Subst, [_, to, text]) => {
            let removed = match operands[0].as_literal() {
                Some(b" ") => Bytes::NO_SPACE,
                Some(b"%") => Bytes::NO_PERCENT,
                Some(b"!") => Bytes::NO_BANG,
                Some(b"$") => Bytes::NO_REFERENCE,
                _ => Bytes::UNKNOWN,
            };
            (after_removing(&operands[0], text.bytes) | removed) & to.bytes
        }
        (Patsubst, [_, to, list]) => {
            // If its pattern has no `%`, `patsubst` keeps the white space between words as it is.
            let spacing = list.bytes.words() & list.bytes;
            let is_stem = operands[..2].iter().all(has_one_wildcard);
            let to = if is_stem { to.bytes | Bytes::NO_PERCENT } else { to.bytes };
            let result = after_removing(&operands[0], spacing) & to;
            match leaves_text(&operands[1]) {
                true => keeping_a_word(list.bytes, result),
                false => result.part(),
            }
        }
        _ => Bytes::UNKNOWN,
    }
}

/// Whether `pattern` is a literal whose only `%` stands for a stem.
fn has_one_wildcard(pattern: &Node) -> bool {
    let specials =
        pattern.as_literal().unwrap_or_default().iter().filter(|byte| b"%\\".contains(byte));
    specials.eq(b"%")
}

fn keeping_a_word(list: Bytes, result: Bytes) -> Bytes {
    if list.is(Bytes::WORD) { result | Bytes::NOT_EMPTY } else { result.part() }
}

/// The facts of `text` without its matches of `needle`.
pub(super) fn after_removing(needle: &Node, text: Bytes) -> Bytes {
    // What may follow the `!` of a code, unless a fact rules that out.
    const ENDS_OF_CODES: [(&[u8], Bytes); 5] = [
        (b"0", Bytes::NO_SPACE_CODE),
        (b".", Bytes::NO_NIL_CODE),
        (b"1", Bytes::NOT_NESTED),
        (b"=", Bytes::NO_PAIR_CODE),
        (b":8", Bytes::NO_OTHER_CODE),
    ];
    let spares_codes = needle.as_literal().is_some_and(|needle| {
        // The text after the `%` of a pattern is matched by itself.
        let starts = || needle.split(|&byte| byte == b'%').filter_map(|part| part.first());
        let starts_inside = |&(ends, absence): &(&[u8], Bytes)| {
            !text.is(absence) && starts().any(|first| ends.contains(first))
        };
        Bytes::of_text(needle).is(Bytes::TAME) && !ENDS_OF_CODES.iter().any(starts_inside)
    });
    if spares_codes { text.cut_between_codes() } else { text.cut() }
}

fn has_a_word(list: &Node) -> bool {
    list.kind == Kind::Cut || spells_byte(list, |byte| !word::is_whitespace(byte))
}

/// Whether a literal part of `text` has a byte that passes `test`.
fn spells_byte(text: &Node, test: fn(u8) -> bool) -> bool {
    match &text.kind {
        Kind::Literal(text) => text.iter().copied().any(test),
        Kind::Concat => text.operands.iter().any(|part| spells_byte(part, test)),
        _ => false,
    }
}
