//! `let-var`: locals that can be assigned.
//!
//! Make's arguments cannot change, so the value is in a *cell*, a Make variable that the runtime
//! lends for one evaluation of the form. The local holds the cell's name, and the user's name is a
//! symbol macro that reads the cell.

use rustc_hash::FxHashSet;
use scam_db::Code;
use scam_ir::{Builtin, Expr, Local};

use super::{Bindings, bindings, hold};
use crate::{
    call::Call,
    executable::unmarked,
    expander::Expander,
    target::{Binder, Target},
};

/// The runtime functions for cells, which are defined in `runtime/cell.scm`.
const OPEN_CELL: &str = "^open-cell";
const CLOSE_CELL: &str = "^close-cell";
pub(crate) const READ_CELL: &str = "^cell@";
const WRITE_CELL: &str = "^cell@!";

/// Library functions that call their first arguments and do not keep them, each with the number of
/// such arguments.
const BORROWERS: &[(&str, usize)] = &[
    ("^apply", 1),
    ("^control.attempt", 2),
    ("^control.repeat", 1),
    ("^core.foldl", 1),
    ("^core.foldr", 1),
    ("^core.while", 2),
];
/// Library functions whose result holds their arguments.
const CARRIERS: &[&str] =
    &["^core.append", "^core.conj", "^core.cons", "^core.dict-set", "^core.identity"];
/// Library functions that keep their arguments until the program ends.
const KEEPERS: &[&str] = &["^at-exit", "^set-native", "^set-native-fn"];

pub(crate) fn let_var(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    variables(ex, call, false)
}

/// `let-var` for the library's macros. A closure may outlive it, and then keeps the cell.
pub(crate) fn let_lasting(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    variables(ex, call, true)
}

fn variables(ex: &mut Expander<'_>, call: Call<'_>, may_escape: bool) -> Expr {
    let Some(Bindings { list, pairs, body }) = bindings(ex, call) else { return Expr::nil() };
    // Each value is evaluated in turn, and its parts are put in their cells at once.
    let (mut steps, mut variables) = (Vec::new(), Vec::new());
    for (target, value) in &pairs {
        let value = ex.expr(value);
        let (held, value) = hold(ex, target, value);
        let mut cells = Vec::new();
        for (symbol, part) in ex.project(target, value).into_iter().rev() {
            let cell = ex.fresh();
            cells.push((cell, Expr::call_runtime(OPEN_CELL, [part])));
            variables.push((symbol, cell));
        }
        steps.push((held, cells));
    }

    let binder = Binder { form: call.range, after: list };
    ex.deeper(2 * steps.len() + variables.len(), call.range, |ex| {
        let mut body = ex.scoped(call.range, |ex| {
            for (symbol, cell) in variables.iter().rev() {
                let value = Expr::call_runtime(READ_CELL, [Expr::Local(*cell)]);
                ex.define_lazily(binder, &Target::Name(symbol.clone()), value, false);
            }
            ex.block(call.range, body)
        });
        let cells: Vec<Local> = variables.iter().map(|(_, cell)| *cell).collect();
        let fates: Vec<Fate> = cells.iter().map(|&cell| Fate::of(cell, &cells, &body)).collect();
        for ((symbol, cell), fate) in variables.iter().zip(fates) {
            if fate == Fate::Ends {
                body = Expr::call_runtime(CLOSE_CELL, [Expr::Local(*cell), body]);
            } else if fate == Fate::Escapes && !may_escape {
                let name = unmarked(&symbol.name);
                let message = format!("a closure that uses `{name}` would outlive its `let-var`");
                ex.error(Code::EscapingVariable, symbol.range, message)
                    .help("capture a copy from `let`, or keep the value in an object or a global");
            }
        }
        steps.into_iter().rfold(body, |body, (held, cells)| {
            Expr::bind(held, Expr::bind(cells, body, false), false)
        })
    })
}

/// What becomes of the closures that use a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// No closure can be called after the form, so the cell can be lent again.
    Ends,
    /// A closure is given to code that may keep it, so the cell is never lent again.
    Unknown,
    /// A closure is the value of the form, or is assigned to something that outlives the form.
    Escapes,
}

impl Fate {
    fn of(cell: Local, siblings: &[Local], body: &Expr) -> Fate {
        let inner = siblings.iter().copied().collect();
        let mut flow = Flow { cell, inner, holders: FxHashSet::default(), fate: Fate::Ends };
        if flow.holds(body) { Fate::Escapes } else { flow.fate }
    }
}

/// Follows the closures that use one cell through the body of the cell's `let-var`.
struct Flow {
    cell: Local,
    /// The locals that end with the form, or before it.
    inner: FxHashSet<Local>,
    /// The locals that hold a closure which uses the cell, or whose own cells hold one.
    holders: FxHashSet<Local>,
    fate: Fate,
}

impl Flow {
    /// Whether the value of `expr` can hold a closure that uses the cell.
    fn holds(&mut self, expr: &Expr) -> bool {
        match expr {
            Expr::Local(local) => {
                self.worsen(*local == self.cell, Fate::Unknown);
                self.holders.contains(local)
            }
            Expr::Lambda(it) => {
                let gives_one = self.holds(&it.body);
                self.worsen(gives_one, Fate::Unknown);
                let is_captured = |it: &Local| *it == self.cell || self.holders.contains(it);
                it.body.any(&|it| matches!(it, Expr::Local(local) if is_captured(local)))
            }
            Expr::Let(it) => {
                it.bindings.iter().for_each(|(local, value)| self.bind(*local, value));
                self.holds(&it.body)
            }
            Expr::Each(it) => {
                self.bind(it.word, &it.list);
                self.holds(&it.body)
            }
            Expr::Assign(it) => {
                match &it.value {
                    // This is a `let-global`, which restores the old value afterwards.
                    Expr::Assign(swap) if swap.global == it.global => {
                        let is_lent = self.holds(&swap.value) | self.holds(&swap.result);
                        self.worsen(is_lent, Fate::Unknown);
                    }
                    value => {
                        let is_kept = self.holds(value);
                        self.worsen(is_kept, Fate::Escapes);
                    }
                }
                self.holds(&it.result)
            }
            Expr::Block(items) | Expr::Builtin(Builtin::And, items) => {
                items.iter().fold(false, |_, item| self.holds(item))
            }
            Expr::Builtin(Builtin::If, operands) if let [test, branches @ ..] = &operands[..] => {
                self.holds(test);
                self.any_holds(branches)
            }
            Expr::Concat(parts)
            | Expr::Builtin(Builtin::Or | Builtin::Demote | Builtin::Promote, parts) => {
                self.any_holds(parts)
            }
            Expr::Call(callee, slots) => self.call(callee.name(), slots),
            Expr::Apply(callee, slots) => {
                self.holds(callee);
                self.call("", slots)
            }
            _ => {
                let mut is_given = false;
                expr.for_each_child(|child| is_given |= self.holds(child));
                self.worsen(is_given, Fate::Unknown);
                false
            }
        }
    }

    fn call(&mut self, name: &str, slots: &[Expr]) -> bool {
        match (name, slots) {
            (READ_CELL, [Expr::Local(cell)]) => self.holders.contains(cell),
            (CLOSE_CELL, [_, result]) => self.holds(result),
            (WRITE_CELL, [Expr::Local(cell), value, result @ ..]) => {
                if self.holds(value) {
                    self.holders.insert(*cell);
                    // In a loop, the cell can be read by code that has been looked at already.
                    self.worsen(true, Fate::Unknown);
                    self.worsen(!self.inner.contains(cell), Fate::Escapes);
                }
                self.any_holds(result)
            }
            _ => {
                let called = BORROWERS.iter().find(|it| it.0 == name).map_or(0, |it| it.1);
                let (called, given) = slots.split_at(called.min(slots.len()));
                self.any_holds(called);
                let is_given = self.any_holds(given);
                let is_carrier = name == OPEN_CELL || CARRIERS.contains(&name);
                self.worsen(is_given && !is_carrier, Fate::Unknown);
                self.worsen(is_given && KEEPERS.contains(&name), Fate::Escapes);
                is_given && is_carrier
            }
        }
    }

    fn bind(&mut self, local: Local, value: &Expr) {
        self.inner.insert(local);
        if self.holds(value) {
            self.holders.insert(local);
        }
    }

    fn any_holds(&mut self, exprs: &[Expr]) -> bool {
        exprs.iter().fold(false, |any, expr| self.holds(expr) | any)
    }

    fn worsen(&mut self, condition: bool, fate: Fate) {
        if condition {
            self.fate = self.fate.max(fate);
        }
    }
}
