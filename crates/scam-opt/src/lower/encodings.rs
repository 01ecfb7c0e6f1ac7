//! The builtins for vectors, records, dictionaries and comparisons.

use scam_ir::{Builtin, Constructor, Member};

use crate::{
    ir::{Kind, Locals, Node},
    shape::{Bytes, Shape, Shapes},
};

/// One substitution: the text to replace, and its replacement.
type Step = (&'static str, &'static str);

/// What encodes a value of this shape, if that is less than the runtime does. The step from nothing is
/// an `or`.
pub(crate) fn encoding_steps(value: Shape) -> Option<Vec<Step>> {
    let steps = [
        (Bytes::NO_BANG, ("!", "!1")),
        (Bytes::NO_SPACE, (" ", "!0")),
        (Bytes::NOT_EMPTY, ("", "!.")),
    ];
    let needed = steps.into_iter().filter(|(unless, _)| !value.is(*unless));
    value.is(Bytes::NO_RARE_SPACE).then(|| needed.map(|(_, step)| step).collect())
}

/// What decodes words of this shape, if that is less than the runtime does.
pub(crate) fn decoding_steps(words: Shape) -> Option<Vec<Step>> {
    let element = words.elements().filter(|it| it.is(Bytes::NO_RARE_SPACE));
    let steps = [
        (Bytes::NO_NIL_CODE, Bytes::NOT_EMPTY, ("!.", "")),
        (Bytes::NO_SPACE_CODE, Bytes::NO_SPACE, ("!0", " ")),
        (Bytes::NOT_NESTED, Bytes::NO_BANG, ("!1", "!")),
    ];
    let needed = steps.into_iter().filter(|(of_words, of_element, _)| {
        !words.is(Bytes::TAME | *of_words) && !element.is_some_and(|it| it.is(*of_element))
    });
    (words.is(Bytes::TAME) || element.is_some()).then(|| needed.map(|(.., step)| step).collect())
}

/// Code for `value`, which has this shape, as one word.
pub(crate) fn encode(mut value: Node, shape: Shape) -> Node {
    if let Some((word, shape)) = as_pending_decode(&mut value)
        && shape.is_encoding()
    {
        return encode_again(word.take(), shape);
    }
    let Some(steps) = encoding_steps(shape).filter(|_| value.as_literal().is_none()) else {
        return Node::encode(value);
    };
    steps.into_iter().fold(value, |text, step| match step {
        ("", nil) => Node::or([text, Node::literal(nil)]),
        (from, to) => Node::subst(from, to, text),
    })
}

/// Code that encodes the value of `word`, whose shape [is that of an encoding](Shape::is_encoding).
pub(crate) fn encode_again(word: Node, shape: Shape) -> Node {
    if shape.is(Bytes::NOT_EMPTY) { word } else { Node::or([word, Node::literal("!.")]) }
}

/// Builtins in the place of `node`, if it is one of the kinds that this file covers.
pub(super) fn lower(
    node: &mut Node,
    operands: &[Shape],
    shapes: &mut Shapes<'_>,
    locals: &mut Locals,
) -> Option<Node> {
    Some(match (&node.kind, &mut node.operands[..], operands) {
        (Kind::Encode, [value], &[shape]) => encode(value.take(), shape),
        // This waits, since what takes the value may only encode it again.
        (Kind::Decode, [word], &[shape]) => Node::decode(Node::shaped(shape, word.take())),
        (Kind::Vector, elements, _) => Node::spaced(
            elements.iter_mut().zip(operands).map(|(it, shape)| encode(it.take(), *shape)),
        ),
        (Kind::Cons, [element, vector], &[shape, rest]) => {
            with_locals([encode(element.take(), shape), vector.take()], locals, |[word, vector]| {
                Node::concat([word, space_unless_nil(&vector, rest), vector])
            })
        }
        (Kind::Conj, [vector, element], &[rest, shape]) => {
            let word = encode(element.take(), shape);
            with_locals([vector.take()], locals, |[vector]| {
                Node::concat([vector.clone(), space_unless_nil(&vector, rest), word])
            })
        }
        (Kind::Butlast, [vector], _) => with_locals([vector.take()], locals, |[vector]| {
            let count = Node::builtin(Builtin::Words, [vector.clone()]);
            let shifted = Node::between("x ", vector, "");
            Node::builtin(Builtin::Wordlist, [Node::number(2), count, shifted])
        }),
        (Kind::Record(constructor), members, _) => record(constructor, members, operands),
        (Kind::Tag, [record], _) => Node::firstword(record.take()),
        (Kind::HasTag(constructor), [tag], _) => has_tag(&constructor.tag, tag.take()),
        (Kind::Pair, [key, value], &[key_shape, value_shape]) => {
            let mut key = encode(key.take(), key_shape);
            if !key_shape.is(Bytes::NO_PERCENT) {
                key = Node::subst("%", "!8", key);
            }
            Node::concat([key, Node::literal("!="), encode(value.take(), value_shape)])
        }
        (Kind::PairKey, [pair], &[shape]) => {
            let mut key = Node::firstword(Node::subst("!=", " ", pair.take()));
            if shape.may_escape_keys() {
                key = Node::subst("!8", "%", key);
            }
            decode(key, shape.key_word())
        }
        (Kind::PairValue, [pair], &[shape]) => {
            decode(Node::word(2, Node::subst("!=", " ", pair.take())), shape.value_word())
        }

        (Kind::Equal, [a, b], &[a_shape, b_shape]) => {
            equal([a.take(), b.take()], [a_shape, b_shape])
        }
        (Kind::Join, [vector, delimiter], &[shape, delimiter_shape]) => {
            with_locals([vector.take(), delimiter.take()], locals, |[vector, delimiter]| {
                join(vector, shape, delimiter, delimiter_shape)
            })
        }
        // Each value gets `~0` at its end, after every `~` in it has become `~1`.
        (Kind::Marked, [value], _) => Node::between("", Node::subst("~", "~1", value.take()), "~0"),
        (Kind::JoinEach, [delimiter, values], _) => {
            let operands =
                [Node::literal("~0 "), Node::subst("~", "~1", delimiter.take()), values.take()];
            Node::subst("~1", "~", Node::subst("~0", "", Node::builtin(Builtin::Subst, operands)))
        }
        (Kind::IsBlank, [list], _) => with_locals([list.take()], locals, |[list]| {
            Node::branch(Node::firstword(list.clone()), Node::nil(), list)
        }),
        (Kind::Shaped(_), [value], _) => value.take(),
        (Kind::VariableIn(_), [slots @ .., name], _) if needs_binding(name) => {
            // The generator looks at the name twice.
            let local = locals.fresh();
            shapes.bind(local, operands[slots.len()]);
            let name = std::mem::replace(name, Node::local(local));
            Node::bind(local, name, node.take())
        }
        _ => return None,
    })
}

/// Lowers each [`Kind::Decode`] that [`lower`] has left waiting.
pub(super) fn finish_decoding(code: &mut Node) {
    code.rewrite(&mut |node| {
        if let Some((word, shape)) = as_pending_decode(node) {
            *node = decode(word.take(), shape);
        }
    });
}

fn as_pending_decode(node: &mut Node) -> Option<(&mut Node, Shape)> {
    match (&node.kind, &mut node.operands[..]) {
        (Kind::Decode, [Node { kind: Kind::Shaped(shape), operands }]) => {
            Some((&mut operands[0], **shape))
        }
        _ => None,
    }
}

fn needs_binding(name: &Node) -> bool {
    name.any(&|part| !matches!(part.kind, Kind::Concat | Kind::Local(_) | Kind::Literal(_)))
}

fn decode(words: Node, shape: Shape) -> Node {
    match decoding_steps(shape) {
        Some(steps) => {
            steps.into_iter().fold(words, |text, (from, to)| Node::subst(from, to, text))
        }
        None => Node::decode(words),
    }
}

/// Binds `values`, in order, for a `body` that may use each more than once or out of order. The
/// simplifier removes the bindings that are not needed.
fn with_locals<const N: usize>(
    values: [Node; N],
    locals: &mut Locals,
    body: impl FnOnce([Node; N]) -> Node,
) -> Node {
    let mut bindings = Vec::new();
    let uses = values.map(|value| match value.is_trivial() {
        true => value,
        false => Node::local(bindings.push_mut((locals.fresh(), value)).0),
    });
    Node::bind_all(bindings, body(uses), true)
}

fn space_unless_nil(list: &Node, shape: Shape) -> Node {
    match shape.is(Bytes::NOT_EMPTY) {
        true => Node::literal(" "),
        false => Node::branch(list.clone(), Node::literal(" "), Node::nil()),
    }
}

fn record(constructor: &Constructor, values: &mut [Node], shapes: &[Shape]) -> Node {
    let members = constructor.members.iter().zip(values).zip(shapes);
    let members = members.map(|((member, value), shape)| match member {
        Member::Demoted => encode(value.take(), *shape),
        Member::Word | Member::List => value.take(),
    });
    Node::spaced(std::iter::once(Node::literal(&constructor.tag)).chain(members))
}

fn has_tag(wanted: &[u8], actual: Node) -> Node {
    let operands = [Node::literal(wanted), actual];
    match wanted.contains(&b'%') {
        true => Node::builtin(Builtin::Findstring, operands.map(|it| Node::between(" ", it, " "))),
        false => Node::builtin(Builtin::Filter, operands),
    }
}

/// A value between two marks is found in another between two marks only if they are equal, provided that
/// the other has no mark of its own.
fn equal([a, b]: [Node; 2], shapes: [Shape; 2]) -> Node {
    let mark_for = |text: &Node, shape: Shape| match text.as_literal() {
        Some(text) => (!text.contains(&b'|')).then_some("|"),
        None => shape.is(Bytes::NO_BANG).then_some("!"),
    };
    let search = |mark, operands: [Node; 2]| {
        Node::truth_of(Node::builtin(
            Builtin::Findstring,
            operands.map(|it| Node::between(mark, it, mark)),
        ))
    };
    match (mark_for(&a, shapes[0]), mark_for(&b, shapes[1])) {
        (_, Some(mark)) => search(mark, [a, b]),
        // The operands may change places only if the order of their evaluation cannot matter.
        (Some(mark), _) if a.is_pure() || b.is_pure() => search(mark, [b, a]),
        // Only a match of the whole of B leaves a lone 1. The 0 keeps either side from being empty.
        _ => {
            let [a, b] = [a, b].map(|it| Node::between("", it, "0"));
            let rest = Node::builtin(Builtin::Subst, [a, Node::literal("1"), b]);
            Node::builtin(Builtin::Findstring, [rest, Node::literal("1")])
        }
    }
}

fn join(vector: Node, shape: Shape, delimiter: Node, delimiter_shape: Shape) -> Node {
    if shape.elements().is_some_and(|element| element.is(Bytes::NO_WHITESPACE)) {
        return Node::with_spaces_as(delimiter, decode(vector, shape));
    }
    let word = encode(delimiter.clone(), delimiter_shape.with(Bytes::NOT_EMPTY));
    let joined = Node::with_spaces_as(Node::branch(delimiter, word, Node::nil()), vector);
    decode(joined, (shape.bytes & delimiter_shape.bytes.encoded()).into())
}
