//! The shape of what a function of the library gives, by its attributes.

use scam_ir::{Gives, Item};

use super::{Bytes, Fields, Shape};
use crate::ir::Routine;

pub(super) fn result(routine: &Routine, arguments: &[Shape]) -> Shape {
    let of_item = routine.item.and_then(|item| of_item(item, arguments));
    of_item.or_else(|| Some(of_attribute(routine.gives?, arguments))).unwrap_or_default()
}

fn of_item(item: Item, arguments: &[Shape]) -> Option<Shape> {
    Some(match (item, arguments) {
        (Item::Split, [_, text]) => {
            Shape::from(text.bytes.cut().part()).encoded().repeated().with(Bytes::NOT_EMPTY)
        }
        (Item::RemovePrefix | Item::RemoveSuffix, [_, text]) => text.bytes.cut().part().into(),
        (Item::DictGet | Item::LatestValue, [_, dictionary, default @ ..]) => {
            let default = default.first().copied().unwrap_or(Shape::NIL);
            dictionary.value_word().decoded().either(default)
        }
        (Item::DictSet, &[key, value, dictionary]) => {
            Shape::pair(key, value).either(dictionary).repeated().words().with(Bytes::NOT_EMPTY)
        }
        (Item::Plus, [a, b]) if a.at_most.is_some() && b.at_most.is_some() => {
            Shape::natural(u32::MAX)
        }
        _ => return None,
    })
}

fn of_attribute(gives: Gives, arguments: &[Shape]) -> Shape {
    let [first, last] = [arguments.first(), arguments.last()].map(|it| *it.unwrap_or(&Shape::NIL));
    let all = arguments.iter().copied().fold(Shape::NIL, Shape::either);
    match gives {
        Gives::Number => Bytes::ALL.into(),
        Gives::Natural => Shape::natural(u32::MAX),
        Gives::Truth => Bytes::NIL.into(),
        Gives::Numbers => Shape::from(Bytes::ALL).repeated(),
        Gives::WordsOfLast => last.words().either(last),
        Gives::WordsOfAll => all.words(),
        Gives::PairsOfFirst if first.fields.is_some() => {
            arguments.iter().skip(1).copied().fold(first.words(), Shape::either)
        }
        Gives::Collated if let Some(Fields { key, value }) = first.fields => {
            Shape::pair(key.into(), Shape::from(value).encoded().repeated().with(Bytes::NOT_EMPTY))
                .repeated()
        }
        Gives::Recased | Gives::Identifiers => last.bytes.into(),
        Gives::PartOfLast => last.bytes.cut().part().into(),
        Gives::Successor if last.at_most.is_some() => Shape::natural(u32::MAX),
        Gives::Successor if last.is(Bytes::NO_PERCENT) => last.bytes.words().cut().into(),
        Gives::Successor => last.bytes.words().cut().without(Bytes::NO_SPACE).into(),
        Gives::Characters => Shape::from(last.bytes.cut() | Bytes::NOT_EMPTY).encoded().repeated(),
        Gives::Numeric | Gives::Vector | Gives::PairsOfFirst | Gives::Collated => Shape::default(),
    }
}
