//! Turns a loop that treats each word alike into builtins that take the whole list. Make runs those
//! in C, at a twentieth of the cost of a round of `foreach`.
//!
//! Sometimes the builtins give the loop's value only for most lists: `basename` may leave nothing of
//! a word, and `filter` takes a `%` for a wildcard. Then the loop stays, out of line, for the others.

mod map;
mod select;

use scam_ir::{Builtin, Copier, Each, Expr, Local, word};
use scam_shape::{Shape, Shapes};

use crate::lets;

pub(crate) fn run(
    statement: &mut Expr,
    copier: &mut Copier,
    shapes: &mut Shapes<'_>,
    trusts_library: bool,
) {
    if !statement.any(&|it| matches!(it, Expr::Each(it) if may_be_mapped(it))) {
        return;
    }
    shapes.rewrite(statement, &mut |shapes, expr, _| {
        let Some((each, is_stripped)) = as_loop(expr) else { return merge_guards(expr) };
        if may_be_mapped(each) {
            let (list, shape) = (copier.fresh(), shapes.of(&each.list));
            shapes.bind(list, shape);
            let mut mapper = Mapper { shapes, word: each.word, trusts_library, proviso: None };
            if let Some(whole) = mapper.body(&each.body, list, is_stripped) {
                return replace(expr, whole, list, mapper.proviso, copier);
            }
        }
        if is_stripped {
            select::lighten_stripped(expr);
        }
    });
}

/// The loop that `expr` is, and whether a `strip` stands around it.
fn as_loop(expr: &mut Expr) -> Option<(&mut Each, bool)> {
    match expr {
        Expr::Each(it) => Some((it, false)),
        Expr::Builtin(Builtin::Strip, it) => match &mut it[..] {
            [Expr::Each(it)] => Some((it, true)),
            _ => None,
        },
        _ => None,
    }
}

/// A quick test of whether the loop might become builtins on the whole list. Most loops fail it.
fn may_be_mapped(each: &Each) -> bool {
    let is_fit = |expr: &Expr| match expr {
        Expr::Builtin(Builtin::Demote | Builtin::Promote, _) => false,
        Expr::Call(global, _) => map::changes_case(global.name()),
        _ => expr.is_pure_node(),
    };
    each.visible_as.is_none() && !each.body.any(&|it| !is_fit(it))
}

/// Puts `whole` in the place of the loop `expr`. In `whole`, the local `list` stands once for the
/// loop's list.
fn replace(
    expr: &mut Expr,
    mut whole: Expr,
    list: Local,
    proviso: Option<Proviso>,
    copier: &mut Copier,
) {
    let Some((each, _)) = as_loop(expr) else { return };
    let mut words = std::mem::replace(&mut each.list, Expr::Local(list));
    let general = Expr::aside(expr.take());
    let choice = match proviso {
        None => {
            whole.rewrite_locals(&mut |local, it| {
                if local == list {
                    *it = words.take();
                }
            });
            return *expr = whole;
        }
        Some(Proviso::NoPercentIn(text)) => {
            let test = Expr::builtin(Builtin::Findstring, [Expr::literal("%"), text]);
            Expr::branch(test, general, whole)
        }
        Some(Proviso::NoWordVanishes) => {
            let result = copier.fresh();
            let counts = [list, result].map(|it| Expr::builtin(Builtin::Words, [Expr::Local(it)]));
            let test = Expr::builtin(Builtin::Filter, counts);
            let choice = Expr::branch(test, Expr::Local(result), general);
            Expr::bind(vec![(result, whole)], choice, true)
        }
    };
    *expr = Expr::bind(vec![(list, words)], choice, true);
    lets::reduce(expr);
}

/// If the fast version of a guard is itself a test with a general version, lets the outer general
/// version serve for both.
fn merge_guards(expr: &mut Expr) {
    fn parts(expr: &mut Expr) -> Option<(&mut Expr, &mut Expr)> {
        let Expr::Builtin(Builtin::If, operands) = expr else { return None };
        let [test, general, fast] = &mut operands[..] else { return None };
        general.as_aside().map(|_| (test, fast))
    }
    if let Some((test, fast)) = parts(expr)
        && let Some((inner_test, inner_fast)) = parts(fast)
        && matches!(inner_test, Expr::Builtin(Builtin::Findstring, _))
    {
        match test {
            Expr::Builtin(Builtin::Or, tests) => tests.push(inner_test.take()),
            _ => *test = Expr::builtin(Builtin::Or, [test.take(), inner_test.take()]),
        }
        *fast = inner_fast.take();
    }
}

/// What must hold at run time for the builtins to give the value of the loop.
enum Proviso {
    /// No step leaves nothing of a word, so the result has as many words as the list.
    NoWordVanishes,
    NoPercentIn(Expr),
}

struct Mapper<'m, 's> {
    shapes: &'m mut Shapes<'s>,
    /// The local that stands for each word of the list that is being mapped.
    word: Local,
    trusts_library: bool,
    proviso: Option<Proviso>,
}

/// The values of an expression for all the words of a list.
struct Mapped {
    list: Expr,
    /// There is one space between the values, and none around them.
    is_normal: bool,
    /// Each value is one word, so that the list can be mapped further.
    has_words: bool,
}

impl Mapped {
    fn normal(builtin: Builtin, operands: impl Into<Vec<Expr>>) -> Mapped {
        Mapped { list: Expr::builtin(builtin, operands), is_normal: true, has_words: true }
    }
}

impl Mapper<'_, '_> {
    /// Code for the values of `body` for all the words in `list`.
    fn body(&mut self, mut body: &Expr, list: Local, is_stripped: bool) -> Option<Expr> {
        let mut list = Mapped { list: Expr::Local(list), is_normal: false, has_words: true };
        if let Expr::Let(it) = body
            && let [(local, value)] = &it.bindings[..]
            && !it.body.any(&|it| *it == Expr::Local(self.word))
        {
            (list, self.word, body) = (self.words(value, list)?, *local, &it.body);
        }
        let mapped = match body {
            // Without the `strip`, each word that is left out would leave its space.
            Expr::Builtin(Builtin::If, operands) if is_stripped => self.select(operands, list)?,
            _ => self.map(body, list)?,
        };
        match mapped.has_words {
            false if self.may_vanish() => None,
            has_words if mapped.is_normal && (has_words || !is_stripped) => Some(mapped.list),
            _ => Some(Expr::builtin(Builtin::Strip, [mapped.list])),
        }
    }

    fn may_vanish(&self) -> bool {
        matches!(self.proviso, Some(Proviso::NoWordVanishes))
    }

    fn is_invariant(&self, expr: &Expr) -> bool {
        is_invariant(expr, self.word)
    }

    /// Whether `expr` is the same for every word, and has all of the facts in `shape`.
    fn is_fixed(&mut self, expr: &Expr, shape: Shape) -> bool {
        self.is_invariant(expr) && self.shapes.of(expr).is(shape)
    }
}

/// Whether `expr` is pure and has the same value for every `word` of a loop. It must also bind
/// nothing, since it is copied.
fn is_invariant(expr: &Expr, word: Local) -> bool {
    !expr.any(&|it| match it {
        Expr::Local(local) => *local == word,
        Expr::Let(_) | Expr::Each(_) | Expr::Fold(_) | Expr::Lambda(_) => true,
        _ => !it.is_pure_node(),
    })
}

/// Whether `text` stands for itself in a pattern, and is no more than a word.
fn is_affix(text: &[u8]) -> bool {
    !text.iter().any(|&byte| matches!(byte, b'%' | b'\\') || word::is_whitespace(byte))
}
