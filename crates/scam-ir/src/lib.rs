//! The intermediate language and the module interface, as plain data.
//!
//! Both editions expand to the same few kinds of [`Expr`]. Nothing here holds a source position,
//! so an edit that moves code without changing it leaves everything downstream equal.
//!
//! [`Precompiled`] and its parts are serialised into `.min` objects, which every later release must read:
//! add enum variants only at the end, and change nothing else without a new object format version.

mod builtin;
mod construct;
mod copy;
mod display;
mod expr;
mod facts;
mod interface;
mod library;
pub mod runtime;
mod stored;
mod structure;
pub mod word;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

pub use crate::{
    builtin::{Builtin, Effect},
    construct::LAST_INDEX,
    copy::{Copier, Exhausted, MAX_DEPTH},
    expr::{
        Assign, Each, Expr, Flavor, Fold, Global, Lambda, Let, Local, Loop, Placeholder, Replacer,
        Rounds, SLOTS, Space, source_name,
    },
    interface::{Arity, Binding, Constructor, Export, Interface, Member, Template},
    library::{Attributes, Conduct, Gives, Item, Takes},
    structure::Structure,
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
    pub assumptions: Assumptions<Global>,
    /// The functions of the library that the code calls and that run none of the program's code.
    pub leaves: FxHashSet<Global>,
}

/// What the fast versions of a module's functions count on, and the linker has to check.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assumptions<G> {
    /// The module's globals that no other code assigns.
    pub unassigned: Vec<G>,
    /// Those of them that no other code calls, either.
    pub uncalled: Vec<G>,
    /// The public functions that have been inlined. A makefile may replace them, so a library needs the
    /// [checked](Versions::checked) versions.
    pub inlined: Vec<G>,
    /// The assumptions of all other modules hold too, as the code has used their summaries.
    pub rests_on_others: bool,
}

impl<G> Default for Assumptions<G> {
    fn default() -> Self {
        let (unassigned, uncalled, inlined) = Default::default();
        Assumptions { unassigned, uncalled, inlined, rests_on_others: false }
    }
}

impl Assumptions<Global> {
    /// The same by name. Only globals of [`Space::Quoted`] are ever assumed anything of.
    pub fn by_name(&self) -> Assumptions<Name> {
        let names = |globals: &[Global]| globals.iter().map(|it| it.name().clone()).collect();
        Assumptions {
            unassigned: names(&self.unassigned),
            uncalled: names(&self.uncalled),
            inlined: names(&self.inlined),
            rests_on_others: self.rests_on_others,
        }
    }
}

/// One statement, in the versions among which the linker chooses.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Versions {
    pub fast: Expr,
    /// A version that does not rest on the module's assumptions, if `fast` does.
    pub general: Option<Expr>,
    /// If public functions have been inlined in `fast`, a version that first tests whether they still
    /// have their [original text](Global::original_text).
    pub checked: Option<Expr>,
    /// If calls have been inlined in `fast`, a version for a tracer that makes them.
    pub traced: Option<Expr>,
    /// Whether the [fallback](Expr::fallback) of `checked` makes those calls, and so can serve a tracer. If
    /// there is no `traced`, that of `fast` does too.
    pub has_fallback: bool,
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
        Versions {
            fast,
            general: None,
            checked: None,
            traced: None,
            has_fallback: false,
            plain: None,
        }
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
