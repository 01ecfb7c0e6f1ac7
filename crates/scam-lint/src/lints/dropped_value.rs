//! `dropped-value`: a form that only gives a value is not the last of its body.

use scam_db::{Code, Diagnostic, Fix};
use scam_expand::{LocalKind, Meaning};
use scam_ir::{Binding, Item, word};
use scam_syntax::{Edition, Form, FormKind};

use crate::{
    flow::branches,
    forms::{Call, wrap},
    linted::Linted,
    values::Values,
};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    let dropped = Dropped { linted, values };
    linted.for_each_call(|call| {
        for body in bodies(linted, call) {
            let [before @ .., last] = body else { continue };
            // In `f(x)` it is the bracket that is wrong.
            let is_lost = |&(index, form): &(usize, &Form)| {
                dropped.is_result(form) && !is_comment(form) && form.range.end() != body[index + 1].range.start()
            };
            let Some((index, first)) = before.iter().enumerate().find(is_lost) else { continue };
            let message = "this value is computed and then dropped".to_owned();
            let join = if linted.edition() == Edition::Three { "._." } else { "concat" };
            let warning = warnings
                .push_mut(linted.warning(Code::DroppedValue, first.range, message))
                .help(format!("a body gives only the value of its last form; join values with `{join}`, or bind this with `let`"));
            if before[index..].iter().all(|it| dropped.is_result(it)) {
                let edits = wrap(first.range.cover(last.range), format!("({join} "), ")".to_owned());
                warning.fix(Fix::guess(format!("Join the values with `{join}`"), edits));
            }
        }
    });
}

fn bodies<'f>(linted: &Linted<'_>, call: Call<'f>) -> Vec<&'f [Form]> {
    let after_head = |clause: &'f Form| Some(Call::of(clause)?.arguments);
    match (linted.keyword(call), call.arguments) {
        (Some("begin"), body) => vec![body],
        (Some("for" | "foreach"), [_, _, body @ ..]) if linted.edition() == Edition::One => {
            vec![body]
        }
        (
            Some(
                "append-for" | "concat-for" | "define" | "for" | "foreach" | "lambda" | "let"
                | "let&" | "let-global" | "unless" | "when",
            ),
            [_, body @ ..],
        ) => vec![body],
        (Some("cond"), clauses) | (Some("case"), [_, clauses @ ..]) => {
            clauses.iter().filter_map(after_head).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether `form` is a sentence, which other Lisps take as documentation.
fn is_comment(form: &Form) -> bool {
    form.literal().is_some_and(|text| {
        text.first().is_some_and(u8::is_ascii_alphabetic) && word::words(text).count() > 2
    })
}

struct Dropped<'a> {
    linted: &'a Linted<'a>,
    values: &'a Values<'a>,
}

impl Dropped<'_> {
    /// Whether the one purpose of `form` is its value. Its operands may have effects all the same.
    fn is_result(&self, form: &Form) -> bool {
        let linted = self.linted;
        let call = match &form.kind {
            FormKind::Literal(text) => return !text.is_empty(),
            FormKind::Symbol(name) => {
                let meaning = linted.definition(form).map(|it| &it.meaning);
                let is_variable = match meaning {
                    Some(Meaning::Local(_, kind)) => *kind != LocalKind::MacroParameter,
                    Some(Meaning::Item(binding)) => {
                        matches!(
                            binding,
                            Binding::Variable { declared: false, .. } | Binding::Function { .. }
                        )
                    }
                    None => false,
                };
                return is_variable && !name.starts_with('_');
            }
            FormKind::Vector(items) => return items.iter().any(|it| self.is_result(it)),
            FormKind::Dictionary(_) => return true,
            _ => Call::of(form),
        };
        let Some(call) = call else { return false };
        match (linted.keyword(call), call.arguments) {
            (Some(".." | "._." | "concat"), parts) => parts.iter().any(|it| self.is_result(it)),
            (Some("append-for" | "concat-for" | "for" | "foreach"), [_, .., last]) => {
                self.is_only_result(call, last)
            }
            (Some("if" | "when" | "cond" | "or"), _) => {
                let branches = branches(linted, call).unwrap_or_default();
                !branches.is_empty() && branches.iter().all(|it| self.is_only_result(call, it))
            }
            (Some("native-value" | "native-var"), [name]) => name.literal().is_some(),
            (None, _) if linted.item(call) == Some(Item::Sprintf) => true,
            // Such calls are also a way to drop the value of what has an effect.
            _ => {
                self.values.callee_only_computes(call)
                    && !call.arguments.iter().any(|it| self.may_act(it))
            }
        }
    }

    /// Whether `branch` is a result, and nothing else in `call` has a purpose.
    fn is_only_result(&self, call: Call<'_>, branch: &Form) -> bool {
        let Some(whole) = self.linted.form_at(call.range) else { return false };
        self.is_result(branch) && !self.may_act(whole)
    }

    fn may_act(&self, form: &Form) -> bool {
        let linted = self.linted;
        let acts = match Call::of(form).map(|call| (call, linted.keyword(call))) {
            None => match linted.definition(form).map(|it| &it.meaning) {
                Some(Meaning::Item(Binding::SymbolMacro(template))) => !template.body.is_pure(),
                Some(Meaning::Local(_, kind)) => *kind == LocalKind::MacroParameter,
                _ => false,
            },
            Some((
                _,
                Some(
                    ".." | "._." | "and" | "append-for" | "concat" | "concat-for" | "cond" | "for"
                    | "foreach" | "let" | "native-value" | "native-var" | "when",
                ),
            )) => false,
            Some((call, _)) => !self.values.callee_only_computes(call),
        };
        acts || linted.operands(form).into_iter().any(|it| self.may_act(it))
    }
}
