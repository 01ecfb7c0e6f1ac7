//! The names that a module may put together while it runs, as in `(.. "'cmd-" name)`.

use scam_ir::{Builtin, Expr, Global, Item, Space, Unit};

/// Names with a known start and end, and anything between.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    start: String,
    end: String,
}

impl Pattern {
    pub(crate) fn all(unit: &Unit) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        for statement in &unit.statements {
            statement.walk(&mut |expr| {
                let (name, is_looked_up) = match looked_up(expr) {
                    Some(name) => (name, true),
                    None => (expr, false),
                };
                let found = Pattern::of(name).into_iter();
                patterns.extend(found.filter(|it| is_looked_up || it.looks_like_a_name()));
            });
        }
        patterns
    }

    pub(crate) fn matches(&self, global: &Global) -> bool {
        let name = spelled(global);
        name.strip_prefix(&self.start).is_some_and(|rest| rest.ends_with(&self.end))
    }

    fn of(expr: &Expr) -> Option<Pattern> {
        let (start, end) = match expr {
            Expr::Concat(parts) => {
                let end = parts.last().and_then(text);
                (parts.iter().map_while(text).collect(), end.unwrap_or_default())
            }
            Expr::Builtin(Builtin::Addprefix, operands) => {
                (text(operands.first()?)?, String::new())
            }
            Expr::Builtin(Builtin::Filter, operands)
            | Expr::Builtin(Builtin::Patsubst, operands) => {
                let pattern = text(operands.iter().rev().nth(1)?)?;
                pattern.split_once('%').map(|(start, end)| (start.into(), end.into()))?
            }
            _ => return None,
        };
        Some(Pattern { start, end }).filter(|it| !it.start.is_empty() || !it.end.is_empty())
    }

    /// Whether the pattern looks like a name by itself, since a name may travel through variables
    /// and calls before it is looked up. A lone `'` does not count: it is far more often a quote
    /// for the shell.
    fn looks_like_a_name(&self) -> bool {
        let is_joint = |c| "-_./".contains(c);
        let is_start = |it: &str| it.len() > 1 && (it.starts_with('\'') || it.ends_with(is_joint));
        is_start(&self.start) || self.end.len() > 1 && self.end.starts_with(is_joint)
    }
}

/// Whether `unit` may reach a global whose name it does not spell: through a name or a piece of Make
/// text that it gets at run time, or through the list of all variables.
pub(crate) fn reaches_any_name(unit: &Unit) -> bool {
    let is_open = |expr: &Expr| match (looked_up(expr), expr) {
        (Some(name), _) => text(name).is_none_or(|name| name == ".VARIABLES"),
        (None, Expr::Declared(global)) => global.name() == ".VARIABLES",
        (None, _) => matches!(expr, Expr::Builtin(Builtin::Eval, _)),
    };
    unit.statements.iter().any(|statement| statement.any(&is_open))
}

/// The operand of `expr` that is the name of a Make variable.
fn looked_up(expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Builtin(
            Builtin::Call | Builtin::Flavor | Builtin::Origin | Builtin::Value | Builtin::Variable,
            operands,
        ) => operands.first(),
        Expr::Call(function, slots) if Item::of(function) == Some(Item::NameApply) => slots.first(),
        _ => None,
    }
}

fn text(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Literal(text) => Some(String::from_utf8_lossy(text).into_owned()),
        Expr::Name(global) => Some(spelled(global)),
        Expr::Placeholder(_) => Some(String::new()),
        _ => None,
    }
}

/// The Make name of a global, without the namespace of edition 1.
fn spelled(global: &Global) -> String {
    let quote = if global.space() == Space::Quoted { "'" } else { "" };
    format!("{quote}{}", global.name())
}
