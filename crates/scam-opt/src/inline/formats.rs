//! Expands `sprintf` and `printf` with a literal format, so that Make need not take the format apart at
//! each call.
//!
//! ```text
//! (sprintf "--%s-%s" a b)  →  (.. "--" a "-" b)
//! ```

use scam_ir::{Item, SLOTS};

use super::Inliner;
use crate::ir::Node;

impl Inliner<'_, '_> {
    /// Code for the text that `call` makes. Its format must be a literal with one `%s` or `%q` for each
    /// value.
    pub(super) fn format(&mut self, call: &mut Node) -> Option<Node> {
        // A call that fills all its slots has a vector of further values in the last.
        let (format, values) =
            call.operands.split_first().filter(|_| call.operands.len() < SLOTS)?;
        let (mut rest, mut parts, mut slots) = (format.as_literal()?, Vec::new(), Vec::new());
        while !rest.is_empty() {
            let (part, length) = match rest {
                [b'%', b'%', ..] => (Node::literal("%"), 2),
                [b'%', b's', ..] => (Node::local(*slots.push_mut(self.locals.fresh())), 2),
                [b'%', b'q', ..] => {
                    let value = Node::local(*slots.push_mut(self.locals.fresh()));
                    (self.library.call_item(Item::Format, [value]), 2)
                }
                _ => {
                    let length = 1 + rest[1..].iter().take_while(|&&byte| byte != b'%').count();
                    (Node::literal(&rest[..length]), length)
                }
            };
            parts.push(part);
            rest = &rest[length..];
        }
        (slots.len() == values.len())
            .then(|| self.bind(slots, call.operands.split_off(1), Node::concat(parts)))
    }
}
