//! Expands `sprintf` and `printf` with a literal format, so that Make need not take the format
//! apart at each call.

use scam_ir::{Copier, Expr, SLOTS};

use crate::inline::bind;

/// The library functions that the expanded code stands for.
pub(crate) const EXPANDED: &[&str] = &["^core.printf", "^core.sprintf", "^core.vsprintf"];

/// Code for the text that `sprintf` gives for the operands `slots`. On success, the values are
/// moved out of `slots`. The format must be a literal with one `%s` or `%q` for each value.
pub(crate) fn expand(slots: &mut Vec<Expr>, copier: &mut Copier) -> Option<Expr> {
    // A call that fills all its slots has a vector of further values in the last.
    let (format, values) = slots.split_first().filter(|_| slots.len() < SLOTS)?;
    let (mut rest, mut parts, mut locals) = (format.as_literal()?, Vec::new(), Vec::new());
    while !rest.is_empty() {
        let (part, length) = match rest {
            [b'%', b'%', ..] => (Expr::literal("%"), 2),
            [b'%', code @ (b's' | b'q'), ..] => {
                let value = Expr::Local(*locals.push_mut(copier.fresh()));
                (if *code == b'q' { Expr::call_runtime("^core.format", [value]) } else { value }, 2)
            }
            _ => {
                let length = 1 + rest[1..].iter().take_while(|&&it| it != b'%').count();
                (Expr::literal(&rest[..length]), length)
            }
        };
        parts.push(part);
        rest = &rest[length..];
    }
    (locals.len() == values.len()).then(|| bind(locals, slots.split_off(1), Expr::concat(parts)))
}
