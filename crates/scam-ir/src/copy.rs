//! Copies an expression, renaming the locals that it binds. That is all there is to hygiene: a
//! macro is expanded where it is defined, and each use is such a copy.

use rustc_hash::FxHashMap;

use crate::{Each, Expr, Fold, Lambda, Let, Local, Loop, Placeholder};

/// How deep expressions may nest. The passes recurse over them.
pub const MAX_DEPTH: usize = 10_000;

/// The limit that a copy would have exceeded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exhausted {
    Size,
    Depth,
}

/// The source of new locals in a unit, and the bound on how much may be copied into it.
#[derive(Debug)]
pub struct Copier {
    next_local: u32,
    /// How many more nodes may be copied.
    budget: usize,
}

impl Copier {
    /// A literal of this many bytes counts as one more node.
    pub const BYTES_PER_NODE: usize = 32;

    pub fn new(next_local: u32, budget: usize) -> Copier {
        Copier { next_local, budget }
    }

    pub fn fresh(&mut self) -> Local {
        self.next_local += 1;
        Local(self.next_local - 1)
    }

    /// The number of locals handed out.
    pub fn locals(&self) -> u32 {
        self.next_local
    }

    pub fn charge(&mut self, nodes: usize) -> Result<(), Exhausted> {
        let left = self.budget.checked_sub(nodes);
        self.budget = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted::Size)
    }

    /// A copy of `body` with each parameter replaced by a copy of its argument, and
    /// [`Placeholder::Line`] by `line` if there is one.
    pub fn instantiate(
        &mut self,
        body: &Expr,
        parameters: &[Local],
        arguments: &[Expr],
        line: Option<&dyn Fn() -> u32>,
    ) -> Result<Expr, Exhausted> {
        let arguments = parameters.iter().zip(arguments).map(|(&it, to)| (it, Fate::Replaced(to)));
        Copy { copier: self, fates: arguments.collect(), line, depth: 0 }.expr(body)
    }
}

struct Copy<'a> {
    copier: &'a mut Copier,
    fates: FxHashMap<Local, Fate<'a>>,
    line: Option<&'a dyn Fn() -> u32>,
    depth: usize,
}

#[derive(Clone, Copy)]
enum Fate<'a> {
    Renamed(Local),
    Replaced(&'a Expr),
}

impl Copy<'_> {
    fn expr(&mut self, expr: &Expr) -> Result<Expr, Exhausted> {
        if self.depth == MAX_DEPTH {
            return Err(Exhausted::Depth);
        }
        self.copier
            .charge(1 + expr.as_literal().map_or(0, <[u8]>::len) / Copier::BYTES_PER_NODE)?;
        self.depth += 1;
        let copy = self.node(expr);
        self.depth -= 1;
        copy
    }

    fn node(&mut self, expr: &Expr) -> Result<Expr, Exhausted> {
        Ok(match expr {
            Expr::Local(local) => match self.fates.get(local) {
                None => Expr::Local(*local),
                Some(&Fate::Renamed(local)) => Expr::Local(local),
                // An argument belongs to the caller, so the body's renamings do not apply in it.
                Some(&Fate::Replaced(argument)) => {
                    let ours = std::mem::take(&mut self.fates);
                    let copy = self.node(argument);
                    self.fates = ours;
                    copy?
                }
            },
            Expr::Placeholder(Placeholder::Line) if let Some(line) = self.line => {
                Expr::literal(line().to_string())
            }
            Expr::Concat(parts) => Expr::concat(self.all(parts)?),
            Expr::Block(items) => Expr::Block(self.all(items)?),
            Expr::Builtin(builtin, operands) => Expr::Builtin(*builtin, self.all(operands)?),
            Expr::Structure(structure, operands) => {
                Expr::Structure(structure.clone(), self.all(operands)?)
            }
            Expr::Call(global, slots) => Expr::Call(global.clone(), self.all(slots)?),
            Expr::Continue(global, slots) => Expr::Continue(global.clone(), self.all(slots)?),
            Expr::VariableIn(function, operands) => {
                Expr::VariableIn(function.clone(), self.all(operands)?)
            }
            Expr::Apply(callee, slots) => Expr::apply(self.expr(callee)?, self.all(slots)?),
            Expr::Lambda(it) => {
                let slots = it.slots.iter().map(|&slot| self.rename(slot)).collect();
                Expr::Lambda(Box::new(Lambda::new(slots, self.expr(&it.body)?)))
            }
            Expr::Let(it) => {
                let mut bindings = Vec::with_capacity(it.bindings.len());
                for (local, value) in &it.bindings {
                    bindings.push((self.rename(*local), self.expr(value)?));
                }
                Expr::Let(Box::new(Let { bindings, body: self.expr(&it.body)?, ..**it }))
            }
            Expr::Each(it) => Expr::Each(Box::new(Each {
                list: self.expr(&it.list)?,
                word: self.rename(it.word),
                visible_as: it.visible_as.clone(),
                body: self.expr(&it.body)?,
            })),
            Expr::Fold(it) => Expr::Fold(Box::new(Fold {
                list: self.expr(&it.list)?,
                initial: self.expr(&it.initial)?,
                accumulator: self.rename(it.accumulator),
                word: self.rename(it.word),
                body: self.expr(&it.body)?,
            })),
            Expr::Assign(it) => {
                let (value, result) = (self.expr(&it.value)?, self.expr(&it.result)?);
                Expr::assign(it.global.clone(), it.flavor, value, result)
            }
            Expr::Loop(it) => {
                let (function, body) = (it.function.clone(), self.expr(&it.body)?);
                Expr::Loop(Box::new(Loop { function, body, ..**it }))
            }
            leaf => leaf.clone(),
        })
    }

    fn all(&mut self, exprs: &[Expr]) -> Result<Vec<Expr>, Exhausted> {
        let mut copies = Vec::with_capacity(exprs.len());
        for expr in exprs {
            copies.push(self.expr(expr)?);
        }
        Ok(copies)
    }

    fn rename(&mut self, local: Local) -> Local {
        let fresh = self.copier.fresh();
        self.fates.insert(local, Fate::Renamed(fresh));
        fresh
    }
}
