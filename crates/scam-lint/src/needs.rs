//! What functions need their arguments to be.

use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Expr, Global, Local, Takes};

use crate::known::Summaries;

/// What a call of `function` needs of each of its first arguments.
pub(crate) fn needs_of_call(function: &Global, summaries: Summaries<'_>) -> Vec<Takes> {
    summaries(function).map(|it| it.needs).unwrap_or_default()
}

/// What a builtin needs of each of its operands.
pub(crate) fn needs_of_builtin(builtin: Builtin) -> &'static [Takes] {
    use Builtin::*;
    match builtin {
        Abspath | Realpath => &[Takes::Path],
        Addprefix | Addsuffix => &[Takes::Text, Takes::Words],
        Basename | Dir | Firstword | Lastword | Notdir | Sort | Suffix => &[Takes::Words],
        Error | Info | Warning => &[Takes::Output],
        Eval => &[Takes::Make],
        Filter | FilterOut => &[Takes::Pattern, Takes::Words],
        Join => &[Takes::Words, Takes::Words],
        Patsubst => &[Takes::Pattern, Takes::Pattern, Takes::Words],
        Shell => &[Takes::Command],
        Wildcard => &[Takes::Glob],
        Word => &[Takes::Index, Takes::Words],
        Wordlist => &[Takes::Index, Takes::Text, Takes::Words],
        Words => &[Takes::Vector],
        _ => &[],
    }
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
            // The library's `first` expands to this pattern.
            Expr::Builtin(Builtin::Promote, operands)
                if let [Expr::Builtin(Builtin::Firstword, vector)] = &operands[..] =>
            {
                vector.iter().for_each(|it| self.note(it, Takes::Vector));
            }
            // Any value has words to count.
            Expr::Builtin(Builtin::Words, _) => {}
            Expr::Builtin(builtin, operands) => {
                for (operand, &need) in operands.iter().zip(needs_of_builtin(*builtin)) {
                    self.note(operand, need);
                }
            }
            Expr::Call(function, slots) => {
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
        if let (Expr::Concat(parts), Takes::Command | Takes::Make | Takes::Output | Takes::Path) =
            (operand, need)
        {
            parts.iter().for_each(|part| self.note(part, need));
        } else if let Some(position) = self.position(operand)
            && strength(need) > strength(self.needs[position])
        {
            self.needs[position] = need;
        }
    }
}

/// Of two needs of one parameter, the stronger counts.
fn strength(need: Takes) -> u8 {
    match need {
        Takes::Any => 0,
        Takes::Text | Takes::Words => 1,
        Takes::Output => 2,
        Takes::Make => 4,
        _ => 3,
    }
}
