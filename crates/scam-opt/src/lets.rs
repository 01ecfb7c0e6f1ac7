//! Removes bindings by moving each value to its use, and merges nested `let`s. Every `let` that
//! stays costs Make a call or an assignment.

mod uses;

use scam_ir::{Builtin, Expr, Let, Local};

use self::uses::{Uses, count_uses, is_used_twice};
use crate::is_trivial;

pub(crate) fn run(statement: &mut Expr) {
    statement.rewrite(&mut reduce);
}

/// Does this pass's work at the node `expr`, whose operands have been through the pass already.
#[inline(always)]
pub(crate) fn reduce(expr: &mut Expr) {
    if let Expr::Let(it) = expr
        && !it.bindings.is_empty()
        && remove_bindings(it)
    {
        *expr = it.body.take();
    }
}

/// Removes the bindings that can go, and says whether that was all of them.
#[inline(never)]
fn remove_bindings(it: &mut Let) -> bool {
    substitute_pure(it);
    substitute_first_evaluated(it);
    merge_inner(it);
    it.bindings.is_empty()
}

/// How many of these bindings this pass would leave around `body`.
pub(crate) fn left_to_bind<'e>(
    bindings: impl Iterator<Item = (Local, &'e Expr)> + Clone,
    body: &Expr,
) -> usize {
    let uses = count_uses(bindings.clone().map(|(local, _)| local), body);
    let left = bindings.filter(|(local, value)| !can_move(value, uses.of(*local)));
    match left.map(|(local, _)| local).collect::<Vec<_>>()[..] {
        [local] if uses.of(local).is_single() && first(body, local) == First::Found => 0,
        ref others => others.len(),
    }
}

fn can_move(value: &Expr, uses: Uses) -> bool {
    if is_trivial(value) || (uses.places == 0 && matches!(value, Expr::Arguments(_))) {
        return true;
    }
    let is_cheap = || {
        matches!(value, Expr::Concat(_) | Expr::Builtin(Builtin::Word | Builtin::Firstword, _))
            && !value.any_child(|operand| !is_trivial(operand))
    };
    // One more evaluation of a builtin costs less than a binding does.
    let is_one_step = || {
        let is_text = |it: &Expr| {
            is_trivial(it) || (matches!(it, Expr::Concat(_)) && !it.any_child(|it| !is_trivial(it)))
        };
        let is_step = |it: &Expr| {
            use Builtin::{Demote, Filter, FilterOut, Promote, Sort};
            matches!(it, Expr::Builtin(builtin, _) if !matches!(builtin, Demote | Promote | Sort | Filter | FilterOut))
                && !it.any_child(|operand| !is_text(operand))
        };
        let Expr::Concat(parts) = value else { return is_step(value) };
        let mut steps = parts.iter().filter(|it| !is_trivial(it));
        steps.next().is_some_and(is_step) && steps.next().is_none()
    };
    // A copy must bind nothing, as each local is bound in one place.
    let is_small = || {
        value.has_at_most(6)
            && !value.any(&|it| {
                matches!(it, Expr::Let(_) | Expr::Each(_) | Expr::Fold(_) | Expr::Lambda(_))
            })
    };
    let pays = match (uses.places, uses.evaluations) {
        (0 | 1, 0 | 1) => true,
        (2..=4, 1) => is_small(),
        // A binding would also be one more scope for every look-up beneath it to walk.
        (2..=4, 2) => is_cheap() || is_one_step(),
        (2..=4, 3..=4) => is_cheap(),
        _ => false,
    };
    pays && value.is_pure()
}

fn substitute_pure(it: &mut Let) {
    // Counting walks the whole body, so it is done only for the values whose fate depends on it.
    let is_doubtful = |value: &Expr| {
        !is_trivial(value) && (matches!(value, Expr::Arguments(_)) || value.is_pure())
    };
    let doubtful = it.bindings.iter().filter(|(_, value)| is_doubtful(value));
    let uses = count_uses(doubtful.map(|(local, _)| *local), &it.body);
    let moves = |local: Local, value: &Expr| match uses.get(local) {
        Some(uses) => can_move(value, uses),
        None => is_trivial(value),
    };
    let places = |local: Local| uses.get(local).map(|uses| uses.places);
    let movable = it.bindings.extract_if(.., |(local, value)| moves(*local, value));
    let mut values: Vec<_> = movable.filter(|(local, _)| places(*local) != Some(0)).collect();
    if values.is_empty() {
        return;
    }
    values.sort_unstable_by_key(|(local, _)| *local);
    it.body.rewrite_locals(&mut |local, expr| {
        if let Ok(index) = values.binary_search_by_key(&local, |(local, _)| *local) {
            let value = &mut values[index].1;
            *expr = if places(local) == Some(1) { value.take() } else { value.clone() };
        }
    });
}

/// Moves a value to its only use even if the value has effects, provided that nothing else with
/// effects is evaluated before that use.
fn substitute_first_evaluated(it: &mut Let) {
    while let Some((local, value)) = it.bindings.last() {
        let local = *local;
        // Under the remaining bindings, the value would run in another frame.
        if (it.bindings.len() > 1 && value.observes_frame())
            || first(&it.body, local) != First::Found
            || is_used_twice(local, &it.body)
        {
            return;
        }
        let mut value = it.bindings.pop().map(|(_, value)| value);
        it.body.rewrite_locals(&mut |used, expr| {
            if let Some(value) = value.take_if(|_| used == local) {
                *expr = value;
            }
        });
    }
}

fn merge_inner(outer: &mut Let) {
    let Expr::Let(inner) = &mut outer.body else { return };
    let is_outer = |expr: &Expr| matches!(expr, Expr::Local(it) if outer.bindings.iter().any(|(local, _)| local == it));
    if outer.bindings.len() < 16
        && !inner.bindings.is_empty()
        && !inner.bindings.iter().any(|(_, value)| value.any(&is_outer))
    {
        outer.bindings.append(&mut inner.bindings);
        outer.keeps_frame &= inner.keeps_frame;
        outer.body = inner.body.take();
    }
}

#[derive(PartialEq, Eq)]
enum First {
    /// The local is always reached, in this frame, before any effect.
    Found,
    /// Evaluation reaches neither the local nor any effect.
    Clear,
    Blocked,
}

fn first(expr: &Expr, local: Local) -> First {
    // It does not matter which branches of such an expression run.
    let is_pure_and_unrelated =
        || expr.has_at_most(8) && !expr.any(&|it| *it == Expr::Local(local) || !it.is_pure_node());
    let certain = match expr {
        Expr::Local(it) if *it == local => return First::Found,
        Expr::Lambda(_) => return First::Clear,
        Expr::Builtin(builtin, _) if builtin.is_lazy() && is_pure_and_unrelated() => {
            return First::Clear;
        }
        Expr::Builtin(builtin, _) if builtin.is_lazy() => Some(1),
        Expr::Each(_) => Some(1),
        Expr::Fold(_) => Some(2),
        Expr::Let(it) => Some(it.bindings.len()),
        _ => None,
    };
    let (mut result, mut seen) = (First::Clear, 0);
    expr.for_each_child(|child| {
        if result == First::Clear && certain.is_none_or(|count| seen < count) {
            result = first(child, local);
        }
        seen += 1;
    });
    match result {
        First::Clear if certain.is_some() || !expr.is_pure_node() => First::Blocked,
        result => result,
    }
}
