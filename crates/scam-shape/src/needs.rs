//! What functions need their arguments to be.

use rustc_hash::FxHashMap;
use scam_ir::{Builtin, Expr, Global, Local};

use crate::known::Summaries;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Number,
    /// A position that counts from 1.
    Index,
    Vector,
}

/// What the library's functions need of their first arguments. Each row has a list of needs, and
/// the names of the functions that share it.
const LIBRARY: &[(&[Option<Need>], &str)] = {
    const NUMBER: Option<Need> = Some(Need::Number);
    const VECTOR: Option<Need> = Some(Need::Vector);
    &[
        (
            &[NUMBER, NUMBER],
            "math.+ math.- math.* math./ math.// math.mod math.^ math.< math.> math.<= math.>= \
             math.= math.!= math.max math.min math.pow math.range math.atan2 core.urange \
             num1.+ num1.- num1.* num1./ num1.mod num1.^ num1.< num1.> num1.<= num1.>= num1.== \
             num1.range",
        ),
        (
            &[NUMBER],
            "core.1+ math.0- math.abs math.atan math.ceil math.cos math.exp math.floor math.format-fixed \
             math.log math.round math.sin math.trunc",
        ),
        (&[Some(Need::Index), VECTOR], "nth"),
        (
            &[VECTOR],
            "core.butlast core.concat-vec core.conj core.index-of core.indices core.last \
             core.reverse core.uniq core.vec-or math.num-sort math.sum",
        ),
        (
            &[None, VECTOR],
            "apply name-apply core.cons core.intersperse core.select-vec core.sort-by",
        ),
        (&[VECTOR, VECTOR], "core.append core.vec-intersect core.vec-subtract"),
        (&[None, None, VECTOR], "core.foldl core.foldr"),
    ]
};

/// The Make name of a function of the library, without its `^`.
pub(crate) fn library_name(function: &Global) -> Option<&str> {
    function.name().strip_prefix('^').filter(|_| function.is_bundled())
}

/// What a call of `function` needs of each of its first arguments.
pub fn needs_of_call(function: &Global, summaries: Summaries<'_>) -> Vec<Option<Need>> {
    let Some(name) = library_name(function) else {
        return summaries(function).map(|it| it.needs).unwrap_or_default();
    };
    let row = LIBRARY.iter().find(|(_, names)| names.split(' ').any(|it| it == name));
    row.map(|(needs, _)| needs.to_vec()).unwrap_or_default()
}

/// What `body` needs of each of its `parameters` on every path through it. A use that depends on a
/// test does not count, since the test may be there to keep other values away.
pub fn needs_of_body(
    parameters: &[Local],
    body: &Expr,
    summaries: Summaries<'_>,
) -> Vec<Option<Need>> {
    let positions = parameters.iter().copied().zip(0..).collect();
    let mut search = Search { positions, needs: vec![None; parameters.len()], summaries };
    search.visit(body);
    search.needs
}

struct Search<'a> {
    /// The position of each parameter, and of each local that is only another name for one.
    positions: FxHashMap<Local, usize>,
    needs: Vec<Option<Need>>,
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
                self.note(&it.list, Need::Vector);
                return self.visit(&it.list);
            }
            Expr::Let(it) => {
                for (local, value) in &it.bindings {
                    let position = self.position(value);
                    self.positions.extend(position.map(|position| (*local, position)));
                }
            }
            Expr::Builtin(Builtin::Word | Builtin::Wordlist, operands) => {
                operands.iter().take(1).for_each(|it| self.note(it, Need::Index));
            }
            // The library's `first` expands to this pattern.
            Expr::Builtin(Builtin::Promote, operands)
                if let [Expr::Builtin(Builtin::Firstword, vector)] = &operands[..] =>
            {
                vector.iter().for_each(|it| self.note(it, Need::Vector));
            }
            Expr::Call(function, slots) if slots.iter().any(|it| self.position(it).is_some()) => {
                for (slot, need) in slots.iter().zip(needs_of_call(function, self.summaries)) {
                    need.into_iter().for_each(|need| self.note(slot, need));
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

    fn note(&mut self, operand: &Expr, need: Need) {
        if let Some(position) = self.position(operand) {
            self.needs[position].get_or_insert(need);
        }
    }
}
