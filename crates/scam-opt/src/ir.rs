//! The optimiser's own intermediate representation.
//!
//! Every node is a [`Kind`] and a list of operands, so a pass that cares about a few kinds walks past
//! the others. Beside the constructs of [`scam_ir::Expr`], there are kinds for what a value *means*: a
//! vector, a pair, the pieces of a text, a guard. Only [`lower`](crate::lower) turns those into builtins.

mod build;
mod effects;
mod walk;

use std::sync::Arc;

use scam_ir::{
    Builtin, Constructor, Effect, Flavor, Gives, Global, Item, Local, Name, Placeholder, Replacer,
    Rounds, Route, Text, word,
};
use serde::{Deserialize, Serialize};

pub(crate) use self::walk::Locals;
use crate::shape::{Bytes, Shape};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) operands: Vec<Node>,
}

/// What a node does. A comment starts with the operands, which are evaluated once each and in order,
/// unless [`Node::strict_operands`] says otherwise. Each local is bound by one node only.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    // These are as in `Expr`.
    Literal(Text),
    Local(Local),
    Variable(Global),
    Declared(Global),
    Function(Global),
    Name(Global),
    Arguments(u8),
    Placeholder(Placeholder),
    Require(Box<Route>),
    Concat,
    Block,
    Builtin(Builtin),
    /// `[test, then, otherwise]`
    If,
    And,
    Or,
    /// `[body]`
    Lambda(Box<[Local]>),
    /// `[value, body]`
    Let {
        local: Local,
        keeps_frame: bool,
    },
    /// `[list, body]`
    Each {
        word: Local,
        visible_as: Option<Box<Name>>,
    },
    /// `[word, body]`: a `let` that [`lower`](crate::lower) has given to a `foreach`.
    BindWord(Local),
    /// `[value, result]`
    Assign(Global, Flavor),
    /// `[slot..., function]`
    Apply,
    /// `[slot...]`: a call of a function of which nothing is known.
    Call(Global),
    /// `[slot...]`: a call of a function of the library that has attributes.
    Library(Routine),

    // Vectors, records and dictionaries.
    /// `[value]`: the value as one word.
    Encode,
    /// `[word]`
    Decode,
    /// `[element...]`
    Vector,
    /// `[element, vector]`
    Cons,
    /// `[vector, element]`
    Conj,
    /// `[vector]`
    Butlast,
    /// `[member...]`
    Record(Arc<Constructor>),
    /// `[record]`: what the clauses of a `case` test.
    Tag,
    /// `[tag]`
    HasTag(Arc<Constructor>),
    /// `[key, value]`
    Pair,
    /// `[pair]`
    PairKey,
    /// `[pair]`
    PairValue,

    // Text.
    /// `[a, b]`: 1 or nil.
    Equal,
    /// `[vector, delimiter]`: the elements, with the delimiter between them.
    Join,
    /// `[delimiter, values]`: the values, with the delimiter between them. Each is [`Kind::Marked`], and a
    /// loop has put a space between them.
    JoinEach,
    /// `[value]`, in a form whose end can be told from the spaces in it.
    Marked,
    /// `[list]`: the vector that a split gives. Each word of the list is [`PAD`] and one element, which
    /// is encoded only if the text may hold white space.
    Pieces {
        is_encoded: bool,
    },
    /// `[delimiter, text]`: such a list, for a delimiter that is a word and a text without white space.
    Cut,
    /// `[list]`: its words without their [`PAD`]. An empty piece leaves its space.
    Unpad,
    /// `[delimiter, list]`: the pieces in a list that is not encoded, with the delimiter between them.
    JoinPieces,
    /// `[list]`: whether it is white space and nothing else.
    IsBlank,

    // Loops.
    /// `[list, initial..., step, finish]`
    Scan(Box<Scan>),
    /// `[state..., output]`: ends a step of a [`Scan`], which goes on this many words further. There is
    /// an output only if the scan has one.
    Advance(u8),
    /// `[value]`: ends a step, and gives the value of the whole [`Scan`].
    Stop,
    /// `[body]`: as [`scam_ir::Expr::Loop`].
    Loop(Global, u8, Rounds, Replacer),
    /// `[slot...]`: as [`scam_ir::Expr::Continue`].
    Continue(Global),

    // What the optimiser knows, or tests for.
    /// `[value]`, which has this shape.
    Shaped(Box<Shape>),
    /// `[value..., general, fast]`: `fast` if each value passes its test, and otherwise `general`.
    Guard(Box<Tests>),
    /// `[code]`, which seldom runs and is kept out of line.
    Aside,

    // Parts of a function that has been inlined.
    /// `[call]`: makes the call that was inlined after all, since that is about to fail.
    Fail,
    /// `[slot..., name]`: as [`scam_ir::Expr::VariableIn`].
    VariableIn(Option<Global>),
    /// `[text]`: an `eval` that has left its frame, and so needs [inert](Bytes::INERT) text.
    DetachedEval,
    /// `[call, inlined]`: the second if each [`Kind::DetachedEval`] in it is found to have such text.
    IfInert,
}

/// What goes before each of the [`Kind::Pieces`], so that an empty one is still a word.
pub(crate) const PAD: &str = "_";

/// A function of the library, with what its attributes say.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Routine {
    pub(crate) global: Global,
    pub(crate) item: Option<Item>,
    pub(crate) effect: Effect,
    pub(crate) gives: Option<Gives>,
}

impl Routine {
    /// Whether a call tells the optimiser more than the function's body would.
    pub(crate) fn says_more_than_its_body(&self) -> bool {
        self.item.is_some() || self.gives.is_some_and(|gives| gives != Gives::Truth)
    }
}

/// A loop over the words of a list that carries values from one word to the next. Each way through its
/// step ends in a [`Kind::Advance`] or a [`Kind::Stop`]. If none stops, its value is that of `finish`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Scan {
    pub(crate) word: Local,
    /// The word after that, or an encoded nil at the end.
    pub(crate) next: Option<Local>,
    /// The values that are carried. The step and `finish` see them.
    pub(crate) state: Vec<Local>,
    /// In `finish`, the outputs of all the steps with blanks between them.
    pub(crate) output: Option<Local>,
}

/// What a [`Kind::Guard`] tests.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tests {
    /// What must hold of each value.
    pub(crate) facts: Vec<Bytes>,
    /// The exports that must still have their own text.
    pub(crate) unreplaced: Vec<Global>,
}

/// A function that is defined at top level.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Function {
    pub(crate) global: Global,
    pub(crate) slots: Vec<Local>,
    pub(crate) body: Node,
}

/// A literal up to this long costs Make about as much to read past as a variable does to look up.
const MAX_TRIVIAL_BYTES: usize = 64;

impl Node {
    pub(crate) fn as_literal(&self) -> Option<&[u8]> {
        if let Kind::Literal(text) = &self.kind { Some(text) } else { None }
    }

    pub(crate) fn is_nil(&self) -> bool {
        self.as_literal().is_some_and(<[u8]>::is_empty)
    }

    /// The value of a literal that every Make reads as the same number.
    pub(crate) fn as_index(&self) -> Option<usize> {
        word::index(self.as_literal()?)
    }

    pub(crate) fn as_local(&self) -> Option<Local> {
        if let Kind::Local(local) = self.kind { Some(local) } else { None }
    }

    pub(crate) fn is_leaf(&self) -> bool {
        self.operands.is_empty()
    }

    pub(crate) fn is_local(&self, local: Local) -> bool {
        self.as_local() == Some(local)
    }

    /// The operands, if the node is a call of `builtin`.
    pub(crate) fn as_builtin(&self, builtin: Builtin) -> Option<&[Node]> {
        matches!(self.kind, Kind::Builtin(it) if it == builtin).then_some(&self.operands)
    }

    /// The function of the library that the node calls, if the compiler knows it.
    pub(crate) fn item(&self) -> Option<Item> {
        if let Kind::Library(routine) = &self.kind { routine.item } else { None }
    }

    /// The function that the node calls by name.
    pub(crate) fn callee(&self) -> Option<&Global> {
        match &self.kind {
            Kind::Call(global) | Kind::Library(Routine { global, .. }) => Some(global),
            _ => None,
        }
    }

    pub(crate) fn calls(&self, function: &Global) -> bool {
        self.callee() == Some(function)
    }

    /// Whether evaluating the node again costs no more than keeping its value would.
    pub(crate) fn is_trivial(&self) -> bool {
        match &self.kind {
            Kind::Local(_) | Kind::Name(_) => true,
            Kind::Literal(text) => text.len() <= MAX_TRIVIAL_BYTES,
            _ => false,
        }
    }

    pub(crate) fn is_loop(&self) -> bool {
        matches!(self.kind, Kind::Each { .. } | Kind::Scan(_))
    }

    /// Whether the node joins lists, with a space between each two.
    pub(crate) fn is_spaced(&self) -> bool {
        let mut gaps = self.operands.iter().skip(1).step_by(2);
        self.kind == Kind::Concat && gaps.all(|gap| gap.as_literal() == Some(b" "))
    }

    /// Whether the node is a literal that holds `byte`.
    pub(crate) fn spells(&self, byte: u8) -> bool {
        self.as_literal().is_some_and(|text| text.contains(&byte))
    }

    pub(crate) fn is_lambda(&self) -> bool {
        matches!(self.kind, Kind::Lambda(_))
    }

    /// Moves the node out, leaving nil.
    pub(crate) fn take(&mut self) -> Node {
        std::mem::replace(self, Node::nil())
    }

    pub(crate) fn take_operands(&mut self) -> Vec<Node> {
        std::mem::take(&mut self.operands)
    }
}
