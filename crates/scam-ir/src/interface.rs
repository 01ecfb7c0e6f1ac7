//! What one module shows to another.

use std::{collections::BTreeMap, fmt, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{Expr, Global, Local, Name, Route, Text};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    /// Sorted by name, so that moving a definition changes nothing.
    pub exports: Vec<Export>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Export {
    pub name: Name,
    pub binding: Binding,
}

/// What a name that a program can define stands for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binding {
    Variable {
        global: Global,
        /// Whether the variable comes from `declare`, so that something other than SCAM code may
        /// assign it.
        declared: bool,
    },
    Function {
        global: Global,
        arity: Arity,
        /// What a call of an `&inline` function expands to.
        inline: Option<Arc<Template>>,
    },
    SymbolMacro(Arc<Template>),
    Macro(Arc<Template>),
    Constructor(Arc<Constructor>),
    ExecutableMacro {
        global: Global,
        /// The route to the module that defines the macro; empty in that module itself.
        route: Route,
    },
}

/// How many arguments a function, macro or constructor takes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arity {
    pub required: u32,
    pub optional: u32,
    pub rest: bool,
}

/// The expanded body of a macro.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Template {
    pub arity: Arity,
    /// The locals of `body` that stand for the arguments; a rest parameter is the last.
    pub parameters: Vec<Local>,
    pub body: Expr,
}

/// One kind of record.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Constructor {
    pub tag: Text,
    pub members: Vec<Member>,
}

/// How a member is stored in a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Member {
    Demoted,
    Word,
    /// The member is all the remaining words of the record.
    List,
}

impl Interface {
    pub fn get(&self, name: &str) -> Option<&Binding> {
        let index = self.exports.binary_search_by(|export| export.name.as_str().cmp(name)).ok()?;
        Some(&self.exports[index].binding)
    }

    pub fn has_executable_macros(&self) -> bool {
        self.exports.iter().any(|export| matches!(export.binding, Binding::ExecutableMacro { .. }))
    }
}

/// Collects exports into an interface. Of those that share a name, the last is kept.
impl FromIterator<Export> for Interface {
    fn from_iter<I: IntoIterator<Item = Export>>(exports: I) -> Interface {
        let mut by_name = BTreeMap::new();
        by_name.extend(exports.into_iter().map(|it| (it.name.clone(), it)));
        Interface { exports: by_name.into_values().collect() }
    }
}

impl Binding {
    pub fn global(&self) -> Option<&Global> {
        match self {
            Binding::Variable { global, .. }
            | Binding::Function { global, .. }
            | Binding::ExecutableMacro { global, .. } => Some(global),
            Binding::SymbolMacro(_) | Binding::Macro(_) | Binding::Constructor(_) => None,
        }
    }

    pub fn template(&self) -> Option<&Arc<Template>> {
        match self {
            Binding::Function { inline, .. } => inline.as_ref(),
            Binding::SymbolMacro(template) | Binding::Macro(template) => Some(template),
            _ => None,
        }
    }

    pub fn template_mut(&mut self) -> Option<&mut Template> {
        match self {
            Binding::Function { inline, .. } => inline.as_mut().map(Arc::make_mut),
            Binding::SymbolMacro(it) | Binding::Macro(it) => Some(Arc::make_mut(it)),
            _ => None,
        }
    }

    pub fn arity(&self) -> Option<Arity> {
        match self {
            Binding::Function { arity, .. } => Some(*arity),
            Binding::Macro(template) => Some(template.arity),
            Binding::Constructor(it) => Some(Arity::exactly(it.members.len() as u32)),
            _ => None,
        }
    }
}

impl Arity {
    pub const fn exactly(required: u32) -> Arity {
        Arity { required, optional: 0, rest: false }
    }

    pub const fn at_least(required: u32) -> Arity {
        Arity { required, optional: 0, rest: true }
    }

    /// The number of parameters before a rest parameter.
    pub fn named(self) -> usize {
        self.required as usize + self.optional as usize
    }

    pub fn accepts(self, count: usize) -> bool {
        count >= self.required as usize && (self.rest || count <= self.named())
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.required == 1 { "" } else { "s" };
        match (self.rest, self.optional) {
            (true, _) => write!(f, "at least {} argument{plural}", self.required),
            (false, 0) => write!(f, "{} argument{plural}", self.required),
            (false, 1) => write!(f, "{} or {} arguments", self.required, self.named()),
            (false, _) => write!(f, "{} to {} arguments", self.required, self.named()),
        }
    }
}
