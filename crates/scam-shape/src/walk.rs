//! Finds the shape of each expression in a statement.

use scam_ir::{Builtin, Expr, Flavor, Fold, Lambda, Local};

use crate::{Facts, Shape, builtins, guard, library};

/// The deepest nesting of loops at which a fold's accumulator is analysed. Its shape takes a few
/// passes to settle, and the passes of nested folds multiply.
const MAX_NESTED_LOOPS: usize = 3;

/// Finds the shapes of expressions, and remembers those of the locals that it has met. Each local
/// is bound in one place, so one table serves all the scopes of a module.
pub struct Shapes<'a> {
    facts: &'a Facts,
    trusts_library: bool,
    locals: Vec<Shape>,
    /// The shapes of the operands of the nodes that are being walked.
    stack: Vec<Shape>,
    loops: usize,
    has_used_facts: bool,
}

/// What [`Shapes::observe`] says of a node.
pub struct Node<'n> {
    pub expr: &'n Expr,
    /// The shapes of the node's operands, in the order of [`Expr::for_each_child`].
    pub operands: &'n [Shape],
    /// How many loops are around the node, inside the expression that is observed.
    pub loops: usize,
}

/// Walks a node's operands and pushes their shapes on the stack. [`Shapes::observe`] uses this with
/// a shared reference, and [`Shapes::rewrite`] with an exclusive one.
macro_rules! operands {
    ($this:ident, $expr:ident, $walk:ident, $visit:ident, $each:ident, $($borrow:tt)+) => {
        match $expr {
            Expr::Let(it) => {
                for (local, value) in $($borrow)+ it.bindings {
                    let shape = $this.$walk(value, $visit);
                    $this.bind(*local, shape);
                    $this.stack.push(shape);
                }
                operands!(@push $this, $walk, $visit, $($borrow)+ it.body);
            }
            Expr::Each(it) => {
                let list = operands!(@push $this, $walk, $visit, $($borrow)+ it.list);
                $this.bind(it.word, list | Shape::WORD);
                $this.loops += 1;
                operands!(@push $this, $walk, $visit, $($borrow)+ it.body);
                $this.loops -= 1;
            }
            Expr::Fold(it) => {
                let list = operands!(@push $this, $walk, $visit, $($borrow)+ it.list);
                let initial = operands!(@push $this, $walk, $visit, $($borrow)+ it.initial);
                $this.bind(it.word, list | Shape::WORD);
                $this.loops += 1;
                $this.settle(it, initial);
                operands!(@push $this, $walk, $visit, $($borrow)+ it.body);
                $this.loops -= 1;
            }
            Expr::Builtin(Builtin::If, operands)
                if let Some(tested) = guard::assumptions(operands) =>
            {
                for (index, operand) in operands.into_iter().enumerate() {
                    let saved = $this.assume(if index == 2 { &tested } else { &[] });
                    operands!(@push $this, $walk, $visit, operand);
                    $this.restore(&saved);
                }
            }
            Expr::Builtin(_, operands) | Expr::Concat(operands) => {
                for operand in operands {
                    operands!(@push $this, $walk, $visit, operand);
                }
            }
            _ => {
                $this.enter($expr);
                $expr.$each(|child| _ = operands!(@push $this, $walk, $visit, child));
            }
        }
    };
    (@push $this:ident, $walk:ident, $visit:ident, $child:expr) => {{
        let child = $child;
        let shape = $this.of_atom(child).unwrap_or_else(|| $this.$walk(child, $visit));
        $this.stack.push(shape);
        shape
    }};
}

impl<'a> Shapes<'a> {
    /// Starts an analysis. If `trusts_library` is false, the analysis allows for the program having
    /// replaced any bundled function.
    pub fn new(facts: &'a Facts, trusts_library: bool) -> Shapes<'a> {
        let (locals, stack) = Default::default();
        Shapes { facts, trusts_library, locals, stack, loops: 0, has_used_facts: false }
    }

    pub fn of(&mut self, expr: &Expr) -> Shape {
        self.observe(expr, &mut |_| {})
    }

    /// Gives the shape of `expr`, like [`Shapes::of`], and shows `visit` every node other than a
    /// literal or a local, children first.
    pub fn observe(&mut self, expr: &Expr, visit: &mut dyn FnMut(Node<'_>)) -> Shape {
        if let Some(shape) = self.of_atom(expr) {
            return shape;
        }
        let start = self.stack.len();
        operands!(self, expr, observe, visit, for_each_child, &);
        visit(Node { expr, operands: &self.stack[start..], loops: self.loops });
        let shape = self.of_node(expr, start);
        self.stack.truncate(start);
        shape
    }

    /// Lets `visit` replace every node other than a literal or a local, children first, by one of
    /// the same value. `visit` is given the shapes of the node's operands.
    pub fn rewrite(
        &mut self,
        expr: &mut Expr,
        visit: &mut dyn FnMut(&mut Shapes<'a>, &mut Expr, &[Shape]),
    ) -> Shape {
        if let Some(shape) = self.of_atom(expr) {
            return shape;
        }
        let start = self.stack.len();
        operands!(self, expr, rewrite, visit, for_each_child_mut, &mut);
        let (shape, mut stack) = (self.of_node(expr, start), std::mem::take(&mut self.stack));
        visit(self, expr, &stack[start..]);
        stack.truncate(start);
        self.stack = stack;
        shape
    }

    /// Finds the shapes of the locals that the node `expr` itself binds. This is for a pass that
    /// walks a statement on its own and asks about few of its nodes.
    #[inline]
    pub fn bind_locals_of(&mut self, expr: &Expr) {
        match expr {
            Expr::Let(it) => {
                for (local, value) in &it.bindings {
                    let shape = self.of(value);
                    self.bind(*local, shape);
                }
            }
            Expr::Each(it) => {
                let list = self.of(&it.list);
                self.bind(it.word, list | Shape::WORD);
            }
            Expr::Fold(_) => _ = self.of(expr),
            Expr::Assign(_) => self.enter(expr),
            _ => {}
        }
    }

    /// A quick test of whether the analysis could find `expr` to be one word. It errs towards yes.
    pub fn may_be_word(&self, expr: &Expr) -> bool {
        use Builtin::{Filter, FilterOut, Patsubst, Sort, Strip, Word, Wordlist};
        match expr {
            Expr::Builtin(Filter | FilterOut | Patsubst | Sort | Strip | Word | Wordlist, _) => {
                false
            }
            Expr::Call(global, _) | Expr::Variable(global) => {
                library::is_known(global.name()) || self.facts.covers(global)
            }
            _ => true,
        }
    }

    pub fn local(&self, local: Local) -> Shape {
        self.locals.get(local.0 as usize).copied().unwrap_or_default()
    }

    pub fn bind(&mut self, local: Local, shape: Shape) {
        let index = local.0 as usize;
        if self.locals.len() <= index {
            self.locals.resize(index + 1, Shape::UNKNOWN);
        }
        self.locals[index] = shape;
    }

    /// Adds to what is known of some locals, and gives what [`Shapes::restore`] needs to undo that.
    pub fn assume(&mut self, facts: &[(Local, Shape)]) -> Vec<(Local, Shape)> {
        let saved = facts.iter().map(|&(local, _)| (local, self.local(local))).collect();
        facts.iter().for_each(|&(local, shape)| self.bind(local, self.local(local) | shape));
        saved
    }

    pub fn restore(&mut self, saved: &[(Local, Shape)]) {
        saved.iter().for_each(|&(local, shape)| self.bind(local, shape));
    }

    /// Whether any answer since the last call of this method has rested on the [`Facts`].
    pub fn take_use_of_facts(&mut self) -> bool {
        std::mem::take(&mut self.has_used_facts)
    }

    /// The shape of what `lambda` gives, if all its arguments have the shape `arguments`.
    pub(crate) fn of_call(&mut self, lambda: &Lambda, arguments: Shape) -> Shape {
        lambda.slots.iter().for_each(|&slot| self.bind(slot, arguments));
        let shape = self.of(&lambda.body);
        lambda.slots.iter().for_each(|&slot| self.bind(slot, Shape::UNKNOWN));
        shape
    }

    #[inline]
    fn of_atom(&self, expr: &Expr) -> Option<Shape> {
        match expr {
            Expr::Literal(text) => Some(Shape::of_text(text)),
            Expr::Local(local) => Some(self.local(*local)),
            _ => None,
        }
    }

    fn enter(&mut self, expr: &Expr) {
        if let Expr::Assign(it) = expr
            && let (Flavor::Function, Expr::Lambda(lambda)) = (it.flavor, &it.value)
        {
            let known = self.facts.parameters(&it.global);
            for (index, &slot) in lambda.slots.iter().enumerate() {
                let shape = self.fact(known.get(index).copied().unwrap_or_default());
                self.bind(slot, shape);
            }
        }
    }

    /// Binds the accumulator of `fold` to the shape that holds for it at every step.
    fn settle(&mut self, fold: &Fold, initial: Shape) {
        let mut shape = if self.loops > MAX_NESTED_LOOPS { Shape::UNKNOWN } else { initial };
        loop {
            self.bind(fold.accumulator, shape);
            let next = if shape == Shape::UNKNOWN { shape } else { shape & self.of(&fold.body) };
            if std::mem::replace(&mut shape, next) == next {
                return;
            }
        }
    }

    /// The shape of `expr`, given that the shapes of its operands are on the stack from `start` on.
    fn of_node(&mut self, expr: &Expr, start: usize) -> Shape {
        let operands = &self.stack[start..];
        match (expr, operands) {
            (Expr::Concat(_), _) => operands.iter().fold(Shape::NIL, |all, &it| all.joined(it)),
            (Expr::Block(_) | Expr::Let(_) | Expr::Assign(_), [.., last]) => *last,
            (Expr::Each(_), &[list, body]) if list.is(Shape::WORD) => body,
            (Expr::Each(_), [_, body]) => body.part().without(Shape::NO_SPACE),
            (Expr::Fold(it), _) => self.local(it.accumulator),
            // A look-up in a constant dictionary, whose variables share a prefix that ends in a quote.
            (Expr::Builtin(Builtin::Value, name), _)
                if let [Expr::Concat(parts)] = &name[..]
                    && let Some(Expr::Name(table)) = parts.first()
                    && table.name().ends_with('\'') =>
            {
                self.fact(self.facts.variable(table))
            }
            (Expr::Builtin(builtin, exprs), _) => builtins::result(*builtin, exprs, operands),
            (Expr::Call(global, _), _) if global.is_bundled() && self.trusts_library => {
                library::result(global, operands)
            }
            (Expr::Call(global, _), _) => self.fact(self.facts.result(global, operands)),
            (Expr::Variable(global), _) => self.fact(self.facts.variable(global)),
            (Expr::Require(_), _) => Shape::NIL,
            _ => Shape::UNKNOWN,
        }
    }

    fn fact(&mut self, shape: Shape) -> Shape {
        self.has_used_facts |= shape != Shape::UNKNOWN;
        shape
    }
}
