//! `$(call)`, and the loop that runs tail calls in constant space.

use std::rc::Rc;

use super::Machine;
use crate::code::{Builtin, Code, Node};
use crate::error::Flow;
use crate::memory;
use crate::text::words;
use crate::value::Value;
use crate::variables::{Activity, Flavor, Routine, SlotId};
use crate::world::Files;

/// The code that is left to run for a call whose arguments are ready, or nothing if its result has
/// been written.
type Callee = Option<(SlotId, Rc<Code>)>;

/// How many names of a run of tail calls the backtrace keeps at each end, at least.
const KEPT_TAIL_CALLS: usize = 4;

/// The heights of the machine's stacks when an activation began. An activation is one call together
/// with the tail calls that follow it.
#[derive(Clone, Copy)]
struct Heights {
    arguments: usize,
    bindings: usize,
    trail: usize,
}

impl Machine {
    /// `$(call)` with the arguments from `base` on.
    pub(crate) fn call_named(&mut self, name: &Value, base: usize) -> Flow {
        let callee = self.find_callee(name, base)?;
        self.finish_call(callee, base)
    }

    #[inline(never)]
    pub(super) fn call(&mut self, id: SlotId, arguments: &[Node]) -> Flow {
        let base = self.push_arguments(arguments)?;
        self.call_on_stack(id, base)
    }

    /// Calls a function whose name is `callable`, with the arguments from `base` on.
    #[inline(always)]
    pub(super) fn call_on_stack(&mut self, id: SlotId, base: usize) -> Flow {
        let callee = self.callee(id, base)?;
        self.finish_call(callee, base)
    }

    #[inline(never)]
    pub(super) fn call_computed(&mut self, arguments: &[Node]) -> Flow {
        let name = self.value(&arguments[0])?;
        let base = self.push_arguments(&arguments[1..])?;
        self.call_named(&name, base)
    }

    #[inline(never)]
    pub(super) fn run_text(&mut self, text: &Node) -> Flow {
        let text = self.value(text)?;
        let code = self.code_for(&text)?;
        self.run_code(code)
    }

    /// Runs code that sees the present arguments.
    pub(super) fn run_code(&mut self, code: Rc<Code>) -> Flow {
        self.spend(1)?;
        self.activate(None, code, self.scope.arguments.len())
    }

    #[inline(always)]
    pub(super) fn push_arguments(&mut self, arguments: &[Node]) -> Flow<usize> {
        let base = self.scope.arguments.len();
        for argument in arguments {
            if let Node::Arithmetic(call) = argument {
                self.push_arithmetic(call)?;
            } else {
                let value = self.value(argument)?;
                self.scope.arguments.push(value);
            }
        }
        self.spend(1 + arguments.len() / 8)?;
        Ok(base)
    }

    #[inline(always)]
    fn finish_call(&mut self, callee: Callee, base: usize) -> Flow {
        match callee {
            Some((id, code)) => self.activate(Some(id), code, base),
            None => {
                self.scope.arguments.truncate(base);
                Ok(())
            }
        }
    }

    /// Runs `code`, and whatever it tail-calls, as one activation. It owns the stack of arguments
    /// from `base` on.
    #[inline(always)]
    pub(super) fn activate(
        &mut self,
        function: Option<SlotId>,
        code: Rc<Code>,
        base: usize,
    ) -> Flow {
        self.nested(move |machine| machine.run_activation(function, code, base))
    }

    #[inline(never)]
    fn run_activation(
        &mut self,
        function: Option<SlotId>,
        mut code: Rc<Code>,
        base: usize,
    ) -> Flow {
        let caller = self.scope.current_call;
        let heights = Heights {
            arguments: base,
            bindings: self.scope.variables.bindings(),
            trail: self.trail.len(),
        };
        if let Some(id) = function {
            self.enter(id, base);
        }
        let mut tail_calls = 0;
        while let Some(next) = self.run_body(&code.root, heights)? {
            code = next;
            tail_calls += 1;
            if tail_calls > self.meter.max_tail_calls {
                return self.endless_tail_calls();
            }
        }
        while self.trail.len() > heights.trail
            && let Some(id) = self.trail.pop()
        {
            self.scope.variables[id].activity = Activity::Idle;
        }
        self.scope.variables.unbind(heights.bindings);
        self.scope.arguments.truncate(base);
        self.scope.current_call = caller;
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, id: SlotId, base: usize) {
        self.scope.enter(id, base);
        self.scope.variables[id].activity = Activity::Called;
        self.trail.push(id);
    }

    /// Starts a tail call: replaces the current call with one of `id`, whose arguments are those
    /// from `start` on.
    #[inline(always)]
    fn reenter(&mut self, id: SlotId, start: usize, heights: Heights) {
        let (old, arguments) =
            (start - heights.arguments, &mut self.scope.arguments[heights.arguments..]);
        let count = arguments.len() - old;
        for index in 0..count {
            arguments[index] = std::mem::take(&mut arguments[old + index]);
        }
        self.scope.arguments.truncate(heights.arguments + count);
        if self.trail.len() - heights.trail == 4 * KEPT_TAIL_CALLS {
            self.trail.copy_within(
                heights.trail + 3 * KEPT_TAIL_CALLS..,
                heights.trail + KEPT_TAIL_CALLS,
            );
            self.trail.truncate(heights.trail + 2 * KEPT_TAIL_CALLS);
        }
        self.enter(id, heights.arguments);
    }

    /// Runs a body as far as a tail call, and returns the code to go on with if it finds one.
    ///
    /// A one-word `foreach` on the way leaves its binding for the callee to see. An earlier binding
    /// of that variable in the same activation can never be seen again, and is overwritten.
    #[inline(always)]
    fn run_body(&mut self, mut node: &Node, heights: Heights) -> Flow<Option<Rc<Code>>> {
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
                    self.perform(effects)?;
                    last
                }
                Node::Or(nodes) if let [choices @ .., last] = &**nodes => {
                    if self.first_true(choices)? {
                        return Ok(None);
                    }
                    last
                }
                Node::And(nodes) if let [conditions @ .., last] = &**nodes => {
                    if !self.all_true(conditions)? {
                        return Ok(None);
                    }
                    last
                }
                Node::Foreach(id, nodes) => {
                    if !self.bind_single(*id, nodes, heights.bindings)? {
                        return Ok(None);
                    }
                    &nodes[1]
                }
                Node::Call(id, arguments) => {
                    let start = self.push_arguments(arguments)?;
                    break (self.callee(*id, start)?, start);
                }
                Node::CallComputed(arguments) => {
                    let start = self.scope.arguments.len();
                    break (self.computed_callee(arguments)?, start);
                }
                Node::Run(text) => return self.text_to_run(text).map(Some),
                Node::Arithmetic(call) => return self.arithmetic(call).map(|()| None),
                _ if let Some(value) = self.scope.leaf(node) => {
                    return self.out.end_with(value.clone()).map(|()| None);
                }
                _ => return self.run(node).map(|()| None),
            };
        };
        Ok(callee.map(|(id, code)| {
            self.reenter(id, start, heights);
            code
        }))
    }

    /// Binds the variable of a `foreach` over one word. With any other list, it runs the whole loop and
    /// returns false.
    #[inline(never)]
    fn bind_single(&mut self, id: SlotId, [list, body]: &[Node; 2], bindings: usize) -> Flow<bool> {
        let list = self.value(list)?;
        if !words::is_single(&list) {
            return self.iterate(id, &list, body).map(|()| false);
        }
        self.spend_bytes(list.len())?;
        self.scope.variables.rebind(id, list, bindings);
        Ok(true)
    }

    #[inline(never)]
    fn text_to_run(&mut self, text: &Node) -> Flow<Rc<Code>> {
        let text = self.value(text)?;
        self.spend(1)?;
        self.code_for(&text)
    }

    #[inline(never)]
    fn computed_callee(&mut self, arguments: &[Node]) -> Flow<Callee> {
        let name = self.value(&arguments[0])?;
        let base = self.push_arguments(&arguments[1..])?;
        self.find_callee(&name, base)
    }

    #[inline(always)]
    fn callee(&mut self, id: SlotId, base: usize) -> Flow<Callee> {
        if let slot = &self.scope.variables[id]
            && let (Some(routine), None) = (slot.native, &slot.local)
            && self.run_native(routine, base)?
        {
            return Ok(None);
        }
        match &self.scope.variables[id] {
            slot if slot.local.is_none()
                && let Some(code) = &slot.code =>
            {
                Ok(Some((id, code.clone())))
            }
            _ => Ok(self.unparsed_callee(id, base)?.map(|code| (id, code))),
        }
    }

    #[cold]
    #[inline(never)]
    fn unparsed_callee(&mut self, id: SlotId, base: usize) -> Flow<Option<Rc<Code>>> {
        if self.call_extension(id, base)? {
            return Ok(None);
        }
        let binding = self.lookup(id);
        match binding.flavor {
            Flavor::Recursive => self.code_of(id).map(Some),
            Flavor::Simple | Flavor::Undefined => self.out.end_with(binding.value).map(|()| None),
        }
    }

    #[inline(always)]
    fn find_callee(&mut self, name: &Value, base: usize) -> Flow<Callee> {
        match self.scope.variables.existing(name) {
            Some(id) if self.scope.variables[id].callable && self.observer.is_none() => {
                self.callee(id, base)
            }
            _ => self.call_unusual(name, base).map(|()| None),
        }
    }

    /// Calls a builtin, a name that needs trimming or is Make syntax, or anything under hooks.
    #[inline(never)]
    fn call_unusual(&mut self, spelling: &Value, base: usize) -> Flow {
        let Some(span) = words::next_span(spelling, 0) else { return Ok(()) };
        let name = &spelling[span.clone()];
        if let Some(builtin) = Builtin::named(name) {
            return self.nested(|machine| machine.apply(builtin, base));
        }
        let Some(id) = self.find(name) else { return Ok(()) };
        if self.call_extension(id, base)? {
            return Ok(());
        }
        let binding = self.lookup(id);
        let slot = &self.scope.variables[id];
        let code = if slot.callable && binding.flavor == Flavor::Recursive {
            self.code_of(id)?
        } else if slot.callable || binding.value.is_empty() {
            return self.out.end_with(binding.value);
        } else {
            self.code_for(&Value::from_vec([b"$(", name, b")"].concat()))?
        };
        let shown_as = self.scope.variables.intern(&spelling[..span.end]);
        if self.observer.is_some() {
            return self.observed_call(shown_as, &code, base);
        }
        self.activate(Some(shown_as), code, base)
    }

    /// Runs a native routine and writes its result. Returns false if the routine declines.
    #[inline(never)]
    fn run_native(&mut self, routine: Routine, base: usize) -> Flow<bool> {
        const LARGE: usize = 1 << 16;
        let (arguments, result) = (&self.scope.arguments[base..], &mut self.native_result);
        let input: usize = arguments.iter().map(Value::len).sum();
        // A routine cannot be stopped, so the text runs instead when a result might not fit.
        if input > LARGE && input > memory::available() / 8 {
            return Ok(false);
        }
        result.clear();
        let mut routine = |arguments: &[&[u8]], result: &mut Vec<u8>| match routine {
            Routine::Text(routine) => routine(arguments, result),
            Routine::Files(routine) => {
                routine(arguments, &mut Files::new(&self.directory, &mut self.recorder), result)
            }
        };
        let answered = match arguments {
            [a] => routine(&[a], result),
            [a, b] => routine(&[a, b], result),
            [a, b, c] => routine(&[a, b, c], result),
            _ => routine(&Vec::from_iter(arguments.iter().map(|value| &**value)), result),
        };
        if !answered {
            return Ok(false);
        }
        let len = result.len();
        if len <= Value::INLINE {
            self.out.end_with(Value::new(result))?;
        } else {
            self.out.push(result)?;
            result.clear();
            result.shrink_to(16 * LARGE);
        }
        self.spend_bytes(input + len).map(|()| true)
    }
}
