//! Takes a part of a vector, a record or a pair without building it.
//!
//! ```text
//! (nth 2 [a b])               →  b
//! (concat-vec [a b] ", ")     →  (.. a ", " b)
//! (nth 2 (Pieces list))       →  (Unpad (word 2 list))
//! ```

use scam_ir::{Builtin, Item, LAST_INDEX, Member};

use super::stepped;
use crate::ir::{Kind, Locals, Node};

pub(super) fn simplify(node: &mut Node, locals: &mut Locals) -> Option<Node> {
    let item = node.item();
    match (&node.kind, &mut node.operands[..]) {
        (Kind::Vector, [only]) => Some(Node::encode(only.take())),
        (Kind::Cons, [element, vector]) => extend(vector, element, 0),
        (Kind::Conj, [vector, element]) => {
            let end = vector.operands.len();
            extend(vector, element, end)
        }
        (Kind::Decode, [word]) => decode(word, locals),
        (Kind::Tag, [record]) if matches!(record.kind, Kind::Record(_)) => word_of(record, 1),
        (Kind::PairKey, [pair]) if pair.kind == Kind::Pair => only_operand(pair, 0),
        (Kind::PairValue, [pair]) if pair.kind == Kind::Pair => only_operand(pair, 1),
        (Kind::Equal, [value, nil] | [nil, value]) if nil.is_nil() => Some(Node::not(value.take())),
        (Kind::Join, [vector, delimiter]) => join(vector, delimiter),
        (Kind::IsBlank, [list]) if matches!(list.kind, Kind::Pieces { .. }) => {
            list.can_drop().then(Node::nil)
        }
        (Kind::Builtin(builtin), operands) => select(*builtin, operands),
        (Kind::JoinPieces, [glue, Node { kind: Kind::Cut, operands }]) if glue.is_pure() => Some(
            Node::builtin(Builtin::Subst, [operands[0].take(), glue.take(), operands[1].take()]),
        ),
        (Kind::Unpad, [word]) => file_name(word),
        (Kind::Butlast, [Node { kind: Kind::Pieces { .. }, .. }]) => Some(inside_pieces(node)),
        (_, [pieces]) if matches!(pieces.kind, Kind::Pieces { .. }) => match item? {
            Item::Reverse => Some(inside_pieces(node)),
            Item::Indices => Some(Node::new(node.kind.clone(), pieces.take_operands())),
            _ => None,
        },
        _ => None,
    }
}

/// The element that `word`, which is one of the words inside some [`Kind::Pieces`], stands for.
pub(super) fn piece(word: Node, is_encoded: bool) -> Node {
    if is_encoded { Node::decode(Node::unpad(word)) } else { Node::unpad(word) }
}

/// `notdir` for the last of the pieces between slashes.
fn file_name(word: &mut Node) -> Option<Node> {
    let [cut] = word.as_builtin(Builtin::Lastword)? else { return None };
    let is_path = cut.kind == Kind::Cut && cut.operands[0].as_literal() == Some(b"/");
    is_path.then(|| Node::builtin(Builtin::Notdir, [word.operands[0].operands[1].take()]))
}

fn extend(vector: &mut Node, element: &mut Node, position: usize) -> Option<Node> {
    if vector.is_nil() {
        return Some(Node::encode(element.take()));
    }
    matches!(vector.kind, Kind::Vector | Kind::Encode).then(|| {
        vector.operands.insert(position, element.take());
        Node::new(Kind::Vector, vector.take_operands())
    })
}

fn decode(word: &mut Node, locals: &mut Locals) -> Option<Node> {
    match word.kind {
        Kind::Encode => word.operands.pop(),
        Kind::Builtin(Builtin::Word | Builtin::Firstword | Builtin::Lastword) => {
            let list = word.operands.last_mut()?;
            let Kind::Pieces { is_encoded } = list.kind else { return None };
            *list = list.operands.pop()?;
            Some(piece(stepped(word.take(), locals), is_encoded))
        }
        _ => None,
    }
}

/// Simplifies a builtin that counts the words of its last operand, or picks some out.
fn select(builtin: Builtin, operands: &mut [Node]) -> Option<Node> {
    let (list, positions) = operands.split_last_mut()?;
    let is_pieces = matches!(list.kind, Kind::Pieces { .. });
    match (builtin, positions) {
        (Builtin::Word, [index]) if index.as_index() == Some(1) => {
            Some(Node::firstword(list.take()))
        }
        (Builtin::Word, [index]) => word_of(list, index.as_index().filter(|&it| it > 0)?),
        (Builtin::Firstword, _) => word_of(list, 1),
        (Builtin::Lastword, _) => word_of(list, length(list)?),
        (Builtin::Words, _) if is_pieces => Some(Node::builtin(builtin, list.take_operands())),
        (Builtin::Words, _) => length(list).filter(|_| list.can_drop()).map(Node::number),
        (Builtin::Wordlist, _) if is_pieces => Some(inside_pieces(&mut Node::builtin(
            builtin,
            Vec::from_iter(operands.iter_mut().map(Node::take)),
        ))),
        (Builtin::Wordlist, [first, last]) if list.kind == Kind::Vector => {
            let skipped = first.as_index()?.checked_sub(1)?;
            let fits = last.as_index() == Some(LAST_INDEX)
                && list
                    .operands
                    .get(..skipped)
                    .filter(|it| it.len() < list.operands.len())?
                    .iter()
                    .all(Node::can_drop);
            fits.then(|| Node::new(Kind::Vector, list.operands.split_off(skipped)))
        }
        (Builtin::Strip, _) if is_normal(list) => Some(list.take()),
        (Builtin::Strip, _) if list.kind == Kind::Concat => {
            strip_once(&mut list.operands).then(|| Node::strip(Node::concat(list.take_operands())))
        }
        _ => None,
    }
}

/// Whether `list` is in normal form on every Make, by the way that it is built.
fn is_normal(list: &Node) -> bool {
    match list.kind {
        Kind::Pieces { .. } | Kind::Builtin(Builtin::Strip) => true,
        Kind::Each { .. } => list.operands[1].all_tails(|tail| length(tail).is_some()),
        _ => length(list).is_some(),
    }
}

/// Removes each `strip` that stands between spaces in the `parts` of a text that is stripped as a whole.
/// Says whether there was any.
fn strip_once(parts: &mut [Node]) -> bool {
    let is_space = |part: &Node| part.as_literal() == Some(b" ");
    let mut has_changed = false;
    for index in 0..parts.len() {
        let is_apart =
            parts[..index].last().is_none_or(is_space) && parts.get(index + 1).is_none_or(is_space);
        if is_apart && parts[index].kind == Kind::Builtin(Builtin::Strip) {
            parts[index] = parts[index].operands[0].take();
            has_changed = true;
        }
    }
    has_changed
}

/// How many words a structure has.
fn length(list: &Node) -> Option<usize> {
    match &list.kind {
        Kind::Encode | Kind::Pair => Some(1),
        Kind::Vector => Some(list.operands.len()),
        Kind::Record(constructor) => {
            let is_encoded = constructor.members.iter().all(|it| *it == Member::Demoted);
            is_encoded.then_some(1 + list.operands.len())
        }
        _ => None,
    }
}

/// The word of a structure at `position`, which counts from 1.
fn word_of(list: &mut Node, position: usize) -> Option<Node> {
    match &list.kind {
        Kind::Record(constructor) if position == 1 => {
            list.can_drop().then(|| Node::literal(&constructor.tag))
        }
        _ if position > length(list)? => list.can_drop().then(Node::nil),
        Kind::Encode | Kind::Pair => Some(list.take()),
        Kind::Record(_) => only_operand(list, position - 2).map(Node::encode),
        _ => only_operand(list, position - 1).map(Node::encode),
    }
}

/// One operand of `node`, if the others can be left out.
fn only_operand(node: &mut Node, index: usize) -> Option<Node> {
    let mut others = node.operands.iter().enumerate().filter(|(other, _)| *other != index);
    others.all(|(_, operand)| operand.can_drop()).then(|| node.operands[index].take())
}

/// Turns `(F ... (Pieces list))` into `(Pieces (F ... list))`, for an F that only picks words out.
fn inside_pieces(node: &mut Node) -> Node {
    let last = node.operands.len() - 1;
    let pieces = node.operands[last].take();
    node.operands.splice(last.., pieces.operands);
    Node::new(pieces.kind, [node.take()])
}

fn join(vector: &mut Node, delimiter: &mut Node) -> Option<Node> {
    match vector.kind {
        Kind::Vector | Kind::Encode if delimiter.is_trivial() => {
            let elements = vector.take_operands().into_iter();
            Some(Node::concat(elements.flat_map(|element| [delimiter.clone(), element]).skip(1)))
        }
        Kind::Pieces { is_encoded: false } if delimiter.is_pure() => {
            Some(Node::new(Kind::JoinPieces, [delimiter.take(), vector.operands.pop()?]))
        }
        _ => None,
    }
}
