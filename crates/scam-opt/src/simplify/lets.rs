//! Removes bindings. Every `let` that stays costs Make an assignment or a call.
//!
//! ```text
//! (let ((a (words v)) (b (effect))) (if b a))           →  (if (effect) (words v))
//! (let ((r (if c (Box x) (Dot)))) (case r ((Box y) y)))  →  (if c x)
//! ```

use scam_ir::{Builtin, Effect, Item, Local, Member};

use super::{
    replace_uses, step, stepped, substitute,
    uses::{Uses, is_reached_first},
};
use crate::ir::{Kind, Locals, Node};

/// A value is written out in at most this many places.
const MAX_PLACES: usize = 4;
/// The most nodes that a value may have to be written out in several branches, of which one is taken.
const MAX_COPIED: usize = 6;
/// The limit on the nodes of all the copies of a body that is moved into the branches of its value.
const MAX_SPREAD: usize = 200;

pub(super) fn simplify(node: &mut Node, locals: &mut Locals) -> Option<Node> {
    let (&Kind::Let { local, keeps_frame }, [value, body]) = (&node.kind, &mut node.operands[..])
    else {
        return None;
    };
    if value.is_trivial() {
        substitute(body, local, value, locals);
        return Some(body.take());
    }
    let uses = Uses::of(local, body, most_places(value));
    if uses.places == 0 {
        // Text in the body may find the value as `$1`, if the `let` is in the source.
        let is_seen = !keeps_frame && !value.is_pure() && body.observes_frame();
        return (!is_seen).then(|| Node::block(vec![value.take(), body.take()])).map(without_reads);
    }
    if can_move(local, value, uses, body) {
        let mut left = uses.places;
        let mut next_copy = |locals: &mut Locals| {
            left -= 1;
            if left == 0 { value.take() } else { value.copy(locals) }
        };
        replace_uses(body, local, &mut next_copy, locals);
        return Some(body.take());
    }
    let mut binding = Binding { local, keeps_frame, value, body, locals };
    (binding.float_inner())
        .or_else(|| binding.take_apart())
        .or_else(|| binding.spread())
        .or_else(|| binding.sink())
}

/// How many of these bindings would stay around `body`.
pub(crate) fn bindings_left<'n>(
    bindings: impl Iterator<Item = (Local, &'n Node)>,
    body: &Node,
) -> usize {
    let stays = |&(local, value): &(Local, &Node)| {
        let uses = Uses::of(local, body, most_places(value));
        !value.is_trivial() && uses.places > 0 && !can_move(local, value, uses, body)
    };
    bindings.filter(stays).count()
}

fn without_reads(mut block: Node) -> Node {
    if block.operands[0].can_drop() { block.operands[1].take() } else { block }
}

/// In how many places `value` could be written out at best.
fn most_places(value: &Node) -> usize {
    let is_small = value.has_at_most(MAX_COPIED) || builtins_in(value).is_some_and(|it| it <= 1);
    if is_small { MAX_PLACES } else { 1 }
}

/// Whether `value` can stand in the place of each use of `local`, at no more cost than the binding.
fn can_move(local: Local, value: &Node, uses: Uses, body: &Node) -> bool {
    let pays = match (uses.places, uses.evaluations) {
        _ if uses.places > most_places(value) => false,
        (1, 1) => true,
        (_, 1) => value.has_at_most(MAX_COPIED) && !value.any(&Node::is_lambda),
        (2.., 2) => builtins_in(value).is_some_and(|count| count <= 1),
        (2.., 3..=MAX_PLACES) => is_quick(value),
        _ => false,
    };
    pays && match value.effect() {
        Effect::None => true,
        Effect::Reads if body.can_drop() && !value.observes_frame() => true,
        _ => uses.places == 1 && is_reached_first(local, value, body),
    }
}

/// How many builtins `value` runs, if it has nothing dearer than one that reads its text once.
fn builtins_in(value: &Node) -> Option<usize> {
    let own = match value.kind {
        _ if value.is_trivial() => 0,
        Kind::Concat | Kind::Variable(_) => 0,
        Kind::Builtin(Builtin::Sort | Builtin::Filter | Builtin::FilterOut) => return None,
        Kind::Builtin(Builtin::Wildcard | Builtin::Realpath) => return None,
        Kind::Builtin(_) | Kind::Tag | Kind::Cut | Kind::Unpad => 1,
        _ => return None,
    };
    value.operands.iter().try_fold(own, |count, operand| Some(count + builtins_in(operand)?))
}

/// Whether `value` costs little more than a reference to a variable.
fn is_quick(value: &Node) -> bool {
    let is_quick_kind = matches!(
        value.kind,
        Kind::Concat
            | Kind::Variable(_)
            | Kind::Tag
            | Kind::Builtin(Builtin::Word | Builtin::Firstword)
    );
    is_quick_kind && value.operands.iter().all(Node::is_trivial)
}

/// A `let` whose value cannot simply move.
struct Binding<'b> {
    local: Local,
    keeps_frame: bool,
    value: &'b mut Node,
    body: &'b mut Node,
    locals: &'b mut Locals,
}

impl Binding<'_> {
    fn kind(&self) -> Kind {
        Kind::Let { local: self.local, keeps_frame: self.keeps_frame }
    }

    /// `(let ((x (let ((y a)) b))) c)` → `(let ((y a)) (let ((x b)) c))`
    fn float_inner(&mut self) -> Option<Node> {
        let Kind::Let { keeps_frame, .. } = self.value.kind else { return None };
        if !keeps_frame && self.body.observes_frame() {
            return None;
        }
        let inner = Node::new(self.kind(), [self.value.operands[1].take(), self.body.take()]);
        self.value.operands[1] = stepped(inner, self.locals);
        Some(self.value.take())
    }

    /// Binds the parts of a structure in the place of the whole, if the body only wants the parts.
    fn take_apart(&mut self) -> Option<Node> {
        if !is_structure(self.value) || !self.is_only_taken_apart(self.value) {
            return None;
        }
        let mut parts = Vec::new();
        for part in &mut self.value.operands {
            let local = self.locals.fresh();
            parts.push((local, std::mem::replace(part, Node::local(local))));
        }
        substitute(self.body, self.local, self.value, self.locals);
        let mut result = self.body.take();
        for (local, part) in parts.into_iter().rev() {
            result = stepped(Node::bind(local, part, result), self.locals);
        }
        Some(result)
    }

    /// Moves the body into each branch of a value whose branches all build a structure, so that none has
    /// to be built.
    fn spread(&mut self) -> Option<Node> {
        let (mut branches, mut structures) = (0, Vec::new());
        self.value.for_each_tail(&mut |tail| {
            branches += 1;
            structures.extend(Some(tail).filter(|it| it.as_literal().is_none()));
        });
        let fits = self.value.kind == Kind::If
            && !structures.is_empty()
            && structures.iter().all(|it| is_structure(it) && self.is_only_taken_apart(it))
            && self.body.has_at_most(MAX_SPREAD / branches)
            && !self.body.observes_frame()
            && !self.body.any(&Node::is_lambda);
        if !fits {
            return None;
        }
        let binding = Node::new(self.kind(), [Node::nil(), self.body.take()]);
        self.value.for_each_tail_mut(&mut |tail| {
            let mut copy = binding.copy(self.locals);
            copy.operands[0] = tail.take();
            *tail = stepped(copy, self.locals);
        });
        Some(self.value.take())
    }

    /// Moves the binding of a pure value into the one branch that uses it.
    fn sink(&mut self) -> Option<Node> {
        if self.body.kind != Kind::If || !self.value.is_pure() {
            return None;
        }
        let mut users = (0..3).filter(|&index| self.body.operands[index].uses(self.local));
        let (Some(index @ 1..), None) = (users.next(), users.next()) else { return None };
        let kind = self.kind();
        let branch = &mut self.body.operands[index];
        *branch = Node::new(kind, [self.value.take(), branch.take()]);
        step(branch, self.locals);
        Some(self.body.take())
    }

    /// Whether each use of the local is by a node that would not need `structure` to be built.
    fn is_only_taken_apart(&self, structure: &Node) -> bool {
        let takes_apart = |user: &Node, index: usize| match (&user.kind, &structure.kind) {
            (Kind::If | Kind::And, _) => index == 0,
            (Kind::Decode, Kind::Encode) => true,
            (Kind::PairKey | Kind::PairValue, Kind::Pair) | (Kind::Tag, Kind::Record(_)) => true,
            (Kind::Builtin(Builtin::Firstword | Builtin::Lastword | Builtin::Words), _) => true,
            (Kind::Builtin(Builtin::Word), Kind::Pieces { .. }) => index == 1,
            (Kind::Builtin(Builtin::Word), _) => user.operands[0].as_index().is_some(),
            (Kind::Builtin(Builtin::Wordlist), Kind::Pieces { .. }) => index == 2,
            (Kind::Each { .. } | Kind::Scan(_) | Kind::Join, Kind::Pieces { .. }) => index == 0,
            (Kind::Butlast, Kind::Pieces { .. }) => true,
            (_, Kind::Pieces { .. }) => matches!(user.item(), Some(Item::Reverse | Item::Indices)),
            _ => false,
        };
        let needs_whole = |user: &Node| {
            let mut uses = user.operands.iter().enumerate();
            uses.any(|(index, operand)| operand.is_local(self.local) && !takes_apart(user, index))
        };
        !self.body.is_local(self.local) && !self.body.any(&needs_whole)
    }
}

/// Whether each word of the value of `node` can be had from one of its operands.
fn is_structure(node: &Node) -> bool {
    match &node.kind {
        Kind::Vector | Kind::Pair | Kind::Encode | Kind::Pieces { .. } => true,
        Kind::Record(constructor) => constructor.members.iter().all(|it| *it == Member::Demoted),
        _ => false,
    }
}
