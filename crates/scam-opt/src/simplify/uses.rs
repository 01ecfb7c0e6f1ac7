//! How a local is used in a piece of code.

use scam_ir::{Effect, Local};

use crate::ir::{Kind, Node};

/// The evaluations of a use in a loop or a `lambda`. It is more than any real count.
const MANY: usize = 1000;

#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    /// How many times the local is written in the code.
    pub(super) places: usize,
    /// The most times that one run can evaluate the local.
    pub(super) evaluations: usize,
}

impl Uses {
    /// The counts stop when there are more places than `most`.
    #[inline]
    pub(super) fn of(local: Local, node: &Node, most: usize) -> Uses {
        if !node.is_leaf() {
            return Uses::in_operands(local, node, most);
        }
        let count = usize::from(node.is_local(local));
        Uses { places: count, evaluations: count }
    }

    fn in_operands(local: Local, node: &Node, most: usize) -> Uses {
        let (mut total, mut in_tails) = (Uses::default(), 0);
        for (index, operand) in node.operands.iter().enumerate() {
            let uses = Uses::of(local, operand, most - total.places);
            if uses.places == 0 {
                continue;
            }
            total.places += uses.places;
            if total.places > most {
                break;
            }
            match node.kind {
                _ if node.tails().contains(&index) => in_tails = in_tails.max(uses.evaluations),
                // A guard tells of its value only while that is a local.
                Kind::Guard(_) => total.evaluations += MANY,
                // The name is looked at before it is looked up.
                Kind::VariableIn(_) if index + 1 == node.operands.len() => {
                    total.evaluations += MANY
                }
                _ if node.repeats(index) => total.evaluations += MANY,
                _ => total.evaluations += uses.evaluations,
            }
        }
        Uses { evaluations: total.evaluations + in_tails, ..total }
    }
}

/// Whether `body` is sure to evaluate `local` once before anything that could tell if `value` were
/// evaluated there, and not before the body.
pub(super) fn is_reached_first(local: Local, value: &Node, body: &Node) -> bool {
    let passes = if value.can_drop() { Effect::Reads } else { Effect::None };
    Search { local, passes, enters_lets: !value.observes_frame() }.visit(body) == Outcome::Found
}

struct Search {
    local: Local,
    /// The effect that may come before the use.
    passes: Effect,
    enters_lets: bool,
}

#[derive(PartialEq, Eq)]
enum Outcome {
    Found,
    /// Evaluation reaches neither the local nor any effect.
    Clear,
    Blocked,
}

impl Search {
    /// A branch or a loop of up to this many nodes is checked for being in the way. A larger one is taken
    /// to be, so that the search stays short.
    const MAX_SKIPPED: usize = 16;

    fn visit(&self, node: &Node) -> Outcome {
        let strict = match node.kind {
            Kind::Local(local) if local == self.local => return Outcome::Found,
            Kind::Lambda(_) => return Outcome::Clear,
            Kind::Let { .. } if !self.enters_lets => 1,
            _ => node.strict_operands(),
        };
        let (certain, others) = node.operands.split_at(strict);
        let mut outcomes = certain.iter().map(|operand| self.visit(operand));
        if let Some(outcome) = outcomes.find(|outcome| *outcome != Outcome::Clear) {
            return outcome;
        }
        let can_skip = |operand: &Node| {
            operand.has_at_most(Search::MAX_SKIPPED)
                && operand.effect() <= self.passes
                && !operand.uses(self.local)
        };
        match node.own_effect() <= self.passes && others.iter().all(can_skip) {
            true => Outcome::Clear,
            false => Outcome::Blocked,
        }
    }
}
