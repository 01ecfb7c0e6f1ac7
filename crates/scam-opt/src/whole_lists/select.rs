//! Loops that leave some words out, which become `filter` or `filter-out`.

use scam_ir::{Builtin, Expr};
use scam_shape::Shape;

use super::{Mapped, Mapper, Proviso, as_loop, is_affix, is_invariant};

impl Mapper<'_, '_> {
    /// The values of an `if` with these operands that are not nil, if one branch always is.
    pub(super) fn select(&mut self, operands: &[Expr], list: Mapped) -> Option<Mapped> {
        let (builtin, test, value) = match operands {
            [test, value, nil] if nil.is_nil() => (Builtin::Filter, test, value),
            [test, nil, value] if nil.is_nil() => (Builtin::FilterOut, test, value),
            _ => return None,
        };
        // The patterns are now evaluated before the list, which is safe as they are pure.
        let keep = |patterns, list: Mapped| Mapped::normal(builtin, [patterns, list.list]);
        let word = Expr::Local(self.word);
        let mapped = if let Some(patterns) = self.patterns(test, &word) {
            self.map(value, keep(patterns, list))?
        } else if let Some(patterns) = self.patterns(test, value) {
            keep(patterns, self.words(value, list)?)
        } else {
            let members = self.members(test, &list.list)?;
            self.map(value, keep(members, list))?
        };
        // Counting cannot tell a word that has vanished from one that was left out.
        (!self.may_vanish()).then_some(mapped)
    }

    /// Patterns that match just the values of `subject` for which `test` is true.
    fn patterns(&self, test: &Expr, subject: &Expr) -> Option<Expr> {
        let Expr::Builtin(builtin, operands) = test else { return None };
        match (builtin, &operands[..]) {
            (Builtin::Filter, [patterns, it]) if it == subject && self.is_invariant(patterns) => {
                Some(patterns.clone())
            }
            (Builtin::Findstring, [Expr::Concat(parts), Expr::Literal(barred)])
                if *parts == [Expr::literal("|"), subject.clone(), Expr::literal("|")] =>
            {
                let name = barred.strip_prefix(b"|")?.strip_suffix(b"|")?;
                (is_affix(name) && !name.contains(&b'|')).then(|| Expr::literal(name))
            }
            (Builtin::And, _) => {
                let (mut fixed, varying): (Vec<_>, Vec<_>) =
                    operands.iter().cloned().partition(|it| self.is_invariant(it));
                let [test] = &varying[..] else { return None };
                fixed.push(self.patterns(test, subject)?);
                Some(Expr::builtin(Builtin::And, fixed))
            }
            (Builtin::Or, _) => Some(Expr::spaced(
                operands.iter().map(|it| self.patterns(it, subject)).collect::<Option<Vec<_>>>()?,
            )),
            _ => None,
        }
    }

    /// The MEMBERS of a test `(filter WORD MEMBERS)`. They can be the patterns in their turn, if
    /// neither they nor `list` hold a `%`.
    fn members(&mut self, test: &Expr, list: &Expr) -> Option<Expr> {
        let Expr::Builtin(Builtin::Filter, operands) = test else { return None };
        let ([word, members], Expr::Local(_)) = (&operands[..], list) else { return None };
        if *word != Expr::Local(self.word) || !self.is_invariant(members) {
            return None;
        }
        let mut doubtful = vec![list.clone(), members.clone()];
        doubtful.retain(|it| !self.shapes.of(it).is(Shape::NO_PERCENT));
        if !doubtful.is_empty() {
            self.proviso = Some(Proviso::NoPercentIn(Expr::concat(doubtful)));
        }
        Some(members.clone())
    }
}

/// Moves work out of `expr`, which is a `strip` of a loop that has to stay.
pub(super) fn lighten_stripped(expr: &mut Expr) {
    let Some((each, _)) = as_loop(expr) else { return };
    let Expr::Builtin(builtin, operands) = &mut each.body else { return };
    match (*builtin, &mut operands[..]) {
        // The outer `strip` does the work of the inner one too.
        (Builtin::Strip, [inner]) => each.body = inner.take(),
        (builtin @ (Builtin::Filter | Builtin::FilterOut), [patterns, inner])
            if is_invariant(patterns, each.word) =>
        {
            let patterns = patterns.take();
            each.body = inner.take();
            let Expr::Builtin(_, all) = expr else { return };
            *expr = Expr::builtin(builtin, [patterns, all[0].take()]);
        }
        _ => {}
    }
}
