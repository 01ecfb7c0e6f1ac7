//! Finds what a blank at the start of an argument does to a function of a library.
//!
//! In `(define (flags dirs mode) (._. (addprefix "-I" dirs) mode))`, `dirs` is only split into words,
//! so the blank is lost. That of `mode` reaches the result. The blank is followed through `let`,
//! branches, concatenation and calls, into the bundled library too.

use rustc_hash::FxHashMap;
use scam_db::Module;
use scam_expand::{ExpandDb, Meaning, expand};
use scam_ir::{Builtin, Expr, Global, Lambda, Local};
use scam_make_index::Library;
use scam_modules::{bundled, post_order};

/// How many calls deep a blank is followed.
const MAX_DEPTH: usize = 32;

/// What the bundled library calls a parameter that it takes for a list.
const LIST_PARAMETERS: [&str; 4] = ["dict", "list", "vec", "words"];

/// What a function does with an argument that starts with a blank.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    /// It is split into words.
    pub(crate) is_split: bool,
    /// It is tested, and a blank alone is true.
    pub(crate) is_tested: bool,
    /// The blank is compared, stored, printed or put inside other text.
    pub(crate) is_noticed: bool,
    /// The blank is in the result.
    pub(crate) is_returned: bool,
}

pub(crate) struct Blanks<'a, 'db> {
    db: &'db dyn ExpandDb,
    library: &'a Library<'db>,
    known: FxHashMap<(&'db Global, usize), Usage>,
    depth: usize,
}

/// The call that is being followed.
struct Frame {
    slot: usize,
    /// The locals that hold the blank.
    holders: Vec<Local>,
    usage: Usage,
}

impl<'a, 'db> Blanks<'a, 'db> {
    pub(crate) fn new(db: &'db dyn ExpandDb, library: &'a Library<'db>) -> Blanks<'a, 'db> {
        Blanks { db, library, known: FxHashMap::default(), depth: 0 }
    }

    /// What `function` does with the argument in `slot`, counting from 0.
    pub(crate) fn usage(&mut self, function: &'db Global, slot: usize) -> Usage {
        if let Some(&usage) = self.known.get(&(function, slot)) {
            return usage;
        }
        let Some((module, lambda)) = self.definition(function).filter(|_| self.depth < MAX_DEPTH)
        else {
            return Usage { is_noticed: true, ..Usage::default() };
        };
        if function.is_bundled() && self.is_list_parameter(module, lambda, slot) {
            return Usage { is_split: true, ..Usage::default() };
        }
        // A recursive call does nothing that the other branches do not.
        self.known.insert((function, slot), Usage::default());
        let holders = Vec::from_iter(lambda.slots.get(slot).copied());
        let mut frame = Frame { slot, holders, usage: Usage::default() };
        self.depth += 1;
        frame.usage.is_returned = self.holds_blank(&lambda.body, &mut frame);
        self.depth -= 1;
        self.known.insert((function, slot), frame.usage);
        frame.usage
    }

    /// Whether the value of `expr` may have the blank, at its start or after other white space.
    fn holds_blank(&mut self, expr: &'db Expr, frame: &mut Frame) -> bool {
        match expr {
            Expr::Local(local) => frame.holders.contains(local),
            Expr::Arguments(first) => {
                frame.usage.is_noticed |= usize::from(*first) <= frame.slot + 1;
                false
            }
            Expr::Concat(parts) => self.concatenation(parts, frame),
            Expr::Block(items) => items.iter().fold(false, |_, item| self.holds_blank(item, frame)),
            Expr::Builtin(builtin, operands) => {
                let mut holds = false;
                for (position, operand) in operands.iter().enumerate() {
                    if self.holds_blank(operand, frame) {
                        holds |= frame.add(of_builtin(*builtin, operands, position));
                    }
                }
                holds
            }
            Expr::Call(callee, operands) => {
                let mut holds = false;
                for (slot, operand) in operands.iter().enumerate() {
                    if self.holds_blank(operand, frame) {
                        holds |= frame.add(self.usage(callee, slot));
                    }
                }
                holds
            }
            Expr::Let(binding) => {
                for (local, value) in &binding.bindings {
                    if self.holds_blank(value, frame) {
                        frame.holders.push(*local);
                    }
                }
                self.holds_blank(&binding.body, frame)
            }
            Expr::Each(each) => {
                frame.usage.is_split |= self.holds_blank(&each.list, frame);
                self.holds_blank(&each.body, frame)
            }
            _ => {
                expr.for_each_child(|child| {
                    frame.usage.is_noticed |= self.holds_blank(child, frame)
                });
                false
            }
        }
    }

    fn concatenation(&mut self, parts: &'db [Expr], frame: &mut Frame) -> bool {
        let (mut holds, mut is_after_space) = (false, true);
        for part in parts {
            if self.holds_blank(part, frame) {
                frame.usage.is_noticed |= !is_after_space;
                holds = true;
            }
            let last = part.as_literal().and_then(<[u8]>::last);
            is_after_space = last.is_some_and(u8::is_ascii_whitespace);
        }
        holds
    }

    fn definition(&self, function: &Global) -> Option<(Module, &'db Lambda)> {
        let db = self.db;
        let modules = match function.is_bundled() {
            true => {
                let prelude = || bundled::prelude_of(db, self.library.entry?);
                let start = bundled::definer(db, function.name()).or_else(prelude);
                post_order(start, |module| expand(db, module).imports.iter().map(|it| it.module))
            }
            false => self.library.modules.clone(),
        };
        let lambda = |statement: &'db Expr| match statement {
            Expr::Assign(assign) if assign.global == *function => match &assign.value {
                Expr::Lambda(lambda) => Some(&**lambda),
                _ => None,
            },
            _ => None,
        };
        modules.into_iter().find_map(|module| {
            Some((module, expand(db, module).unit.statements.iter().find_map(lambda)?))
        })
    }

    /// A function that replaces the spaces of a list, as `concat-vec` does, minds one at its start.
    fn is_list_parameter(&self, module: Module, lambda: &Lambda, slot: usize) -> bool {
        let Some(&parameter) = lambda.slots.get(slot) else { return false };
        let replaces_spaces = lambda.body.any(&|expr| match expr {
            Expr::Builtin(Builtin::Subst, operands) => {
                operands.first() == Some(&Expr::literal(" "))
                    && operands.last() == Some(&Expr::Local(parameter))
            }
            _ => false,
        });
        let mut definitions = expand(self.db, module).index.definitions.iter();
        let definition = definitions
            .find(|it| matches!(it.meaning, Meaning::Local(local, _) if local == parameter));
        !replaces_spaces && definition.is_some_and(|it| LIST_PARAMETERS.contains(&it.name.as_str()))
    }
}

impl Frame {
    /// Takes in what a callee does, and says whether the blank is in its result.
    fn add(&mut self, callee: Usage) -> bool {
        self.usage.is_split |= callee.is_split;
        self.usage.is_tested |= callee.is_tested;
        self.usage.is_noticed |= callee.is_noticed;
        callee.is_returned
    }
}

fn of_builtin(builtin: Builtin, operands: &[Expr], position: usize) -> Usage {
    use Builtin::*;
    let none = Usage::default();
    let needle = operands.first().and_then(Expr::as_literal);
    let ignores_blanks = needle.is_some_and(|it| !it.iter().any(u8::is_ascii_whitespace));
    match (builtin, position) {
        (Abspath | Basename | Dir | Notdir | Realpath | Suffix | Wildcard, _)
        | (Filter | FilterOut | Firstword | Join | Lastword | Sort | Strip, _)
        | (Word | Wordlist | Words, _)
        | (Addprefix | Addsuffix | Foreach, 1)
        | (Patsubst, 2)
        | (Call, 0) => Usage { is_split: true, ..none },
        (Findstring, 1) if ignores_blanks => none,
        (Subst, 2) if ignores_blanks => Usage { is_returned: true, ..none },
        (If, 0) => Usage { is_tested: true, ..none },
        (If | Promote, _) => Usage { is_returned: true, ..none },
        (And, _) => Usage { is_tested: true, is_returned: position + 1 == operands.len(), ..none },
        (Or, _) => Usage { is_tested: true, is_returned: true, ..none },
        _ => Usage { is_noticed: true, ..none },
    }
}
