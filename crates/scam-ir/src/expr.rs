//! Expressions, and walking them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Builtin, Name, Route, Structure, Text, runtime};

/// A call has at most this many slots: eight arguments, then a vector of all the others.
pub const SLOTS: usize = 9;

/// An expression of the intermediate language. Operands are evaluated once each, left to right,
/// unless a variant says otherwise.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub enum Expr {
    Literal(Text),
    Local(Local),
    /// The value of a data variable that SCAM defines.
    Variable(Global),
    /// A data variable that is only declared or, once namespaces are resolved, that has a native
    /// name. Make may hold unexpanded text for it, which then runs in the frame of the code that
    /// reads the variable.
    Declared(Global),
    /// The text of a function variable.
    Function(Global),
    /// The name that Make knows a global by.
    Name(Global),
    Concat(Vec<Expr>),
    /// Evaluates the expressions in order, and gives the value of the last.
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
    /// A vector of the enclosing function's arguments from the given position (1 to 9) on, without
    /// any nils at its end.
    Arguments(u8),
    /// Runs a module, unless that module has run already.
    Require(Route),
    Placeholder(Placeholder),
    // No stored object holds the variants from here on. All but the last come from the optimiser.
    /// The whole body of a function that has an [`Expr::Continue`] in tail position.
    Loop(Box<Loop>),
    /// A tail call that ends a round of the enclosing [`Loop`]. The function that it calls is a
    /// loop of the same [`Loop::width`].
    Continue(Global, Vec<Expr>),
    Fold(Box<Fold>),
    /// A [`Builtin::Variable`] that has left the frame of its function. The last operand is the name
    /// of the variable, whose text sees the others as `$1` and the rest, and the function as `$0`.
    VariableIn(Option<Global>, Vec<Expr>),
    /// What the expander makes of a vector, a record and their like. The generator never sees one.
    Structure(Structure, Vec<Expr>),
}

/// A parameter, or a name bound by `let` or a loop. Each is bound in one place in a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Local(pub u32);

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Global(Arc<(Space, Name)>);

/// How the name of a global turns into the name of a Make variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Space {
    /// The name is the Make name already.
    Make,
    /// The name takes the program's namespace as a prefix, as in edition 1. Once namespaces are
    /// resolved, the prefix that is left to add is empty, except in a library.
    Program,
    /// The name takes a `'` as a prefix, as in edition 3. In a library it takes the library's
    /// prefix.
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
    /// In a macro's body, the line of the macro's outermost use.
    Line,
    /// The prefix of names in [`Space::Program`].
    Namespace,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lambda {
    pub slots: Vec<Local>,
    pub body: Expr,
    /// For some of the captured locals, code that escapes the value more cheaply than the runtime
    /// does. Only the optimiser's last pass fills this in.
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
    /// The locals and their values. No value sees the locals of the same `Let`. A `Let` without
    /// bindings is an [`Expr::aside`].
    pub bindings: Vec<(Local, Expr)>,
    pub body: Expr,
    /// Whether the source has no `let` here. If so, Make text that the body runs may count on `$1`
    /// and the rest being the enclosing function's arguments.
    pub keeps_frame: bool,
}

/// The values of `body` for each word of `list`, joined by spaces.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Each {
    pub word: Local,
    /// The name under which the functions that the body calls can see the word, if they can.
    pub visible_as: Option<Name>,
    pub list: Expr,
    pub body: Expr,
}

/// An assignment to a global. It evaluates `value`, then `result`, then assigns `value` and gives
/// `result`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assign {
    pub global: Global,
    pub flavor: Flavor,
    pub value: Expr,
    pub result: Expr,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Loop {
    /// The function whose body this loop is.
    pub function: Global,
    /// How many slots a round hands to the next.
    pub width: u8,
    pub rounds: Rounds,
    pub replacer: Replacer,
    pub body: Expr,
}

/// What may have replaced the function of a [`Loop`]. The next round is then a call of the new one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Replacer {
    Anything,
    Tracer,
}

/// How a [`Loop`] gets from one round to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rounds {
    /// Each round is a call, and may do anything.
    Called,
    /// The rounds share the frame of the function. They continue only with that function, give it no
    /// more slots than it has, and run none of the program's other code.
    InPlace,
    /// As [`Rounds::InPlace`], where the body is a guard that holds for every round if it holds for
    /// the first.
    InPlaceWithOneTest,
}

/// A loop with an accumulator. It evaluates `list`, then `initial`, and then `body` for each word
/// of the list. `accumulator` holds the latest value of `initial` or `body`, and its final value is
/// the result.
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

    /// The name that Make knows the global by in a program, once namespaces are resolved.
    pub fn make_name(&self) -> Name {
        match self.space() {
            Space::Quoted => ["'", self.name()].into_iter().collect(),
            Space::Make | Space::Program => self.name().clone(),
        }
    }

    /// The global of this name that only the module `owner` has. Its name holds brackets, which no
    /// symbol can, so it cannot clash with a name in the source.
    pub fn private_to(&self, owner: &str) -> Global {
        Global::new(self.space(), format!("{}[{owner}]", self.name()))
    }

    /// The global of this name that only the package `label` has. No module's `owner` holds an `@`.
    pub fn in_package(&self, label: &str) -> Global {
        self.private_to(&format!("@{label}"))
    }

    /// Whether this is what [`Global::private_to`] makes of `shared`, for some module.
    pub fn is_private_version_of(&self, shared: &Global) -> bool {
        let suffix = self.name().strip_prefix(shared.name().as_str());
        suffix.is_some_and(|it| it.starts_with('[') && !it.starts_with("[@"))
    }

    /// A global of the compiler's own that goes with this one. Its name holds a quote, which no symbol
    /// can, so it cannot clash with a name in the source.
    pub fn companion(&self, suffix: &str) -> Global {
        Global::new(self.space(), Name::from_iter([self.name(), "'", suffix]))
    }

    /// The variable in which a library keeps the text of this export, between `<` and `>`.
    pub fn original_text(&self) -> Global {
        self.companion("text")
    }

    /// Whether the global belongs to the runtime or to a bundled module.
    pub fn is_bundled(&self) -> bool {
        self.space() == Space::Make && runtime::is_reserved(self.name())
    }
}

/// The name of a global, without the module or package that [`Global::private_to`] has added.
pub fn source_name(name: &str) -> &str {
    name.split('[').next().unwrap_or_default()
}

/// The code that [`Expr::for_each_child`] and [`Expr::for_each_child_mut`] share.
macro_rules! for_each_child {
    ($expr:expr, $visit:ident, $($borrow:tt)+) => {
        match $expr {
            Expr::Concat(items)
            | Expr::Block(items)
            | Expr::Builtin(_, items)
            | Expr::Call(_, items)
            | Expr::Continue(_, items)
            | Expr::Structure(_, items)
            | Expr::VariableIn(_, items) => items.into_iter().for_each($visit),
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

    /// Whether this is a literal or a local, as most nodes are. The walks below make this test in
    /// line, which spares a call.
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

    /// The global that this node itself names. Its operands are not searched.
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

    /// Visits the locals that this node itself binds, but not those that its operands bind.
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
