//! Turns a loop that treats each word alike into builtins that take the whole list. Make runs those in C,
//! at a tenth of the cost of a round of `foreach`.
//!
//! ```text
//! (strip (foreach (w v) (if (filter "%.c" w) (.. "-I" (dir w)))))  →  (addprefix "-I" (dir (filter "%.c" v)))
//! ```
//!
//! Sometimes the builtins give the loop's value only for most lists: `basename` may leave nothing of a
//! word, and `filter` takes a `%` for a wildcard. Then the loop stays, out of line, for the others.

mod columns;
mod map;
mod marks;
mod select;
mod zip;

use scam_ir::{Builtin, Gives, Item, Local};

use crate::{
    ir::{Kind, Locals, Node},
    shape::{Bytes, Shape, Shapes},
    simplify,
};

pub(crate) fn run(code: &mut Node, shapes: &mut Shapes<'_>, locals: &mut Locals) {
    if !code.any(&|node| may_be_mapped(node) || node.item() == Some(Item::Indices)) {
        return;
    }
    shapes.rewrite(code, &|_| false, &mut |shapes, node, _| {
        if let Some(joined) = zip::join(node, shapes) {
            return *node = joined;
        }
        for list in lists_of_words(node) {
            // Nothing can tell if this is stripped.
            let mut stripped = Node::strip(list.take());
            map_loop(&mut stripped, shapes, locals);
            *list = match stripped.kind {
                Kind::Builtin(Builtin::Strip) => stripped.operands[0].take(),
                _ => stripped,
            };
        }
        map_loop(node, shapes, locals);
        merge_guards(node, shapes);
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

/// Puts builtins in the place of the loop that `node` [has](as_loop), or else makes that lighter.
fn map_loop(node: &mut Node, shapes: &mut Shapes<'_>, locals: &mut Locals) {
    let Some((each, spacing)) = as_loop(node) else { return };
    if let (&Kind::Each { word, .. }, true) = (&each.kind, may_be_mapped(each)) {
        let (list, shape) = (locals.fresh(), shapes.of(&each.operands[0]));
        shapes.bind(list, shape);
        let body = &each.operands[1];
        let mut mapper = Mapper { shapes, word, proviso: None };
        if let Some(whole) = mapper.in_steps(body, list, spacing) {
            return replace(node, whole, list, mapper.proviso, locals);
        }
        let mut mapper = Mapper { shapes, word, proviso: None };
        if let Some(whole) = mapper.by_columns(body, list, spacing, locals) {
            // The marks that these builtins use would hide what is known of their result.
            let (proviso, values) = (mapper.proviso, shapes.of(each));
            let shape = if spacing == Spacing::Kept { values } else { values.words() };
            return replace(node, Node::shaped(shape, whole), list, proviso, locals);
        }
    }
    if spacing == Spacing::Ignored {
        select::lighten(node);
    }
}

/// The loops among the operands of `node` of which it takes only the words, apart from one that it
/// [has](as_loop).
fn lists_of_words(node: &mut Node) -> impl Iterator<Item = &mut Node> {
    use Builtin::{Filter, FilterOut, Lastword, Sort, Strip, Words};
    let lists = match (&node.kind, node.operands.last_mut()) {
        (Kind::Builtin(Filter | FilterOut | Lastword | Sort | Words), Some(list)) => {
            std::slice::from_mut(list)
        }
        (Kind::Builtin(Strip), Some(list)) if list.is_spaced() => &mut list.operands[..],
        _ => &mut [],
    };
    lists.iter_mut().filter(|list| matches!(list.kind, Kind::Each { .. }))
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

/// Puts `whole` in the place of the loop in `node`. In `whole`, the local `list` stands for the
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
        None if whole.count(|it| it.is_local(list)) > 1 => whole,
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

/// Lets the general version of a guard serve for the guards in its fast one.
fn merge_guards(node: &mut Node, shapes: &mut Shapes<'_>) {
    let (Kind::Guard(outer), [values @ .., _, fast]) = (&mut node.kind, &mut node.operands[..])
    else {
        return;
    };
    if let Kind::Guard(inner) = &mut fast.kind {
        outer.facts.append(&mut inner.facts);
        let mut values = fast.take_operands();
        *fast = values.pop().unwrap_or_else(Node::nil);
        values.pop();
        let end = node.operands.len() - 2;
        node.operands.splice(end..end, values);
        return;
    }
    let is_guard = |node: &Node| matches!(node.kind, Kind::Guard(_));
    if !fast.any(&is_guard) {
        return;
    }
    // A guard further in may look for a `%` that could only come from what the outer one tests.
    let tested = values.iter().zip(&outer.facts);
    let stricter: Vec<_> = tested
        .filter_map(|(value, facts)| Some((value.as_local()?, *facts | Bytes::NO_PERCENT)))
        .collect();
    let mut is_needed = false;
    let mut drop_guard = |_: &mut Shapes<'_>, node: &mut Node, values: &[Shape]| {
        if let Kind::Guard(inner) = &node.kind
            && inner.facts.iter().zip(values).all(|(facts, value)| value.is(*facts))
        {
            *node = node.operands.pop().unwrap_or_else(Node::nil);
            is_needed = true;
        }
    };
    shapes.assuming(&stricter, |shapes| shapes.rewrite(fast, &is_guard, &mut drop_guard));
    if is_needed {
        outer.facts.iter_mut().for_each(|facts| *facts = facts.with(Bytes::NO_PERCENT));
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
    /// The words of `list` themselves.
    fn of(list: Local, shapes: &Shapes<'_>) -> Mapped {
        let is_normal = shapes.local(list).is_normal();
        Mapped { list: Node::local(list), is_normal, has_words: true }
    }

    fn normal(list: Node) -> Mapped {
        Mapped { list, is_normal: true, has_words: true }
    }
}

impl Mapper<'_, '_> {
    /// Code for the values of `body` for all the words in `list`, if it changes each word step by step.
    fn in_steps(&mut self, mut body: &Node, list: Local, spacing: Spacing) -> Option<Node> {
        let mut list = Mapped::of(list, self.shapes);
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
