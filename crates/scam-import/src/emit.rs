//! Writes the body of one function as SCAM.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    expr::{Expr, Loop},
    layout::{self, Form, Style},
    names::{self, SLOTS},
    reach::Reach,
    signature::Signature,
};

/// What the bodies need from the rest of the file.
#[derive(Default)]
pub(crate) struct Needs {
    pub(crate) variables: BTreeSet<String>,
    pub(crate) strip: bool,
    /// The functions of the library that are reached by their names in Make.
    pub(crate) by_name: FxHashSet<String>,
}

pub(crate) struct Emitter<'a> {
    pub(crate) reach: &'a Reach<'a>,
    pub(crate) functions: &'a FxHashMap<&'a str, Signature>,
    /// The callers and callees between which a plain call will not do.
    pub(crate) calls_by_name: &'a FxHashSet<(&'a str, &'a str)>,
    pub(crate) needs: &'a mut Needs,
    /// The function at hand.
    pub(crate) name: &'a str,
    /// The names that a loop's variable must not hide.
    pub(crate) taken: FxHashSet<String>,
    /// The variables of the enclosing loops, innermost last, each with its name in SCAM.
    pub(crate) loops: Vec<(String, String)>,
}

impl Emitter<'_> {
    /// The forms of a block. What comes first and gives no text, such as an `eval`, is a statement.
    pub(crate) fn block(&mut self, expr: &Expr) -> Vec<Form> {
        let parts = expr.parts();
        let count = parts.iter().take_while(|part| part.is_void()).count().min(parts.len() - 1);
        // A call that became a tail call would be compiled to a loop, which costs more to start.
        let recurs = expr.any(&|it| matches!(it, Expr::Call(callee, _) if callee == self.name));
        if count == 0 || recurs {
            return vec![self.expr(expr)];
        }
        let mut forms = self.all(&parts[..count]);
        forms.push(self.expr(&Expr::concat(parts[count..].to_vec())));
        forms
    }

    fn expr(&mut self, expr: &Expr) -> Form {
        match expr {
            Expr::Text(_) | Expr::Concat(_) => self.concat(expr.parts()),
            Expr::Argument(number @ 1..=SLOTS) => {
                Form::atom(&self.functions[self.name].parameters[number - 1])
            }
            Expr::Argument(number) => {
                self.needs.by_name.extend((*number == 0).then(|| self.name.to_owned()));
                native_var(Form::text(&number.to_string()))
            }
            Expr::Variable(name) => self.variable(name),
            Expr::Computed(name) => native_var(self.expr(name)),
            Expr::Call(name, arguments) => self.call(name, arguments),
            Expr::Builtin("if", arguments) => self.conditional(arguments),
            Expr::Builtin("subst", _) => self.subst(expr),
            Expr::Builtin(name, arguments) => self.builtin(name, arguments),
            Expr::Loop(each) => self.each(each),
        }
    }

    fn all(&mut self, exprs: &[Expr]) -> Vec<Form> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// Whether `name` has lost the meaning that SCAM gives it.
    fn is_hidden(&self, name: &str) -> bool {
        self.functions.contains_key(name) || self.loops.iter().any(|(_, local)| local == name)
    }

    fn variable(&mut self, name: &str) -> Form {
        if let Some((_, local)) = self.loops.iter().rfind(|(variable, _)| variable == name) {
            return Form::atom(local);
        }
        if self.functions.contains_key(name) {
            self.needs.by_name.insert(name.to_owned());
        } else if names::can_be_global(name) && !self.reach.is_active(name) {
            self.needs.variables.insert(name.to_owned());
            return Form::atom(name);
        }
        native_var(Form::text(name))
    }

    fn concat(&mut self, parts: &[Expr]) -> Form {
        let is_word_or_space = |(index, part): (usize, &Expr)| match index % 2 {
            0 => part.as_text().is_none(),
            _ => part.as_text() == Some(" "),
        };
        if parts.len() % 2 == 1 && parts.iter().enumerate().all(is_word_or_space) {
            let words: Vec<Form> = parts.iter().step_by(2).map(|part| self.expr(part)).collect();
            return Form::call(Style::Fill(1), "._.", words);
        }
        let is_long = parts.iter().filter_map(Expr::as_text).map(str::len).sum::<usize>() > 60;
        let mut forms = Vec::new();
        for part in parts {
            match part {
                Expr::Text(text) => layout::push_text(&mut forms, text, is_long),
                _ => forms.push(self.expr(part)),
            }
        }
        match forms.len() {
            0 | 1 => forms.pop().unwrap_or_else(|| Form::text("")),
            _ => Form::call(Style::Fill(1), "..", forms),
        }
    }

    fn call(&mut self, name: &str, arguments: &[Expr]) -> Form {
        // An argument may name a function for the callee to call.
        let texts = arguments.iter().filter_map(Expr::as_text).map(str::trim);
        let passed = texts.filter(|text| self.functions.contains_key(text));
        self.needs.by_name.extend(passed.map(str::to_owned));

        let signature = self.functions.get(name);
        let is_bound = self.loops.iter().any(|(variable, _)| variable == name);
        let is_plain = !is_bound && !self.calls_by_name.contains(&(self.name, name));
        if is_plain && signature.is_some_and(|it| it.accepts(arguments.len())) {
            return Form::call(Style::Column, name, self.all(arguments));
        }
        self.needs.by_name.extend(signature.map(|_| name.to_owned()));
        self.native_call(name, arguments)
    }

    fn native_call(&mut self, name: &str, arguments: &[Expr]) -> Form {
        let arguments = std::iter::once(Form::text(name)).chain(self.all(arguments));
        Form::call(Style::Fill(1), "native-call", arguments)
    }

    fn builtin(&mut self, name: &str, arguments: &[Expr]) -> Form {
        let Some(head) = builtin_name(name).filter(|it| !self.is_hidden(it)) else {
            return self.native_call(name, arguments);
        };
        self.needs.strip |= name == "strip";
        let mut forms = self.all(arguments);
        if matches!(name, "word" | "wordlist") {
            for (form, index) in forms.iter_mut().zip(&arguments[..arguments.len() - 1]) {
                let is_number = |it: &&str| it.parse::<u32>().is_ok() && !it.starts_with('+');
                if let Some(number) = index.as_text().filter(is_number) {
                    *form = Form::atom(number);
                }
            }
        }
        Form::call(Style::Column, head, forms)
    }

    /// An `if` whose last branch is another becomes a `cond`.
    fn conditional(&mut self, mut arguments: &[Expr]) -> Form {
        let mut branches = Vec::new();
        let otherwise = loop {
            branches.push((&arguments[0], &arguments[1]));
            match arguments.get(2) {
                Some(Expr::Builtin("if", next)) if !self.is_hidden("cond") => arguments = next,
                last => break last.filter(|it| **it != Expr::EMPTY),
            }
        };
        if let [(test, then)] = branches[..] {
            let mut forms = vec![self.expr(test)];
            if otherwise.is_none() && !self.is_hidden("when") {
                forms.extend(self.block(then));
            } else {
                forms.push(self.expr(then));
            }
            if forms.len() > 2 {
                return Form::call(Style::Body(1), "when", forms).broken();
            }
            forms.extend(otherwise.map(|it| self.expr(it)));
            return Form::call(Style::Column, "if", forms);
        }
        let mut clauses = Vec::new();
        for (test, then) in branches {
            clauses.push([vec![self.expr(test)], self.block(then)].concat());
        }
        clauses.extend(otherwise.map(|it| [vec![Form::atom("else")], self.block(it)].concat()));
        let clauses = clauses.into_iter().map(|clause| Form::list(Style::Clause, clause));
        Form::call(Style::Column, "cond", clauses).broken()
    }

    /// Nested calls become one, if the order in which their arguments are evaluated cannot matter.
    fn subst(&mut self, expr: &Expr) -> Form {
        let must_stay = |expr: &Expr| match expr {
            Expr::Text(_) | Expr::Argument(_) | Expr::Concat(_) => false,
            Expr::Variable(name) => self.reach.is_active(name),
            _ => true,
        };
        let may_move = |pair: &[Expr]| !pair.iter().any(|it| it.any(&must_stay));
        let (mut pairs, mut text) = (Vec::<&[Expr]>::new(), expr);
        while let Expr::Builtin("subst", arguments) = text
            && pairs.last().is_none_or(|outer| may_move(outer) && may_move(&arguments[..2]))
        {
            pairs.push(&arguments[..2]);
            text = &arguments[2];
        }
        let mut forms: Vec<Form> = pairs.iter().rev().flat_map(|pair| self.all(pair)).collect();
        forms.push(self.expr(text));
        Form::call(Style::Fill(2), "subst", forms)
    }

    fn each(&mut self, each: &Loop) -> Form {
        let (variable, is_native) = (&each.variable, self.reach.is_observed(each));
        let is_namesake = |it: &Expr| matches!(it, Expr::Builtin(name, _) if name == variable);
        let local = if is_native {
            variable.clone()
        } else if !reads(&each.body, variable) {
            "_".to_owned()
        } else if names::can_be_local(variable) && !each.body.any(&is_namesake) {
            variable.clone()
        } else {
            let local = names::fresh(variable, &self.taken);
            self.taken.insert(local.clone());
            local
        };
        let mut forms = vec![Form::call(Style::Column, &local, [self.expr(&each.list)])];
        forms.extend(is_native.then(|| Form::atom("&native")));
        let style = Style::Body(if forms[0].is_short() { forms.len() } else { 1 });
        self.loops.push((variable.clone(), local));
        forms.extend(self.block(&each.body));
        self.loops.pop();
        Form::call(style, "foreach", forms)
    }
}

/// What SCAM calls a builtin. Those that it lacks are reached by `call`.
pub(crate) fn builtin_name(name: &str) -> Option<&str> {
    match name {
        "eval" => Some("native-eval"),
        "value" => Some("native-value"),
        "origin" => Some("native-origin"),
        "flavor" => Some("native-flavor"),
        "call" => Some("native-call"),
        "info" => Some("print"),
        "warning" | "file" => None,
        _ => Some(name),
    }
}

fn native_var(name: Form) -> Form {
    Form::call(Style::Column, "native-var", [name])
}

/// Whether `expr` reads `variable`, outside any loop of its own that binds it.
fn reads(expr: &Expr, variable: &str) -> bool {
    match expr {
        Expr::Variable(name) => name == variable,
        Expr::Loop(each) if each.variable == variable => reads(&each.list, variable),
        _ => expr.children().into_iter().any(|child| reads(child, variable)),
    }
}
