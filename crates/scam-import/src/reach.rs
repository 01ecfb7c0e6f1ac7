//! What expanding a variable may do, through all the variables that it uses.
//!
//! Make binds arguments and loop variables dynamically, so they are seen by whatever is expanded
//! beneath them. SCAM's are lexical, which is the same only where nothing else looks.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    constants::Constants,
    expr::{Expr, Loop},
    variables::{Action, Variables},
};

type Names<'a> = FxHashSet<&'a str>;

pub(crate) struct Reach<'a> {
    variables: &'a Variables<'a>,
    constants: &'a Constants<'a>,
    /// The variables that lead to a text which may read any variable.
    open: Names<'a>,
    /// The variables that are known to lead to an effect, or to an argument.
    active: Names<'a>,
    /// For each variable, those whose text uses it.
    users: FxHashMap<&'a str, Vec<&'a str>>,
    /// The variables that lead to a use of some loop's variable, outside any loop that binds it.
    readers: Names<'a>,
}

/// What one text does by itself.
#[derive(Default)]
pub(crate) struct Uses<'a> {
    /// The variables that it expands or calls, apart from those that its own loops bind.
    pub(crate) variables: Names<'a>,
    /// The variables that it gets at by name in other ways, as with `origin`. Its loops' own count.
    by_name: Names<'a>,
    /// It may read any variable: it runs `eval` or a function that it is given, or computes a name.
    is_open: bool,
    /// It has an effect, or reads an argument.
    is_active: bool,
}

impl<'a> Reach<'a> {
    pub(crate) fn new(variables: &'a Variables<'a>, constants: &'a Constants<'a>) -> Reach<'a> {
        let [open, active, readers] = Default::default();
        let users = FxHashMap::default();
        let mut reach = Reach { variables, constants, open, active, users, readers };
        let (mut open, mut active, mut readers) = (Vec::new(), Vec::new(), Vec::new());
        for definition in variables.definitions.iter().filter(|it| it.is_recursive()) {
            let (name, uses) = (definition.name.as_str(), Uses::of(&definition.value));
            open.extend(reach.is_open(&uses).then_some(name));
            active.extend(uses.is_active.then_some(name));
            for used in uses.variables {
                readers.extend(variables.has(used, Action::Bind).then_some(name));
                reach.users.entry(used).or_default().push(name);
            }
        }
        [reach.open, reach.active, reach.readers] =
            [open, active, readers].map(|names| reach.leading_to(names));
        reach
    }

    /// Whether expanding a variable is known to have an effect, or to read an argument.
    pub(crate) fn is_active(&self, name: &str) -> bool {
        self.active.contains(name)
    }

    /// Whether anything but the text of its own body may read the variable of a loop.
    pub(crate) fn is_observed(&self, each: &Loop) -> bool {
        let (variable, mut uses) = (each.variable.as_str(), Uses::of(&each.body));
        uses.variables.remove(variable);
        let may_read = |name: &&str| self.open.contains(name) || self.readers.contains(name);
        self.is_open(&uses)
            || uses.by_name.contains(variable)
            || uses.variables.iter().any(may_read)
    }

    /// Whether anything but the text of `body` itself may read its arguments. A callee cannot.
    pub(crate) fn shares_arguments(&self, body: &Expr) -> bool {
        body.any(&|expr| match expr {
            Expr::Variable(name) => {
                self.is_unknown(name) || self.open.contains(&**name) || self.is_active(name)
            }
            Expr::Computed(_) => true,
            Expr::Builtin(name, _) => matches!(*name, "eval" | "call" | "value"),
            _ => false,
        })
    }

    fn leading_to(&self, mut pending: Vec<&'a str>) -> Names<'a> {
        let mut found = Names::default();
        while let Some(name) = pending.pop() {
            if found.insert(name) {
                pending.extend(self.users.get(name).into_iter().flatten());
            }
        }
        found
    }

    /// Whether a variable may have a text that is in none of the makefiles.
    fn is_unknown(&self, name: &str) -> bool {
        let is_automatic = name.starts_with(['@', '<', '^', '*', '?', '+', '|', '%']);
        let is_known = is_automatic
            || self.constants.contains_key(name)
            || self.variables.has(name, Action::Bind)
            || self.variables.named(name).any(|definition| definition.replaces_value());
        !is_known || self.variables.has(name, Action::AssignByEval)
    }

    fn is_open(&self, uses: &Uses<'_>) -> bool {
        uses.is_open || uses.variables.iter().any(|name| self.is_unknown(name))
    }
}

impl<'a> Uses<'a> {
    pub(crate) fn of(expr: &'a Expr) -> Uses<'a> {
        let mut uses = Uses::default();
        uses.add(expr, &mut Vec::new());
        uses
    }

    fn add(&mut self, expr: &'a Expr, bound: &mut Vec<&'a str>) {
        self.is_active |= expr.touches_world();
        match expr {
            Expr::Argument(_) | Expr::Builtin("error", _) => self.is_active = true,
            Expr::Variable(name) if !bound.contains(&name.as_str()) => {
                self.variables.insert(name);
            }
            Expr::Call(name, _) => self.look_up(name),
            Expr::Builtin("value" | "origin" | "flavor", arguments) => match &arguments[0] {
                Expr::Text(name) if name.parse::<usize>().is_ok() => self.is_active = true,
                Expr::Text(name) => self.look_up(name),
                _ => self.is_open = true,
            },
            Expr::Computed(_) | Expr::Builtin("eval" | "call" | "foreach" | "let", _) => {
                self.is_open = true;
            }
            Expr::Loop(each) => {
                self.add(&each.list, bound);
                bound.push(&each.variable);
                self.add(&each.body, bound);
                bound.pop();
                return;
            }
            _ => {}
        }
        expr.children().into_iter().for_each(|child| self.add(child, bound));
    }

    fn look_up(&mut self, name: &'a str) {
        self.variables.insert(name);
        self.by_name.insert(name);
    }
}
