//! Constructors of nodes.

use std::sync::{Arc, LazyLock};

use scam_ir::{Builtin, Flavor, Global, Local, Text};

use super::{Kind, Node, Scan, Tests};
use crate::shape::{Bytes, Shape};

impl Node {
    pub(crate) fn new(kind: Kind, operands: impl Into<Vec<Node>>) -> Node {
        Node { kind, operands: operands.into() }
    }

    pub(crate) fn leaf(kind: Kind) -> Node {
        Node { kind, operands: Vec::new() }
    }

    pub(crate) fn nil() -> Node {
        static NIL: LazyLock<Text> = LazyLock::new(Arc::default);
        Node::leaf(Kind::Literal(NIL.clone()))
    }

    pub(crate) fn literal(value: impl AsRef<[u8]>) -> Node {
        Node::leaf(Kind::Literal(value.as_ref().into()))
    }

    pub(crate) fn number(value: usize) -> Node {
        Node::literal(value.to_string())
    }

    pub(crate) fn local(local: Local) -> Node {
        Node::leaf(Kind::Local(local))
    }

    pub(crate) fn variable(global: &Global) -> Node {
        Node::leaf(Kind::Variable(global.clone()))
    }

    pub(crate) fn builtin(builtin: Builtin, operands: impl Into<Vec<Node>>) -> Node {
        Node::new(Kind::Builtin(builtin), operands)
    }

    /// Joins `parts`, and merges the literals among them that are neighbours.
    pub(crate) fn concat(parts: impl IntoIterator<Item = Node>) -> Node {
        fn push(part: Node, merged: &mut Vec<Node>) {
            match (part.as_literal(), merged.last().and_then(Node::as_literal)) {
                (Some([]), _) => {}
                (Some(text), Some(before)) => {
                    let both = Node::literal([before, text].concat());
                    merged.pop();
                    merged.push(both);
                }
                _ if part.kind == Kind::Concat => {
                    part.operands.into_iter().for_each(|inner| push(inner, merged));
                }
                _ => merged.push(part),
            }
        }
        let mut merged = Vec::new();
        parts.into_iter().for_each(|part| push(part, &mut merged));
        Node::sequence(Kind::Concat, merged)
    }

    /// Joins `parts` with a space between neighbours.
    pub(crate) fn spaced(parts: impl IntoIterator<Item = Node>) -> Node {
        let with_spaces = parts.into_iter().flat_map(|part| [Node::literal(" "), part]);
        Node::concat(with_spaces.skip(1))
    }

    /// `value` with a literal on either side.
    pub(crate) fn between(before: &str, value: Node, after: &str) -> Node {
        Node::concat([Node::literal(before), value, Node::literal(after)])
    }

    pub(crate) fn block(items: Vec<Node>) -> Node {
        Node::sequence(Kind::Block, items)
    }

    pub(crate) fn or(operands: impl Into<Vec<Node>>) -> Node {
        Node::sequence(Kind::Or, operands.into())
    }

    pub(crate) fn branch(test: Node, then: Node, otherwise: Node) -> Node {
        Node::new(Kind::If, [test, then, otherwise])
    }

    /// 1 if `test` is true, and otherwise nil.
    pub(crate) fn truth_of(test: Node) -> Node {
        Node::branch(test, Node::literal("1"), Node::nil())
    }

    pub(crate) fn not(test: Node) -> Node {
        Node::branch(test, Node::nil(), Node::literal("1"))
    }

    pub(crate) fn subst(from: &str, to: &str, text: Node) -> Node {
        Node::builtin(Builtin::Subst, [Node::literal(from), Node::literal(to), text])
    }

    /// `list` with `delimiter` in the place of each space.
    pub(crate) fn with_spaces_as(delimiter: Node, list: Node) -> Node {
        Node::builtin(Builtin::Subst, [Node::literal(" "), delimiter, list])
    }

    pub(crate) fn patsubst(from: impl AsRef<[u8]>, to: impl AsRef<[u8]>, list: Node) -> Node {
        Node::builtin(Builtin::Patsubst, [Node::literal(from), Node::literal(to), list])
    }

    pub(crate) fn addprefix(prefix: &str, list: Node) -> Node {
        Node::builtin(Builtin::Addprefix, [Node::literal(prefix), list])
    }

    pub(crate) fn addsuffix(suffix: &str, list: Node) -> Node {
        Node::builtin(Builtin::Addsuffix, [Node::literal(suffix), list])
    }

    pub(crate) fn findstring(needle: &str, text: Node) -> Node {
        Node::builtin(Builtin::Findstring, [Node::literal(needle), text])
    }

    pub(crate) fn strip(list: Node) -> Node {
        Node::builtin(Builtin::Strip, [list])
    }

    pub(crate) fn firstword(list: Node) -> Node {
        Node::builtin(Builtin::Firstword, [list])
    }

    pub(crate) fn word(index: usize, list: Node) -> Node {
        Node::builtin(Builtin::Word, [Node::number(index), list])
    }

    /// A call of `function` that passes on the locals `slots`.
    pub(crate) fn call_on(function: Global, slots: &[Local]) -> Node {
        Node::new(Kind::Call(function), Vec::from_iter(slots.iter().copied().map(Node::local)))
    }

    pub(crate) fn encode(value: Node) -> Node {
        Node::new(Kind::Encode, [value])
    }

    pub(crate) fn decode(word: Node) -> Node {
        Node::new(Kind::Decode, [word])
    }

    pub(crate) fn unpad(list: Node) -> Node {
        Node::new(Kind::Unpad, [list])
    }

    /// A `let` that is not in the source, and so must not change what `$1` means.
    pub(crate) fn bind(local: Local, value: Node, body: Node) -> Node {
        Node::new(Kind::Let { local, keeps_frame: true }, [value, body])
    }

    /// Nested `let`s, with the first binding outermost. No value may see the frame of an earlier one.
    pub(crate) fn bind_all(bindings: Vec<(Local, Node)>, body: Node, keeps_frame: bool) -> Node {
        let (mut bound, mut keeps_frame) = (body, keeps_frame);
        for (local, value) in bindings.into_iter().rev() {
            let observes_frame = !keeps_frame && value.observes_frame();
            bound = Node::new(Kind::Let { local, keeps_frame }, [value, bound]);
            keeps_frame |= observes_frame;
        }
        bound
    }

    pub(crate) fn each(word: Local, list: Node, body: Node) -> Node {
        Node::new(Kind::Each { word, visible_as: None }, [list, body])
    }

    pub(crate) fn set(global: &Global, value: Node) -> Node {
        Node::new(Kind::Assign(global.clone(), Flavor::Data), [value, Node::nil()])
    }

    pub(crate) fn shaped(shape: Shape, value: Node) -> Node {
        Node::new(Kind::Shaped(Box::new(shape)), [value])
    }

    /// A scan with one carried value, which is also its result.
    pub(crate) fn fold(accumulator: Local, word: Local, [list, initial, step]: [Node; 3]) -> Node {
        let scan = Scan { word, next: None, state: vec![accumulator], output: None };
        Node::new(Kind::Scan(Box::new(scan)), [list, initial, step, Node::local(accumulator)])
    }

    /// Ends a step of a scan, which goes on with the next word.
    pub(crate) fn advance(state: impl Into<Vec<Node>>) -> Node {
        Node::new(Kind::Advance(1), state)
    }

    pub(crate) fn guard(tested: Vec<(Node, Bytes)>, general: Node, fast: Node) -> Node {
        let (mut operands, facts): (Vec<_>, _) = tested.into_iter().unzip();
        operands.extend([general, fast]);
        Node::new(Kind::Guard(Box::new(Tests { facts, unreplaced: Vec::new() })), operands)
    }

    /// A node of a `kind` that gives nil for no operands, and its only operand for one.
    fn sequence(kind: Kind, mut operands: Vec<Node>) -> Node {
        match operands.len() {
            0 | 1 => operands.pop().unwrap_or_else(Node::nil),
            _ => Node { kind, operands },
        }
    }
}
