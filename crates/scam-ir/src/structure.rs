//! Vectors, records, pairs and joining loops, and the builtins that they stand for.
//!
//! The expander says what it means, so that the optimiser need not guess it from a chain of `subst`s.
//! An object file and an unoptimised build get the builtins.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Builtin, Constructor, Expr, Interface, Member, Unit};

/// What an [`Expr::Structure`] does with its operands. Each evaluates them once, in order.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Structure {
    /// The operands are the elements.
    Vector,
    /// The operands are the members.
    Record(Arc<Constructor>),
    /// A dictionary of one key and its value.
    Pair,
    /// The tag of a record, for the clauses of a `case` to test.
    Tag,
    /// Whether a [`Structure::Tag`] is that of this constructor.
    HasTag(Arc<Constructor>),
    /// The operands are a delimiter, and an [`Expr::Each`] whose values it joins.
    Joined,
}

impl Expr {
    pub fn vector(items: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::structure(Structure::Vector, items.into_iter().collect())
    }

    pub fn pair(key: Expr, value: Expr) -> Expr {
        Expr::structure(Structure::Pair, vec![key, value])
    }

    /// Constant data is one literal, whether or not the optimiser runs.
    pub fn structure(structure: Structure, operands: Vec<Expr>) -> Expr {
        match operands.iter().all(|it| it.as_literal().is_some()) {
            true => structure.spelled(operands),
            false => Expr::Structure(structure, operands),
        }
    }

    /// Replaces each [`Expr::Structure`] by the builtins that it stands for.
    pub fn spell_out(&mut self) {
        self.rewrite(&mut |expr| {
            if let Expr::Structure(structure, operands) = expr {
                *expr = structure.spelled(std::mem::take(operands));
            }
        });
    }
}

impl Unit {
    /// See [`Expr::spell_out`].
    pub fn spell_out(&mut self) {
        self.statements.iter_mut().for_each(Expr::spell_out);
    }
}

impl Interface {
    /// See [`Expr::spell_out`].
    pub fn spell_out(&mut self) {
        let templates = self.exports.iter_mut().filter_map(|it| it.binding.template_mut());
        templates.for_each(|template| template.body.spell_out());
    }
}

impl Structure {
    /// Builtins that do the work of this structure, for any values of the `operands`.
    pub fn spelled(&self, mut operands: Vec<Expr>) -> Expr {
        match (self, &mut operands[..]) {
            (Structure::Vector, _) => Expr::spaced(operands.into_iter().map(Expr::demote)),
            (Structure::Record(constructor), _) => record(constructor, operands),
            (Structure::Pair, [key, value]) => {
                let (key, value) = (Expr::key(key.take()), Expr::demote(value.take()));
                Expr::concat([key, Expr::literal("!="), value])
            }
            (Structure::Tag, _) => Expr::builtin(Builtin::Firstword, operands),
            (Structure::HasTag(constructor), [tag]) => has_tag(&constructor.tag, tag.take()),
            (Structure::Joined, [delimiter, each]) => joined(delimiter.take(), each.take()),
            _ => Expr::nil(),
        }
    }

    pub(crate) fn name(&self) -> String {
        let tag = |it: &Constructor| String::from_utf8_lossy(&it.tag).into_owned();
        match self {
            Structure::Vector => "vector".into(),
            Structure::Record(constructor) => format!("record {}", tag(constructor)),
            Structure::Pair => "pair".into(),
            Structure::Tag => "tag".into(),
            Structure::HasTag(constructor) => format!("has-tag {}", tag(constructor)),
            Structure::Joined => "joined".into(),
        }
    }
}

fn record(constructor: &Constructor, values: Vec<Expr>) -> Expr {
    let members = constructor.members.iter().zip(values).map(|(member, value)| match member {
        Member::Demoted => Expr::demote(value),
        Member::Word | Member::List => value,
    });
    Expr::spaced(std::iter::once(Expr::Literal(constructor.tag.clone())).chain(members))
}

fn has_tag(wanted: &[u8], actual: Expr) -> Expr {
    if wanted.contains(&b'%') {
        let padded = |word| Expr::spaced([Expr::nil(), word, Expr::nil()]);
        return Expr::builtin(Builtin::Findstring, [padded(Expr::literal(wanted)), padded(actual)]);
    }
    Expr::builtin(Builtin::Filter, [Expr::literal(wanted), actual])
}

/// Make joins the values of a loop with a space. So each value gets `~0` at its end, after every `~`
/// in it has become `~1`, and the spaces that Make adds can then be told from all others.
fn joined(delimiter: Expr, mut list: Expr) -> Expr {
    if let Expr::Each(each) = &mut list {
        each.body = Expr::concat([Expr::subst("~", "~1", each.body.take()), Expr::literal("~0")]);
    }
    let operands = [Expr::literal("~0 "), Expr::subst("~", "~1", delimiter), list];
    Expr::subst("~1", "~", Expr::subst("~0", "", Expr::builtin(Builtin::Subst, operands)))
}
