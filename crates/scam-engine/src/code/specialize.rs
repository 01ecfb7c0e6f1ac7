//! Chooses the node for a function call, doing now whatever its constant arguments allow.

use std::ops::Range;

use super::parse::{Parser, Parts};
use super::{ArgumentLoop, Arithmetic, Assignment, Builtin, Name, Node, Operand, Steps};
use crate::error::Flow;
use crate::reader::{self, Operator};
use crate::text::chain::Chain;
use crate::text::pattern::{Filter, Rewrite};
use crate::text::{number, words};
use crate::value::Value;
use crate::variables::{Role, argument_number};

impl Parser<'_> {
    pub(super) fn function(
        &mut self,
        builtin: Builtin,
        arguments: &[Range<usize>],
        whole: Range<usize>,
    ) -> Flow<Node> {
        if builtin.is_lazy() {
            return self.lazy(builtin, arguments);
        }
        let mut nodes = Vec::with_capacity(arguments.len());
        for argument in arguments {
            nodes.push(self.text(argument.clone())?);
        }
        if nodes.len() < builtin.min_arguments() || self.steps != Steps::None {
            return Ok(Node::Builtin(builtin, nodes.into()));
        }
        let mut guessed = false;
        Ok(match self.prepared(builtin, &mut nodes, &mut guessed)? {
            Some(node) if guessed => self.guess(node, whole),
            Some(node) => node,
            None => general(builtin, nodes),
        })
    }

    fn lazy(&mut self, builtin: Builtin, arguments: &[Range<usize>]) -> Flow<Node> {
        match (builtin, arguments) {
            (Builtin::If, [condition, then, otherwise @ ..]) => {
                let otherwise = otherwise.first().cloned().unwrap_or_default();
                return Ok(match self.condition(condition)? {
                    Node::Text(text) => {
                        self.text(if text.is_empty() { otherwise } else { then.clone() })?
                    }
                    condition => match [condition, self.text(then.clone())?, self.text(otherwise)?]
                    {
                        [effect, then, otherwise] if then.is_empty() && otherwise.is_empty() => {
                            Node::Sequence(Box::new([effect, then]))
                        }
                        nodes => Node::If(Box::new(nodes)),
                    },
                });
            }
            (Builtin::Or | Builtin::And, _) => {
                let nodes = arguments
                    .iter()
                    .map(|argument| self.condition(argument))
                    .collect::<Flow<_>>()?;
                return Ok(if builtin == Builtin::Or { Node::Or(nodes) } else { Node::And(nodes) });
            }
            (Builtin::Foreach, [name, list, body]) => {
                if let Some(node) = self.foreach(name, list, body)? {
                    return Ok(node);
                }
            }
            _ => {}
        }
        let texts =
            arguments.iter().map(|argument| Node::Text(self.source.slice(argument.clone())));
        Ok(Node::Builtin(builtin, texts.collect()))
    }

    fn foreach(
        &mut self,
        name: &Range<usize>,
        list: &Range<usize>,
        body: &Range<usize>,
    ) -> Flow<Option<Node>> {
        let texts = [name, list, body].map(|range| self.source.slice(range.clone()));
        let name = words::split_first(&texts[0]).0;
        if name.is_empty() || texts[0].contains(&b'$') {
            return Ok(None);
        }
        Ok(match argument_number(name) {
            None => {
                let slot = self.variables.intern(name);
                // The parser must not take the loop's own variable for a constant in the body.
                if self.variables[slot].role == Role::Steady {
                    self.variables[slot].role = Role::Ordinary;
                }
                Some(Node::Foreach(
                    slot,
                    Box::new([self.text(list.clone())?, self.text(body.clone())?]),
                ))
            }
            Some(number) if number > 0 && self.steps == Steps::None => {
                let (list, body) = (self.text(list.clone())?, self.text(body.clone())?);
                Some(Node::ForeachArgument(Box::new(ArgumentLoop {
                    index: number - 1,
                    list,
                    body,
                    texts,
                })))
            }
            Some(_) => None,
        })
    }

    /// Parses the condition of `if`, `and` or `or`, which Make trims before it expands it.
    fn condition(&mut self, range: &Range<usize>) -> Flow<Node> {
        let start = words::skip_spaces(&self.source[..range.end], range.start);
        self.text(start..start + words::trim_end(&self.source[start..range.end]).len())
    }

    /// A node that has its constant arguments built in. If there is none, `nodes` is left alone.
    fn prepared(
        &mut self,
        builtin: Builtin,
        nodes: &mut Vec<Node>,
        guessed: &mut bool,
    ) -> Flow<Option<Node>> {
        let first = constant(&nodes[0], guessed).cloned();
        let second = if nodes.len() == 3 && builtin != Builtin::Call {
            constant(&nodes[1], guessed).cloned()
        } else {
            None
        };
        let mut last = || nodes.pop().unwrap_or(Node::EMPTY);
        Ok(match (builtin, first, second) {
            (Builtin::Subst, Some(from), Some(to)) => Some(subst(from, to, last(), guessed)),
            (Builtin::Patsubst, Some(from), Some(to)) => {
                Some(Node::Patsubst(Box::new((Rewrite::new(&from, &to), last()))))
            }
            (Builtin::Filter | Builtin::FilterOut, Some(patterns), _) => Some(Node::Filter(
                builtin == Builtin::Filter,
                Box::new((Filter::new(&patterns)?, last())),
            )),
            (Builtin::Firstword, None, _) => Some(word(0, last())),
            (Builtin::Word, Some(index), _) => {
                number::word_index(&index).ok().map(|index| word(index, last()))
            }
            (Builtin::Wordlist, Some(first), Some(end)) => {
                let range = number::word_range(&first, &end).ok();
                range.map(|(first, end)| Node::Wordlist(first, end, Box::new(last())))
            }
            (Builtin::Value, Some(name), _) => Some(Node::ValueOf(self.variables.intern(&name))),
            (Builtin::Eval, Some(text), _) if self.variables.watched.is_none() => {
                self.assignments(&text)?
            }
            (Builtin::Call, Some(name), _) => self.call(&name, nodes),
            _ => None,
        })
    }

    fn call(&mut self, name: &Value, nodes: &mut Vec<Node>) -> Option<Node> {
        if **name == *b"if"
            && matches!(&nodes[1..], [condition, then, _] if condition.is_empty() && then.is_empty())
        {
            return nodes.pop().map(|text| Node::Run(Box::new(text)));
        }
        let slot = self.variables.intern(name);
        if !self.variables[slot].callable {
            return None;
        }
        let mut arguments = nodes.drain(1..);
        Some(match self.variables.integer_routine(slot) {
            Some(routine) if routine.arity() == arguments.len() => {
                let operands =
                    [(); 2].map(|()| arguments.next().map_or(Operand::Constant(0), operand));
                Node::Arithmetic(Box::new(Arithmetic { function: slot, routine, operands }))
            }
            _ => Node::Call(slot, arguments.collect()),
        })
    }

    /// The node for an `eval` whose lines are all plain assignments.
    fn assignments(&mut self, text: &Value) -> Flow<Option<Node>> {
        let Some(definitions) = reader::plain_assignments(text) else { return Ok(None) };
        let mut nodes = Parts::new();
        for definition in definitions {
            let name = match self.nested(&text.part(definition.name))? {
                Node::Text(name) if !name.is_empty() => Name::Known(self.variables.intern(&name)),
                name => Name::Computed(name),
            };
            let value = text.part(definition.value);
            let value = if definition.operator == Operator::Simple {
                self.nested(&value)?
            } else {
                Node::Text(value)
            };
            nodes.push(Node::Assign(Box::new(Assignment {
                name,
                operator: definition.operator,
                value,
            })));
        }
        Ok(Some(concat(nodes)))
    }
}

/// The result of a node that always gives the same text. Sets `guessed` if that rests on a
/// [`Guess`](super::Guess).
pub(super) fn constant<'a>(node: &'a Node, guessed: &mut bool) -> Option<&'a Value> {
    match node {
        Node::Text(text) => Some(text),
        Node::Guess(guess) => {
            let Node::Text(text) = &guess.node else { return None };
            *guessed = true;
            Some(text)
        }
        _ => None,
    }
}

/// Joins the parts of a text into one node. Leading parts that expand to nothing run for their
/// effects, which leaves the rest in tail position.
pub(super) fn concat(mut parts: Parts) -> Node {
    if parts.len() <= 1 {
        return parts.pop().unwrap_or(Node::EMPTY);
    }
    let silent = parts.iter().take_while(|part| is_silent(part)).count();
    if silent == 0 {
        return Node::Concat(parts.into_boxed_slice());
    }
    let result = concat(parts.drain(silent..).collect());
    let mut steps = Vec::with_capacity(silent + 1);
    for part in parts {
        match part {
            Node::Sequence(effects) => {
                steps.extend(effects.into_iter().filter(|effect| !effect.is_empty()))
            }
            part => steps.push(part),
        }
    }
    steps.push(result);
    Node::Sequence(steps.into())
}

fn is_silent(node: &Node) -> bool {
    match node {
        Node::Assign(_)
        | Node::Unary(Builtin::Eval | Builtin::Info | Builtin::Warning | Builtin::Error, _) => true,
        Node::Sequence(steps) => steps.last().is_none_or(is_silent),
        Node::If(nodes) => nodes[1..].iter().all(is_silent),
        _ => node.is_empty(),
    }
}

fn operand(node: Node) -> Operand {
    match &node {
        Node::Text(text) if let Some(number) = text.integer() => Operand::Constant(number),
        _ => Operand::Computed(node),
    }
}

fn word(index: usize, list: Node) -> Node {
    match list {
        // `$(firstword $1 default)` need not copy `$1`.
        Node::Concat(parts)
            if index == 0 && matches!(&*parts, [_, Node::Text(text)] if text.starts_with(b" ")) =>
        {
            Node::Or(parts.into_iter().map(|part| word(0, part)).collect())
        }
        list => Node::Word(index, Box::new(list)),
    }
}

fn subst(from: Value, to: Value, text: Node, guessed: &mut bool) -> Node {
    let text = match text {
        Node::Guess(guess) if matches!(guess.node, Node::Subst(_)) => {
            *guessed = true;
            guess.node
        }
        text => text,
    };
    let mut chain = match text {
        Node::Subst(chain) => chain,
        text => Box::new((Chain::default(), text)),
    };
    chain.0.push(from, to);
    Node::Subst(chain)
}

fn general(builtin: Builtin, mut nodes: Vec<Node>) -> Node {
    match (builtin, nodes.len()) {
        (Builtin::Call, _) => Node::CallComputed(nodes.into()),
        (Builtin::File, _) => Node::Builtin(builtin, nodes.into()),
        (_, 1) => Node::Unary(builtin, Box::new(nodes.remove(0))),
        _ => match nodes.into_boxed_slice().try_into() {
            Ok(pair) => Node::Binary(builtin, pair),
            Err(nodes) => match nodes.try_into() {
                Ok(triple) => Node::Ternary(builtin, triple),
                Err(nodes) => Node::Builtin(builtin, nodes),
            },
        },
    }
}
