//! The builtins that expand their own arguments, given as text.
//!
//! Most uses of `if`, `and`, `or` and `foreach` become nodes of their own. These are for the rest,
//! such as `$(call foreach,...)`.

use std::cmp::Ordering;

use super::Machine;
use crate::code::Builtin;
use crate::error::Flow;
use crate::events::Event;
use crate::text::number::Integer;
use crate::text::words;
use crate::value::Value;
use crate::variables::argument_number;

impl Machine {
    /// Applies a builtin that expands its own arguments. There must be at least as many `arguments`
    /// as it needs.
    pub(super) fn lazy(&mut self, builtin: Builtin, arguments: &[Value]) -> Flow {
        let ending = self.lazy_ending(builtin, arguments)?;
        self.out.end_with(ending)
    }

    fn lazy_ending(&mut self, builtin: Builtin, arguments: &[Value]) -> Flow<Value> {
        match builtin {
            Builtin::If => {
                let branch = if self.condition(&arguments[0])?.is_empty() { 2 } else { 1 };
                self.expand_optional(arguments.get(branch))
            }
            Builtin::Or | Builtin::And => {
                let mut result = Value::EMPTY;
                for argument in arguments {
                    result = self.condition(argument)?;
                    if result.is_empty() == (builtin == Builtin::And) {
                        break;
                    }
                }
                Ok(result)
            }
            Builtin::Intcmp => self.intcmp(arguments),
            _ => {
                let (names, list) = (self.expand(&arguments[0])?, self.expand(&arguments[1])?);
                self.spend_bytes(names.len() + list.len())?;
                if builtin == Builtin::Let {
                    self.bind_words(&names, &list, &arguments[2])
                } else {
                    self.for_each_word(words::split_first(&names).0, &list, &arguments[2])
                }
            }
        }
    }

    fn condition(&mut self, text: &Value) -> Flow<Value> {
        self.expand(&text.part(words::trim(text)))
    }

    fn expand_optional(&mut self, text: Option<&Value>) -> Flow<Value> {
        text.map_or(Ok(Value::EMPTY), |text| self.expand(text))
    }

    fn intcmp(&mut self, arguments: &[Value]) -> Flow<Value> {
        let (left, right) = (self.expand(&arguments[0])?, self.expand(&arguments[1])?);
        let left = Integer::new(&left, "first")?;
        match (left.compare(&Integer::new(&right, "second")?), &arguments[2..]) {
            (Ordering::Equal, []) => Ok(Value::from_vec(left.text())),
            (Ordering::Less, choices) => self.expand_optional(choices.first()),
            (Ordering::Equal, choices) => self.expand_optional(choices.get(1)),
            (Ordering::Greater, choices) => self.expand_optional(choices.get(2).or(choices.get(1))),
        }
    }

    fn for_each_word(&mut self, name: &[u8], list: &Value, body: &Value) -> Flow<Value> {
        self.report(Event::Loop { list })?;
        let start = self.out.len();
        for word in words::split(list) {
            let result = self.expand_with([(name, list.part(word))], body)?;
            self.out.push_word(&result)?;
        }
        self.out.end_list(start);
        Ok(Value::EMPTY)
    }

    /// `$(let)`: a word for each name, and all the rest for the last.
    fn bind_words(&mut self, names: &[u8], list: &Value, body: &Value) -> Flow<Value> {
        let mut rest = words::trim_start(list);
        let mut names = words::split(names).peekable();
        let bindings = std::iter::from_fn(|| {
            let name = names.next()?;
            let mut value = rest;
            if names.peek().is_some() {
                (value, rest) = words::split_first(rest);
            }
            Some((name, list.part(value)))
        });
        self.expand_with(bindings, body)
    }

    fn expand_with<'a>(
        &mut self,
        bindings: impl IntoIterator<Item = (&'a [u8], Value)>,
        body: &Value,
    ) -> Flow<Value> {
        let (call, height, outer_bindings) =
            (self.scope.current_call, self.scope.arguments.len(), self.scope.variables.bindings());
        for (name, value) in bindings {
            self.spend(1)?;
            match argument_number(name).filter(|&number| number < call.width) {
                Some(number) => self.hide_argument(number, value, height),
                None => {
                    let id = self.scope.variables.intern(name);
                    self.scope.variables.bind(id, value);
                }
            }
        }
        let result = self.expand(body)?;
        self.scope.variables.unbind(outer_bindings);
        self.scope.arguments.truncate(height);
        self.scope.current_call = call;
        Ok(result)
    }

    /// Rebinds an argument number that the current call has bound. The new value goes in a copy of
    /// the call's arguments, which is made at `height` on their stack.
    fn hide_argument(&mut self, number: u32, value: Value, height: usize) {
        let scope = &mut self.scope;
        let Some(index) = number.checked_sub(1) else {
            scope.current_call.name = scope.variables.intern(&value);
            return;
        };
        if scope.arguments.len() == height {
            scope.arguments.extend_from_within(scope.current_call.range());
            (scope.current_call.base, scope.current_call.count) =
                (height as u32, scope.current_call.width - 1);
            scope.arguments.resize(scope.current_call.range().end, Value::EMPTY);
        }
        scope.arguments[height + index as usize] = value;
    }
}
