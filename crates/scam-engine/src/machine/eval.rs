//! Runs the nodes of a tree.

use super::Machine;
use crate::code::{ArgumentLoop, Assignment, Builtin, Guess, Name, Node};
use crate::error::{Flow, fail};
use crate::events::Event;
use crate::reader::Operator;
use crate::text::chain::Chain;
use crate::text::pattern::{Filter, Rewrite};
use crate::text::{search, words};
use crate::value::Value;
use crate::variables::{Flavor, Origin, SlotId};

/// Binds `$name` to a reference to the value of `$node`, with no copy if that value is at hand.
macro_rules! operand {
    ($machine:ident, $name:ident = $node:expr) => {
        let computed;
        let $name = match $machine.scope.leaf($node) {
            Some(value) => value,
            None => {
                computed = $machine.collect(|machine| machine.run($node))?;
                &computed
            }
        };
    };
}

impl Machine {
    /// Expands text that is not part of a tree.
    pub(crate) fn expand(&mut self, text: &Value) -> Flow<Value> {
        if !search::contains(text, b'$') {
            return Ok(text.clone());
        }
        let code = self.code_for(text)?;
        self.collect(|machine| machine.run_code(code))
    }

    /// Takes whatever `run` writes as one value.
    #[inline(always)]
    pub(crate) fn collect(&mut self, run: impl FnOnce(&mut Machine) -> Flow) -> Flow<Value> {
        let start = self.out.len();
        run(self)?;
        if self.out.len() != start {
            self.join_result(start)?;
        }
        Ok(self.out.take_ending())
    }

    /// The result of a node, as one value.
    #[inline(always)]
    pub(super) fn value(&mut self, node: &Node) -> Flow<Value> {
        match self.scope.leaf(node) {
            Some(value) => Ok(value.clone()),
            None => self.collect(|machine| machine.run(node)),
        }
    }

    /// Whether the result of a node is not empty.
    #[inline(always)]
    pub(super) fn test(&mut self, node: &Node) -> Flow<bool> {
        match self.scope.leaf(node) {
            Some(value) => Ok(!value.is_empty()),
            None if let Node::Arithmetic(call) = node => self.test_arithmetic(call),
            None => self.test_compound(node),
        }
    }

    /// Runs nodes for their effects.
    #[inline(always)]
    pub(super) fn perform(&mut self, nodes: &[Node]) -> Flow {
        nodes.iter().try_for_each(|node| match node {
            Node::Assign(assignment) => self.assignment(assignment),
            _ => self.test_compound(node).map(drop),
        })
    }

    /// Writes the result of a node. Each arm only jumps, so that this function uses no stack space.
    pub(super) fn run(&mut self, node: &Node) -> Flow {
        match node {
            Node::Text(_) | Node::Argument(..) | Node::Variable(_) => self.read_leaf(node),
            Node::ValueOf(id) => self.value_of(*id),
            Node::Computed(inside) => self.computed_reference(inside),
            Node::Concat(parts) => self.concat(parts),
            Node::Sequence(steps) => self.sequence(steps),
            Node::If(nodes) => self.choose(nodes),
            Node::Or(nodes) => self.or(nodes),
            Node::And(nodes) => self.and(nodes),
            Node::Foreach(id, nodes) => self.foreach(*id, nodes),
            Node::ForeachArgument(each) => self.foreach_argument(each),
            Node::Call(id, arguments) => self.call(*id, arguments),
            Node::Arithmetic(call) => self.arithmetic(call),
            Node::CallComputed(arguments) => self.call_computed(arguments),
            Node::Run(text) => self.run_text(text),
            Node::Assign(assignment) => self.assignment(assignment),
            Node::Subst(subst) => self.subst(&subst.0, &subst.1),
            Node::Filter(keep, filter) => self.filter(&filter.0, &filter.1, *keep),
            Node::Patsubst(patsubst) => self.patsubst(&patsubst.0, &patsubst.1),
            Node::Word(index, list) => self.word(*index, list),
            Node::Wordlist(first, end, list) => self.wordlist(*first, *end, list),
            Node::Unary(builtin, argument) => self.run_unary(*builtin, argument),
            Node::Binary(builtin, arguments) => self.run_binary(*builtin, arguments),
            Node::Ternary(builtin, arguments) => self.run_ternary(*builtin, arguments),
            Node::Builtin(builtin, arguments) => self.run_builtin(*builtin, arguments),
            Node::Guess(guess) => self.guess(guess),
            Node::Unassigned(id, body) => self.run_unassigned(*id, body),
            Node::Step(step) => self.step(step),
            Node::Fail(error) => raise(error),
        }
    }

    /// Writes the first of `nodes` to give anything, and says whether there was one.
    #[inline(always)]
    pub(super) fn first_true(&mut self, nodes: &[Node]) -> Flow<bool> {
        let start = self.out.len();
        for node in nodes {
            self.run(node)?;
            if self.out.has_ending() || self.out.len() > start {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    pub(super) fn all_true(&mut self, nodes: &[Node]) -> Flow<bool> {
        for node in nodes {
            if !self.test(node)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Runs `body` for each word of `list`.
    #[inline(never)]
    pub(super) fn iterate(&mut self, id: SlotId, list: &Value, body: &Node) -> Flow {
        self.report(Event::Loop { list })?;
        let bindings = self.scope.variables.bindings();
        self.scope.variables.bind(id, Value::EMPTY);
        self.repeat(list, body, |machine, word| machine.scope.variables[id].local = Some(word))?;
        self.scope.variables.unbind(bindings);
        Ok(())
    }

    #[inline(always)]
    fn repeat(&mut self, list: &Value, body: &Node, bind: impl Fn(&mut Machine, Value)) -> Flow {
        let start = self.out.len();
        self.spend_bytes(list.len())?;
        for span in words::spans(list) {
            bind(self, list.slice(span));
            self.spend(1)?;
            self.emit(body)?;
            self.out.push_byte(b' ')?;
        }
        self.out.end_list(start);
        Ok(())
    }

    #[inline(never)]
    fn join_result(&mut self, start: usize) -> Flow {
        self.out.push_ending()?;
        self.spend_bytes(self.out.len() - start)?;
        let value = self.out.take(start)?;
        self.out.end_with(value)
    }

    /// Writes the result of a node so that more can follow it.
    #[inline(always)]
    fn emit(&mut self, node: &Node) -> Flow {
        if let Some(value) = self.scope.leaf(node) {
            return self.out.push_value(value);
        }
        self.run(node)?;
        self.out.push_ending()
    }

    /// The part of [`Machine::test`] for a node whose value is not at hand. As in [`Machine::run`],
    /// each arm only jumps.
    #[inline(never)]
    fn test_compound(&mut self, node: &Node) -> Flow<bool> {
        match node {
            Node::Filter(keep, filter) => self.test_filter(&filter.0, &filter.1, *keep),
            Node::Word(index, list) => self.test_word(*index, list),
            Node::Wordlist(first, end, list) if first < end => self.test_word(*first, list),
            Node::Binary(Builtin::Findstring, arguments) => self.test_findstring(arguments),
            Node::If(_) | Node::And(_) | Node::Or(_) | Node::Concat(_) => self.test_parts(node),
            _ => self.test_result(node),
        }
    }

    #[inline(never)]
    fn test_filter(&mut self, filter: &Filter, list: &Node, keep: bool) -> Flow<bool> {
        operand!(self, list = list);
        let (found, work) = (filter.passes_any(list, keep), list.len() * filter.cost());
        self.spend_bytes(work).map(|()| found)
    }

    #[inline(never)]
    fn test_word(&mut self, index: usize, list: &Node) -> Flow<bool> {
        operand!(self, list = list);
        let (found, len) = (words::nth_start(list, index).is_some(), list.len());
        self.spend_seeking(len).map(|()| found)
    }

    #[inline(never)]
    fn test_findstring(&mut self, [needle, text]: &[Node; 2]) -> Flow<bool> {
        let needle = self.value(needle)?;
        operand!(self, text = text);
        let (found, work) = (search::findstring(&needle, text), text.len());
        self.spend_bytes(work).map(|()| found)
    }

    #[inline(never)]
    fn test_parts(&mut self, node: &Node) -> Flow<bool> {
        match node {
            Node::If(nodes) => {
                let branch = if self.test(&nodes[0])? { &nodes[1] } else { &nodes[2] };
                self.test(branch)
            }
            Node::And(nodes) => self.all_true(nodes),
            Node::Or(nodes) => {
                nodes.iter().try_fold(false, |any, node| Ok(any || self.test(node)?))
            }
            Node::Concat(parts) => {
                parts.iter().try_fold(false, |any, part| Ok(any | self.test(part)?))
            }
            _ => self.test_result(node),
        }
    }

    #[inline(never)]
    fn test_result(&mut self, node: &Node) -> Flow<bool> {
        let start = self.out.len();
        self.run(node)?;
        let (written, ending) = (self.out.len() - start, self.out.take_ending());
        self.out.truncate(start);
        self.spend_bytes(written).map(|()| written > 0 || !ending.is_empty())
    }

    #[inline(never)]
    fn read_leaf(&mut self, node: &Node) -> Flow {
        match (self.scope.leaf(node), node) {
            (Some(value), _) => self.out.end_with(value.clone()),
            (_, Node::Argument(index, _))
                if *index < self.scope.current_call.width.saturating_sub(1) =>
            {
                Ok(())
            }
            (_, Node::Argument(_, id) | Node::Variable(id)) => self.reference(*id),
            _ => self.run(node),
        }
    }

    #[inline(never)]
    fn concat(&mut self, parts: &[Node]) -> Flow {
        let Some((last, parts)) = parts.split_last() else { return Ok(()) };
        for part in parts {
            self.emit(part)?;
        }
        match self.scope.leaf(last) {
            Some(value) => self.out.push_value(value),
            None => self.run(last),
        }
    }

    #[inline(never)]
    fn sequence(&mut self, steps: &[Node]) -> Flow {
        let Some((last, effects)) = steps.split_last() else { return Ok(()) };
        self.perform(effects)?;
        self.run(last)
    }

    #[inline(never)]
    fn choose(&mut self, [condition, then, otherwise]: &[Node; 3]) -> Flow {
        let branch = if self.test(condition)? { then } else { otherwise };
        self.run(branch)
    }

    #[inline(never)]
    fn or(&mut self, nodes: &[Node]) -> Flow {
        self.first_true(nodes).map(drop)
    }

    #[inline(never)]
    fn and(&mut self, nodes: &[Node]) -> Flow {
        match nodes.split_last() {
            Some((last, conditions)) if self.all_true(conditions)? => self.run(last),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn foreach(&mut self, id: SlotId, [list, body]: &[Node; 2]) -> Flow {
        let list = self.value(list)?;
        if !words::is_single(&list) {
            return self.iterate(id, &list, body);
        }
        let bindings = self.scope.variables.bindings();
        self.spend_bytes(list.len())?;
        self.scope.variables.bind(id, list);
        self.run(body)?;
        self.scope.variables.unbind(bindings);
        Ok(())
    }

    #[inline(never)]
    fn foreach_argument(&mut self, each: &ArgumentLoop) -> Flow {
        if each.index >= self.scope.current_call.count {
            return self.lazy(Builtin::Foreach, &each.texts);
        }
        let list = self.value(&each.list)?;
        let place = (self.scope.current_call.base + each.index) as usize;
        let hidden = std::mem::take(&mut self.scope.arguments[place]);
        self.repeat(&list, &each.body, |machine, word| machine.scope.arguments[place] = word)?;
        self.scope.arguments[place] = hidden;
        Ok(())
    }

    #[inline(never)]
    fn assignment(&mut self, assignment: &Assignment) -> Flow {
        let id = match &assignment.name {
            Name::Known(id) => *id,
            Name::Computed(name) => {
                let name = self.value(name)?;
                self.assignable(&name)?
            }
        };
        let value = self.value(&assignment.value)?;
        match assignment.operator {
            Operator::Simple => {
                self.scope.variables.define(id, value, Flavor::Simple, Origin::File)
            }
            operator => self.assign(id, operator, &value, Origin::File)?,
        }
        Ok(())
    }

    #[inline(never)]
    fn subst(&mut self, chain: &Chain, text: &Node) -> Flow {
        operand!(self, text = text);
        self.meter.owe_bytes(text.len() * chain.len());
        chain.apply(&mut self.out, text)?;
        self.spend(0)
    }

    #[inline(never)]
    fn filter(&mut self, filter: &Filter, list: &Node, keep: bool) -> Flow {
        let list = self.value(list)?;
        self.spend_bytes(list.len() * filter.cost())?;
        filter.apply(&mut self.out, &list, keep)
    }

    #[inline(never)]
    fn patsubst(&mut self, rewrite: &Rewrite, list: &Node) -> Flow {
        operand!(self, list = list);
        self.meter.owe_bytes(list.len());
        rewrite.apply(&mut self.out, list)?;
        self.spend(0)
    }

    #[inline(never)]
    fn word(&mut self, index: usize, list: &Node) -> Flow {
        operand!(self, list = list);
        self.out.end_with(words::nth(list, index))?;
        self.spend_seeking(list.len())
    }

    #[inline(never)]
    fn wordlist(&mut self, first: usize, end: usize, list: &Node) -> Flow {
        operand!(self, list = list);
        self.out.end_with(words::range(list, first, end))?;
        self.spend_seeking(list.len())
    }

    #[inline(always)]
    fn guess(&mut self, guess: &Guess) -> Flow {
        if guess.epoch == self.scope.variables.epoch() {
            self.run(&guess.node)
        } else {
            self.reparse(&guess.source)
        }
    }

    #[cold]
    #[inline(never)]
    fn reparse(&mut self, source: &Value) -> Flow {
        let code = self.code_for(source)?;
        self.run_code(code)
    }
}

#[cold]
#[inline(never)]
fn raise(error: &crate::Error) -> Flow {
    fail(error.kind, &*error.message)
}
