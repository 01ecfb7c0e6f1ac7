//! Expressions, and walking them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Builtin, Name, Route, Text, runtime};

/// A call has at most this many slots: eight arguments, then a vector of all the others.
pub const SLOTS: usize = 9;

/// Operands are evaluated once each, left to right, unless a variant says otherwise.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub enum Expr {
    Literal(Text),
    Local(Local),
    /// The value of a data variable that SCAM defines.
    Variable(Global),
    /// A data variable that is only declared. Make may hold text for it, which then runs in the
    /// frame of the reader.
    Declared(Global),
    /// The text of a function variable.
    Function(Global),
    /// The name that Make knows a global by.
    Name(Global),
    Concat(Vec<Expr>),
    /// The value of the last expression.
    Block(Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// A call by name, with one operand for each slot.
    Call(Global, Vec<Expr>),
    /// A call of a value, which may be evaluated before or after the slots.
    Apply(Box<Expr>, Vec<Expr>),
    Lambda(Box<Lambda>),
    Let(Box<Let>),
    Each(Box<Each>),
    Assign(Box<Assign>),
    /// The vector of the enclosing function's arguments from this one on (1 to 9), less the nils
    /// at its end.
    Arguments(u8),
    /// Runs a module unless it has run.
    Require(Route),
    Placeholder(Placeholder),
    // Only the optimiser makes the variants from here on, so no stored object holds them.
    /// The whole body of a function that has an [`Expr::Continue`] in tail position.
    Loop(Box<Loop>),
    /// A call that ends the enclosing [`Loop`]'s round, of a function that is a loop of that width.
    Continue(Global, Vec<Expr>),
    Fold(Box<Fold>),
}

/// A parameter, or a name bound by `let` or a loop. Each is bound in one place in a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Local(pub u32);

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Global(Arc<(Space, Name)>);

/// How the name of a global turns into the name of a Make variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Space {
    /// It is the Make name already.
    Make,
    /// It takes the program's namespace as a prefix, as in edition 1. Once namespaces are resolved,
    /// that is empty, and only a library puts a prefix here.
    Program,
    /// It takes a `'`, as in edition 3, or a library's prefix.
    Quoted,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Flavor {
    Data,
    Function,
}

/// Text that a later stage supplies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Placeholder {
    /// The path of the module, known when it is linked.
    File,
    /// In a macro, the line of its outermost use.
    Line,
    /// The prefix of names in [`Space::Program`].
    Namespace,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lambda {
    pub slots: Vec<Local>,
    pub body: Expr,
    /// For some of the locals that it captures, code that escapes the value more cheaply than the
    /// runtime does. Only the optimiser's last pass finds any.
    #[serde(skip)]
    pub escapes: Vec<(Local, Expr)>,
}

impl Lambda {
    pub fn new(slots: Vec<Local>, body: Expr) -> Lambda {
        Lambda { slots, body, escapes: Vec::new() }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Let {
    /// No value sees the locals of the same `Let`. With none, see [`Expr::aside`].
    pub bindings: Vec<(Local, Expr)>,
    pub body: Expr,
    /// The source has no `let` here, so Make text that the body runs may count on `$1` and the
    /// rest being the enclosing function's.
    pub keeps_frame: bool,
}

/// The values of `body` for each word of `list`, joined by spaces.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Each {
    pub word: Local,
    /// The name under which the functions that the body calls see the word, if they do.
    pub visible_as: Option<Name>,
    pub list: Expr,
    pub body: Expr,
}

/// Evaluates `value`, then `result`, then assigns, and gives the result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assign {
    pub global: Global,
    pub flavor: Flavor,
    pub value: Expr,
    pub result: Expr,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Loop {
    /// The function whose body it is.
    pub function: Global,
    /// How many slots a round hands to the next.
    pub width: u8,
    pub body: Expr,
}

/// Evaluates `list`, then `initial`, and then `body` for each word of the list. The `accumulator` is
/// the last of those values so far, and that is also the result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fold {
    pub accumulator: Local,
    pub word: Local,
    pub list: Expr,
    pub initial: Expr,
    pub body: Expr,
}

impl Global {
    pub fn new(space: Space, name: impl Into<Name>) -> Global {
        Global(Arc::new((space, name.into())))
    }

    pub fn space(&self) -> Space {
        self.0.0
    }

    pub fn name(&self) -> &Name {
        &self.0.1
    }

    /// The name that Make knows it by in a program, once namespaces are resolved.
    pub fn make_name(&self) -> Name {
        match self.space() {
            Space::Quoted => ["'", self.name()].into_iter().collect(),
            Space::Make | Space::Program => self.name().clone(),
        }
    }

    /// The global of this name that only the module `owner` has. No symbol can hold a bracket.
    pub fn private_to(&self, owner: &str) -> Global {
        Global::new(self.space(), format!("{}[{owner}]", self.name()))
    }

    /// Whether it belongs to the runtime or to a bundled module.
    pub fn is_bundled(&self) -> bool {
        self.space() == Space::Make && runtime::is_reserved(self.name())
    }
}

/// The name of a global, without the module that [`Global::private_to`] has added.
pub fn source_name(name: &str) -> &str {
    name.split('[').next().unwrap_or_default()
}

/// The body of [`Expr::for_each_child`], for both kinds of reference.
macro_rules! for_each_child {
    ($expr:expr, $visit:ident, $($borrow:tt)+) => {
        match $expr {
            Expr::Concat(items)
            | Expr::Block(items)
            | Expr::Builtin(_, items)
            | Expr::Call(_, items)
            | Expr::Continue(_, items) => items.into_iter().for_each($visit),
            Expr::Apply(callee, slots) => {
                slots.into_iter().for_each(&mut $visit);
                $visit(callee);
            }
            Expr::Lambda(it) => $visit($($borrow)+ it.body),
            Expr::Loop(it) => $visit($($borrow)+ it.body),
            Expr::Let(it) => {
                ($($borrow)+ it.bindings).into_iter().for_each(|(_, value)| $visit(value));
                $visit($($borrow)+ it.body);
            }
            Expr::Each(it) => {
                $visit($($borrow)+ it.list);
                $visit($($borrow)+ it.body);
            }
            Expr::Fold(it) => {
                $visit($($borrow)+ it.list);
                $visit($($borrow)+ it.initial);
                $visit($($borrow)+ it.body);
            }
            Expr::Assign(it) => {
                $visit($($borrow)+ it.value);
                $visit($($borrow)+ it.result);
            }
            Expr::Literal(_)
            | Expr::Local(_)
            | Expr::Variable(_)
            | Expr::Declared(_)
            | Expr::Function(_)
            | Expr::Name(_)
            | Expr::Arguments(_)
            | Expr::Require(_)
            | Expr::Placeholder(_) => {}
        }
    };
}

impl Expr {
    /// Visits the operands in the order in which they are first evaluated.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        for_each_child!(self, visit, &);
    }

    pub fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        for_each_child!(self, visit, &mut);
    }

    /// Most nodes are one of these. The walks below test for them in line, which spares a call.
    #[inline(always)]
    fn is_atom(&self) -> bool {
        matches!(self, Expr::Literal(_) | Expr::Local(_))
    }

    /// Visits this expression and all inside it, parents first.
    #[inline(always)]
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        #[inline(never)]
        fn children<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Expr)) {
            expr.for_each_child(|child| child.walk(visit));
        }
        visit(self);
        if !self.is_atom() {
            children(self, visit);
        }
    }

    /// Visits this expression and all inside it, children first.
    #[inline(always)]
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        #[inline(never)]
        fn children(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
            expr.for_each_child_mut(|child| child.rewrite(visit));
        }
        if !self.is_atom() {
            children(self, visit);
        }
        visit(self);
    }

    /// Visits each use of a local in this expression. `visit` may replace the use.
    #[inline(always)]
    pub fn rewrite_locals(&mut self, visit: &mut impl FnMut(Local, &mut Expr)) {
        #[inline(never)]
        fn children(expr: &mut Expr, visit: &mut impl FnMut(Local, &mut Expr)) {
            expr.for_each_child_mut(|child| child.rewrite_locals(visit));
        }
        match *self {
            Expr::Literal(_) => {}
            Expr::Local(local) => visit(local, self),
            _ => children(self, visit),
        }
    }

    /// Whether `test` holds for this expression or any inside it.
    #[inline(always)]
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        #[inline(never)]
        fn children(expr: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
            expr.any_child(|child| child.any(test))
        }
        test(self) || (!self.is_atom() && children(self, test))
    }

    #[inline]
    pub fn any_child(&self, mut test: impl FnMut(&Expr) -> bool) -> bool {
        if let Expr::Builtin(_, items) | Expr::Concat(items) | Expr::Call(_, items) = self {
            return items.iter().any(test);
        }
        let mut found = false;
        self.for_each_child(|child| found = found || test(child));
        found
    }

    /// The global that this very node names.
    #[inline]
    pub fn global(&self) -> Option<&Global> {
        match self {
            Expr::Variable(global)
            | Expr::Declared(global)
            | Expr::Function(global)
            | Expr::Name(global)
            | Expr::Call(global, _)
            | Expr::Continue(global, _) => Some(global),
            Expr::Assign(it) => Some(&it.global),
            Expr::Loop(it) => Some(&it.function),
            _ => None,
        }
    }

    #[inline]
    pub fn global_mut(&mut self) -> Option<&mut Global> {
        match self {
            Expr::Variable(global)
            | Expr::Declared(global)
            | Expr::Function(global)
            | Expr::Name(global)
            | Expr::Call(global, _)
            | Expr::Continue(global, _) => Some(global),
            Expr::Assign(it) => Some(&mut it.global),
            Expr::Loop(it) => Some(&mut it.function),
            _ => None,
        }
    }

    /// Visits the locals that this very node binds.
    pub(crate) fn for_each_binder(&self, mut visit: impl FnMut(Local)) {
        match self {
            Expr::Lambda(it) => it.slots.iter().copied().for_each(visit),
            Expr::Let(it) => it.bindings.iter().for_each(|(local, _)| visit(*local)),
            Expr::Each(it) => visit(it.word),
            Expr::Fold(it) => [it.accumulator, it.word].into_iter().for_each(visit),
            _ => {}
        }
    }

    /// Moves the expression out, leaving nil.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::nil())
    }
}
