//! Follows shapes from one function of a module to another.

use rustc_hash::FxHashMap;
use scam_ir::{Expr, Flavor, Global};

use crate::{Shape, Shapes};

/// The most passes that inference makes over a module. A pass can only drop facts, so the limit is
/// never reached unless calls are chained very deep.
const MAX_ROUNDS: usize = 24;

/// What holds of a module's own globals, provided that no code outside the module assigns them, or
/// calls the functions that are marked as [sealed](Definition::is_sealed).
#[derive(Debug, Default)]
pub struct Facts(FxHashMap<Global, Known>);

/// A global that one top-level statement assigns, and nothing else does.
pub struct Definition {
    /// The index of the statement that assigns the global.
    pub statement: usize,
    /// Whether the global is a function that is only ever called by its name, in this module.
    pub is_sealed: bool,
    /// Whether a statement before the definition mentions the global, and so may find it undefined.
    pub is_used_early: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Known {
    is_function: bool,
    /// The shape of each parameter. The list is empty unless the function is sealed.
    parameters: Vec<Shape>,
    /// The shape of the variable, or of the function's result.
    value: Shape,
    /// The shape of the result if every argument is plain.
    if_plain: Shape,
}

impl Facts {
    /// Infers the facts of a module: assumes every fact, and drops those that some statement
    /// contradicts until none does. `callees` has the functions that each statement calls.
    /// `tables` has the shapes of constants, each under the prefix that their names share.
    pub fn infer(
        statements: &[&Expr],
        mut callees: Vec<Vec<&Global>>,
        definitions: &FxHashMap<Global, Definition>,
        tables: Vec<(Global, Shape)>,
    ) -> Facts {
        let constant =
            |value| Known { is_function: false, parameters: Vec::new(), value, if_plain: value };
        let mut facts =
            Facts(tables.into_iter().map(|(it, shape)| (it, constant(shape))).collect());
        for (global, definition) in definitions {
            let Expr::Assign(assign) = statements[definition.statement] else { continue };
            let (is_function, slots) = match (assign.flavor, &assign.value) {
                (Flavor::Function, Expr::Lambda(it)) => (true, it.slots.len()),
                (Flavor::Function, _) => continue,
                (Flavor::Data, _) => (false, 0),
            };
            let parameters = vec![Shape::ALL; if definition.is_sealed { slots } else { 0 }];
            let value = if definition.is_used_early { Shape::NIL } else { Shape::ALL };
            facts
                .0
                .insert(global.clone(), Known { is_function, parameters, value, if_plain: value });
        }
        callees.iter_mut().for_each(|it| it.retain(|it| !facts.parameters(it).is_empty()));
        for _ in 0..MAX_ROUNDS {
            let mut has_changed = false;
            for (statement, callees) in statements.iter().zip(&callees) {
                has_changed |= facts.check(statement, callees);
            }
            if !has_changed {
                let says_anything = |it: &Known| {
                    it.parameters
                        .iter()
                        .chain([&it.value, &it.if_plain])
                        .any(|it| *it != Shape::UNKNOWN)
                };
                facts.0.retain(|_, it| says_anything(it));
                return facts;
            }
        }
        Facts::default()
    }

    /// Whether anything is known of `global`.
    pub fn covers(&self, global: &Global) -> bool {
        self.0.contains_key(global)
    }

    /// Whether anything is known of the arguments of `function`.
    pub fn knows_callers_of(&self, function: &Global) -> bool {
        self.parameters(function).iter().any(|it| *it != Shape::UNKNOWN)
    }

    pub(crate) fn parameters(&self, function: &Global) -> &[Shape] {
        self.0.get(function).map_or(&[], |it| &it.parameters)
    }

    pub(crate) fn result(&self, function: &Global, arguments: &[Shape]) -> Shape {
        match self.0.get(function).filter(|it| it.is_function) {
            Some(it) if arguments.iter().all(|it| it.is(Shape::PLAIN)) => it.value | it.if_plain,
            Some(it) => it.value,
            None => Shape::UNKNOWN,
        }
    }

    pub(crate) fn variable(&self, global: &Global) -> Shape {
        self.0.get(global).filter(|it| !it.is_function).map_or(Shape::UNKNOWN, |it| it.value)
    }

    /// Drops the facts that `statement` contradicts, and says whether there were any.
    fn check(&mut self, statement: &Expr, callees: &[&Global]) -> bool {
        let is_open = |shape: &Shape| *shape != Shape::UNKNOWN;
        let defined = match statement {
            Expr::Assign(it) => self.0.get(&it.global).map(|known| (&**it, known.clone())),
            _ => None,
        };
        let mut shapes = Shapes::new(self, true);
        let (mut calls, mut value) = (Vec::new(), Shape::UNKNOWN);
        if defined.as_ref().is_some_and(|(_, it)| is_open(&it.value))
            || callees.iter().any(|it| self.parameters(it).iter().any(is_open))
        {
            let own_value = defined.as_ref().map(|(assign, _)| &assign.value);
            shapes.observe(statement, &mut |node| match node.expr {
                Expr::Call(global, _) if callees.contains(&global) => {
                    calls.push((global.clone(), node.operands.to_vec()));
                }
                Expr::Lambda(_) if own_value.is_some_and(|it| std::ptr::eq(it, node.expr)) => {
                    value = node.operands[0];
                }
                Expr::Assign(it)
                    if it.flavor == Flavor::Data && std::ptr::eq(statement, node.expr) =>
                {
                    value = node.operands[0];
                }
                _ => {}
            });
        }
        let if_plain = match &defined {
            Some((assign, known)) if is_open(&known.if_plain) && known.is_function => {
                let Expr::Lambda(lambda) = &assign.value else { return false };
                shapes.of_call(lambda, Shape::PLAIN)
            }
            _ => Shape::UNKNOWN,
        };

        // A fact weaker than `least` is dropped altogether: it saves too little to be worth a
        // second version of the code that uses it.
        let mut has_changed = false;
        let mut lower = |fact: &mut Shape, shape: Shape, least: Shape| {
            let lowered = Some(*fact & shape).filter(|it| it.is(least)).unwrap_or_default();
            has_changed |= std::mem::replace(fact, lowered) != lowered;
        };
        if let Some(known) = defined.and_then(|(assign, _)| self.0.get_mut(&assign.global)) {
            lower(&mut known.value, value, Shape::TAME);
            lower(&mut known.if_plain, if_plain, Shape::NO_BANG);
        }
        for (callee, arguments) in calls {
            let parameters = self.0.get_mut(&callee).into_iter().flat_map(|it| &mut it.parameters);
            let given = arguments.into_iter().chain(std::iter::repeat(Shape::NIL));
            parameters.zip(given).for_each(|(fact, shape)| lower(fact, shape, Shape::TAME));
        }
        has_changed
    }
}
