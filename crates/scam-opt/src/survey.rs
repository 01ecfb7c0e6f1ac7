//! A summary of what a statement holds. One walk collects it, so that each pass can skip a
//! statement that it has no work in, without a walk of its own.
//!
//! The survey also guesses which code is *hot*: worth making faster even if that makes it longer.
//! Loops and recursive functions are hot. So are small functions, where more text costs little, and
//! those of the library, which many programs call in their loops.

use rustc_hash::FxHashSet;
use scam_ir::{Builtin, Expr, Global, Local};

use crate::{as_function, comparisons, encoding, idioms};

/// The most nodes that the body of a small function has.
const SMALL: usize = 60;

#[derive(Default)]
pub(crate) struct Survey {
    /// Each place that names one of the program's globals, apart from the statement's own
    /// definition.
    pub(crate) mentions: Vec<Mention>,
    /// The locals in which the code looks for a record's tag or a dictionary's key.
    pub(crate) structured: FxHashSet<Local>,
    /// The statement defines a small function.
    pub(crate) is_small: bool,
    /// The statement defines a function that is hot as a whole.
    pub(crate) is_hot: bool,
    /// The statement defines a function that calls itself.
    pub(crate) is_recursive: bool,
    pub(crate) has_loop: bool,
    /// The statement has the code that [`idioms`] writes for `split`.
    pub(crate) has_split: bool,
    /// The statement evaluates something only for its effects.
    pub(crate) has_block: bool,
    /// The statement has a `lambda` besides the function that it defines.
    pub(crate) has_closure: bool,
    /// The statement encodes or decodes a value.
    pub(crate) has_coding: bool,
    /// The statement decodes a value that it has just encoded.
    pub(crate) has_round_trip: bool,
    /// The statement escapes the keys of a dictionary, the values that a loop joins, or the
    /// operands of `eq?`.
    pub(crate) has_escaping: bool,
    size: usize,
}

pub(crate) struct Mention {
    pub(crate) global: Global,
    pub(crate) purpose: Purpose,
    /// The mention stands in a loop or a `lambda`.
    pub(crate) is_repeated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Call,
    /// The code takes the text of a function.
    FunctionValue,
    Read,
    /// The code assigns the global, or takes its name and so may do anything with it.
    Change,
}

impl Survey {
    pub(crate) fn of(statement: &Expr) -> Survey {
        let mut survey = Survey::default();
        match (as_function(statement), statement) {
            (Some((name, lambda)), _) => {
                survey.visit(&lambda.body, false);
                survey.is_small = survey.size <= SMALL;
                let is_recursive = survey.calls().any(|it| it == name);
                survey.is_recursive = is_recursive;
                survey.is_hot = survey.is_small || name.is_bundled() || is_recursive;
            }
            (None, Expr::Assign(_)) => statement.for_each_child(|it| survey.visit(it, false)),
            (None, _) => survey.visit(statement, false),
        }
        survey
    }

    /// The program's functions that the statement calls by name.
    pub(crate) fn calls(&self) -> impl Iterator<Item = &Global> {
        self.mentions.iter().filter(|it| it.purpose == Purpose::Call).map(|it| &it.global)
    }

    #[inline(always)]
    fn visit(&mut self, expr: &Expr, is_repeated: bool) {
        self.size += 1;
        match expr {
            Expr::Literal(_) | Expr::Local(_) => {}
            _ => self.visit_node(expr, is_repeated),
        }
    }

    fn visit_node(&mut self, expr: &Expr, is_repeated: bool) {
        match expr {
            Expr::Builtin(builtin, operands) => {
                self.note_builtin(*builtin, operands);
                return operands.iter().for_each(|it| self.visit(it, is_repeated));
            }
            Expr::Each(_) | Expr::Fold(_) => self.has_loop = true,
            Expr::Lambda(_) => self.has_closure = true,
            Expr::Block(_) => self.has_block = true,
            _ if let Some(global) = expr.global().filter(|it| !it.is_bundled()) => {
                let purpose = match expr {
                    Expr::Call(..) => Purpose::Call,
                    Expr::Function(_) => Purpose::FunctionValue,
                    Expr::Variable(_) => Purpose::Read,
                    _ => Purpose::Change,
                };
                self.mentions.push(Mention { global: global.clone(), purpose, is_repeated });
            }
            _ => {}
        }
        let is_repeated = is_repeated || repeats(expr);
        expr.for_each_child(|child| self.visit(child, is_repeated));
    }

    fn note_builtin(&mut self, builtin: Builtin, operands: &[Expr]) {
        match (builtin, operands) {
            (Builtin::Demote | Builtin::Promote, _) => {
                self.has_coding = true;
                self.has_round_trip |= builtin == Builtin::Promote
                    && matches!(operands, [Expr::Builtin(Builtin::Demote, _)]);
            }
            (Builtin::Findstring, _) => self.has_escaping |= comparisons::is_comparison(operands),
            (Builtin::Filter | Builtin::Subst, [needle, .., text]) => {
                self.has_escaping |= builtin == Builtin::Subst && encoding::is_escaping(needle);
                self.has_split |= operands[1].as_literal() == Some(idioms::BETWEEN_PIECES);
                if needle.any(&has_structure) {
                    text.walk(&mut |it| {
                        if let Expr::Local(local) = it {
                            self.structured.insert(*local);
                        }
                    });
                }
            }
            _ => {}
        }
    }
}

/// Whether `expr` may evaluate an operand many times.
pub(crate) fn repeats(expr: &Expr) -> bool {
    matches!(expr, Expr::Each(_) | Expr::Fold(_) | Expr::Lambda(_) | Expr::Loop(_))
}

/// Whether `expr` is a literal with a code that only a record or a dictionary has.
pub(crate) fn has_structure(expr: &Expr) -> bool {
    expr.as_literal().is_some_and(|it| it.windows(2).any(|it| matches!(it, b"!:" | b"!=")))
}
