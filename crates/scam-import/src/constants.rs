//! The variables, such as `comma` and `space`, that only stand for a character which Make would misread.

use rustc_hash::FxHashMap;
use scam_make_syntax::ast::Operator;

use crate::{
    expr::Expr,
    variables::{Action, Variables},
};

pub(crate) type Constants<'a> = FxHashMap<&'a str, String>;

/// Each character, with the words that may end the name of its variable. The name tells a constant from
/// a setting such as `Q = @`, which somebody may override.
const CHARACTERS: [(&str, &str); 15] = [
    (",", "comma ,"),
    (" ", "space sp spc blank"),
    ("\t", "tab"),
    ("\n", "newline nl lf \\n"),
    ("#", "hash pound sharp sign"),
    ("$", "dollar sign"),
    ("%", "percent sign"),
    ("=", "equal equals eq sign"),
    (":", "colon"),
    (";", "semicolon"),
    ("(", "lparen paren open lp"),
    (")", "rparen paren close rp"),
    ("\\", "backslash"),
    ("'", "quote squote"),
    ("\"", "quote dquote"),
];

/// A library defines these for itself. A makefile that does not has them by accident, as in
/// `grep 'x$'`, or to join lines, and they expand to nothing.
const LIBRARY_VARIABLES: [&str; 8] = [" ", "[", "]", "&", "`", "\"", "'", ";"];

pub(crate) fn find<'a>(variables: &'a Variables<'_>) -> Constants<'a> {
    let mut constants = Constants::default();
    for name in LIBRARY_VARIABLES {
        let is_only_read = variables.mentions(name).iter().all(|it| it.action == Action::Expand);
        if !variables.is_defined(name) && is_only_read {
            constants.insert(name, String::new());
        }
    }
    for name in variables.definitions.iter().map(|definition| definition.name.as_str()) {
        let mut candidates = named_by(name).peekable();
        if candidates.peek().is_some()
            && let Some(value) = value(variables, name, 3)
            && candidates.any(|it| it == value)
        {
            constants.insert(name, value);
        }
    }
    constants
}

/// The values that a constant of this name may have.
fn named_by(name: &str) -> impl Iterator<Item = &'static str> {
    let last_word = name.rsplit(['_', '-', '.']).find(|word| !word.is_empty()).unwrap_or(name);
    let fits = move |words: &str| words.split(' ').any(|it| it.eq_ignore_ascii_case(last_word));
    let characters = CHARACTERS.into_iter().filter(move |(_, words)| fits(words));
    characters.map(|(character, _)| character).chain(names_nothing(name).then_some(""))
}

/// The whole name counts, since `ALLOW_EMPTY =` is a setting.
fn names_nothing(name: &str) -> bool {
    let name = name.trim_matches('_');
    ["empty", "null", "nothing", "blank"].iter().any(|it| it.eq_ignore_ascii_case(name))
}

/// The value of a variable that always has the same, looking through `depth` others at most.
fn value(variables: &Variables<'_>, name: &str, depth: usize) -> Option<String> {
    let changes = [Action::Undefine, Action::AssignByEval, Action::Bind];
    if changes.iter().any(|&action| variables.has(name, action)) {
        return None;
    }
    // An undefined variable such as `empty` is often used to hold a blank in place.
    if !variables.is_defined(name) {
        return names_nothing(name).then(String::new);
    }
    variables.named(name).find(|definition| !definition.is_conditional)?;
    let mut values = variables.named(name).map(|definition| {
        let is_plain = matches!(definition.node.operator(), Operator::Recursive | Operator::Simple);
        is_plain.then(|| evaluate(variables, &definition.value, depth))?
    });
    let first = values.next()??;
    values.all(|value| value.as_ref() == Some(&first)).then_some(first)
}

fn evaluate(variables: &Variables<'_>, expr: &Expr, depth: usize) -> Option<String> {
    let evaluate = |expr| evaluate(variables, expr, depth);
    match expr {
        Expr::Text(text) => Some(text.clone()),
        Expr::Variable(name) => value(variables, name, depth.checked_sub(1)?),
        Expr::Concat(parts) if parts.len() <= 3 => parts.iter().map(evaluate).collect(),
        Expr::Builtin("subst", arguments) => {
            let [Expr::Text(from), to, Expr::Text(text)] = &arguments[..] else { return None };
            let to = evaluate(to).filter(|to| to.len() <= 1)?;
            Some(if from.is_empty() { format!("{text}{to}") } else { text.replace(from, &to) })
        }
        _ => None,
    }
}
