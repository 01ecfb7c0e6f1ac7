//! Checks on code that is read from a file. The passes count on what expansion guarantees, and a
//! file can hold anything.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::{
    Binding, Builtin, Expr, Global, Interface, Local, MAX_DEPTH, Precompiled, SLOTS, Template,
};

/// The deepest nesting that stored code may have. Expansion nests up to [`MAX_DEPTH`], and can put
/// a macro's body, as deep again, at the bottom.
const MAX_STORED_DEPTH: usize = 2 * MAX_DEPTH;

impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Expr::serialize(self, serializer)
    }
}

/// The derived implementation, with a bound on its recursion.
impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Expr, D::Error> {
        thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
        let depth = DEPTH.get();
        if depth > MAX_STORED_DEPTH {
            return Err(D::Error::custom("nested too deep"));
        }
        DEPTH.set(depth + 1);
        let expr = Expr::deserialize(deserializer);
        DEPTH.set(depth);
        expr
    }
}

impl Precompiled {
    /// Whether expansion could have produced this module.
    pub fn is_well_formed(&self) -> bool {
        let mut checker = Checker { limit: self.unit.locals, ..Checker::default() };
        self.unit.locals < u32::MAX / 2
            && self.unit.statements.iter().all(|statement| checker.expr(statement))
            && self.interface.is_well_formed()
            && self.private_interface.is_well_formed()
    }
}

impl Interface {
    fn is_well_formed(&self) -> bool {
        let is_sound = |binding: &Binding| {
            binding.global().is_none_or(is_name)
                && binding.template().is_none_or(|it| is_template(it))
                && binding.arity().is_none_or(|arity| arity.named() < 1 << 24)
        };
        self.exports.is_sorted_by(|a, b| a.name < b.name)
            && self.exports.iter().all(|it| is_sound(&it.binding))
    }
}

fn is_template(template: &Template) -> bool {
    let mut checker = Checker { limit: u32::MAX, ..Checker::default() };
    template.parameters.len() == template.arity.named() + usize::from(template.arity.rest)
        && checker.binding(&template.parameters, &template.body)
}

fn is_name(global: &Global) -> bool {
    !global.name().is_empty()
        && !global.name().contains(|c: char| "\0$(),".contains(c) || c.is_ascii_whitespace())
}

#[derive(Default)]
struct Checker {
    limit: u32,
    ever_bound: FxHashSet<Local>,
    in_scope: FxHashSet<Local>,
}

impl Checker {
    fn expr(&mut self, expr: &Expr) -> bool {
        let is_sound = match expr {
            Expr::Local(local) => self.in_scope.contains(local),
            Expr::Variable(it) | Expr::Declared(it) | Expr::Function(it) | Expr::Name(it) => {
                is_name(it)
            }
            Expr::Call(global, slots) => is_name(global) && slots.len() <= SLOTS,
            Expr::Apply(_, slots) => slots.len() <= SLOTS,
            Expr::Assign(it) => is_name(&it.global),
            Expr::Builtin(builtin, operands) => takes(*builtin, operands.len()),
            Expr::Arguments(first) => (1..=SLOTS).contains(&usize::from(*first)),
            Expr::Lambda(it) => {
                return it.slots.len() <= SLOTS && self.binding(&it.slots, &it.body);
            }
            Expr::Each(it) => return self.expr(&it.list) && self.binding(&[it.word], &it.body),
            Expr::Let(it) => {
                let locals: Vec<Local> = it.bindings.iter().map(|(local, _)| *local).collect();
                return it.bindings.iter().all(|(_, value)| self.expr(value))
                    && self.binding(&locals, &it.body);
            }
            Expr::Loop(_)
            | Expr::Continue(..)
            | Expr::Fold(_)
            | Expr::VariableIn(..)
            | Expr::Structure(..) => false,
            Expr::Literal(_)
            | Expr::Concat(_)
            | Expr::Block(_)
            | Expr::Require(_)
            | Expr::Placeholder(_) => true,
        };
        is_sound && !expr.any_child(|child| !self.expr(child))
    }

    fn binding(&mut self, locals: &[Local], body: &Expr) -> bool {
        let are_new =
            locals.iter().all(|&local| local.0 < self.limit && self.ever_bound.insert(local));
        self.in_scope.extend(locals);
        let is_sound = are_new && self.expr(body);
        locals.iter().for_each(|local| _ = self.in_scope.remove(local));
        is_sound
    }
}

fn takes(builtin: Builtin, count: usize) -> bool {
    use Builtin::*;
    match builtin {
        And | Or | Call => count >= 1,
        If => count == 2 || count == 3,
        Foreach | Patsubst | Subst | Wordlist => count == 3,
        Addprefix | Addsuffix | Filter | FilterOut | Findstring | Join | Word => count == 2,
        _ => count == 1,
    }
}
