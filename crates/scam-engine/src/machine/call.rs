//! `$(call)`, and the loop that runs tail calls in constant space.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Machine;
use crate::Native;
use crate::code::{Builtin, Code, Node};
use crate::error::Flow;
use crate::memory;
use crate::text::words;
use crate::value::Value;
use crate::variables::{Activity, Flavor, Role, SlotId};

/// What is left to do for a call whose arguments are ready.
enum Callee {
    Finished(Value),
    Function(SlotId, Rc<Code>),
}

/// How the body of a function ends.
enum Exit {
    Return(Value),
    /// With a call, whose arguments start at this height of the stack.
    Call(SlotId, Rc<Code>, usize),
    /// With other text, to be run in the same frame.
    Run(Rc<Code>),
}

/// How many names of a run of tail calls the backtrace keeps at each end, at least.
const KEPT_TAIL_CALLS: usize = 4;

impl Machine {
    /// `$(call)` with the arguments from `base` on.
    pub(crate) fn call_named(&mut self, name: &Value, base: usize) -> Flow<Value> {
        let callee = self.find_callee(name, base)?;
        self.finish_call(callee, base)
    }

    #[inline(never)]
    pub(super) fn call(&mut self, id: SlotId, arguments: &[Node]) -> Flow<Value> {
        let base = self.push_arguments(arguments)?;
        let callee = self.callee(id, base)?;
        self.finish_call(callee, base)
    }

    #[inline(never)]
    pub(super) fn call_computed(&mut self, arguments: &[Node]) -> Flow<Value> {
        let name = self.value(&arguments[0])?;
        let base = self.push_arguments(&arguments[1..])?;
        self.call_named(&name, base)
    }

    #[inline(never)]
    pub(super) fn run_text(&mut self, text: &Node) -> Flow<Value> {
        let text = self.value(text)?;
        let code = self.code_for(&text)?;
        self.run_code(code)
    }

    /// Runs code that sees the present arguments.
    pub(super) fn run_code(&mut self, code: Rc<Code>) -> Flow<Value> {
        self.spend(1)?;
        self.activate(None, code, self.scope.arguments.len())
    }

    #[inline(always)]
    pub(super) fn push_arguments(&mut self, arguments: &[Node]) -> Flow<usize> {
        let base = self.scope.arguments.len();
        for argument in arguments {
            let value = self.value(argument)?;
            self.scope.arguments.push(value);
        }
        self.spend(1 + arguments.len() / 8)?;
        Ok(base)
    }

    #[inline(always)]
    fn finish_call(&mut self, callee: Callee, base: usize) -> Flow<Value> {
        match callee {
            Callee::Function(id, code) => self.activate(Some(id), code, base),
            Callee::Finished(result) => {
                self.scope.arguments.truncate(base);
                Ok(result)
            }
        }
    }

    /// Runs `code`, and whatever it tail-calls. The stack from `base` on is its to use.
    #[inline(never)]
    fn activate(
        &mut self,
        function: Option<SlotId>,
        mut code: Rc<Code>,
        base: usize,
    ) -> Flow<Value> {
        self.nested(move |machine| {
            let (frame, trail) = (machine.scope.frame, machine.trail.len());
            let bindings = machine.scope.variables.bindings();
            if let Some(id) = function {
                machine.enter(id, base);
            }
            let mut tail_calls = 0;
            let result = loop {
                code = match machine.run_body(&code.root, bindings)? {
                    Exit::Return(result) => break result,
                    Exit::Run(next) => next,
                    Exit::Call(id, next, start) => {
                        machine.move_arguments(start, base);
                        machine.shorten_trail(trail);
                        machine.enter(id, base);
                        next
                    }
                };
                tail_calls += 1;
                if tail_calls > machine.max_tail_calls() {
                    return machine.endless_tail_calls();
                }
            };
            for &id in &machine.trail[trail..] {
                machine.scope.variables[id].activity = Activity::Idle;
            }
            machine.trail.truncate(trail);
            machine.scope.variables.unbind(bindings);
            machine.scope.arguments.truncate(base);
            machine.scope.frame = frame;
            Ok(result)
        })
    }

    #[inline(always)]
    fn enter(&mut self, id: SlotId, base: usize) {
        self.scope.enter(id, base);
        self.scope.variables[id].activity = Activity::Called;
        self.trail.push(id);
    }

    #[inline(always)]
    fn move_arguments(&mut self, from: usize, to: usize) {
        let arguments = &mut self.scope.arguments[to..];
        let count = arguments.len() - (from - to);
        for index in 0..count {
            arguments.swap(index, index + from - to);
        }
        self.scope.arguments.truncate(to + count);
    }

    #[inline(always)]
    fn shorten_trail(&mut self, start: usize) {
        if self.trail.len() - start == 4 * KEPT_TAIL_CALLS {
            self.trail.copy_within(start + 3 * KEPT_TAIL_CALLS.., start + KEPT_TAIL_CALLS);
            self.trail.truncate(start + 2 * KEPT_TAIL_CALLS);
        }
    }

    /// Follows the tail position of a body. A one-word `foreach` on the way leaves its binding for the
    /// callee to see; one made since `bindings` can never be seen again, and is overwritten.
    #[inline(always)]
    fn run_body(&mut self, mut node: &Node, bindings: usize) -> Flow<Exit> {
        let (callee, start) = loop {
            node = match node {
                Node::If(nodes) => {
                    if self.test(&nodes[0])? {
                        &nodes[1]
                    } else {
                        &nodes[2]
                    }
                }
                Node::Sequence(steps) if let [effects @ .., last] = &**steps => {
                    for effect in effects {
                        self.perform(effect)?;
                    }
                    last
                }
                Node::Or(nodes) if let [choices @ .., last] = &**nodes => {
                    match self.first_true(choices)? {
                        Some(result) => return Ok(Exit::Return(result)),
                        None => last,
                    }
                }
                Node::And(nodes) if let [conditions @ .., last] = &**nodes => {
                    if !self.all_true(conditions)? {
                        return Ok(Exit::Return(Value::EMPTY));
                    }
                    last
                }
                Node::Foreach(id, nodes) => {
                    let list = self.value(&nodes[0])?;
                    if !words::is_single(&list) {
                        return self.iterate(*id, &list, &nodes[1]).map(Exit::Return);
                    }
                    self.spend_bytes(list.len())?;
                    self.scope.variables.rebind(*id, list, bindings);
                    &nodes[1]
                }
                Node::Call(id, arguments) => {
                    let start = self.push_arguments(arguments)?;
                    break (self.callee(*id, start)?, start);
                }
                Node::CallComputed(arguments) => {
                    let name = self.value(&arguments[0])?;
                    let start = self.push_arguments(&arguments[1..])?;
                    break (self.find_callee(&name, start)?, start);
                }
                Node::Run(text) => {
                    let text = self.value(text)?;
                    self.spend(1)?;
                    return self.code_for(&text).map(Exit::Run);
                }
                _ => return self.run_inline(node).map(Exit::Return),
            };
        };
        Ok(match callee {
            Callee::Finished(result) => Exit::Return(result),
            Callee::Function(id, code) => Exit::Call(id, code, start),
        })
    }

    #[inline(always)]
    fn callee(&mut self, id: SlotId, base: usize) -> Flow<Callee> {
        let slot = &self.scope.variables[id];
        if slot.local.is_none() {
            if let Some(routine) = slot.native {
                if let Some(result) = self.run_native(routine, base)? {
                    return Ok(Callee::Finished(result));
                }
            } else if let Some(code) = &slot.code {
                return Ok(Callee::Function(id, code.clone()));
            }
        }
        self.unparsed_callee(id)
    }

    #[inline(never)]
    fn unparsed_callee(&mut self, id: SlotId) -> Flow<Callee> {
        let binding = self.lookup(id);
        Ok(match binding.flavor {
            Flavor::Recursive => Callee::Function(id, self.code_of(id)?),
            Flavor::Simple | Flavor::Undefined => Callee::Finished(binding.value),
        })
    }

    #[inline(always)]
    fn find_callee(&mut self, name: &Value, base: usize) -> Flow<Callee> {
        match self.scope.variables.existing(name) {
            Some(id) if self.scope.variables[id].callable && self.observer.is_none() => {
                self.callee(id, base)
            }
            _ => self.call_unusual(name, base).map(Callee::Finished),
        }
    }

    /// Calls a builtin, a name that needs trimming or is Make syntax, or anything under hooks.
    #[inline(never)]
    fn call_unusual(&mut self, spelling: &Value, base: usize) -> Flow<Value> {
        let Some(span) = words::next_span(spelling, 0) else { return Ok(Value::EMPTY) };
        let name = &spelling[span.clone()];
        if let Some(builtin) = Builtin::named(name) {
            return self.nested(|machine| machine.apply(builtin, base));
        }
        let Some(id) = self.find(name) else { return Ok(Value::EMPTY) };
        let binding = self.lookup(id);
        let slot = &self.scope.variables[id];
        let code = if slot.callable && binding.flavor == Flavor::Recursive {
            self.code_of(id)?
        } else if (slot.callable || binding.value.is_empty()) && slot.role != Role::Argument {
            return Ok(binding.value);
        } else if binding.value.is_empty() {
            return Ok(Value::EMPTY);
        } else {
            self.code_for(&Value::from_vec([b"$(", name, b")"].concat()))?
        };
        let shown_as = self.scope.variables.intern(&spelling[..span.end]);
        if self.observer.is_some() {
            return self.observed_call(shown_as, &code, base);
        }
        self.activate(Some(shown_as), code, base)
    }

    #[inline(never)]
    fn run_native(&mut self, routine: Native, base: usize) -> Flow<Option<Value>> {
        let arguments: SmallVec<[&[u8]; 8]> =
            self.scope.arguments[base..].iter().map(|value| &**value).collect();
        let input: usize = arguments.iter().map(|argument| argument.len()).sum();
        // A routine cannot be stopped, so the text runs instead when a result might not fit.
        if input > 1 << 16 && input > memory::available() / 8 {
            return Ok(None);
        }
        self.native_result.clear();
        if !routine(&arguments, &mut self.native_result) {
            return Ok(None);
        }
        drop(arguments);
        self.spend_bytes(input + self.native_result.len())?;
        if self.native_result.len() <= 1 << 16 {
            return Ok(Some(Value::new(&self.native_result)));
        }
        let mut result = std::mem::take(&mut self.native_result);
        if result.len() > Value::MAX_LEN.min(memory::available()) {
            return memory::exhausted();
        }
        result.shrink_to_fit();
        Ok(Some(Value::from_vec(result)))
    }
}
