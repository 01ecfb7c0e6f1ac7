//! Drops the work of building values that nothing uses.

use scam_ir::{Builtin, Expr};

use crate::survey::Survey;

pub(crate) fn run(statement: &mut Expr, survey: &Survey) {
    if survey.has_block {
        statement.rewrite(&mut discard_in_block);
    }
    discard(statement);
}

fn discard_in_block(expr: &mut Expr) {
    if let Expr::Block(items) = expr {
        let last = items.pop();
        let mut kept = Vec::with_capacity(items.len() + 1);
        items.drain(..).for_each(|item| effects(item, &mut kept));
        kept.extend(last);
        *expr = Expr::block(kept);
    }
}

fn discard(expr: &mut Expr) {
    let mut kept = Vec::new();
    effects(expr.take(), &mut kept);
    *expr = Expr::block(kept);
}

/// Adds to `kept` the parts of `expr` that matter when its value does not.
fn effects(mut expr: Expr, kept: &mut Vec<Expr>) {
    match &mut expr {
        Expr::Lambda(_) | Expr::Variable(_) | Expr::Function(_) => return,
        Expr::Builtin(Builtin::If, operands) => operands.iter_mut().skip(1).for_each(discard),
        Expr::Builtin(builtin, _) if builtin.is_lazy() => {}
        Expr::Let(it) => discard(&mut it.body),
        Expr::Fold(_) => {}
        Expr::Each(it) => discard(&mut it.body),
        expr if expr.is_pure_node() => {
            return expr.for_each_child_mut(|child| effects(child.take(), kept));
        }
        _ => {}
    }
    if !expr.is_pure() {
        kept.push(expr);
    }
}
