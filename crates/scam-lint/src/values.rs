//! What is known of the values of forms.
//!
//! [`Knowledge`] works on the intermediate language, which has no positions. But the index gives the
//! local or the global that each name stands for. So a form that a lint asks about is put together
//! again from those, and the analysis of the whole module supplies what it has learnt about them.

use std::cell::RefCell;

use scam_expand::Meaning;
use scam_ir::{Binding, Builtin, Copier, Expr, Global, Takes, Template};
use scam_syntax::{Edition, Form, FormKind, Prefix};

use crate::{
    forms::Call,
    known::{Knowledge, Known, QUOTED_LIST},
    linted::Linted,
    needs::{needs_of_body, needs_of_call},
};

/// How many levels of a form are examined to find its value.
const MAX_DEPTH: usize = 8;

/// How many nodes may be copied in all, to expand the macros in the forms that lints ask about.
const MAX_COPIED: usize = 1_000_000;

/// An expression of which nothing is known.
const UNKNOWN: Expr = Expr::Arguments(1);

pub(crate) struct Values<'s> {
    linted: &'s Linted<'s>,
    knowledge: RefCell<Knowledge>,
    copier: RefCell<Copier>,
}

impl<'s> Values<'s> {
    pub(crate) fn new(linted: &'s Linted<'s>) -> Values<'s> {
        let (unit, mut knowledge) = (&linted.expansion.unit, Knowledge::default());
        for statement in &unit.statements {
            knowledge.learn(statement, &|it| linted.world.summary(linted.module, it));
        }
        let copier = Copier::new(unit.locals, MAX_COPIED);
        Values { linted, knowledge: knowledge.into(), copier: copier.into() }
    }

    pub(crate) fn of(&self, form: &Form) -> Known {
        let summaries = |it: &Global| self.linted.world.summary(self.linted.module, it);
        self.knowledge.borrow_mut().learn(&self.lower(form, 0), &summaries)
    }

    /// The operands of `call` that must be a certain kind of value, each with that kind.
    pub(crate) fn needs<'f>(&self, call: Call<'f>) -> Vec<(&'f Form, Takes)> {
        let linted = self.linted;
        let summaries = |it: &Global| linted.world.summary(linted.module, it);
        let needs = match (linted.keyword(call), linted.binding(call.head)) {
            (Some("append-for" | "concat-for" | "for" | "foreach"), _) => {
                let heading = call.arguments.first().and_then(Form::list).unwrap_or(call.arguments);
                return heading.get(1).map(|list| (list, Takes::Vector)).into_iter().collect();
            }
            (Some("word" | "wordlist"), _) => vec![Takes::Index],
            (Some("words"), _) => vec![Takes::Vector],
            _ if linted.library_name(call.head) == Some(("prelude", "rest")) => {
                vec![Takes::Vector]
            }
            (_, Some(binding)) => match (binding, binding.template()) {
                (Binding::SymbolMacro(_), _) => Vec::new(),
                (_, Some(it)) => {
                    needs_of_body(&it.parameters[..it.arity.named()], &it.body, &summaries)
                }
                (Binding::Function { global, .. }, _) => needs_of_call(global, &summaries),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        call.arguments.iter().zip(needs).filter(|(_, need)| *need != Takes::Any).collect()
    }

    /// An expression with the value of `form`, or one of which nothing is known.
    fn lower(&self, form: &Form, depth: usize) -> Expr {
        let lowered = (depth < MAX_DEPTH).then(|| self.try_lower(form, depth + 1)).flatten();
        lowered.unwrap_or(UNKNOWN)
    }

    fn try_lower(&self, form: &Form, depth: usize) -> Option<Expr> {
        let linted = self.linted;
        let encoded = |it| Expr::demote(self.lower(it, depth));
        Some(match &form.kind {
            FormKind::Literal(text) => Expr::Literal(text.clone()),
            FormKind::Vector(items) => Expr::spaced(items.iter().map(encoded)),
            FormKind::Dictionary(pairs) => Expr::spaced(
                pairs.iter().map(|(_, it)| Expr::concat([Expr::literal("!="), encoded(it)])),
            ),
            // This is for edition 3 only: in edition 1 a form is a vector, and is taken apart as
            // one.
            FormKind::Prefixed(Prefix::Quote, quoted)
                if quoted.list().is_some() && linted.edition() == Edition::Three =>
            {
                Expr::literal(QUOTED_LIST)
            }
            FormKind::Symbol(_) => match &linted.definition(form)?.meaning {
                Meaning::Local(local, _) => Expr::Local(*local),
                Meaning::Item(Binding::SymbolMacro(template)) => {
                    self.instantiate(template, Vec::new())?
                }
                Meaning::Item(Binding::Variable { global, .. }) => Expr::Variable(global.clone()),
                Meaning::Item(_) => return None,
            },
            _ => self.lower_call(Call::of(form)?, depth)?,
        })
    }

    fn lower_call(&self, call: Call<'_>, depth: usize) -> Option<Expr> {
        use Builtin::*;
        let operands = || call.arguments.iter().map(|it| self.lower(it, depth)).collect::<Vec<_>>();
        let Some(keyword) = self.linted.keyword(call) else {
            return match self.linted.binding(call.head)? {
                Binding::Macro(template) => self.instantiate(template, operands()),
                Binding::Function { global, .. } => {
                    Some(Expr::call(Expr::Function(global.clone()), operands()))
                }
                Binding::Constructor(it) => {
                    Some(Expr::spaced([Expr::Literal(it.tag.clone()), UNKNOWN]))
                }
                _ => None,
            };
        };
        Some(match keyword {
            ".." | "concat" => Expr::concat(operands()),
            "print" => Expr::nil(),
            "._." => Expr::spaced(operands()),
            "begin" | "let" | "let&" => self.lower(call.arguments.get(1..)?.last()?, depth),
            "for" => {
                let word = self.copier.borrow_mut().fresh();
                Expr::each(word, Expr::nil(), Expr::demote(Expr::Local(word)))
            }
            _ => {
                let builtins =
                    [If, Or, Words, Filter, FilterOut, Firstword, Lastword, Sort, Word, Wordlist];
                Expr::Builtin(builtins.into_iter().find(|it| it.name() == keyword)?, operands())
            }
        })
    }

    fn instantiate(&self, template: &Template, mut arguments: Vec<Expr>) -> Option<Expr> {
        arguments.resize_with(template.arity.named(), Expr::nil);
        arguments.extend(template.arity.rest.then_some(UNKNOWN));
        let mut copier = self.copier.borrow_mut();
        copier.instantiate(&template.body, &template.parameters, &arguments, None).ok()
    }
}
