//! The intermediate language and the module interface, as plain data.
//!
//! Both editions expand to the same few kinds of [`Expr`]. Nothing here holds a source position,
//! so an edit that moves code without changing it leaves everything downstream equal.
//!
//! These types are serialised into `.min` objects, which every later release must read: add enum
//! variants only at the end, and change nothing else without a new object format version.

mod builtin;
mod construct;
mod copy;
mod display;
mod expr;
mod facts;
mod interface;
pub mod runtime;
mod stored;
pub mod word;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use crate::{
    builtin::Builtin,
    copy::{Copier, Exhausted, MAX_DEPTH},
    expr::{
        Assign, Each, Expr, Flavor, Fold, Global, Lambda, Let, Local, Loop, Placeholder, Rounds,
        SLOTS, Space, source_name,
    },
    interface::{Arity, Binding, Constructor, Export, Interface, Member, Template},
};

pub type Name = smol_str::SmolStr;

/// A SCAM value: any bytes but NUL.
pub type Text = Arc<[u8]>;

/// The way to a module: the name that this module requires, then the name that that one requires,
/// and so on. It has several steps when a `require` arrives inside another module's macro.
pub type Route = Vec<Name>;

/// The code of one module.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    pub statements: Vec<Expr>,
    /// A bound on the numbers of the locals: every [`Local`] in the statements is below it.
    pub locals: u32,
}

/// The code of one module, after the optimiser.
#[derive(Debug, Default)]
pub struct Optimized {
    pub statements: Vec<Versions>,
    /// The module's globals that the fast versions assume no other code assigns. The flag says
    /// whether they also assume that no other code calls that global.
    pub assumptions: Vec<(Global, bool)>,
}

/// One statement, in the versions among which the linker chooses.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Versions {
    pub fast: Expr,
    /// A version that does not rest on the module's assumptions, if `fast` does.
    pub general: Option<Expr>,
    /// Whether calls have been inlined in `fast`, so that a tracer needs `general`.
    pub hides_calls: bool,
    /// A version that needs no runtime, if the function may be one whose text the language lets a
    /// program copy into another makefile.
    pub plain: Option<Expr>,
}

impl Versions {
    /// The version that has every call and name that any of the versions has.
    pub fn complete(&self) -> &Expr {
        self.general.as_ref().unwrap_or(&self.fast)
    }
}

impl From<Expr> for Versions {
    fn from(fast: Expr) -> Versions {
        Versions { fast, general: None, hides_calls: false, plain: None }
    }
}

/// A module after expansion, which is all that a `.min` object holds.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Precompiled {
    pub unit: Arc<Unit>,
    pub interface: Arc<Interface>,
    /// What `(require M &private)` imports.
    pub private_interface: Arc<Interface>,
    /// The names of the modules that this module needs at run time.
    pub requires: Vec<Name>,
}
