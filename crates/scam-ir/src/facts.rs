//! What can be said of an expression without running it. Every answer errs on the safe side.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use crate::{Builtin, Effect, Expr, Local, Space, runtime, word};

impl Expr {
    /// Whether the expression has no effect, cannot fail, and gives the same value whenever and
    /// wherever it is evaluated.
    pub fn is_pure(&self) -> bool {
        match self {
            Expr::Lambda(_) => true,
            _ => self.is_pure_node() && !self.any_child(|child| !child.is_pure()),
        }
    }

    /// Whether the expression is pure, provided that its operands are.
    pub fn is_pure_node(&self) -> bool {
        let is_index = |operand: &Expr| operand.as_index().is_some_and(|index| index > 0);
        match self {
            Expr::Literal(_)
            | Expr::Local(_)
            | Expr::Name(_)
            | Expr::Placeholder(_)
            | Expr::Lambda(_)
            | Expr::Concat(_)
            | Expr::Block(_)
            | Expr::Let(_)
            | Expr::Each(_)
            | Expr::Structure(..)
            | Expr::Fold(_) => true,
            Expr::Call(global, _) => runtime::is_codec(global),
            Expr::Builtin(builtin, operands) => match builtin {
                Builtin::Word => operands.iter().take(1).all(is_index),
                Builtin::Wordlist => operands.iter().take(2).all(is_index),
                _ => builtin.effect() == Effect::None,
            },
            _ => false,
        }
    }

    /// The value of a literal that every Make reads as the same number.
    pub fn as_index(&self) -> Option<usize> {
        word::index(self.as_literal()?)
    }

    /// Whether the expression's value is always nil.
    pub fn is_void(&self) -> bool {
        match self {
            Expr::Literal(text) => text.is_empty(),
            Expr::Require(_) => true,
            Expr::Assign(it) => it.result.is_void(),
            Expr::Let(it) => it.body.is_void(),
            Expr::Block(items) => items.last().is_none_or(Expr::is_void),
            Expr::Concat(parts) => parts.iter().all(Expr::is_void),
            Expr::Builtin(Builtin::If, operands) => operands.iter().skip(1).all(Expr::is_void),
            Expr::Builtin(builtin, _) => {
                matches!(builtin, Builtin::Error | Builtin::Eval | Builtin::Info | Builtin::Warning)
            }
            _ => false,
        }
    }

    /// Whether the expression is a literal with Make text that reads an argument, such as `$1` or
    /// `$(1)`.
    #[inline]
    pub fn spells_argument(&self) -> bool {
        let Expr::Literal(text) = self else { return false };
        (1..text.len()).any(|index| {
            text[index - 1] == b'$'
                && matches!(text[index..], [b'0'..=b'9', ..] | [b'(' | b'{', b'0'..=b'9', ..])
        })
    }

    /// Whether the expression's value may be a number, which as the name of a variable means an
    /// argument.
    pub fn may_be_argument_name(&self) -> bool {
        match self {
            Expr::Literal(text) => text.iter().all(u8::is_ascii_digit),
            Expr::Concat(parts) => parts.iter().all(Expr::may_be_argument_name),
            Expr::Name(global) => global.space() != Space::Quoted && !global.is_bundled(),
            _ => true,
        }
    }

    /// Whether the expression may read the arguments of the frame that it runs in (`$1` and the
    /// rest) by other means than a [`Local`].
    pub fn observes_frame(&self) -> bool {
        match self {
            Expr::Arguments(_) | Expr::Declared(_) => true,
            Expr::Builtin(Builtin::Variable | Builtin::Eval, _) => true,
            Expr::Builtin(Builtin::Value, name) if name.iter().any(Expr::may_be_argument_name) => {
                true
            }
            // When `call` invokes `if` or its like, that expands its arguments a second time, in
            // the current frame.
            Expr::Builtin(Builtin::Call, operands)
                if let Some(b"if" | b"and" | b"or" | b"foreach" | b"eval") =
                    operands.first().and_then(Expr::as_literal) =>
            {
                true
            }
            Expr::Lambda(_) => false,
            Expr::Let(it) if !it.keeps_frame => {
                it.bindings.iter().any(|(_, value)| value.observes_frame())
            }
            _ => self.any_child(Expr::observes_frame),
        }
    }

    /// The locals that the expression uses and does not bind, in order of first use.
    pub fn free_locals(&self) -> Vec<Local> {
        let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
        self.walk(&mut |expr| match expr {
            Expr::Local(local) => free.extend(seen.insert(*local).then_some(*local)),
            _ => expr.for_each_binder(|local| _ = seen.insert(local)),
        });
        free
    }

    /// Whether the expression's [size](Expr::size) is at most `nodes`. The count stops as soon as
    /// it passes that limit.
    pub fn has_at_most(&self, nodes: usize) -> bool {
        let left = Cell::new(nodes);
        !self.any(&|_| left.replace(left.get().saturating_sub(1)) == 0)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }
}
