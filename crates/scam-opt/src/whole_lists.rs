//! Turns a loop that treats each word alike into builtins that take the whole list. Make runs those
//! in C, at a twentieth of the cost of a round of `foreach`.

use scam_ir::{Builtin, Each, Expr, Local, word};
use scam_shape::{Shape, Shapes};

pub(crate) fn run(statement: &mut Expr, shapes: &mut Shapes<'_>, trusts_library: bool) {
    if !statement.any(&|it| matches!(it, Expr::Each(it) if may_be_mapped(it))) {
        return;
    }
    shapes.rewrite(statement, &mut |shapes, expr, _| {
        let (each, is_stripped) = match &*expr {
            Expr::Each(it) => (it, false),
            Expr::Builtin(Builtin::Strip, it) if let [Expr::Each(it)] = &it[..] => (it, true),
            _ => return,
        };
        if may_be_mapped(each)
            && let Some(whole) =
                (Mapper { shapes, word: each.word, trusts_library }).each(each, is_stripped)
        {
            *expr = whole;
        } else if let Expr::Builtin(Builtin::Strip, it) = expr
            && let [Expr::Each(each)] = &mut it[..]
            && let Expr::Builtin(Builtin::Strip, inner) = &mut each.body
        {
            // The outer `strip` does the work of the inner one too.
            each.body = inner[0].take();
        }
    });
}

/// A quick test of whether the loop might become builtins on the whole list. Most loops fail it.
fn may_be_mapped(each: &Each) -> bool {
    let is_fit = |expr: &Expr| match expr {
        Expr::Builtin(Builtin::Demote | Builtin::Promote, _) => false,
        Expr::Call(global, _) => changes_case(global.name()),
        _ => expr.is_pure_node(),
    };
    each.visible_as.is_none() && !each.body.any(&|it| !is_fit(it))
}

fn changes_case(name: &str) -> bool {
    matches!(name, "^string.string-upper" | "^string.string-lower")
}

struct Mapper<'m, 's> {
    shapes: &'m mut Shapes<'s>,
    word: Local,
    trusts_library: bool,
}

/// The values of an expression for all the words of a list.
struct Mapped {
    list: Expr,
    /// There is one space between the values, and none around them.
    is_normal: bool,
    /// Each value is one word, so that the list can be mapped further.
    has_words: bool,
}

impl Mapper<'_, '_> {
    fn each(&mut self, each: &Each, is_stripped: bool) -> Option<Expr> {
        let mut list = Mapped { list: each.list.clone(), is_normal: false, has_words: true };
        let mut body = &each.body;
        // Without the `strip`, each word that is left out would leave its space.
        if let Expr::Builtin(Builtin::If, operands) = body
            && let [test, then, otherwise] = &operands[..]
            && is_stripped
            && (then.is_nil() || otherwise.is_nil())
            && let Some(patterns) = self.patterns(test)
        {
            let builtin = if then.is_nil() { Builtin::FilterOut } else { Builtin::Filter };
            let kept = Expr::builtin(builtin, [patterns, list.list]);
            // The patterns are now evaluated before the list, which is safe as they are pure.
            list = Mapped { list: kept, is_normal: true, has_words: true };
            body = if then.is_nil() { otherwise } else { then };
        }
        let mapped = self.map(body, list)?;
        Some(match mapped.is_normal && (mapped.has_words || !is_stripped) {
            true => mapped.list,
            false => Expr::builtin(Builtin::Strip, [mapped.list]),
        })
    }

    /// Patterns that match just the words for which `test` is true.
    fn patterns(&self, test: &Expr) -> Option<Expr> {
        let word = Expr::Local(self.word);
        let Expr::Builtin(builtin, operands) = test else { return None };
        match (builtin, &operands[..]) {
            (Builtin::Filter, [patterns, list]) if *list == word && self.is_invariant(patterns) => {
                Some(patterns.clone())
            }
            (Builtin::Findstring, [Expr::Concat(parts), Expr::Literal(barred)])
                if *parts == [Expr::literal("|"), word, Expr::literal("|")] =>
            {
                let name = barred.strip_prefix(b"|")?.strip_suffix(b"|")?;
                (is_affix(name) && !name.contains(&b'|')).then(|| Expr::literal(name))
            }
            (Builtin::And, _) => {
                let (mut fixed, varying): (Vec<_>, Vec<_>) =
                    operands.iter().cloned().partition(|it| self.is_invariant(it));
                let [test] = &varying[..] else { return None };
                fixed.push(self.patterns(test)?);
                Some(Expr::builtin(Builtin::And, fixed))
            }
            (Builtin::Or, _) => Some(Expr::spaced(
                operands.iter().map(|it| self.patterns(it)).collect::<Option<Vec<_>>>()?,
            )),
            _ => None,
        }
    }

    fn map(&mut self, body: &Expr, list: Mapped) -> Option<Mapped> {
        let words = |this: &mut Self, inner, list| this.map(inner, list).filter(|it| it.has_words);
        match body {
            Expr::Local(local) if *local == self.word => Some(list),
            Expr::Builtin(Builtin::Subst, it) if self.is_word(&it[0]) && self.is_word(&it[1]) => {
                let inner = words(self, &it[2], list)?;
                let list =
                    Expr::builtin(Builtin::Subst, [it[0].clone(), it[1].clone(), inner.list]);
                Some(Mapped { list, ..inner })
            }
            Expr::Builtin(Builtin::Patsubst, it)
                if it[0]
                    .as_literal()
                    .is_some_and(|it| is_affix(&without_stem(it)) && it.contains(&b'%'))
                    && it[1]
                        .as_literal()
                        .map(without_stem)
                        .is_some_and(|it| is_affix(&it) && !it.is_empty()) =>
            {
                let inner = words(self, &it[2], list)?;
                Some(normal(Builtin::Patsubst, [it[0].clone(), it[1].clone(), inner.list]))
            }
            Expr::Builtin(Builtin::Dir, it) => {
                Some(normal(Builtin::Dir, [words(self, &it[0], list)?.list]))
            }
            Expr::Call(global, it)
                if self.trusts_library && it.len() == 1 && changes_case(global.name()) =>
            {
                let inner = words(self, &it[0], list)?;
                Some(Mapped { list: Expr::Call(global.clone(), vec![inner.list]), ..inner })
            }
            Expr::Concat(parts) => self.concat(parts, list),
            Expr::Builtin(Builtin::Or, it)
                if let [
                    Expr::Builtin(cut @ (Builtin::Basename | Builtin::Notdir), operand),
                    Expr::Literal(nil),
                ] = &it[..]
                    && **nil == *b"!." =>
            {
                let (kept, pattern) = keeping_a_letter(*cut, words(self, &operand[0], list)?.list);
                let nil = Expr::literal(pattern.replace('%', "!."));
                let kept = Expr::builtin(Builtin::Patsubst, [Expr::literal("x"), nil, kept]);
                Some(normal(Builtin::Patsubst, [Expr::literal(pattern), Expr::literal("%"), kept]))
            }
            _ => None,
        }
    }

    fn concat(&mut self, parts: &[Expr], list: Mapped) -> Option<Mapped> {
        let at = parts.iter().position(|it| !self.is_invariant(it))?;
        let (mut before, mut after) = (&parts[..at], &parts[at + 1..]);
        if !after.iter().all(|it| self.is_invariant(it)) {
            return None;
        }
        let mut mapped = match &parts[at] {
            // The extra `x` keeps each word from vanishing until the literals beside it are added.
            Expr::Builtin(builtin @ (Builtin::Basename | Builtin::Notdir), operand) => {
                let inner = self.map(&operand[0], list).filter(|it| it.has_words)?;
                let (cut, pattern) = keeping_a_letter(*builtin, inner.list);
                let [prefix, suffix] = [before.last(), after.first()].map(|it| {
                    it.and_then(Expr::as_literal).filter(|it| is_affix(it)).unwrap_or_default()
                });
                if prefix.is_empty() && suffix.is_empty() {
                    return None;
                }
                before = &before[..before.len() - usize::from(!prefix.is_empty())];
                after = &after[usize::from(!suffix.is_empty())..];
                let replacement = Expr::literal([prefix, b"%", suffix].concat());
                normal(Builtin::Patsubst, [Expr::literal(pattern), replacement, cut])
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
            mapped = Mapped { has_words, ..normal(builtin, [affix, list]) };
        }
        Some(mapped)
    }

    /// Whether `expr` is pure and has the same value for every word of the loop. It must also bind
    /// nothing, since it is copied.
    fn is_invariant(&self, expr: &Expr) -> bool {
        !expr.any(&|it| match it {
            Expr::Local(local) => *local == self.word,
            Expr::Let(_) | Expr::Each(_) | Expr::Fold(_) | Expr::Lambda(_) => true,
            _ => !it.is_pure_node(),
        })
    }

    fn is_word(&mut self, expr: &Expr) -> bool {
        self.is_invariant(expr) && self.shapes.of(expr).is(Shape::WORD)
    }
}

/// Code for `basename` or `notdir` of `list`. Those may leave nothing of a word, so each word first
/// gets an `x` that they keep. Also gives the pattern whose stem is the word without the `x`.
fn keeping_a_letter(cut: Builtin, list: Expr) -> (Expr, &'static str) {
    let (add, pattern) = match cut {
        Builtin::Basename => (Builtin::Addprefix, "x%"),
        _ => (Builtin::Addsuffix, "%x"),
    };
    (Expr::builtin(cut, [Expr::builtin(add, [Expr::literal("x"), list])]), pattern)
}

fn normal(builtin: Builtin, operands: impl Into<Vec<Expr>>) -> Mapped {
    Mapped { list: Expr::builtin(builtin, operands), is_normal: true, has_words: true }
}

/// Whether `text` stands for itself in a pattern, and is no more than a word.
fn is_affix(text: &[u8]) -> bool {
    !text.iter().any(|&byte| matches!(byte, b'%' | b'\\') || word::is_whitespace(byte))
}

fn without_stem(pattern: &[u8]) -> Vec<u8> {
    pattern.splitn(2, |&byte| byte == b'%').flatten().copied().collect()
}
