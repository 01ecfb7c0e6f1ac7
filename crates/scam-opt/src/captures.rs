//! Escapes a value that a closure captures only for those of Make's special characters that it may
//! hold. The closure's text is the same as after the runtime's full escape.

use scam_ir::{Expr, Local};
use scam_shape::{Shape, Shapes};

/// The steps of `escape` in `runtime/base.scm`, each with the fact that makes it needless.
const STEPS: [(Shape, &str, &str); 4] = [
    (Shape::NO_DOLLAR, "$", "$`"),
    (Shape::NO_OPEN, "(", "$["),
    (Shape::NO_CLOSE, ")", "$]"),
    (Shape::NO_COMMA, ",", "$&"),
];

/// More steps than this are better left to the runtime than written out.
const MAX_STEPS: usize = 2;

pub(crate) fn run(statement: &mut Expr, shapes: &mut Shapes<'_>) {
    shapes.rewrite(statement, &mut |shapes, expr, _| {
        if let Expr::Lambda(lambda) = expr {
            let captures =
                lambda.body.free_locals().into_iter().filter(|it| !lambda.slots.contains(it));
            lambda.escapes =
                captures.filter_map(|it| Some((it, escape(it, shapes.local(it))?))).collect();
        }
    });
}

fn escape(local: Local, shape: Shape) -> Option<Expr> {
    let needed = || STEPS.iter().filter(|(unless, ..)| !shape.is(*unless));
    (needed().count() <= MAX_STEPS).then(|| {
        needed().fold(Expr::Local(local), |text, (_, from, to)| Expr::subst(from, to, text))
    })
}
