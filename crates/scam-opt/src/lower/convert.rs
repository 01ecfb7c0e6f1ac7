//! Gives nodes that have been lowered the form of an [`Expr`].

use rustc_hash::FxHashSet;
use scam_ir::{Builtin, Each, Expr, Fold, Lambda, Local, Loop};

use crate::{
    ir::{Kind, Node},
    shape::{Bytes, Shapes},
};

/// The steps of `escape` in `runtime/base.scm`, each with the fact that makes it needless.
const ESCAPES: [(Bytes, &str, &str); 4] = [
    (Bytes::NO_DOLLAR, "$", "$`"),
    (Bytes::NO_OPEN, "(", "$["),
    (Bytes::NO_CLOSE, ")", "$]"),
    (Bytes::NO_COMMA, ",", "$&"),
];

/// More steps than this are better left to the runtime than written out.
const MAX_ESCAPES: usize = 2;

/// Whether a node of this kind needs no lowering.
pub(super) fn has_expr(node: &Node) -> bool {
    use Kind::*;
    !matches!(
        node.kind,
        Vector
            | Cons
            | Conj
            | Butlast
            | Record(_)
            | Tag
            | HasTag(_)
            | Pair
            | PairKey
            | PairValue
            | Equal
            | Join
            | JoinEach
            | Marked
            | Pieces { .. }
            | Cut
            | Unpad
            | JoinPieces
            | IsBlank
            | Scan(_)
            | Shaped(_)
            | Guard(_)
    )
}

/// `shapes` has those of the locals, for the closures that capture them.
pub(crate) fn convert(node: Node, shapes: &Shapes<'_>) -> Expr {
    if matches!(node.kind, Kind::Let { .. }) {
        return bindings(node, shapes);
    }
    let Node { kind, operands } = node;
    let mut operands: Vec<Expr> = operands.into_iter().map(|it| convert(it, shapes)).collect();
    let mut last = || operands.pop().unwrap_or_else(Expr::nil);
    match kind {
        Kind::Literal(text) => Expr::Literal(text),
        Kind::Local(local) => Expr::Local(local),
        Kind::Variable(global) => Expr::Variable(global),
        Kind::Declared(global) => Expr::Declared(global),
        Kind::Function(global) => Expr::Function(global),
        Kind::Name(global) => Expr::Name(global),
        Kind::Arguments(first) => Expr::Arguments(first),
        Kind::Placeholder(placeholder) => Expr::Placeholder(placeholder),
        Kind::Require(route) => Expr::Require(*route),
        Kind::Concat => Expr::Concat(operands),
        Kind::Block => Expr::Block(operands),
        Kind::Builtin(builtin) => Expr::Builtin(builtin, operands),
        Kind::If => Expr::Builtin(Builtin::If, operands),
        Kind::And => Expr::Builtin(Builtin::And, operands),
        Kind::Or => Expr::Builtin(Builtin::Or, operands),
        Kind::Encode => Expr::Builtin(Builtin::Demote, operands),
        Kind::Decode => Expr::Builtin(Builtin::Promote, operands),
        Kind::DetachedEval => Expr::Builtin(Builtin::Eval, operands),
        // The call does not come back, which the generator can tell from an `error`.
        Kind::Fail => Expr::Builtin(Builtin::Error, operands),
        Kind::Call(global) => Expr::Call(global, operands),
        Kind::Library(routine) => Expr::Call(routine.global, operands),
        Kind::Continue(global) => Expr::Continue(global, operands),
        Kind::VariableIn(function) => Expr::VariableIn(function, operands),
        Kind::Apply => Expr::Apply(Box::new(last()), operands),
        Kind::Aside => Expr::aside(last()),
        Kind::Advance(_) => last(),
        Kind::Lambda(slots) => closure(slots.into(), last(), shapes),
        Kind::Loop(function, width, rounds, replacer) => {
            Expr::Loop(Box::new(Loop { function, width, rounds, replacer, body: last() }))
        }
        Kind::Assign(global, flavor) => {
            let (result, value) = (last(), last());
            Expr::assign(global, flavor, value, result)
        }
        Kind::BindWord(word) => {
            let (body, list) = (last(), last());
            Expr::each(word, list, body)
        }
        Kind::Each { word, visible_as } => {
            let (body, list) = (last(), last());
            Expr::Each(Box::new(Each { word, visible_as: visible_as.map(|it| *it), list, body }))
        }
        Kind::Scan(scan) => {
            let (_accumulator, body, initial, list) = (last(), last(), last(), last());
            Expr::Fold(Box::new(Fold {
                accumulator: scan.state[0],
                word: scan.word,
                list,
                initial,
                body,
            }))
        }
        _ => unreachable!("{kind:?} has been lowered"),
    }
}

/// One `let` for as many nested ones as do not need each other's values.
fn bindings(mut node: Node, shapes: &Shapes<'_>) -> Expr {
    let (mut bindings, mut bound, mut keeps) = (Vec::new(), FxHashSet::default(), true);
    while let (&Kind::Let { local, keeps_frame }, [value, body]) =
        (&node.kind, &mut node.operands[..])
        && !value.any(&|it| it.as_local().is_some_and(|used| bound.contains(&used)))
    {
        bindings.push((local, convert(value.take(), shapes)));
        bound.insert(local);
        keeps &= keeps_frame;
        node = body.take();
    }
    // An `eval` that has been detached needs no frame, but the generator could not tell.
    let is_detached = |it: &Node| it.kind == Kind::DetachedEval;
    let keeps = keeps && (node.observes_frame() || !node.any(&is_detached));
    Expr::bind(bindings, convert(node, shapes), keeps)
}

/// A closure that escapes each value that it captures only for those of Make's special characters that
/// the value may hold. Its text is the same as after the runtime's full escape.
fn closure(slots: Vec<Local>, body: Expr, shapes: &Shapes<'_>) -> Expr {
    let escape = |local: Local| {
        let needed = || ESCAPES.iter().filter(|(unless, ..)| !shapes.local(local).is(*unless));
        let code =
            needed().fold(Expr::Local(local), |text, (_, from, to)| Expr::subst(from, to, text));
        (!slots.contains(&local) && needed().count() <= MAX_ESCAPES).then_some((local, code))
    };
    let escapes = body.free_locals().into_iter().filter_map(escape).collect();
    Expr::Lambda(Box::new(Lambda { slots, body, escapes }))
}
