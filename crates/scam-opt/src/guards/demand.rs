//! Which facts about its locals some code could use, and which of those are unlikely to hold.
//!
//! The analysis goes from each use of a value back to the locals that it comes from.

use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Item, Local};

use crate::{
    ir::{Kind, Node},
    shape::Bytes,
    specialize::AffixCall,
};

/// The groups of facts that a guard can test for, the dearest test first.
pub(super) const TESTABLE: [Bytes; 6] = [
    Bytes::NO_BACKSLASH,
    Bytes::NO_PERCENT,
    Bytes::NOT_EMPTY,
    Bytes::NO_WHITESPACE,
    Bytes::NO_REFERENCE,
    Bytes::NO_BANG,
];

pub(super) struct Demands(FxHashMap<Local, Demand>);

#[derive(Clone, Copy, Default)]
struct Demand {
    useful: Bytes,
    /// What the code's use of the value speaks against. A list has spaces, and a record has a tag.
    unlikely: Bytes,
}

pub(super) fn of(region: &Node) -> Demands {
    let mut demands = Demands(FxHashMap::default());
    demands.visit(region, Demand::default());
    demands
}

impl Demands {
    /// The facts that are worth a test of `local`, given those that are `known` of it.
    pub(super) fn worth_testing(&self, local: Local, known: Bytes) -> Bytes {
        let Demand { useful, unlikely } = self.get(local);
        let groups = TESTABLE.into_iter().filter(|group| useful.has_any(*group));
        let likely = groups.map(|group| group.without(unlikely));
        likely.filter(|group| !known.is(*group)).fold(Bytes::UNKNOWN, Bytes::with)
    }

    pub(super) fn is_unlikely(&self, local: Local, facts: Bytes) -> bool {
        self.get(local).unlikely.has_any(facts)
    }

    fn get(&self, local: Local) -> Demand {
        self.0.get(&local).copied().unwrap_or_default()
    }

    /// Notes what the operands of `node` would need to be, for its value to meet `demand`.
    fn visit(&mut self, node: &Node, demand: Demand) {
        let operands = &node.operands[..];
        match &node.kind {
            Kind::Local(local) => {
                let known = self.0.entry(*local).or_default();
                *known = known.and(demand);
            }
            Kind::Let { local, .. } => {
                self.visit(&operands[1], demand);
                self.visit(&operands[0], self.get(*local));
            }
            Kind::Each { word, .. } => {
                self.visit(&operands[1], demand.of_parts());
                self.visit(&operands[0], self.get(*word).of_list());
            }
            Kind::Scan(scan) => {
                // The state may come to be anything that the step is made of.
                let carried = Demand::of(demand.useful);
                operands[node.step_index()..].iter().for_each(|it| self.visit(it, carried));
                let words =
                    scan.next.iter().fold(self.get(scan.word), |all, it| all.and(self.get(*it)));
                self.visit(&operands[0], words.of_list());
                for (local, initial) in scan.state.iter().zip(&operands[1..]) {
                    self.visit(initial, self.get(*local));
                }
            }
            _ => {
                for (index, operand) in operands.iter().enumerate() {
                    self.visit(operand, of_operand(node, index, demand));
                }
            }
        }
    }
}

fn of_operand(node: &Node, index: usize, demand: Demand) -> Demand {
    let text = demand.of_parts();
    let element = Demand::of(Bytes::PLAIN).and(text);
    let key = element.and(Demand::of(Bytes::NO_PERCENT));
    let word = Demand::of(Bytes::NO_BANG).and(text);
    let dictionary = Demand { unlikely: Bytes::NO_PAIR_CODE, ..word }.of_list();
    let is_last = index + 1 == node.operands.len();
    match (&node.kind, index) {
        (Kind::If, 0) => Demand::default(),
        (Kind::If | Kind::Or | Kind::Block | Kind::Guard(_) | Kind::Shaped(_), _) => demand,
        (Kind::Encode | Kind::Vector | Kind::Record(_) | Kind::Stop, _) => element,
        (Kind::Cons, 0) | (Kind::Conj | Kind::Pair, 1) => element,
        (Kind::Cons | Kind::Conj | Kind::Butlast, _) => demand.of_list(),
        (Kind::Pair, _) => key,
        (Kind::Decode, _) => word,
        (Kind::Join, 0) => word.of_list(),
        (Kind::JoinEach, _) => word,
        (Kind::PairKey | Kind::PairValue, _) => dictionary,
        (Kind::Tag, _) => Demand { unlikely: Bytes::PLAIN, ..text },
        // Code that looks for a `!` has its own way with it.
        (Kind::Builtin(Builtin::Findstring), 1) if node.operands[0].as_literal() == Some(b"!") => {
            Demand { unlikely: Bytes::NO_BANG, ..text }
        }
        (Kind::DetachedEval, _) => Demand::of(Bytes::NO_REFERENCE),
        (Kind::Builtin(builtin), _) if is_last && picks_words(*builtin) => demand.of_list(),
        (Kind::Library(routine), _) => match (routine.item, index) {
            (Some(Item::Split), 0) => Demand::of(Bytes::WORD | Bytes::NO_BANG),
            (Some(Item::DictGet | Item::DictSet), 0) => key,
            // A test of the whole dictionary would cost more than one look-up can gain.
            (Some(Item::DictGet), 1) | (Some(Item::DictSet), 2) => {
                Demand { unlikely: Bytes::ALL, ..text }
            }
            (Some(Item::Split), _) if node.operands[0].spells(b' ') => element.and(Demand::SPACED),
            (Some(Item::Split | Item::DictSet), _) => element,
            (Some(Item::Trim), _) => element.and(Demand::SPACED),
            (Some(item), 0) if AffixCall::of(item).is_some() => {
                element.and(Demand::of(Bytes::NO_WILDCARD))
            }
            (Some(item), _) if AffixCall::of(item).is_some() => element,
            _ => text,
        },
        _ => text,
    }
}

fn picks_words(builtin: Builtin) -> bool {
    use Builtin::*;
    matches!(builtin, Firstword | Lastword | Sort | Strip | Word | Wordlist | Words)
}

impl Demand {
    /// Text that is likely to have spaces, and so is what it comes from.
    const SPACED: Demand = Demand { useful: Bytes::UNKNOWN, unlikely: Bytes::NO_SPACE };

    fn of(useful: Bytes) -> Demand {
        Demand { useful, unlikely: Bytes::UNKNOWN }
    }

    fn and(self, other: Demand) -> Demand {
        Demand { useful: self.useful | other.useful, unlikely: self.unlikely | other.unlikely }
    }

    fn is_spaced(self) -> bool {
        self.unlikely & Bytes::WORD == Bytes::NO_SPACE
    }

    /// The demand on what a value with this demand is made of.
    fn of_parts(self) -> Demand {
        let parts = Demand::of(self.useful.without(Bytes::NOT_EMPTY));
        if self.is_spaced() { parts.and(Demand::SPACED) } else { parts }
    }

    /// The demand on a list whose words have this demand.
    fn of_list(self) -> Demand {
        if self.is_spaced() {
            self
        } else {
            Demand { unlikely: self.unlikely | Bytes::WORD, ..self }
        }
    }
}
