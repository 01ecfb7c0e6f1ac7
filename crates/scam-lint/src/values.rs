//! What is known of the values of forms.
//!
//! [`Knowledge`] works on the intermediate language, which has no positions. But the index gives the
//! local or the global that each name stands for. So a form that a lint asks about is put together
//! again from those, and the analysis of the whole module supplies what it has learnt about them.

use std::cell::RefCell;

use scam_expand::Meaning;
use scam_ir::{Binding, Builtin, Copier, Effect, Expr, Global, Structure, Takes, Template};
use scam_syntax::{Edition, Form, FormKind, Prefix};

use crate::{
    forms::Call,
    known::{Knowledge, Known, QUOTED_LIST, only_computes},
    linted::Linted,
    needs::{needs_of_body, needs_of_builtin, needs_of_call},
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
            (Some("print"), _) => vec![Takes::Output; call.arguments.len()],
            (Some(keyword), _) => builtin(keyword).map_or(&[][..], needs_of_builtin).to_vec(),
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

    /// Whether the function or macro that `call` names does nothing but give a value.
    pub(crate) fn callee_only_computes(&self, call: Call<'_>) -> bool {
        let linted = self.linted;
        let summaries = |it: &Global| linted.world.summary(linted.module, it);
        match (linted.keyword(call), linted.binding(call.head)) {
            (Some(keyword), _) => builtin(keyword).is_some_and(|builtin| {
                builtin.effect() <= Effect::Reads
                    || matches!(builtin, Builtin::Word | Builtin::Wordlist)
            }),
            (_, Some(Binding::Function { global, .. })) => {
                summaries(global).is_some_and(|it| it.only_computes && !it.value.is_nil())
            }
            (_, Some(Binding::Macro(it))) => {
                only_computes(&it.body, &summaries) && !it.body.is_void()
            }
            _ => false,
        }
    }

    /// An expression with the value of `form`, or one of which nothing is known.
    fn lower(&self, form: &Form, depth: usize) -> Expr {
        let lowered = (depth < MAX_DEPTH).then(|| self.try_lower(form, depth + 1)).flatten();
        lowered.unwrap_or(UNKNOWN)
    }

    fn try_lower(&self, form: &Form, depth: usize) -> Option<Expr> {
        let linted = self.linted;
        let key = |key: &Form| match key.symbol() {
            Some(name) if !name.starts_with('=') => Expr::literal(name.as_bytes()),
            Some(_) => UNKNOWN,
            None => self.lower(key, depth),
        };
        Some(match &form.kind {
            FormKind::Literal(text) => Expr::Literal(text.clone()),
            FormKind::Vector(items) => {
                Expr::spaced(items.iter().map(|it| Expr::demote(self.lower(it, depth))))
            }
            FormKind::Dictionary(pairs) => Expr::spaced(
                pairs.iter().map(|(name, value)| Expr::pair(key(name), self.lower(value, depth))),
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
        let last = || Some(self.lower(call.arguments.get(1..)?.last()?, depth));
        let operands = || call.arguments.iter().map(|it| self.lower(it, depth)).collect::<Vec<_>>();
        let Some(keyword) = self.linted.keyword(call) else {
            return match self.linted.binding(call.head)? {
                Binding::Macro(template) => self.instantiate(template, operands()),
                Binding::Function { global, .. } => {
                    Some(Expr::call(Expr::Function(global.clone()), operands()))
                }
                Binding::Constructor(it) => {
                    Some(Expr::Structure(Structure::Record(it.clone()), Vec::new()))
                }
                _ => None,
            };
        };
        Some(match keyword {
            ".." | "concat" => Expr::concat(operands()),
            "print" => Expr::nil(),
            "._." => Expr::spaced(operands()),
            "begin" | "let" | "let&" => last()?,
            "set" if call.arguments.len() == 2 => Expr::nil(),
            "when" => Expr::builtin(Builtin::If, [UNKNOWN, last()?]),
            "cond" => call.arguments.iter().try_rfold(Expr::nil(), |otherwise, clause| {
                let [test, .., last] = clause.list()? else { return None };
                let is_else = test.symbol().is_some_and(|it| it == "else");
                let value = self.lower(last, depth);
                Some(if is_else { value } else { Expr::branch(UNKNOWN, value, otherwise) })
            })?,
            "for" => {
                let word = self.copier.borrow_mut().fresh();
                Expr::each(word, Expr::nil(), Expr::builtin(Builtin::Demote, [last()?]))
            }
            _ => Expr::Builtin(builtin(keyword)?, operands()),
        })
    }

    fn instantiate(&self, template: &Template, mut arguments: Vec<Expr>) -> Option<Expr> {
        arguments.resize_with(template.arity.named(), Expr::nil);
        arguments.extend(template.arity.rest.then_some(UNKNOWN));
        let mut copier = self.copier.borrow_mut();
        copier.instantiate(&template.body, &template.parameters, &arguments, None).ok()
    }
}

/// The builtin that `keyword` names in either edition, if the lints know something about it.
pub(crate) fn builtin(keyword: &str) -> Option<Builtin> {
    use Builtin::*;
    const KNOWN: &[Builtin] = &[
        Abspath, Addprefix, Addsuffix, Basename, Dir, Error, Eval, Filter, FilterOut, Findstring,
        Firstword, If, Info, Join, Lastword, Notdir, Or, Patsubst, Realpath, Shell, Sort, Strip,
        Subst, Suffix, Warning, Wildcard, Word, Wordlist, Words,
    ];
    let name = keyword.strip_prefix("native-").unwrap_or(keyword);
    KNOWN.iter().copied().find(|it| it.name() == name)
}
