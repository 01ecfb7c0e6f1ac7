//! What functions need their arguments to be.

use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Expr, Global, Local, Takes};

use crate::known::Summaries;

/// What a call of `function` needs of each of its first arguments.
pub(crate) fn needs_of_call(function: &Global, summaries: Summaries<'_>) -> Vec<Takes> {
    summaries(function).map(|it| it.needs).unwrap_or_default()
}

/// What `body` needs of each of its `parameters` on every path through it. A use that depends on a
/// test does not count, since the test may be there to keep other values away.
pub(crate) fn needs_of_body(
    parameters: &[Local],
    body: &Expr,
    summaries: Summaries<'_>,
) -> Vec<Takes> {
    let positions = parameters.iter().copied().zip(0..).collect();
    let mut search = Search { positions, needs: vec![Takes::Any; parameters.len()], summaries };
    search.visit(body);
    search.needs
}

struct Search<'a> {
    /// The position of each parameter, and of each local that is only another name for one.
    positions: FxHashMap<Local, usize>,
    needs: Vec<Takes>,
    summaries: Summaries<'a>,
}

impl Search<'_> {
    fn visit(&mut self, expr: &Expr) {
        match expr {
            Expr::Lambda(_) => return,
            Expr::Builtin(builtin, operands) if builtin.is_lazy() => {
                return operands.iter().take(1).for_each(|it| self.visit(it));
            }
            Expr::Each(it) => {
                self.note(&it.list, Takes::Vector);
                return self.visit(&it.list);
            }
            Expr::Let(it) => {
                for (local, value) in &it.bindings {
                    let position = self.position(value);
                    self.positions.extend(position.map(|position| (*local, position)));
                }
            }
            Expr::Builtin(Builtin::Word | Builtin::Wordlist, operands) => {
                operands.iter().take(1).for_each(|it| self.note(it, Takes::Index));
            }
            // The library's `first` expands to this pattern.
            Expr::Builtin(Builtin::Promote, operands)
                if let [Expr::Builtin(Builtin::Firstword, vector)] = &operands[..] =>
            {
                vector.iter().for_each(|it| self.note(it, Takes::Vector));
            }
            Expr::Call(function, slots) if slots.iter().any(|it| self.position(it).is_some()) => {
                for (slot, need) in slots.iter().zip(needs_of_call(function, self.summaries)) {
                    self.note(slot, need);
                }
            }
            _ => {}
        }
        expr.for_each_child(|child| self.visit(child));
    }

    fn position(&self, expr: &Expr) -> Option<usize> {
        let Expr::Local(local) = expr else { return None };
        self.positions.get(local).copied()
    }

    fn note(&mut self, operand: &Expr, need: Takes) {
        if let Some(position) = self.position(operand).filter(|&it| self.needs[it] == Takes::Any) {
            self.needs[position] = need;
        }
    }
}
