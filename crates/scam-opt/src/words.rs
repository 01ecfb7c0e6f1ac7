//! Uses Make's cheaper ways with single words: `foreach` binds one in half the time of a call, and
//! without taxing the calls beneath it, and looking for a `!` costs less than a call that decodes.

use scam_ir::{Builtin, Expr};

use crate::shape::Shapes;

/// Each `foreach` is one more scope for every look-up beneath it to walk.
const MAX_NESTED: usize = 3;

pub(crate) fn run(statement: &mut Expr) {
    Shapes::default().rewrite(statement, &|shapes, expr| match expr {
        Expr::Let(it)
            if it.bindings.len() <= MAX_NESTED
                && it.bindings.iter().all(|(_, value)| shapes.of(value).is_one_word()) =>
        {
            let bindings = std::mem::take(&mut it.bindings).into_iter();
            *expr =
                bindings.rfold(it.body.take(), |body, (local, word)| Expr::each(local, word, body));
        }
        Expr::Builtin(Builtin::Promote, operands) if let [Expr::Local(local)] = operands[..] => {
            let is_encoded =
                Expr::builtin(Builtin::Findstring, [Expr::literal("!"), Expr::Local(local)]);
            let decoded = Expr::call_runtime(scam_ir::runtime::DECODE, [Expr::Local(local)]);
            *expr = Expr::branch(is_encoded, decoded, Expr::Local(local));
        }
        _ => {}
    });
}
