//! A scan as a `foreach` that keeps its state in variables.
//!
//! The generator has a fold for a scan that carries just one value. Any other runs none of the program's
//! code in its step, and the library has none, so all those of one height can share their variables.
//!
//! A scan that looks ahead runs one word late: each round has the word before in a variable, unless the
//! step for that has been taken or skipped.

use scam_ir::{Global, Local, runtime};

use crate::{
    ir::{Kind, Locals, Node, Scan},
    simplify::substitute,
};

pub(super) fn lower(node: &mut Node, locals: &mut Locals) -> Option<Node> {
    let Kind::Scan(scan) = node.kind.clone() else { return None };
    let (finish, mut step) = (node.operands.pop()?, node.operands.pop()?);
    let stops = step.may_stop();
    if let (&[accumulator], None, None, false) = (&scan.state[..], scan.next, scan.output, stops) {
        let so_far = locals.fresh();
        substitute(&mut step, accumulator, &Node::local(so_far), locals);
        let fold =
            Node::fold(so_far, scan.word, [node.operands[0].take(), node.operands[1].take(), step]);
        return Some(Node::bind(accumulator, fold, finish));
    }
    let variables = Variables::around(&step);
    Some(InVariables { scan: &scan, variables, stops, locals }.lower(
        node.take_operands(),
        step,
        finish,
    ))
}

/// The names of the variables of one scan.
struct Variables(String);

impl Variables {
    /// Variables that no scan inside `step` uses.
    fn around(step: &Node) -> Variables {
        let mut prefix = String::from("^s");
        let is_taken = |prefix: &str| {
            step.any(
                &|node| matches!(&node.kind, Kind::Assign(it, _) if it.name().starts_with(prefix)),
            )
        };
        while is_taken(&format!("{prefix}-")) {
            prefix.push('.');
        }
        Variables(prefix)
    }

    fn get(&self, name: impl std::fmt::Display) -> Global {
        runtime::global(&format!("{}-{name}", self.0))
    }
}

struct InVariables<'s> {
    scan: &'s Scan,
    variables: Variables,
    stops: bool,
    locals: &'s mut Locals,
}

impl InVariables<'_> {
    /// `inputs` are the list and the initial state.
    fn lower(mut self, inputs: Vec<Node>, step: Node, mut finish: Node) -> Node {
        let inputs: Vec<_> = inputs.into_iter().map(|input| (self.locals.fresh(), input)).collect();
        let state: Vec<_> =
            (0..self.scan.state.len()).map(|index| self.variables.get(index)).collect();
        let (done, result) = (self.variables.get("done"), self.variables.get("result"));
        let mut start: Vec<_> = state
            .iter()
            .zip(&inputs[1..])
            .map(|(it, (input, _))| Node::set(it, Node::local(*input)))
            .collect();

        let mut body = self.step(step, &state);
        let (mut list, mut word) = (Node::local(inputs[0].0), self.scan.word);
        if let Some(next) = self.scan.next {
            let before = self.variables.get("word");
            start.push(Node::set(&before, Node::nil()));
            body =
                Node::branch(Node::variable(&before), body, Node::set(&before, Node::local(next)));
            (list, word) = (Node::between("", list, " !."), next);
        }
        let finals =
            self.scan.state.iter().zip(&state).map(|(local, it)| (*local, Node::variable(it)));
        finish = Node::bind_all(finals.collect(), finish, true);
        if self.stops {
            start.push(Node::set(&done, Node::nil()));
            body = Node::branch(Node::variable(&done), Node::nil(), body);
            finish = Node::branch(Node::variable(&done), Node::variable(&result), finish);
        }
        let output = self.scan.output.unwrap_or_else(|| self.locals.fresh());
        start.push(Node::bind(output, Node::each(word, list, body), finish));
        Node::bind_all(inputs, Node::block(start), true)
    }

    /// The step, with variables in the place of its state.
    fn step(&mut self, mut step: Node, state: &[Global]) -> Node {
        step.for_each_tail_mut(&mut |tail| {
            *tail = match tail.kind {
                Kind::Advance(words) => self.advance(words, tail.take_operands(), state),
                _ => Node::concat([
                    Node::set(&self.variables.get("result"), tail.operands[0].take()),
                    Node::set(&self.variables.get("done"), Node::literal("1")),
                ]),
            };
        });
        let before = self.scan.next.map(|_| (self.scan.word, self.variables.get("word")));
        let held: Vec<(Local, Global)> =
            self.scan.state.iter().copied().zip(state.iter().cloned()).chain(before).collect();
        step.rewrite(&mut |node| {
            if let Some((_, variable)) = held.iter().find(|(local, _)| node.is_local(*local)) {
                *node = Node::variable(variable);
            }
        });
        step
    }

    /// Code that assigns the state, and gives the output. All the values are worked out first.
    fn advance(&mut self, words: u8, values: Vec<Node>, state: &[Global]) -> Node {
        let (mut bindings, mut parts) = (Vec::new(), Vec::new());
        for (index, value) in values.into_iter().enumerate() {
            if self.scan.state.get(index).is_some_and(|local| value.is_local(*local)) {
                continue;
            }
            let local = bindings.push_mut((self.locals.fresh(), value)).0;
            match state.get(index) {
                Some(variable) => parts.push(Node::set(variable, Node::local(local))),
                None => parts.insert(0, Node::local(local)),
            }
        }
        if let Some(next) = self.scan.next {
            let before = if words == 1 { Node::local(next) } else { Node::nil() };
            parts.push(Node::set(&self.variables.get("word"), before));
        }
        Node::bind_all(bindings, Node::concat(parts), true)
    }
}
