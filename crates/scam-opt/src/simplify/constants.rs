//! Computes what is constant.
//!
//! ```text
//! (.. (subst "a" "b" "aa") (words "x y") z)  →  (.. "bb2" z)
//! ```

use bstr::ByteSlice;
use scam_ir::{Builtin, Expr, Structure, word};

use crate::ir::{Kind, Node, PAD};

/// How much longer than its operands a folded `subst` may be, and how long the patterns of a `filter`.
const MAX_GROWTH: usize = 1024;

pub(super) fn fold(node: &mut Node) -> Option<Node> {
    if node.kind == Kind::Concat {
        return (!is_merged(&node.operands)).then(|| Node::concat(node.take_operands()));
    }
    node.operands.last()?.as_literal()?;
    let texts: Vec<&[u8]> = node.operands.iter().map(Node::as_literal).collect::<Option<_>>()?;
    let spelled = |structure: Structure| {
        let constant = structure.spelled(texts.iter().map(Expr::literal).collect());
        constant.as_literal().map(Vec::from)
    };
    let value = match (&node.kind, &texts[..]) {
        (Kind::Builtin(builtin), _) => of_builtin(*builtin, &texts)?,
        (Kind::Encode, [value]) => word::demote(value),
        (Kind::Decode, [text]) => word::promote(text),
        (Kind::Vector, _) => spelled(Structure::Vector)?,
        (Kind::Record(constructor), _) => spelled(Structure::Record(constructor.clone()))?,
        (Kind::Pair, _) => spelled(Structure::Pair)?,
        (Kind::PairKey, [pair]) => word::promote(&half_of(pair, 1).replace("!8", "%")),
        (Kind::PairValue, [pair]) => word::promote(&half_of(pair, 2)),
        (Kind::Tag, [record]) => nth(1, record),
        (Kind::HasTag(constructor), [tag]) => truth(**tag == *constructor.tag),
        (Kind::Cut, [delimiter, text]) => {
            [PAD.as_bytes(), &text.replace(delimiter, format!(" {PAD}"))].concat()
        }
        (Kind::Unpad, [list]) => {
            let pieces = word::words(list).map(|it| it.strip_prefix(PAD.as_bytes()).unwrap_or(it));
            bstr::join(" ", pieces)
        }
        (Kind::Equal, [a, b]) => truth(a == b),
        (Kind::IsBlank, [list]) => truth(!list.is_empty() && word::words(list).next().is_none()),
        (Kind::Shaped(_), [value]) => value.to_vec(),
        _ => return None,
    };
    Some(Node::literal(value))
}

fn is_merged(parts: &[Node]) -> bool {
    let is_literal = |part: &Node| part.as_literal().is_some();
    parts.len() > 1
        && !parts.iter().any(|part| part.kind == Kind::Concat || part.is_nil())
        && !parts.windows(2).any(|pair| pair.iter().all(is_literal))
}

fn of_builtin(builtin: Builtin, texts: &[&[u8]]) -> Option<Vec<u8>> {
    let position = |text: &[u8]| word::index(text).filter(|&index| index > 0);
    Some(match (builtin, texts) {
        (Builtin::Subst, [[], to, text]) => [*text, to].concat(),
        (Builtin::Subst, [from, to, text]) => {
            let growth = text.find_iter(from).count() * to.len().saturating_sub(from.len());
            (growth <= MAX_GROWTH).then(|| text.replace(from, to))?
        }
        (Builtin::Findstring, [part, text]) => text.find(part).map_or(vec![], |_| part.to_vec()),
        (Builtin::Strip, [list]) => bstr::join(" ", word::words(list)),
        (Builtin::Words, [list]) => word::words(list).count().to_string().into(),
        (Builtin::Firstword, [list]) => nth(1, list),
        (Builtin::Word, [index, list]) => nth(position(index)?, list),
        // `wordlist` keeps the white space between its words.
        (Builtin::Wordlist, [first, last, list]) if bstr::join(" ", word::words(list)) == *list => {
            bstr::join(" ", word::words(list).take(word::index(last)?).skip(position(first)? - 1))
        }
        (Builtin::Filter | Builtin::FilterOut, [patterns, list])
            if !patterns.contains(&b'%') && patterns.len() <= MAX_GROWTH =>
        {
            let matches = |text: &[u8]| word::words(patterns).any(|pattern| pattern == text);
            let is_kept = |text: &&[u8]| matches(text) == (builtin == Builtin::Filter);
            bstr::join(" ", word::words(list).filter(is_kept))
        }
        _ => return None,
    })
}

fn nth(position: usize, list: &[u8]) -> Vec<u8> {
    word::words(list).nth(position - 1).unwrap_or_default().to_vec()
}

fn half_of(pair: &[u8], position: usize) -> Vec<u8> {
    nth(position, &pair.replace("!=", " "))
}

fn truth(holds: bool) -> Vec<u8> {
    if holds { b"1".to_vec() } else { Vec::new() }
}
