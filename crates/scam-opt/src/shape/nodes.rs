//! The shape of a node, given those of its operands.

use scam_ir::Member;

use super::{Bytes, Shape, builtins, library};
use crate::ir::{Kind, Node};

/// `shapes` has the shape of each operand of `node`. Locals and globals are not covered.
pub(crate) fn of_node(node: &Node, shapes: &[Shape]) -> Shape {
    match (&node.kind, shapes) {
        (Kind::Literal(text), _) => Shape::of_text(text),
        (Kind::Builtin(builtin), _) => builtins::result(*builtin, &node.operands, shapes),
        (Kind::Library(routine), _) => library::result(routine, shapes),
        (Kind::Shaped(shape), [value]) => shape.with(value.bytes),
        (Kind::Concat, _) => concatenation(&node.operands, shapes),

        (
            Kind::Block
            | Kind::Let { .. }
            | Kind::BindWord(_)
            | Kind::Assign(..)
            | Kind::Aside
            | Kind::Stop,
            [.., last],
        ) => *last,
        (Kind::If | Kind::Guard(_) | Kind::Scan(_), [.., a, b]) => a.either(*b),
        (Kind::IfInert, [_, inlined]) => *inlined,
        (Kind::And, [.., last]) => last.or_nil(),
        (Kind::Or, _) => {
            let any = shapes.iter().copied().fold(Shape::NEVER, Shape::either);
            let is_true = shapes.iter().any(|it| it.is(Bytes::NOT_EMPTY));
            if is_true { any.with(Bytes::NOT_EMPTY) } else { any }
        }
        (Kind::Each { .. }, [list, body]) if list.is(Bytes::WORD) => *body,
        (Kind::Each { .. }, [_, body]) => body.repeated(),
        (Kind::Fail | Kind::Advance(_), _) => Shape::NEVER,
        (Kind::Require(_) | Kind::DetachedEval, _) => Shape::NIL,

        (Kind::Encode, [value]) => value.encoded(),
        (Kind::Decode, [word]) => word.decoded(),
        (Kind::Vector, _) => spaced(shapes.iter().map(|element| element.encoded())),
        (Kind::Cons, &[element, vector]) | (Kind::Conj, &[vector, element]) => {
            let both = element.encoded().either(vector);
            Shape { is_normal: vector.is_normal(), ..both.repeated() }.with(Bytes::NOT_EMPTY)
        }
        (Kind::Butlast, [vector]) => vector.or_nil(),
        (Kind::Record(constructor), _) => {
            let members = constructor.members.iter().zip(shapes).map(|(member, value)| {
                if *member == Member::Demoted { value.encoded() } else { *value }
            });
            spaced(std::iter::once(Shape::of_text(&constructor.tag)).chain(members))
        }
        (Kind::Tag, [record]) => (record.bytes.part() | Bytes::NO_WHITESPACE).into(),
        (Kind::Pair, &[key, value]) => Shape::pair(key, value),
        (Kind::PairKey, [pair]) => pair.key_word().decoded(),
        (Kind::PairValue, [pair]) => pair.value_word().decoded(),

        (Kind::Equal, _) => Bytes::NIL.into(),
        (Kind::Join, [vector, delimiter]) => {
            let elements = match vector.elements() {
                Some(elements) if vector.is(Bytes::NO_RARE_SPACE) => elements,
                _ => Bytes::UNKNOWN,
            };
            (elements & delimiter.bytes).part().into()
        }
        (Kind::JoinEach, [delimiter, values]) => (values.bytes & delimiter.bytes).part().into(),
        (Kind::Marked, [value]) => (value.bytes | Bytes::NOT_EMPTY).into(),
        (Kind::Pieces { is_encoded }, [list]) => {
            let piece = list.bytes.part() | Bytes::NO_WHITESPACE;
            Shape::from(if *is_encoded { piece.decoded() } else { piece }).encoded().repeated()
        }
        (Kind::Cut, [_, text]) => {
            let piece = builtins::after_removing(&node.operands[0], text.bytes);
            Shape::from(piece).word().repeated().with(Bytes::NOT_EMPTY)
        }
        (Kind::Unpad, [list]) => list.bytes.words().into(),
        (Kind::JoinPieces, [delimiter, list]) => {
            ((list.bytes.words() | Bytes::NO_SPACE) & delimiter.bytes).into()
        }
        _ => Shape::default(),
    }
}

/// The shape of one or more values with a space between each two.
fn spaced(shapes: impl Iterator<Item = Shape>) -> Shape {
    shapes.reduce(Shape::either).map_or(Shape::NIL, |any| any.repeated().with(Bytes::NOT_EMPTY))
}

fn concatenation(parts: &[Node], shapes: &[Shape]) -> Shape {
    let bytes = shapes.iter().fold(Bytes::NIL, |all, part| all.joined(part.bytes));
    let are_parted = |pair: &[Node]| {
        pair[0].as_literal().is_some_and(|it| it.ends_with(b" "))
            || pair[1].as_literal().is_some_and(|it| it.starts_with(b" "))
    };
    if !parts.windows(2).all(are_parted) {
        return bytes.into();
    }
    // The words are just those of the parts.
    let has_words = |(part, _): &(&Node, &Shape)| part.as_literal() != Some(b" ");
    let lists = parts.iter().zip(shapes).filter(has_words).map(|(_, shape)| *shape);
    Shape { bytes, is_normal: false, ..lists.fold(Shape::NIL, Shape::either) }
}
