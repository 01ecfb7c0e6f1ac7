//! Turns a loop that treats each word alike into builtins that take the whole list. Make runs those in C,
//! at a tenth of the cost of a round of `foreach`.
//!
//! ```text
//! (strip (foreach (w v) (if (filter "%.c" w) (.. "-I" (dir w)))))  →  (addprefix "-I" (dir (filter "%.c" v)))
//! ```
//!
//! Sometimes the builtins give the loop's value only for most lists: `basename` may leave nothing of a
//! word, and `filter` takes a `%` for a wildcard. Then the loop stays, out of line, for the others.

mod map;
mod select;
mod zip;

use scam_ir::{Builtin, Gives, Item, Local};

use crate::{
    ir::{Kind, Locals, Node},
    shape::{Bytes, Shapes},
    simplify,
};

pub(crate) fn run(code: &mut Node, shapes: &mut Shapes<'_>, locals: &mut Locals) {
    if !code.any(&|node| may_be_mapped(node) || node.item() == Some(Item::Indices)) {
        return;
    }
    shapes.rewrite(code, &mut |shapes, node, _| {
        if let Some(joined) = zip::join(node, shapes) {
            return *node = joined;
        }
        let Some((each, spacing)) = as_loop(node) else { return merge_guards(node) };
        if let (&Kind::Each { word, .. }, true) = (&each.kind, may_be_mapped(each)) {
            let (list, shape) = (locals.fresh(), shapes.of(&each.operands[0]));
            shapes.bind(list, shape);
            let mut mapper = Mapper { shapes, word, proviso: None };
            if let Some(whole) = mapper.body(&each.operands[1], list, spacing) {
                return replace(node, whole, list, mapper.proviso, locals);
            }
        }
        if spacing == Spacing::Ignored {
            select::lighten(node);
        }
    });
}

/// Whether `node` calls a function that changes each character by itself, and leaves spaces.
pub(crate) fn maps_characters(node: &Node) -> bool {
    matches!(&node.kind, Kind::Library(routine) if matches!(routine.gives, Some(Gives::Recased | Gives::Identifiers)))
        && node.operands.len() == 1
        && node.is_pure_itself()
}

/// Whether it matters that a loop leaves a space for each round that gives nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Kept,
    Ignored,
}

/// The loop that `node` is, or whose words it strips or picks from.
fn as_loop(node: &mut Node) -> Option<(&mut Node, Spacing)> {
    match node.kind {
        Kind::Each { .. } => Some((node, Spacing::Kept)),
        Kind::Builtin(Builtin::Strip | Builtin::Firstword) => {
            let each =
                node.operands.first_mut().filter(|it| matches!(it.kind, Kind::Each { .. }))?;
            Some((each, Spacing::Ignored))
        }
        _ => None,
    }
}

/// A quick test of whether `node` is a loop that might become builtins on the whole list.
fn may_be_mapped(node: &Node) -> bool {
    matches!(node.kind, Kind::Each { visible_as: None, .. })
        && !node.operands[1].any(&|it| !it.is_pure_itself())
}

/// Puts `whole` in the place of the loop in `node`. In `whole`, the local `list` stands once for the
/// loop's list.
fn replace(
    node: &mut Node,
    mut whole: Node,
    list: Local,
    proviso: Option<Proviso>,
    locals: &mut Locals,
) {
    if node.kind == Kind::Builtin(Builtin::Firstword) {
        whole = Node::firstword(whole);
    }
    let Some((each, _)) = as_loop(node) else { return };
    let mut words = std::mem::replace(&mut each.operands[0], Node::local(list));
    let choice = match proviso {
        None => {
            // The builtins' other operands are pure, so the list can be evaluated where it stands.
            whole.rewrite(&mut |it| {
                if it.is_local(list) {
                    *it = words.take();
                }
            });
            return *node = whole;
        }
        Some(Proviso::NoPercentIn(texts)) => Node::guard(
            texts.into_iter().map(|it| (it, Bytes::NO_PERCENT)).collect(),
            node.take(),
            whole,
        ),
        Some(Proviso::NoWordVanishes) => {
            let result = locals.fresh();
            let counts = [list, result].map(|it| Node::builtin(Builtin::Words, [Node::local(it)]));
            let general = Node::new(Kind::Aside, [node.take()]);
            let choice =
                Node::branch(Node::builtin(Builtin::Filter, counts), Node::local(result), general);
            Node::bind(result, whole, choice)
        }
    };
    *node = simplify::stepped(Node::bind(list, words, choice), locals);
}

/// If the fast version of a guard is itself a guard, lets the outer general version serve for both.
fn merge_guards(node: &mut Node) {
    if let (Kind::Guard(outer), Some(fast)) = (&mut node.kind, node.operands.last_mut())
        && let Kind::Guard(inner) = &mut fast.kind
    {
        outer.facts.append(&mut inner.facts);
        let mut values = fast.take_operands();
        *fast = values.pop().unwrap_or_else(Node::nil);
        values.pop();
        let end = node.operands.len() - 2;
        node.operands.splice(end..end, values);
    }
}

/// What must hold at run time for the builtins to give the value of the loop.
enum Proviso {
    /// No step leaves nothing of a word, so the result has as many words as the list.
    NoWordVanishes,
    NoPercentIn(Vec<Node>),
}

struct Mapper<'m, 's> {
    shapes: &'m mut Shapes<'s>,
    /// The local that stands for each word of the list that is being mapped.
    word: Local,
    proviso: Option<Proviso>,
}

/// The values of an expression for all the words of a list.
struct Mapped {
    list: Node,
    /// There is one space between the values, and none around them.
    is_normal: bool,
    /// Each value is one word, so that the list can be mapped further.
    has_words: bool,
}

impl Mapped {
    fn normal(list: Node) -> Mapped {
        Mapped { list, is_normal: true, has_words: true }
    }
}

impl Mapper<'_, '_> {
    /// Code for the values of `body` for all the words in `list`.
    fn body(&mut self, mut body: &Node, list: Local, spacing: Spacing) -> Option<Node> {
        let is_normal = self.shapes.local(list).is_normal();
        let mut list = Mapped { list: Node::local(list), is_normal, has_words: true };
        if let (Kind::Let { local, .. }, [value, inner]) = (&body.kind, &body.operands[..])
            && !inner.uses(self.word)
        {
            (list, self.word, body) = (self.words(value, list)?, *local, inner);
        }
        let mapped = match body.kind {
            Kind::If if spacing == Spacing::Ignored => self.select(&body.operands, list)?,
            _ => self.map(body, list)?,
        };
        match mapped.has_words {
            false if self.may_vanish() => None,
            has_words if mapped.is_normal && (has_words || spacing == Spacing::Kept) => {
                Some(mapped.list)
            }
            _ => Some(Node::strip(mapped.list)),
        }
    }

    fn may_vanish(&self) -> bool {
        matches!(self.proviso, Some(Proviso::NoWordVanishes))
    }

    fn is_invariant(&self, node: &Node) -> bool {
        is_invariant(node, self.word)
    }

    /// Whether `node` is the same for every word, and has all of the `facts`.
    fn is_fixed(&mut self, node: &Node, facts: Bytes) -> bool {
        self.is_invariant(node) && self.shapes.of(node).is(facts)
    }
}

/// Whether `node` is pure and has the same value for every `word` of a loop. It must also bind nothing,
/// since it is copied.
fn is_invariant(node: &Node, word: Local) -> bool {
    !node.any(&|it| match it.kind {
        Kind::Local(local) => local == word,
        Kind::Let { .. } | Kind::Each { .. } | Kind::Scan(_) | Kind::Lambda(_) => true,
        _ => !it.is_pure_itself(),
    })
}
