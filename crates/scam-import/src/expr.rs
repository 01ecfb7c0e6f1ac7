//! What a text of Make's computes, free of how it is spelt.

use scam_make_syntax::{
    Builtin, SyntaxKind,
    ast::{self, AstNode, Part},
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Expr {
    Text(String),
    /// `$0`, `$1` and so on.
    Argument(usize),
    /// A global, or the variable of a `foreach`.
    Variable(String),
    /// A reference whose name is computed, or holds a substitution that `patsubst` cannot stand for.
    Computed(Box<Expr>),
    /// Two or more parts, of which none is a `Concat` and no two neighbours are `Text`.
    Concat(Vec<Expr>),
    /// A `call` of a variable whose name is known.
    Call(String, Vec<Expr>),
    /// Any other call. The conditions of `if`, `and` and `or` are trimmed, as Make trims them.
    Builtin(&'static str, Vec<Expr>),
    /// A `foreach` whose variable has a plain name.
    Loop(Box<Loop>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Loop {
    pub(crate) variable: String,
    pub(crate) list: Expr,
    pub(crate) body: Expr,
}

pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

impl Expr {
    pub(crate) const EMPTY: Expr = Expr::Text(String::new());

    pub(crate) fn concat(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut joined = Vec::new();
        for part in parts.into_iter().flat_map(Expr::into_parts) {
            match (joined.last_mut(), part) {
                (_, Expr::Text(text)) if text.is_empty() => {}
                (Some(Expr::Text(before)), Expr::Text(text)) => before.push_str(&text),
                (_, part) => joined.push(part),
            }
        }
        if joined.len() > 1 { Expr::Concat(joined) } else { joined.pop().unwrap_or(Expr::EMPTY) }
    }

    pub(crate) fn into_parts(self) -> Vec<Expr> {
        match self {
            Expr::Concat(parts) => parts,
            other => vec![other],
        }
    }

    pub(crate) fn parts(&self) -> &[Expr] {
        match self {
            Expr::Concat(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        if let Expr::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn children(&self) -> Vec<&Expr> {
        match self {
            Expr::Text(_) | Expr::Argument(_) | Expr::Variable(_) => Vec::new(),
            Expr::Computed(name) => vec![name],
            Expr::Concat(items) | Expr::Call(_, items) | Expr::Builtin(_, items) => {
                items.iter().collect()
            }
            Expr::Loop(each) => vec![&each.list, &each.body],
        }
    }

    /// Turns each `$(call $0,...)` into a call of `name`.
    pub(crate) fn name_self_calls(&mut self, name: &str) {
        if let Expr::Builtin("call", arguments) = self
            && arguments[0] == Expr::Argument(0)
        {
            *self = Expr::Call(name.to_owned(), arguments.split_off(1));
        }
        match self {
            Expr::Text(_) | Expr::Argument(_) | Expr::Variable(_) => {}
            Expr::Computed(inner) => inner.name_self_calls(name),
            Expr::Concat(items) | Expr::Call(_, items) | Expr::Builtin(_, items) => {
                items.iter_mut().for_each(|item| item.name_self_calls(name));
            }
            Expr::Loop(each) => {
                each.list.name_self_calls(name);
                each.body.name_self_calls(name);
            }
        }
    }

    /// Visits this and all that it holds, outermost first.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    pub(crate) fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Whether it is a call that gives no text.
    pub(crate) fn is_void(&self) -> bool {
        matches!(self, Expr::Builtin("eval" | "info" | "error", _))
    }

    /// Whether this node itself has an effect, or reads files. `error` does not count.
    pub(crate) fn touches_world(&self) -> bool {
        let name = match self {
            Expr::Builtin("call", arguments) => arguments[0].as_text().unwrap_or_default().trim(),
            Expr::Builtin(name, _) => name,
            _ => return false,
        };
        touches_world(name)
    }

    pub(crate) fn of(text: &ast::Text) -> Expr {
        Expr::concat(text.parts().into_iter().map(part))
    }
}

/// Whether the builtin of this name has an effect, or depends on more than its arguments and variables.
pub(crate) fn touches_world(builtin: &str) -> bool {
    matches!(
        builtin,
        "eval" | "shell" | "file" | "info" | "warning" | "wildcard" | "realpath" | "abspath"
    )
}

fn part(part: Part) -> Expr {
    match part {
        Part::Literal(literal) => Expr::Text(literal.value),
        Part::Reference(it) => reference(&it),
        Part::Call(it) => call(&it),
    }
}

fn variable(name: String) -> Expr {
    match name.parse::<usize>() {
        Ok(number) if number.to_string() == name => Expr::Argument(number),
        _ if name.is_empty() => Expr::EMPTY,
        _ => Expr::Variable(name),
    }
}

fn reference(reference: &ast::Reference) -> Expr {
    let name = Expr::of(&reference.name());
    let Some((from, to)) = reference.substitution() else {
        return match name {
            Expr::Text(name) => variable(name),
            name => Expr::Computed(Box::new(name)),
        };
    };
    let text = |it: &str| Expr::Text(it.to_owned());
    // Make finds the `:`, the `=` and the `%` only after it has expanded the whole.
    match (name, Expr::of(&from), Expr::of(&to)) {
        (Expr::Text(name), Expr::Text(from), to) if !from.contains('\\') => {
            let percent = if from.contains('%') { "" } else { "%" };
            let to = Expr::concat([text(percent), to]);
            Expr::Builtin(
                "patsubst",
                vec![Expr::Text(percent.to_owned() + &from), to, variable(name)],
            )
        }
        (name, from, to) => {
            Expr::Computed(Box::new(Expr::concat([name, text(":"), from, text("="), to])))
        }
    }
}

fn call(call: &ast::Call) -> Expr {
    let name = call.name();
    let argument = |(index, text): (usize, ast::Text)| match (name, index) {
        ("if", 0) | ("and" | "or", _) => condition(&text),
        _ => Expr::of(&text),
    };
    let mut arguments: Vec<Expr> = call.arguments().enumerate().map(argument).collect();
    let first = arguments[0].as_text().map(|it| it.trim_matches(is_space).to_owned());
    match (name, first.filter(|it| !it.is_empty() && !it.contains(is_space))) {
        ("call", Some(callee)) if Builtin::named(&callee).is_none() => {
            Expr::Call(callee, arguments.split_off(1))
        }
        ("foreach", Some(variable)) if variable.parse::<usize>().is_err() => {
            match <[Expr; 3]>::try_from(arguments) {
                Ok([_, list, body]) => Expr::Loop(Box::new(Loop { variable, list, body })),
                Err(arguments) => Expr::Builtin(name, arguments),
            }
        }
        _ => Expr::Builtin(name, arguments),
    }
}

/// Make trims a condition before it expands it, so the blanks next to a `$()` stay.
fn condition(text: &ast::Text) -> Expr {
    let mut parts = text.parts();
    if let Some(Part::Literal(first)) = parts.first_mut() {
        first.value = first.value.trim_start_matches(is_space).to_owned();
    }
    if let Some(Part::Literal(last)) = parts.last_mut() {
        last.value.truncate(last.value.trim_end_matches(is_space).len());
    }
    Expr::concat(parts.into_iter().map(part))
}

/// Why no SCAM does exactly what the value of `definition` does, if that is so.
pub(crate) fn obstacle(definition: &ast::Definition) -> Option<String> {
    const VERSIONS: &str = "which Make 3.81 and Make 4.3 read differently";
    let is_assignment = definition.syntax().kind() == SyntaxKind::Assignment;
    let value = definition.value();
    value.syntax().descendants_with_tokens().find_map(|element| {
        if let Some(token) = element.as_token() {
            let is_nested = token.parent().as_ref() != Some(value.syntax());
            return match token.text() {
                _ if token.kind() != SyntaxKind::Word => None,
                "$" => Some(format!("it has a `$` at the end of a text, {VERSIONS}")),
                word if word.contains('\0') => Some("it has a NUL byte".to_owned()),
                word if is_assignment && is_nested && word.contains('#') => {
                    Some(format!("it has a `#` inside a call, {VERSIONS}"))
                }
                _ => None,
            };
        }
        let node = element.into_node()?;
        match ast::Call::cast(node.clone()) {
            Some(call) => call_obstacle(&call),
            None => reference_obstacle(&ast::Reference::cast(node)?),
        }
    })
}

fn reference_obstacle(reference: &ast::Reference) -> Option<String> {
    if !reference.is_closed() {
        return Some("it has a reference that is never closed".to_owned());
    }
    let takes_one_byte = reference.is_short() && !reference.name().logical().is_ascii();
    takes_one_byte.then(|| "it has a `$` before a character that is not ASCII".to_owned())
}

fn call_obstacle(call: &ast::Call) -> Option<String> {
    let name = call.name();
    let conditions = call.arguments().take(match name {
        "if" => 1,
        "and" | "or" => usize::MAX,
        _ => 0,
    });
    let ends_with_dollar = |text: ast::Text| {
        let last = text
            .parts()
            .into_iter()
            .rfind(|part| !matches!(part, Part::Literal(it) if it.value.chars().all(is_space)));
        matches!(last, Some(Part::Reference(it)) if it.is_short() && it.name().logical().chars().all(is_space))
    };
    if !call.is_closed() {
        Some(format!("it has a call of `{name}` that is never closed"))
    } else if call.arguments().count() < *call.builtin().arguments.start() {
        Some(format!("it gives `{name}` too few arguments"))
    } else if matches!(name, "let" | "intcmp") {
        Some(format!("it uses `{name}`, which only Make 4.4 has"))
    } else if conditions.into_iter().any(ends_with_dollar) {
        Some("it has a `$` at the end of a condition, which Make 3.81 drops".to_owned())
    } else {
        None
    }
}
