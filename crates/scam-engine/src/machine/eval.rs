//! Runs the nodes of a tree.

use super::Machine;
use crate::code::{ArgumentLoop, Assignment, Builtin, Guess, Name, Node};
use crate::error::Flow;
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
                computed = $machine.compute($node)?;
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

    /// Joins the two parts of a result.
    #[inline(always)]
    pub(crate) fn collect(&mut self, run: impl FnOnce(&mut Machine) -> Flow<Value>) -> Flow<Value> {
        let mark = self.out.len();
        let last = run(self)?;
        if self.out.len() == mark { Ok(last) } else { self.take(mark, last) }
    }

    /// The result of a node, as one value.
    #[inline(always)]
    pub(super) fn value(&mut self, node: &Node) -> Flow<Value> {
        match self.scope.leaf(node) {
            Some(value) => Ok(value.clone()),
            None => self.compute(node),
        }
    }

    /// Whether the result of a node is not empty.
    #[inline(always)]
    pub(super) fn test(&mut self, node: &Node) -> Flow<bool> {
        match self.scope.leaf(node) {
            Some(value) => Ok(!value.is_empty()),
            None => self.test_compound(node),
        }
    }

    /// Runs a node for its effects.
    #[inline(always)]
    pub(super) fn perform(&mut self, node: &Node) -> Flow {
        match node {
            Node::Assign(assignment) => self.run_assignment(assignment),
            _ => self.test_compound(node).map(drop),
        }
    }

    /// Runs a node. Each arm only jumps, so that this function needs no frame of its own.
    pub(super) fn run(&mut self, node: &Node) -> Flow<Value> {
        match node {
            Node::Text(_) | Node::Argument(..) | Node::Variable(_) | Node::ValueOf(_) => {
                self.read_leaf(node)
            }
            Node::Computed(inside) => self.computed_reference(inside),
            Node::Concat(parts) => self.concat(parts),
            Node::Sequence(steps) => self.sequence(steps),
            Node::If(nodes) => self.choose(nodes),
            Node::Or(nodes) => self.or(nodes),
            Node::And(nodes) => self.and(nodes),
            Node::Foreach(id, nodes) => self.foreach(*id, nodes),
            Node::ForeachArgument(each) => self.foreach_argument(each),
            Node::Call(id, arguments) => self.call(*id, arguments),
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
            Node::Step(step) => self.step(step),
            Node::Fail(error) => raise(error),
        }
    }

    /// The first of `nodes` to give anything.
    #[inline(always)]
    pub(super) fn first_true(&mut self, nodes: &[Node]) -> Flow<Option<Value>> {
        let mark = self.out.len();
        for node in nodes {
            let value = self.run_inline(node)?;
            if !value.is_empty() || self.out.len() > mark {
                return Ok(Some(value));
            }
        }
        Ok(None)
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
    pub(super) fn iterate(&mut self, id: SlotId, list: &Value, body: &Node) -> Flow<Value> {
        let (mark, bindings) = (self.out.len(), self.scope.variables.bindings());
        self.scope.variables.bind(id, Value::EMPTY);
        self.spend_bytes(list.len())?;
        for word in words::split(list) {
            self.scope.variables[id].local = Some(list.part(word));
            self.spend(1)?;
            self.emit(body)?;
            self.out.push_byte(b' ')?;
        }
        self.out.end_list(mark);
        self.scope.variables.unbind(bindings);
        Ok(Value::EMPTY)
    }

    #[inline(always)]
    pub(super) fn run_inline(&mut self, node: &Node) -> Flow<Value> {
        match self.scope.leaf(node) {
            Some(value) => Ok(value.clone()),
            None => self.run(node),
        }
    }

    #[inline(always)]
    fn compute(&mut self, node: &Node) -> Flow<Value> {
        self.collect(|machine| machine.run(node))
    }

    #[inline(never)]
    fn take(&mut self, mark: usize, last: Value) -> Flow<Value> {
        self.out.push_value(&last)?;
        self.spend_bytes(self.out.len() - mark)?;
        self.out.take(mark)
    }

    /// Appends the whole result of a node to the buffer.
    #[inline(always)]
    fn emit(&mut self, node: &Node) -> Flow {
        if let Some(value) = self.scope.leaf(node) {
            return self.out.push_value(value);
        }
        let last = self.run(node)?;
        self.out.push_value(&last)
    }

    #[inline(never)]
    fn test_compound(&mut self, node: &Node) -> Flow<bool> {
        match node {
            Node::Filter(keep, filter) => {
                operand!(self, list = &filter.1);
                let (found, work) =
                    (filter.0.passes_any(list, *keep), list.len() * filter.0.cost());
                self.spend_bytes(work).map(|()| found)
            }
            Node::Word(index, list) | Node::Wordlist(index, _, list) if !matches!(node, Node::Wordlist(first, end, _) if first >= end) =>
            {
                operand!(self, list = list);
                let (found, len) = (words::nth_start(list, *index).is_some(), list.len());
                self.spend_seeking(len).map(|()| found)
            }
            Node::Binary(Builtin::Findstring, arguments) => {
                let needle = self.value(&arguments[0])?;
                operand!(self, text = &arguments[1]);
                let (found, work) = (search::findstring(&needle, text), text.len());
                self.spend_bytes(work).map(|()| found)
            }
            Node::If(nodes) => {
                let branch = if self.test(&nodes[0])? { &nodes[1] } else { &nodes[2] };
                self.test(branch)
            }
            Node::And(nodes) => self.all_true(nodes),
            Node::Or(nodes) => {
                for node in nodes {
                    if self.test(node)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Node::Concat(parts) => {
                parts.iter().try_fold(false, |any, part| Ok(any | self.test(part)?))
            }
            _ => {
                let mark = self.out.len();
                let last = self.run(node)?;
                let written = self.out.len() - mark;
                self.out.truncate(mark);
                self.spend_bytes(written).map(|()| written > 0 || !last.is_empty())
            }
        }
    }

    #[inline(never)]
    fn read_leaf(&mut self, node: &Node) -> Flow<Value> {
        match (self.scope.leaf(node), node) {
            (Some(value), _) => Ok(value.clone()),
            (_, Node::Argument(index, _)) if *index < self.scope.frame.width.saturating_sub(1) => {
                Ok(Value::EMPTY)
            }
            (_, Node::ValueOf(id)) => Ok(self.value_of(*id)),
            (_, Node::Argument(_, id) | Node::Variable(id)) => self.reference(*id),
            _ => self.run(node),
        }
    }

    #[inline(never)]
    fn concat(&mut self, parts: &[Node]) -> Flow<Value> {
        let Some((last, parts)) = parts.split_last() else { return Ok(Value::EMPTY) };
        for part in parts {
            self.emit(part)?;
        }
        self.run_inline(last)
    }

    #[inline(never)]
    fn sequence(&mut self, steps: &[Node]) -> Flow<Value> {
        let Some((last, effects)) = steps.split_last() else { return Ok(Value::EMPTY) };
        for effect in effects {
            self.perform(effect)?;
        }
        self.run_inline(last)
    }

    #[inline(never)]
    fn choose(&mut self, [condition, then, otherwise]: &[Node; 3]) -> Flow<Value> {
        let branch = if self.test(condition)? { then } else { otherwise };
        self.run_inline(branch)
    }

    #[inline(never)]
    fn or(&mut self, nodes: &[Node]) -> Flow<Value> {
        Ok(self.first_true(nodes)?.unwrap_or_default())
    }

    #[inline(never)]
    fn and(&mut self, nodes: &[Node]) -> Flow<Value> {
        match nodes.split_last() {
            Some((last, conditions)) if self.all_true(conditions)? => self.run_inline(last),
            _ => Ok(Value::EMPTY),
        }
    }

    #[inline(never)]
    fn foreach(&mut self, id: SlotId, [list, body]: &[Node; 2]) -> Flow<Value> {
        let list = self.value(list)?;
        if !words::is_single(&list) {
            return self.iterate(id, &list, body);
        }
        let bindings = self.scope.variables.bindings();
        self.spend_bytes(list.len())?;
        self.scope.variables.bind(id, list);
        let result = self.run(body)?;
        self.scope.variables.unbind(bindings);
        Ok(result)
    }

    #[inline(never)]
    fn foreach_argument(&mut self, each: &ArgumentLoop) -> Flow<Value> {
        if each.index >= self.scope.frame.count {
            return self.lazy(Builtin::Foreach, &each.texts);
        }
        let list = self.value(&each.list)?;
        self.spend_bytes(list.len())?;
        let (mark, place) = (self.out.len(), (self.scope.frame.base + each.index) as usize);
        let hidden = std::mem::take(&mut self.scope.arguments[place]);
        for word in words::split(&list) {
            self.scope.arguments[place] = list.part(word);
            self.spend(1)?;
            self.emit(&each.body)?;
            self.out.push_byte(b' ')?;
        }
        self.out.end_list(mark);
        self.scope.arguments[place] = hidden;
        Ok(Value::EMPTY)
    }

    #[inline(never)]
    fn assignment(&mut self, assignment: &Assignment) -> Flow<Value> {
        self.run_assignment(assignment).map(|()| Value::EMPTY)
    }

    #[inline(never)]
    fn run_assignment(&mut self, assignment: &Assignment) -> Flow {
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
    fn subst(&mut self, chain: &Chain, text: &Node) -> Flow<Value> {
        let text = self.value(text)?;
        self.spend_bytes(text.len() * chain.len())?;
        chain.apply(&mut self.out, text)
    }

    #[inline(never)]
    fn filter(&mut self, filter: &Filter, list: &Node, keep: bool) -> Flow<Value> {
        let list = self.value(list)?;
        self.spend_bytes(list.len() * filter.cost())?;
        filter.apply(&mut self.out, &list, keep)
    }

    #[inline(never)]
    fn patsubst(&mut self, rewrite: &Rewrite, list: &Node) -> Flow<Value> {
        let list = self.value(list)?;
        self.spend_bytes(list.len())?;
        rewrite.apply(&mut self.out, &list).map(|()| Value::EMPTY)
    }

    #[inline(never)]
    fn word(&mut self, index: usize, list: &Node) -> Flow<Value> {
        operand!(self, list = list);
        let (word, len) = (words::nth(list, index), list.len());
        self.spend_seeking(len).map(|()| word)
    }

    #[inline(never)]
    fn wordlist(&mut self, first: usize, end: usize, list: &Node) -> Flow<Value> {
        operand!(self, list = list);
        let (part, len) = (words::range(list, first, end), list.len());
        self.spend_seeking(len).map(|()| part)
    }

    #[inline(never)]
    fn guess(&mut self, guess: &Guess) -> Flow<Value> {
        if guess.epoch == self.scope.variables.epoch() {
            self.run_inline(&guess.node)
        } else {
            self.expand(&guess.source)
        }
    }
}

#[cold]
fn raise(error: &crate::Error) -> Flow<Value> {
    Err(Box::new(error.clone()))
}
