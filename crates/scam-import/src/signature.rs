//! The parameters of each function: how many there are, which are optional, and their names.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_make_syntax::ast;

use crate::{
    expr::Expr,
    layout::{Form, Style},
    library::Function,
    names::{self, SLOTS},
    variables::Variables,
};

pub(crate) struct Signature {
    pub(crate) parameters: Vec<String>,
    /// How many of them every caller passes.
    required: usize,
}

/// What the calls in the makefiles tell of a function.
#[derive(Default)]
struct Calls {
    fewest_arguments: Option<usize>,
    /// Of the calls in the library only.
    most_arguments: usize,
    /// For each argument, the name that each call suggests.
    names: [Vec<Option<String>>; SLOTS],
}

/// It does best if a function comes after those that it calls.
pub(crate) fn of_all<'a>(
    variables: &Variables<'_>,
    functions: &[Function<'a>],
) -> FxHashMap<&'a str, Signature> {
    let calls = calls(variables, functions);
    let mut signatures = FxHashMap::default();
    for function in functions {
        let signature = Signature::new(function, &calls[function.name], &signatures);
        signatures.insert(function.name, signature);
    }
    signatures
}

impl Signature {
    pub(crate) fn accepts(&self, arguments: usize) -> bool {
        (self.required..=self.parameters.len()).contains(&arguments)
    }

    /// What follows `define` or `declare`.
    pub(crate) fn heading(&self, function: &Function<'_>) -> String {
        let parameter = |(name, number)| {
            let optional = if number > self.required { "?" } else { "" };
            let is_used = function.body.any(&|it| *it == Expr::Argument(number));
            Form::atom(format!("{optional}{}{name}", if is_used { "" } else { "_" }))
        };
        let parameters = self.parameters.iter().zip(1..).map(parameter);
        Form::call(Style::Fill(1), function.name, parameters).print("(define ".len())
    }

    fn new(function: &Function<'_>, calls: &Calls, others: &FxHashMap<&str, Signature>) -> Self {
        let (mut highest, mut with_default) = (0, FxHashSet::default());
        function.body.walk(&mut |expr| match expr {
            Expr::Argument(number @ ..=SLOTS) => highest = highest.max(*number),
            Expr::Builtin("or", choices) if let [Expr::Argument(number), _] = choices[..] => {
                with_default.insert(number);
            }
            _ => {}
        });
        let count = highest.max(calls.most_arguments);
        let mut required = highest.min(calls.fewest_arguments.unwrap_or(SLOTS));
        while required > 1 && with_default.contains(&required) {
            required -= 1;
        }

        let of_callee = |callee: &str, index: usize| {
            let name = others.get(callee)?.parameters.get(index)?;
            Some(name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned())
        };
        let wanted = |number: usize| {
            let of_caller = calls.name(number);
            let from_use = || names::from_use(&function.body, number, of_caller, &of_callee);
            function.comments.parameter(function.name, number).unwrap_or_else(from_use)
        };
        let wanted: Vec<String> = (1..=count).map(wanted).collect();
        let parameters = names::distinct(&wanted, function.names());
        Signature { parameters, required }
    }
}

impl Calls {
    /// The name that most calls suggest for an argument, if none suggests another.
    fn name(&self, number: usize) -> Option<String> {
        let all = &self.names[number - 1];
        let names: Vec<&String> = all.iter().flatten().collect();
        let is_agreed = names.len() * 2 >= all.len() && names.iter().all(|it| *it == names[0]);
        names.first().filter(|_| is_agreed).map(|&name| name.clone())
    }
}

fn calls<'a>(variables: &Variables<'_>, functions: &[Function<'a>]) -> FxHashMap<&'a str, Calls> {
    let mut all: FxHashMap<&str, Calls> =
        functions.iter().map(|it| (it.name, Calls::default())).collect();
    for (callee, call) in &variables.calls {
        let Some(calls) = all.get_mut(callee.as_str()) else { continue };
        let arguments: Vec<ast::Text> = call.arguments().skip(1).collect();
        calls.fewest_arguments = Some(arguments.len().min(calls.fewest_arguments.unwrap_or(SLOTS)));
        for (names, argument) in calls.names.iter_mut().zip(&arguments) {
            names.push(names::of_argument(&Expr::of(argument)));
        }
    }
    for function in functions {
        function.body.walk(&mut |expr| {
            if let Expr::Call(callee, arguments) = expr
                && let Some(calls) = all.get_mut(callee.as_str())
                && arguments.len() <= SLOTS
            {
                calls.most_arguments = calls.most_arguments.max(arguments.len());
            }
        });
    }
    all
}
