//! What is known about the bytes of a value.

use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Expr, Local, word};

#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub(crate) no_whitespace: bool,
    /// No `!`.
    pub(crate) no_escapes: bool,
    pub(crate) not_empty: bool,
}

impl Shape {
    const NIL: Shape = Shape { no_whitespace: true, no_escapes: true, not_empty: false };
    const WORD: Shape = Shape { no_whitespace: true, no_escapes: false, not_empty: true };

    pub(crate) fn is_one_word(self) -> bool {
        self.no_whitespace && self.not_empty
    }

    fn either(self, other: Shape) -> Shape {
        Shape { not_empty: self.not_empty && other.not_empty, ..self.joined(other) }
    }

    fn joined(self, other: Shape) -> Shape {
        Shape {
            no_whitespace: self.no_whitespace && other.no_whitespace,
            no_escapes: self.no_escapes && other.no_escapes,
            not_empty: self.not_empty || other.not_empty,
        }
    }

    /// Of some of the text.
    fn part(self) -> Shape {
        Shape { not_empty: false, ..self }
    }
}

#[derive(Default)]
pub(crate) struct Shapes {
    locals: FxHashMap<Local, Shape>,
}

impl Shapes {
    /// Visits `expr` and all inside it, children first, knowing the shapes of the locals in scope.
    pub(crate) fn rewrite(&mut self, expr: &mut Expr, visit: &impl Fn(&Shapes, &mut Expr)) {
        match expr {
            Expr::Literal(_) | Expr::Local(_) => {}
            Expr::Let(it) => {
                for (local, value) in &mut it.bindings {
                    self.rewrite(value, visit);
                    self.locals.insert(*local, self.of(value));
                }
                self.rewrite(&mut it.body, visit);
            }
            Expr::Each(it) => {
                self.rewrite(&mut it.list, visit);
                self.locals.insert(
                    it.word,
                    Shape { no_escapes: self.of(&it.list).no_escapes, ..Shape::WORD },
                );
                self.rewrite(&mut it.body, visit);
            }
            _ => expr.for_each_child_mut(|child| self.rewrite(child, visit)),
        }
        visit(self, expr);
    }

    pub(crate) fn of(&self, expr: &Expr) -> Shape {
        match expr {
            Expr::Literal(text) => Shape {
                no_whitespace: !text.iter().copied().any(word::is_whitespace),
                no_escapes: !text.contains(&b'!'),
                not_empty: !text.is_empty(),
            },
            Expr::Local(local) => self.locals.get(local).copied().unwrap_or_default(),
            Expr::Concat(parts) => parts.iter().fold(Shape::NIL, |all, it| all.joined(self.of(it))),
            Expr::Block(items) => items.last().map_or(Shape::NIL, |last| self.of(last)),
            Expr::Let(it) => self.of(&it.body),
            Expr::Each(it) => {
                Shape { no_escapes: self.of(&it.body).no_escapes, ..Shape::default() }
            }
            Expr::Builtin(builtin, operands) => self.of_builtin(*builtin, operands),
            _ if expr.is_void() => Shape::NIL,
            _ => Shape::default(),
        }
    }

    fn of_builtin(&self, builtin: Builtin, operands: &[Expr]) -> Shape {
        use Builtin::*;
        match (builtin, operands) {
            (Words, _) => Shape { no_escapes: true, ..Shape::WORD },
            (Error | Eval | Info | Warning, _) => Shape::NIL,
            (Demote, _) => Shape::WORD,
            (If, [_, then]) => self.of(then).part(),
            (If, [_, then, otherwise]) => self.of(then).either(self.of(otherwise)),
            (And, [.., last]) => self.of(last).part(),
            (Or, _) => operands.iter().fold(Shape::NIL, |all, it| all.joined(self.of(it))),
            (Firstword | Lastword, [list]) => {
                Shape { no_whitespace: true, not_empty: has_a_word(list), ..self.of(list) }
            }
            (Word, [_, list]) => Shape { no_whitespace: true, ..self.of(list).part() },
            (Filter | FilterOut | Sort | Strip | Wordlist, [.., list]) => self.of(list).part(),
            (Findstring, [part, _]) => self.of(part).part(),
            (Subst, [_, to, text]) => self.of(text).either(self.of(to)),
            _ => Shape::default(),
        }
    }
}

fn has_a_word(list: &Expr) -> bool {
    match list {
        Expr::Literal(text) => word::words(text).next().is_some(),
        Expr::Concat(parts) => parts.iter().any(has_a_word),
        _ => false,
    }
}
