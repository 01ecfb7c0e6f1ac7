//! What evaluating a node may do, and which of its operands it evaluates. Every answer errs on the safe
//! side.

use std::ops::Range;

use scam_ir::{Builtin, Effect, Space};

use super::{Kind, Node};

impl Node {
    /// The effect of the node and all its operands. Making a `lambda` has none, and after a failure
    /// nothing is left to notice one.
    pub(crate) fn effect(&self) -> Effect {
        let mut effect = self.own_effect();
        let has_later_effects = !matches!(self.kind, Kind::Lambda(_) | Kind::Fail);
        for operand in self.operands.iter().filter(|_| has_later_effects) {
            if effect == Effect::CallsOut {
                break;
            }
            effect = effect.max(operand.effect());
        }
        effect
    }

    pub(crate) fn is_pure(&self) -> bool {
        self.is_lambda() || (self.is_pure_itself() && self.operands.iter().all(Node::is_pure))
    }

    /// Whether the node is pure, provided that its operands are.
    pub(crate) fn is_pure_itself(&self) -> bool {
        self.own_effect() == Effect::None
    }

    /// Whether nothing can tell if the node is evaluated.
    pub(crate) fn can_drop(&self) -> bool {
        self.effect() <= Effect::Reads
    }

    /// The effect of the node, apart from those of its operands.
    pub(crate) fn own_effect(&self) -> Effect {
        let is_position = |operand: &Node| operand.as_index().is_some_and(|index| index > 0);
        match &self.kind {
            Kind::Builtin(Builtin::Word) if is_position(&self.operands[0]) => Effect::None,
            Kind::Builtin(Builtin::Wordlist) if self.operands[..2].iter().all(is_position) => {
                Effect::None
            }
            Kind::Builtin(builtin) => builtin.effect(),
            Kind::Library(routine) => routine.effect,
            // In edition 1, any text that Make reads can give a global of the program a recursive value.
            Kind::Variable(global) if global.space() != Space::Quoted && !global.is_bundled() => {
                Effect::CallsOut
            }
            Kind::Variable(_) | Kind::Function(_) | Kind::Arguments(_) => Effect::Reads,
            Kind::Guard(tests) if !tests.unreplaced.is_empty() => Effect::Reads,
            Kind::Assign(..) | Kind::Fail => Effect::Acts,
            Kind::Apply
            | Kind::Call(_)
            | Kind::Continue(_)
            | Kind::Declared(_)
            | Kind::DetachedEval
            | Kind::Loop(..)
            | Kind::Require(_)
            | Kind::VariableIn(_) => Effect::CallsOut,
            _ => Effect::None,
        }
    }

    /// How many of the operands, from the first on, are sure to be evaluated exactly once.
    pub(crate) fn strict_operands(&self) -> usize {
        match &self.kind {
            Kind::If | Kind::And | Kind::Or | Kind::Each { .. } => 1,
            Kind::Builtin(Builtin::Foreach) => 1,
            Kind::Scan(scan) => 1 + scan.state.len(),
            Kind::Lambda(_) | Kind::Loop(..) | Kind::Guard(_) | Kind::IfInert | Kind::Aside => 0,
            // The generator leaves out the slots if the variable cannot see them.
            Kind::VariableIn(_) => 0,
            _ => self.operands.len(),
        }
    }

    /// Whether the operand at `index` may be evaluated many times.
    pub(crate) fn repeats(&self, index: usize) -> bool {
        match &self.kind {
            Kind::Each { .. } => index == 1,
            Kind::Scan(_) => index == self.step_index(),
            Kind::Builtin(Builtin::Foreach) | Kind::Lambda(_) | Kind::Loop(..) => true,
            _ => false,
        }
    }

    /// The position of the step among the operands of a scan.
    pub(crate) fn step_index(&self) -> usize {
        self.operands.len() - 2
    }

    /// The operands of which just one is evaluated, after all the others, to give the node's value.
    pub(crate) fn tails(&self) -> Range<usize> {
        let count = self.operands.len();
        match self.kind {
            Kind::If | Kind::Guard(_) | Kind::IfInert => count - 2..count,
            Kind::Let { .. } | Kind::BindWord(_) | Kind::Block | Kind::Aside => {
                count.saturating_sub(1)..count
            }
            _ => count..count,
        }
    }

    /// Whether the node may read the arguments of the frame that it runs in (`$1` and the rest) by other
    /// means than a local.
    pub(crate) fn observes_frame(&self) -> bool {
        match (&self.kind, &self.operands[..]) {
            (Kind::Arguments(_) | Kind::Declared(_), _) => true,
            (Kind::Builtin(Builtin::Variable | Builtin::Eval), _) => true,
            (Kind::Builtin(Builtin::Value), [name]) if name.may_be_argument_name() => true,
            // When `call` invokes `if` or its like, that expands its arguments a second time, in the
            // current frame.
            (Kind::Builtin(Builtin::Call), [name, ..])
                if matches!(
                    name.as_literal(),
                    Some(b"if" | b"and" | b"or" | b"foreach" | b"eval")
                ) =>
            {
                true
            }
            (Kind::Lambda(_), _) => false,
            (Kind::Let { keeps_frame: false, .. }, [value, _]) => value.observes_frame(),
            (_, operands) => operands.iter().any(Node::observes_frame),
        }
    }

    /// Whether the value may be a number, which as the name of a variable means an argument.
    fn may_be_argument_name(&self) -> bool {
        match &self.kind {
            Kind::Literal(text) => text.iter().all(u8::is_ascii_digit),
            Kind::Concat => self.operands.iter().all(Node::may_be_argument_name),
            Kind::Name(global) => global.space() != Space::Quoted && !global.is_bundled(),
            _ => true,
        }
    }
}
