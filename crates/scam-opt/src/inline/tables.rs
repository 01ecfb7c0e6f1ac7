//! Keeps each entry of a constant dictionary or vector in a variable of its own, which is how Make looks
//! things up fastest.
//!
//! ```text
//! (define ports {web: 80, mail: 25})      ports'web := 80
//! (dict-get key ports)                 →  $(value ports'$(key))
//! ```

use scam_ir::{Builtin, Global, Item, Name, word};

use crate::{
    ir::{Kind, Node},
    shape::Shape,
    statement::Statement,
};

/// A table with more keys than this would add too many lines to the output.
const MAX_KEYS: usize = 64;

pub(super) struct Table {
    global: Global,
    /// `dict-get` for a dictionary. For a vector, `index-of`, and the values are positions.
    reader: Item,
    entries: Vec<(Name, Vec<u8>)>,
}

impl Table {
    /// The table for the constant `value` of `global`, if its keys can be parts of names.
    pub(super) fn new(global: &Global, value: &[u8]) -> Option<Table> {
        let is_dictionary = word::split_pair(word::words(value).next()?).is_some();
        let mut entries: Vec<(Name, Vec<u8>)> = Vec::new();
        for (position, text) in (1..).zip(word::words(value)) {
            let (key, value) = match is_dictionary {
                true => word::split_pair(text).filter(|(key, _)| is_one_pair(text, key))?,
                false => (text.to_vec(), position.to_string().into_bytes()),
            };
            let key =
                str::from_utf8(&key).ok().filter(|key| is_simple(key) && position <= MAX_KEYS)?;
            if entries.iter().all(|(other, _)| other != key) {
                entries.push((key.into(), value));
            }
        }
        let reader = if is_dictionary { Item::DictGet } else { Item::IndexOf };
        Some(Table { global: global.clone(), reader, entries })
    }

    /// Code for `call`, if it is a look-up that the table can answer.
    pub(super) fn look_up(&self, call: &mut Node) -> Option<Node> {
        let (key, default) =
            match (call.item().filter(|it| *it == self.reader)?, &mut call.operands[..]) {
                (Item::DictGet, [key, _]) => (key, Node::nil()),
                (Item::DictGet, [key, _, default]) => (key, default.clone()),
                (Item::IndexOf, [_, key]) => (key, Node::literal("0")),
                _ => return None,
            };
        let has_nil = self.entries.iter().any(|(_, value)| value.is_empty());
        if !default.is_nil() && (has_nil || !default.is_pure()) {
            return None;
        }
        let values = self.entries.iter().map(|(_, value)| Shape::of_text(value));
        let found = values.fold(Shape::NEVER, Shape::either);
        let name = Node::concat([Node::leaf(Kind::Name(self.global.companion(""))), key.take()]);
        let value = Node::builtin(Builtin::Value, [name]);
        Some(match default.as_literal().map(Shape::of_text) {
            Some(missing) => Node::shaped(found.either(missing), Node::or([value, default])),
            None => Node::or([Node::shaped(found.or_nil(), value), default]),
        })
    }

    /// The definitions of the table's variables.
    pub(super) fn definitions(&self) -> impl Iterator<Item = Statement> {
        let define = |(key, value): &(Name, Vec<u8>)| {
            Statement::Variable(self.global.companion(key), Node::literal(value))
        };
        self.entries.iter().map(define)
    }
}

/// The variable that `call` looks something up in, if it is a look-up.
pub(super) fn searched_by(call: &Node) -> Option<&Global> {
    let subject = match call.item()? {
        Item::DictGet => call.operands.get(1)?,
        Item::IndexOf => call.operands.first()?,
        _ => return None,
    };
    if let Kind::Variable(global) = &subject.kind { Some(global) } else { None }
}

fn is_one_pair(text: &[u8], key: &[u8]) -> bool {
    text.starts_with(key) && text.windows(2).filter(|code| code == b"!=").count() == 1
}

fn is_simple(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|it| it.is_ascii_alphanumeric() || b"_.+-/".contains(&it))
}
