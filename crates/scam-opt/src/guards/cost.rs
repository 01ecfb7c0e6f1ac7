//! Estimates of what code costs on GNU Make.

use scam_ir::{Builtin, Item, Local};

use crate::{
    ir::{Kind, Node},
    lower::{decoding_steps, encoding_steps},
    shape::{Bytes, Shape, Shapes},
    specialize::{AffixCall, Search, is_safe_in_codes},
};

/// Thousands of machine instructions.
pub(super) type Cost = usize;

/// How many times a loop is assumed to run its body.
pub(super) const ROUNDS: Cost = 8;

const BUILTIN: Cost = 3;
const CALL: Cost = 10;
/// The runtime's `demote` and `promote`, and the library's `split` and `trim`.
const ENCODE: Cost = 20;
const DECODE: Cost = 8;
const SPLIT: Cost = 70;
const TRIM: Cost = 25;
/// The test for white space, which takes a `strip` and a `word`.
const WHITESPACE_TEST: Cost = 5;

/// A second version of this many nodes must save one unit of cost.
const NODES_FOR_A_UNIT: usize = 16;
/// The cost of a loop is cut off here, so that sums over nested loops cannot overflow.
const MAX_LOOP: Cost = 1 << 30;

/// Whether [`of_encoding`] may count anything for `node`.
pub(super) fn depends_on_shapes(node: &Node) -> bool {
    match &node.kind {
        Kind::Library(routine) => routine.item.is_some_and(|item| {
            matches!(item, Item::Split | Item::DictGet | Item::DictSet | Item::Trim)
                || AffixCall::of(item).is_some()
        }),
        Kind::Encode | Kind::Decode | Kind::Vector | Kind::Record(_) | Kind::Cons | Kind::Conj => {
            !node.is_leaf()
        }
        Kind::Pair | Kind::PairKey | Kind::PairValue | Kind::Join | Kind::JoinEach => true,
        Kind::Stop | Kind::DetachedEval => true,
        _ => false,
    }
}

/// The part of the cost of `region` that depends on the shapes of its values.
pub(super) fn of_encoding(region: &Node, shapes: &mut Shapes<'_>) -> Cost {
    let mut costs = Vec::new();
    shapes.observe(region, &depends_on_shapes, &mut |node, operand_shapes| {
        if node.is_leaf() {
            return costs.push(0);
        }
        let start = costs.len() - node.operands.len();
        let cost = of_node(node, operand_shapes) + of_operands(node, &costs[start..]);
        costs.truncate(start);
        costs.push(cost);
    });
    costs.pop().unwrap_or_default()
}

/// The cost of the builtins and calls in `node`, if its values need no encoding.
pub(super) fn of_work(node: &Node) -> Cost {
    let own = match node.kind {
        _ if node.is_leaf() => 0,
        Kind::Concat | Kind::Block | Kind::Encode | Kind::Decode | Kind::Vector | Kind::Pair => 0,
        Kind::Advance(_) | Kind::Stop | Kind::Shaped(_) => 0,
        Kind::Call(_) | Kind::Apply => 2 * CALL,
        _ => BUILTIN,
    };
    let operands: Vec<_> = node.operands.iter().map(of_work).collect();
    // A loop inside a loop mostly has few rounds.
    own + if node.is_loop() {
        2 * operands.iter().sum::<Cost>()
    } else {
        of_operands(node, &operands)
    }
}

/// What a second version of `region` must save to be worth its text.
pub(super) fn of_text(region: &Node) -> Cost {
    region.size() / NODES_FOR_A_UNIT
}

pub(super) fn of_tests(tests: &[(Local, Bytes)]) -> Cost {
    let all = tests.iter().fold(Bytes::UNKNOWN, |all, (_, facts)| all | *facts);
    let prices = [
        (Bytes::NO_BANG, BUILTIN),
        (Bytes::NO_WHITESPACE, WHITESPACE_TEST),
        (Bytes::NOT_EMPTY, BUILTIN),
        (Bytes::NO_PERCENT, BUILTIN),
        (Bytes::NO_BACKSLASH, BUILTIN),
        (Bytes::NO_REFERENCE, BUILTIN),
    ];
    let total: Cost =
        prices.iter().filter(|(facts, _)| all.has_any(*facts)).map(|(_, it)| it).sum();
    if total == 0 { 0 } else { total + BUILTIN }
}

/// The cost of the operands of `node` in one run of it, given what each costs to evaluate once.
fn of_operands(node: &Node, costs: &[Cost]) -> Cost {
    match (&node.kind, costs) {
        (Kind::Fail | Kind::Aside | Kind::Builtin(Builtin::Error), _) => 0,
        (Kind::Guard(_) | Kind::IfInert, [.., fast]) => *fast,
        (Kind::If, &[test, then, otherwise]) => test + then.max(otherwise),
        _ => {
            let weigh = |(index, cost): (usize, &Cost)| {
                if node.repeats(index) { cost.saturating_mul(ROUNDS).min(MAX_LOOP) } else { *cost }
            };
            costs.iter().enumerate().map(weigh).sum()
        }
    }
}

fn of_node(node: &Node, shapes: &[Shape]) -> Cost {
    match (&node.kind, shapes) {
        (Kind::Encode | Kind::Vector | Kind::Record(_), _) => shapes.iter().map(encode).sum(),
        (Kind::Cons, [element, _]) | (Kind::Conj, [_, element]) => encode(element),
        // This happens once in a scan, and is counted for each round.
        (Kind::Stop, [value]) => (encode(value) + decode(&value.encoded())) / ROUNDS,
        (Kind::Decode, [word]) | (Kind::Join, [word, _]) => decode(word),
        (Kind::Pair, [key, value]) => encode_key(key) + encode(value),
        (Kind::PairKey, [pair]) => {
            decode(&pair.key_word()) + BUILTIN * Cost::from(pair.may_escape_keys())
        }
        (Kind::PairValue, [pair]) => decode(&pair.value_word()),
        (Kind::JoinEach, [_, values]) if !values.is(Bytes::NO_BANG) => BUILTIN * ROUNDS,
        (Kind::DetachedEval, [text]) if !text.is(Bytes::INERT) => 2 * CALL,
        (Kind::Library(routine), _) => match (routine.item, shapes) {
            (Some(Item::Split), [delimiter, text]) => match node.operands[0].as_literal() {
                _ if delimiter.is(Bytes::WORD) && text.is(Bytes::NO_WHITESPACE) => {
                    BUILTIN * Cost::from(!delimiter.is(Bytes::NO_BANG))
                }
                Some(delimiter) if is_safe_in_codes(delimiter) => {
                    encode(&text.with(Bytes::NOT_EMPTY))
                }
                _ => SPLIT,
            },
            (Some(Item::DictGet), [key, dictionary, ..]) => {
                encode_key(key) + decode(&dictionary.value_word())
            }
            (Some(Item::DictSet), [key, value, _]) => 2 * encode_key(key) + encode(value),
            (Some(Item::Trim), [text]) if text.is(Bytes::NO_WHITESPACE) => 0,
            (Some(Item::Trim), [text]) if text.is(Bytes::NO_RARE_SPACE) => BUILTIN,
            (Some(Item::Trim), _) => TRIM,
            (Some(item), &[affix, text]) if let Some(call) = AffixCall::of(item) => {
                // A pattern is no cheaper than a mark for a test, unless it can take a loop's whole list.
                let is_fixed = !node.operands[0].any(&|it| it.kind == Kind::Decode);
                match call.search(&node.operands[0], affix, text) {
                    Some(Search::Pattern) => 0,
                    Some(Search::Mark) => BUILTIN * Cost::from(call.removes || is_fixed),
                    None => 3 * BUILTIN,
                }
            }
            _ => 0,
        },
        _ => 0,
    }
}

fn encode(value: &Shape) -> Cost {
    encoding_steps(*value).map_or(ENCODE, |steps| steps.len() * BUILTIN)
}

fn encode_key(key: &Shape) -> Cost {
    encode(key) + if key.is(Bytes::NO_PERCENT) { 0 } else { BUILTIN }
}

fn decode(word: &Shape) -> Cost {
    decoding_steps(*word).map_or(DECODE, |steps| (steps.len() * BUILTIN).min(DECODE))
}
