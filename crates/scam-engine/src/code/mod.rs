//! Make text, parsed into a tree.
//!
//! Make finds its syntax errors only when it reaches them, so parsing never fails: an error becomes
//! a node that fails when it is run.

mod builtin;
mod cache;
mod parse;
mod specialize;

pub(crate) use builtin::Builtin;
pub(crate) use cache::Cache;
pub(crate) use parse::{parse, split_substitution};

use crate::IntegerNative;
use crate::memory::Charge;
use crate::reader::Operator;
use crate::text::chain::Chain;
use crate::text::pattern::{Filter, Rewrite};
use crate::value::Value;
use crate::variables::SlotId;

pub(crate) struct Code {
    pub(crate) root: Node,
    pub(crate) charge: Charge,
}

#[repr(u8)]
pub(crate) enum Node {
    Text(Value),
    /// A numbered argument; `$1` has index 0. The slot is read when no call has bound that number.
    Argument(u32, SlotId),
    Variable(SlotId),
    /// A reference whose name, or substitution, is the result of an expansion.
    Computed(Box<Node>),
    Concat(Box<[Node]>),
    /// Runs its nodes in order: all but the last for their effects alone.
    Sequence(Box<[Node]>),
    If(Box<[Node; 3]>),
    Or(Box<[Node]>),
    And(Box<[Node]>),
    /// A `foreach`, with its variable, and then its list and its body.
    Foreach(SlotId, Box<[Node; 2]>),
    /// A `foreach` whose variable is a number.
    ForeachArgument(Box<ArgumentLoop>),
    Call(SlotId, Box<[Node]>),
    Arithmetic(Box<Arithmetic>),
    /// A call whose first argument gives the name.
    CallComputed(Box<[Node]>),
    /// Expands its node, and then expands the result once more, as `$(call if,,,TEXT)` does.
    Run(Box<Node>),
    /// An `eval` of a constant assignment.
    Assign(Box<Assignment>),
    /// `$(value NAME)`.
    ValueOf(SlotId),
    Subst(Box<(Chain, Node)>),
    /// A `filter` if the flag is true, otherwise a `filter-out`, with constant patterns.
    Filter(bool, Box<(Filter, Node)>),
    Patsubst(Box<(Rewrite, Node)>),
    /// A `word` with a constant index, which counts from 0.
    Word(usize, Box<Node>),
    /// A `wordlist` with constant bounds, as a half-open range that counts from 0.
    Wordlist(usize, usize, Box<Node>),
    Unary(Builtin, Box<Node>),
    Binary(Builtin, Box<[Node; 2]>),
    Ternary(Builtin, Box<[Node; 3]>),
    /// A call of any builtin. One that expands its own arguments is given them as text.
    Builtin(Builtin, Box<[Node]>),
    Guess(Box<Guess>),
    /// The parsed value of a variable, which must not be assigned while the node runs.
    Unassigned(SlotId, Box<Node>),
    /// Reports a function call to the hooks, then runs it.
    Step(Box<Step>),
    Fail(Box<crate::Error>),
}

pub(crate) struct ArgumentLoop {
    /// The index of the argument that the loop binds; `$1` has index 0.
    pub(crate) index: u32,
    pub(crate) list: Node,
    pub(crate) body: Node,
    /// The `foreach`'s three arguments as text, for when the current call has no such argument to
    /// replace.
    pub(crate) texts: [Value; 3],
}

/// A call of a function that has a routine for integers.
pub(crate) struct Arithmetic {
    pub(crate) function: SlotId,
    pub(crate) routine: IntegerNative,
    /// The two operands. A routine of one argument ignores the second, which is a constant.
    pub(crate) operands: [Operand; 2],
}

pub(crate) enum Operand {
    Constant(i64),
    Computed(Node),
}

pub(crate) struct Assignment {
    pub(crate) name: Name,
    pub(crate) operator: Operator,
    /// The parsed value for `:=`; for other operators, its text.
    pub(crate) value: Node,
}

pub(crate) enum Name {
    Known(SlotId),
    Computed(Node),
}

/// A node that was parsed on the guess that some variables are constants. It reads them before it
/// has any effect, so one test of the epoch, before it runs, is enough.
pub(crate) struct Guess {
    pub(crate) epoch: u32,
    pub(crate) node: Node,
    /// The text to parse again if the guess has turned out wrong.
    pub(crate) source: Value,
}

/// Which expressions announce themselves to the hooks. Those are never optimised away.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Steps {
    None,
    Builtins,
    /// References as well.
    All,
}

pub(crate) struct Step {
    pub(crate) source: Value,
    pub(crate) offset: usize,
    pub(crate) node: Node,
}

impl Node {
    const EMPTY: Node = Node::Text(Value::EMPTY);

    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Node::Text(text) if text.is_empty())
    }
}
