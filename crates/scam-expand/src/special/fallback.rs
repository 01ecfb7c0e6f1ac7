//! `let-fallback`, which lets a member that an object inherits hide a global of the same name.
//!
//! What an object inherits is not known until the program runs. So in the body of the form, each
//! use of such a name first tests whether there is a member.

use std::sync::Arc;

use scam_ir::{Expr, Global, Template};
use scam_syntax::{Form, TextRange, original_bytes};

use crate::{Meaning, call::Call, executable::unmarked, expander::Expander, place::Place};

#[derive(Clone)]
pub(crate) struct Fallback {
    /// How many definitions had been made before the form. Later ones hide every member.
    outer_definitions: usize,
    /// The macro `(TEST NAME IS-LIBRARY-CALL)`, which is true if the name means a member.
    test: Arc<Template>,
    /// The macro `(MEMBER NAME)`, which reads that member.
    member: Arc<Template>,
}

/// A name that means `member` if `test` is true when the program runs.
pub(crate) struct Choice {
    test: Expr,
    member: Expr,
}

pub(crate) fn let_fallback(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let template = |form: &Form| {
        ex.scope.index.get(ex.scope.find(form.symbol()?)?).binding()?.template().cloned()
    };
    let [test, member, body @ ..] = call.arguments else {
        return ex.malformed(call, call.range, "needs the names of two macros");
    };
    let Some((test, member)) = template(test).zip(template(member)) else {
        return ex.malformed(call, call.range, "needs the names of two macros");
    };
    let outer_definitions = ex.scope.index.definitions.len();
    let outer = ex.fallback.replace(Fallback { outer_definitions, test, member });
    let body = ex.block(call.range, body);
    ex.fallback = outer;
    body
}

impl Expander<'_> {
    /// An expression for the name at `range`: the member of that name if there is one at run time,
    /// and otherwise `value`.
    pub(crate) fn or_member(&mut self, name: &str, range: TextRange, value: Expr) -> Expr {
        match self.choice(name, None, range) {
            Some(choice) => Expr::branch(choice.test, choice.member, value),
            None => value,
        }
    }

    /// The member that the name at `range` may mean, with the test for it. If the name is being
    /// used to call a global function, `callee` is that function.
    pub(crate) fn choice(
        &mut self,
        name: &str,
        callee: Option<&Global>,
        range: TextRange,
    ) -> Option<Choice> {
        let Fallback { outer_definitions, test, member } = self.fallback.clone()?;
        let is_open = self.scope.find(name).is_none_or(|id| {
            let is_item = matches!(self.scope.index.get(id).meaning, Meaning::Item(_));
            is_item && (id.0 as usize) < outer_definitions
        });
        let is_library_call = callee.is_some_and(Global::is_bundled);
        // Operators never mean a member, or arithmetic would pay for a test at each one.
        let is_operator = is_library_call && !name.starts_with(char::is_alphabetic);
        if !is_open || is_operator || name == "nil" || unmarked(name) != name {
            return None;
        }
        let name = Expr::literal(original_bytes(name));
        let arguments = [name, Expr::literal(if is_library_call { "1" } else { "" })];
        Some(Choice {
            test: self.instantiate(&test, &arguments, range),
            member: self.instantiate(&member, &arguments[..1], range),
        })
    }
}

impl Choice {
    pub(crate) fn call(self, ex: &mut Expander<'_>, otherwise: Expr, values: Vec<Expr>) -> Expr {
        let held: Vec<_> = values.into_iter().map(|value| (ex.fresh(), value)).collect();
        let call = |callee| Expr::call(callee, held.iter().map(|it| Expr::Local(it.0)).collect());
        let body = Expr::branch(self.test, call(self.member), call(otherwise));
        Expr::bind(held, body, true)
    }

    pub(crate) fn assign(
        self,
        ex: &mut Expander<'_>,
        otherwise: &Place,
        value: Expr,
        result: Expr,
    ) -> Expr {
        let Some(member) = Place::accessed_by(&self.member) else {
            return otherwise.assign(value, result);
        };
        let held = [value, result].map(|value| (ex.fresh(), value));
        let assign = |place: &Place| place.assign(Expr::Local(held[0].0), Expr::Local(held[1].0));
        let body = Expr::branch(self.test, assign(&member), assign(otherwise));
        Expr::bind(held.into(), body, true)
    }
}
