//! Places: what `set` can assign.
//!
//! A place is a global, or a symbol macro which stands for the call of a *getter*: a function of
//! the runtime or the library whose name ends in `@`. Its *setter* has a `!` after that, and takes
//! the same arguments, then the value and the result. The variables of `let-var`, the fields of an
//! object and shared variables all work in this way.

use scam_db::Code;
use scam_ir::{Binding, Expr, Flavor, Global, runtime};
use scam_syntax::TextRange;

use crate::{Meaning, call::Resolved, expander::Expander, special::READ_CELL};

#[derive(Clone)]
pub(crate) enum Place {
    Global(Global, Flavor),
    Accessed { getter: Global, arguments: Vec<Expr> },
}

impl Place {
    /// The place that `expr` reads, if it is the call of a getter.
    pub(crate) fn accessed_by(expr: &Expr) -> Option<Place> {
        match expr {
            Expr::Call(getter, arguments)
                if getter.is_bundled() && getter.name().ends_with('@') =>
            {
                Some(Place::Accessed { getter: getter.clone(), arguments: arguments.clone() })
            }
            _ => None,
        }
    }

    pub(crate) fn read(&self) -> Expr {
        match self.clone() {
            Place::Global(global, Flavor::Data) => Expr::Variable(global),
            Place::Global(global, Flavor::Function) => Expr::Function(global),
            Place::Accessed { getter, arguments } => Expr::Call(getter, arguments),
        }
    }

    /// Evaluates `value`, then `result`, then assigns, and gives the result.
    pub(crate) fn assign(&self, value: Expr, result: Expr) -> Expr {
        match self.clone() {
            Place::Global(global, flavor) => Expr::assign(global, flavor, value, result),
            Place::Accessed { getter, mut arguments } => {
                arguments.push(value);
                arguments.extend((!result.is_nil()).then_some(result));
                Expr::Call(runtime::global(&format!("{}!", getter.name())), arguments)
            }
        }
    }

    /// The name of the Make variable that holds exactly the value, if there is one.
    pub(crate) fn make_name(&self) -> Option<Expr> {
        match self {
            Place::Global(global, _) => Some(Expr::Name(global.clone())),
            Place::Accessed { getter, arguments } => {
                arguments.first().filter(|_| getter.name() == READ_CELL).cloned()
            }
        }
    }
}

impl Expander<'_> {
    /// The place that the name at `range` stands for, or nothing after reporting that it is none.
    pub(crate) fn place_named(&mut self, name: &str, range: TextRange) -> Option<Place> {
        let place = match self.resolve(name, range)? {
            Resolved::Defined(Meaning::Item(binding)) => self.place_of(&binding, range),
            _ => None,
        };
        if place.is_none() {
            self.error_about(Code::NotAGlobal, name, range, "is not a global variable")
                .help("only a name from `define`, `declare` or `let-var` can be assigned");
        }
        place
    }

    pub(crate) fn place_of(&mut self, binding: &Binding, range: TextRange) -> Option<Place> {
        match binding {
            Binding::Variable { global, .. } => Some(Place::Global(global.clone(), Flavor::Data)),
            Binding::Function { global, .. } => {
                Some(Place::Global(global.clone(), Flavor::Function))
            }
            Binding::SymbolMacro(it) => Place::accessed_by(&self.instantiate(it, &[], range)),
            _ => None,
        }
    }
}
