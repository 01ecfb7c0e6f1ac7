//! Writes in constants, and drops the blanks that make no difference. Most of those are there only
//! because a line was continued, or after a comma.

use rustc_hash::FxHashMap;

use crate::{
    constants::Constants,
    expr::{Expr, Loop, is_space},
    reach::Reach,
};

pub(crate) struct Simplifier<'a> {
    constants: &'a Constants<'a>,
    reach: &'a Reach<'a>,
    /// What each function that is done makes of its arguments, by their numbers.
    callees: FxHashMap<&'a str, FxHashMap<usize, Spacing>>,
    /// The same, for the function at hand.
    arguments: FxHashMap<usize, Spacing>,
}

/// What the receiver of a value makes of the white space in it.
#[derive(Clone, Copy)]
struct Spacing {
    separators: Separators,
    /// Whether a word starts where the value does.
    at_start: bool,
    at_end: bool,
}

/// The characters that only separate words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Separators {
    None,
    /// To Make 3.81, a newline in a list is part of a word.
    Blanks,
    WhiteSpace,
}

impl<'a> Simplifier<'a> {
    pub(crate) fn new(constants: &'a Constants<'a>, reach: &'a Reach<'a>) -> Simplifier<'a> {
        let (callees, arguments) = Default::default();
        Simplifier { constants, reach, callees, arguments }
    }

    /// It does best if a function comes after those that it calls.
    pub(crate) fn function(&mut self, name: &'a str, body: &Expr) -> Expr {
        let body = self.expr(body, Spacing::EXACT);
        let arguments = std::mem::take(&mut self.arguments);
        if !self.reach.shares_arguments(&body) {
            self.callees.insert(name, arguments);
        }
        body
    }

    fn expr(&mut self, expr: &Expr, spacing: Spacing) -> Expr {
        match expr {
            Expr::Text(text) => Expr::Text(spacing.respace(text)),
            Expr::Variable(name) => match self.constants.get(name.as_str()) {
                Some(value) => Expr::Text(value.clone()),
                None => expr.clone(),
            },
            Expr::Argument(number) => {
                let so_far = self.arguments.entry(*number).or_insert(spacing);
                *so_far = so_far.and(spacing);
                expr.clone()
            }
            Expr::Computed(name) => Expr::Computed(Box::new(self.expr(name, Spacing::EXACT))),
            Expr::Concat(parts) => self.concat(parts, spacing),
            Expr::Call(name, arguments) => {
                let argument = |(argument, number)| {
                    let spacing = self.callees.get(name.as_str()).and_then(|it| it.get(&number));
                    self.expr(argument, spacing.copied().unwrap_or(Spacing::EXACT))
                };
                Expr::Call(name.clone(), arguments.iter().zip(1..).map(argument).collect())
            }
            Expr::Builtin(name, arguments) => self.builtin(name, arguments, spacing),
            Expr::Loop(each) => Expr::Loop(Box::new(Loop {
                variable: each.variable.clone(),
                list: self.expr(&each.list, Spacing::LIST),
                // The first and last rounds touch what is around the loop.
                body: self.expr(&each.body, spacing),
            })),
        }
    }

    fn builtin(&mut self, name: &'static str, arguments: &[Expr], result: Spacing) -> Expr {
        let mut done = Vec::new();
        for argument in arguments {
            let spacing = Spacing::of_argument(name, &done, result);
            done.push(self.expr(argument, spacing));
        }
        match (name, &done[..]) {
            ("if", [test @ Expr::Argument(_), then, otherwise]) if test == then => {
                Expr::Builtin("or", vec![test.clone(), otherwise.clone()])
            }
            _ => Expr::Builtin(name, done),
        }
    }

    fn concat(&mut self, parts: &[Expr], spacing: Spacing) -> Expr {
        let separates = |c| spacing.separators.contains(c);
        let part = |(index, part): (usize, &Expr)| {
            let at_start = match index.checked_sub(1) {
                Some(before) => parts[before].as_text().is_some_and(|it| it.ends_with(separates)),
                None => spacing.at_start,
            };
            let at_end = match parts.get(index + 1) {
                Some(after) => after.as_text().is_some_and(|it| it.starts_with(separates)),
                None => spacing.at_end,
            };
            self.expr(part, Spacing { at_start, at_end, ..spacing })
        };
        Expr::concat(parts.iter().enumerate().map(part))
    }
}

impl Spacing {
    const EXACT: Spacing = Spacing { separators: Separators::None, at_start: false, at_end: false };
    const LIST: Spacing = Spacing { separators: Separators::Blanks, at_start: true, at_end: true };
    const STRIPPED: Spacing = Spacing { separators: Separators::WhiteSpace, ..Spacing::LIST };

    /// For the argument of `builtin` that comes after those in `before`.
    fn of_argument(builtin: &str, before: &[Expr], result: Spacing) -> Spacing {
        let first = before.first().and_then(Expr::as_text).unwrap_or_default();
        match (builtin, before.len()) {
            ("if", 1 | 2) => result,
            ("subst", 2) if !first.is_empty() && !first.contains(is_space) => result,
            ("strip", _) | ("word", 0) | ("wordlist", 0 | 1) => Spacing::STRIPPED,
            ("sort" | "words" | "firstword" | "lastword" | "filter" | "filter-out" | "join", _)
            | ("dir" | "notdir" | "suffix" | "basename" | "abspath" | "realpath", _)
            | ("word" | "addprefix" | "addsuffix", 1) => Spacing::LIST,
            ("patsubst", 2) if first.contains('%') && !first.contains('\\') => Spacing::LIST,
            _ => Spacing::EXACT,
        }
    }

    /// For a value that goes to both.
    fn and(self, other: Spacing) -> Spacing {
        Spacing {
            separators: self.separators.min(other.separators),
            at_start: self.at_start && other.at_start,
            at_end: self.at_end && other.at_end,
        }
    }

    fn respace(self, text: &str) -> String {
        let separates = |c| self.separators.contains(c);
        let words: Vec<&str> = text.split(separates).filter(|word| !word.is_empty()).collect();
        if words.is_empty() {
            let is_needed = !(text.is_empty() || self.at_start || self.at_end);
            return if is_needed { " " } else { "" }.to_owned();
        }
        let before = if text.starts_with(separates) && !self.at_start { " " } else { "" };
        let after = if text.ends_with(separates) && !self.at_end { " " } else { "" };
        [before, &words.join(" "), after].concat()
    }
}

impl Separators {
    fn contains(self, c: char) -> bool {
        match self {
            Separators::None => false,
            Separators::Blanks => matches!(c, ' ' | '\t'),
            Separators::WhiteSpace => is_space(c),
        }
    }
}
