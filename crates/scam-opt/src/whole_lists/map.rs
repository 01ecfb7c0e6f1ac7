//! Loops that change each word, which become `patsubst`, `addprefix` and their like.

use scam_ir::{Builtin, Expr};
use scam_shape::{Shape, leaves_text};

use super::{Mapped, Mapper, Proviso, is_affix};

pub(super) fn changes_case(name: &str) -> bool {
    matches!(name, "^string.string-upper" | "^string.string-lower")
}

impl Mapper<'_, '_> {
    /// The values of `body` for the words of `list`.
    pub(super) fn map(&mut self, body: &Expr, list: Mapped) -> Option<Mapped> {
        match body {
            Expr::Local(local) if *local == self.word => Some(list),
            Expr::Builtin(builtin, operands) => self.builtin(*builtin, operands, list),
            Expr::Call(global, it)
                if self.trusts_library && it.len() == 1 && changes_case(global.name()) =>
            {
                let inner = self.words(&it[0], list)?;
                Some(Mapped { list: Expr::Call(global.clone(), vec![inner.list]), ..inner })
            }
            Expr::Concat(parts) => self.concat(parts, list),
            _ => None,
        }
    }

    /// Like [`Mapper::map`], if each value is one word.
    pub(super) fn words(&mut self, body: &Expr, list: Mapped) -> Option<Mapped> {
        self.map(body, list).filter(|it| it.has_words)
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Expr], list: Mapped) -> Option<Mapped> {
        match (builtin, operands) {
            (Builtin::Subst | Builtin::Patsubst, [from, to, text])
                if self.is_fixed(from, Shape::WORD) && self.is_fixed(to, Shape::NO_WHITESPACE) =>
            {
                let inner = self.words(text, list)?;
                let (keeps_words, is_normal) = match builtin {
                    Builtin::Subst => (self.is_fixed(to, Shape::WORD), inner.is_normal),
                    _ => (leaves_text(to), inner.is_normal || has_wildcard(from)),
                };
                if !keeps_words {
                    self.allow_vanishing()?;
                }
                let list = Expr::builtin(builtin, [from.clone(), to.clone(), inner.list]);
                Some(Mapped { list, is_normal, has_words: true })
            }
            (Builtin::Dir | Builtin::Basename | Builtin::Notdir | Builtin::Suffix, [path]) => {
                let inner = self.words(path, list)?;
                if builtin != Builtin::Dir {
                    self.allow_vanishing()?;
                }
                Some(Mapped::normal(builtin, [inner.list]))
            }
            (
                Builtin::Or,
                [Expr::Builtin(cut @ (Builtin::Basename | Builtin::Notdir), path), nil],
            ) if nil.as_literal() == Some(b"!.") => {
                let inner = self.words(&path[0], list)?;
                if self.may_vanish() {
                    return Some(Mapped::normal(*cut, [inner.list]));
                }
                let (kept, pattern) = keeping_a_letter(*cut, inner.list);
                let nil = Expr::literal(pattern.replace('%', "!."));
                let kept = Expr::builtin(Builtin::Patsubst, [Expr::literal("x"), nil, kept]);
                Some(patsubst(pattern, b"%", kept))
            }
            // A value that has been mapped is never nil.
            (Builtin::Or, [first, ..]) => self.map(first, list),
            _ => None,
        }
    }

    fn concat(&mut self, parts: &[Expr], list: Mapped) -> Option<Mapped> {
        let at = parts.iter().position(|it| !self.is_invariant(it))?;
        let (mut before, mut after) = (&parts[..at], &parts[at + 1..]);
        if !after.iter().all(|it| self.is_invariant(it)) {
            return None;
        }
        let [prefix, suffix] = [before.last(), after.first()]
            .map(|it| it.and_then(Expr::as_literal).filter(|it| is_affix(it)).unwrap_or_default());
        // One `patsubst` can add both of the literals beside the word.
        let mut with_literals = |pattern, list| {
            before = &before[..before.len() - usize::from(!prefix.is_empty())];
            after = &after[usize::from(!suffix.is_empty())..];
            patsubst(pattern, &[prefix, b"%", suffix].concat(), list)
        };
        let mut mapped = match &parts[at] {
            Expr::Builtin(cut @ (Builtin::Basename | Builtin::Notdir), path)
                if !(prefix.is_empty() && suffix.is_empty()) =>
            {
                let inner = self.words(&path[0], list)?.list;
                let (cut, pattern) = match self.may_vanish() {
                    true => (Expr::builtin(*cut, [inner]), "%"),
                    false => keeping_a_letter(*cut, inner),
                };
                with_literals(pattern, cut)
            }
            part if !prefix.is_empty() && !suffix.is_empty() => {
                with_literals("%", self.words(part, list)?.list)
            }
            part => self.map(part, list)?,
        };
        let mut affixes = [(Builtin::Addsuffix, after), (Builtin::Addprefix, before)]
            .map(|(builtin, parts)| (builtin, Expr::concat(parts.iter().cloned())));
        // An affix with white space in it has to be added last, since it would split the words.
        if !self.shapes.of(&affixes[0].1).is(Shape::NO_WHITESPACE) {
            affixes.reverse();
        }
        for (builtin, affix) in affixes.into_iter().filter(|(_, it)| !it.is_nil()) {
            let has_words = self.shapes.of(&affix).is(Shape::NO_WHITESPACE);
            let list = mapped.has_words.then_some(mapped.list)?;
            mapped = Mapped { has_words, ..Mapped::normal(builtin, [affix, list]) };
        }
        Some(mapped)
    }

    /// Notes that a step may leave nothing of a word. Fails if there is another proviso.
    fn allow_vanishing(&mut self) -> Option<()> {
        self.proviso.get_or_insert(Proviso::NoWordVanishes);
        self.may_vanish().then_some(())
    }
}

/// Code for `basename` or `notdir` of `list` that needs no proviso: each word first gets an `x` that
/// they keep. Also gives the pattern whose stem is the word without the `x`.
fn keeping_a_letter(cut: Builtin, list: Expr) -> (Expr, &'static str) {
    let (add, pattern) = match cut {
        Builtin::Basename => (Builtin::Addprefix, "x%"),
        _ => (Builtin::Addsuffix, "%x"),
    };
    (Expr::builtin(cut, [Expr::builtin(add, [Expr::literal("x"), list])]), pattern)
}

fn patsubst(pattern: &str, replacement: &[u8], list: Expr) -> Mapped {
    Mapped::normal(Builtin::Patsubst, [Expr::literal(pattern), Expr::literal(replacement), list])
}

/// Whether `pattern` surely has a `%` that no backslash escapes. Without one, `patsubst` keeps the
/// white space between words as it is.
fn has_wildcard(pattern: &Expr) -> bool {
    let has_one = |text: &[u8]| text.windows(2).any(|it| it[0] != b'\\' && it[1] == b'%');
    match pattern {
        Expr::Literal(text) => text.starts_with(b"%") || has_one(text),
        Expr::Concat(parts) => parts.iter().filter_map(Expr::as_literal).any(has_one),
        _ => false,
    }
}
