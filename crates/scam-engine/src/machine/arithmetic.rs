//! Calls of functions that have an [`IntegerNative`].
//!
//! Such a call needs no frame, and one that is the operand of another hands over a number that is
//! never written as text. Whatever is not a small integer takes the way of an ordinary call.

use super::Machine;
use crate::IntegerNative;
use crate::code::{Arithmetic, Node, Operand};
use crate::error::Flow;
use crate::value::Value;

/// The result of a calculation. `None` means that the result is no number, and has been pushed on
/// the stack of arguments instead.
type Number = Option<i64>;

impl Machine {
    #[inline(never)]
    pub(super) fn arithmetic(&mut self, call: &Arithmetic) -> Flow {
        let value = match self.calculate(call)? {
            Some(number) => text(call, number),
            None => self.scope.arguments.pop().unwrap_or_default(),
        };
        self.out.end_with(value)
    }

    /// Makes the call, and pushes its result as an argument of another call.
    #[inline(never)]
    pub(super) fn push_arithmetic(&mut self, call: &Arithmetic) -> Flow {
        if let Some(number) = self.calculate(call)? {
            self.scope.arguments.push(text(call, number));
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn test_arithmetic(&mut self, call: &Arithmetic) -> Flow<bool> {
        Ok(match self.calculate(call)? {
            Some(number) => number != 0 || !matches!(call.routine, IntegerNative::Test(_)),
            None => self.scope.arguments.pop().is_some_and(|value| !value.is_empty()),
        })
    }

    /// Makes the call, on numbers if it can. An [`IntegerNative::Test`] gives 1 or 0.
    #[inline(always)]
    fn calculate(&mut self, call: &Arithmetic) -> Flow<Number> {
        let [x, y] = &call.operands;
        let (x, y) = (self.operand(x)?, self.operand(y)?);
        // An operand may have replaced the function, so this is tested last.
        let slot = &self.scope.variables[call.function];
        if let (Some(x), Some(y), Some(_), None) = (x, y, &slot.native, &slot.local) {
            let result = match call.routine {
                IntegerNative::Unary(routine) => routine(x),
                IntegerNative::Binary(routine) => routine(x, y),
                IntegerNative::Test(routine) => Some(routine(x, y).into()),
            };
            if result.is_some() {
                return Ok(result);
            }
        }
        self.call_with_text(call, [x, y]).map(|()| None)
    }

    #[inline(always)]
    fn operand(&mut self, operand: &Operand) -> Flow<Number> {
        match operand {
            Operand::Constant(number) => Ok(Some(*number)),
            Operand::Computed(node) => match self.scope.leaf(node).and_then(Value::integer) {
                None => self.compound_operand(node),
                number => Ok(number),
            },
        }
    }

    #[inline(never)]
    fn compound_operand(&mut self, node: &Node) -> Flow<Number> {
        if let Node::Arithmetic(call) = node
            && !matches!(call.routine, IntegerNative::Test(_))
        {
            return self.nested_calculation(call);
        }
        let value = self.collect(|machine| machine.run(node))?;
        let number = value.integer();
        if number.is_none() {
            self.scope.arguments.push(value);
        }
        Ok(number)
    }

    #[inline(never)]
    fn nested_calculation(&mut self, call: &Arithmetic) -> Flow<Number> {
        self.calculate(call)
    }

    /// Makes the ordinary call, and pushes its result.
    #[inline(never)]
    fn call_with_text(&mut self, call: &Arithmetic, operands: [Number; 2]) -> Flow {
        let operands = &operands[..call.routine.arity()];
        let arguments = &mut self.scope.arguments;
        let base = arguments.len() - operands.iter().filter(|it| it.is_none()).count();
        for (index, operand) in operands.iter().enumerate() {
            if let Some(number) = operand {
                arguments.insert(base + index, Value::from_integer(*number));
            }
        }
        self.spend(1)?;
        let result = self.collect(|machine| machine.call_on_stack(call.function, base))?;
        self.scope.arguments.push(result);
        Ok(())
    }
}

#[inline(always)]
fn text(call: &Arithmetic, result: i64) -> Value {
    match (result, call.routine) {
        (0, IntegerNative::Test(_)) => Value::EMPTY,
        _ => Value::from_integer(result),
    }
}
