//! Follows shapes from one function of a module to another.

use rustc_hash::FxHashMap;
use scam_ir::Global;

use super::{Bytes, Shape, Shapes};
use crate::{
    globals::Globals,
    ir::{Kind, Node},
    statement::Statement,
};

/// The most passes that inference makes over a module. A pass can only drop facts, so the limit is
/// never reached unless calls are chained very deep.
const MAX_ROUNDS: usize = 24;

/// What holds of a module's [stable](Globals) globals. It leaves out public functions, since a makefile
/// may replace those.
#[derive(Debug, Default)]
pub(crate) struct Facts(FxHashMap<Global, Known>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Known {
    is_function: bool,
    /// The shape of each parameter. The list is empty unless all the calls of the function are known.
    parameters: Vec<Shape>,
    /// The shape of the variable, or of the function's result.
    value: Shape,
    /// The shape of the result if every argument is plain.
    if_plain: Shape,
}

impl Facts {
    /// Assumes every fact, and drops those that some statement contradicts until none does.
    pub(crate) fn infer(statements: &[Statement], globals: &Globals) -> Facts {
        let known = statements.iter().filter_map(|statement| Known::at_best(statement, globals));
        let mut facts = Facts(known.collect());
        for _ in 0..MAX_ROUNDS {
            let mut has_changed = false;
            for statement in statements {
                has_changed |= facts.check(statement);
            }
            facts.0.retain(|_, known| known.says_anything());
            if !has_changed {
                return facts;
            }
        }
        Facts::default()
    }

    /// The globals of which anything is known.
    pub(crate) fn covered(&self) -> impl Iterator<Item = &Global> {
        self.0.keys()
    }

    /// Whether `node` calls or reads a global of which anything is known.
    pub(super) fn cover(&self, node: &Node) -> bool {
        matches!(&node.kind, Kind::Call(global) | Kind::Variable(global) if self.0.contains_key(global))
    }

    /// Whether anything is known of the arguments of `function`.
    pub(crate) fn knows_callers_of(&self, function: &Global) -> bool {
        self.parameters(function).iter().any(is_known)
    }

    pub(super) fn parameters(&self, function: &Global) -> &[Shape] {
        self.0.get(function).map_or(&[], |known| &known.parameters)
    }

    /// The shape of `node`, if it is [covered](Facts::cover).
    pub(super) fn of_node(&self, node: &Node, arguments: &[Shape]) -> Option<Shape> {
        match &node.kind {
            Kind::Call(global) => {
                let known = self.0.get(global).filter(|known| known.is_function)?;
                let is_plain = arguments.iter().all(|argument| argument.is(Bytes::PLAIN));
                Some(if is_plain { known.value.with(known.if_plain.bytes) } else { known.value })
            }
            Kind::Variable(global) => Some(self.0.get(global).filter(|it| !it.is_function)?.value),
            _ => None,
        }
    }

    /// Drops the facts that `statement` contradicts, and says whether there were any.
    fn check(&mut self, statement: &Statement) -> bool {
        let own = statement.defines().and_then(|global| self.0.get(global));
        let is_of_interest =
            |node: &Node| matches!(&node.kind, Kind::Call(callee) if self.knows_callers_of(callee));
        let (mut calls, mut value) = (Vec::new(), Shape::default());
        let has_value = own.is_some_and(|known| is_known(&known.value));
        let has_calls = statement.code().any(&is_of_interest);
        if has_value || has_calls {
            let mut shapes = match statement {
                Statement::Function(function) => Shapes::inside(function, self),
                _ => Shapes::new(self),
            };
            if has_value {
                value = shapes.of(statement.code());
            }
            if has_calls {
                shapes.observe(statement.code(), &is_of_interest, &mut |node, arguments| {
                    if let (Kind::Call(callee), true) = (&node.kind, is_of_interest(node)) {
                        calls.push((callee.clone(), arguments.to_vec()));
                    }
                });
            }
        }
        let mut if_plain = Shape::default();
        if let (Statement::Function(function), Some(known)) = (statement, own)
            && is_known(&known.if_plain)
        {
            let mut shapes = Shapes::new(self);
            function.slots.iter().for_each(|&slot| shapes.bind(slot, Bytes::PLAIN.into()));
            let result = shapes.of(&function.body);
            if_plain = if result.is(Bytes::NO_BANG) { result } else { if_plain };
        }

        let mut has_changed = false;
        let mut lower = |fact: &mut Shape, shape: Shape| {
            let lowered = Some(fact.either(shape)).filter(is_useful).unwrap_or_default();
            has_changed |= std::mem::replace(fact, lowered) != lowered;
        };
        if let Some(known) = statement.defines().and_then(|global| self.0.get_mut(global)) {
            lower(&mut known.value, value);
            lower(&mut known.if_plain, if_plain);
        }
        for (callee, arguments) in calls {
            let parameters = self.0.get_mut(&callee).into_iter().flat_map(|it| &mut it.parameters);
            let given = arguments.into_iter().chain(std::iter::repeat(Shape::NIL));
            parameters.zip(given).for_each(|(fact, shape)| lower(fact, shape));
        }
        has_changed
    }
}

impl Known {
    /// The most that could hold of the global that `statement` defines.
    fn at_best(statement: &Statement, globals: &Globals) -> Option<(Global, Known)> {
        let global = statement.defines()?;
        let stable = globals.stable(global)?;
        let (is_function, slots) = match statement {
            Statement::Function(_) if stable.is_public => return None,
            Statement::Function(function) if stable.is_sealed => (true, function.slots.len()),
            Statement::Function(_) => (true, 0),
            _ => (false, 0),
        };
        let value = if stable.is_used_early { Shape::NIL } else { Shape::NEVER };
        let known =
            Known { is_function, parameters: vec![Shape::NEVER; slots], value, if_plain: value };
        stable.is_used.then(|| (global.clone(), known))
    }

    fn says_anything(&self) -> bool {
        self.parameters.iter().chain([&self.value, &self.if_plain]).any(is_known)
    }
}

fn is_known(shape: &Shape) -> bool {
    *shape != Shape::default()
}

/// Whether `shape` saves enough to be worth a second version of the code that uses it.
fn is_useful(shape: &Shape) -> bool {
    let is_light = |bytes: Bytes| bytes.is(Bytes::NO_RARE_SPACE);
    shape.is(Bytes::TAME)
        || shape.is(Bytes::NO_WHITESPACE)
        || shape.is_nested
        || shape.elements.is_some_and(is_light)
        || shape.fields.is_some_and(|fields| is_light(fields.value))
}
