//! The optimiser: rewrites a module so that Make has less to do. `docs/optimiser.md` is the guide to its
//! passes, versions and invariants.
//!
//! It has [its own IR](ir), in which vectors, pairs, splits and guards are nodes. [`optimize`] lifts the
//! expander's code to that, and the last pass [lowers](lower) it to builtins. All that it knows of other
//! modules, the library among them, comes from their [summaries](Summary).
//!
//! Tracing, `memoize` and `set` may replace any global of the program while it runs. So code that counts
//! on a global staying as it is comes with a version that does not, and the linker, which sees the whole
//! program, chooses between them.

mod globals;
mod guards;
mod inline;
mod ir;
mod library;
mod lift;
mod lower;
mod module;
mod recursion;
mod shape;
mod simplify;
mod spacing;
mod specialize;
mod statement;
mod tail_calls;
mod versions;
mod whole_lists;
mod workers;

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::{Attributes, Global, Optimized, Unit, Versions};
use serde::{Deserialize, Serialize};

use crate::{
    ir::{Function, Locals},
    module::Module,
    shape::{Facts, Shape},
    versions::Finished,
};

/// What a module tells those that require it of one of its functions.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    /// Only the library has any.
    pub attributes: Attributes,
    /// The function itself, if it is small enough to inline.
    definition: Option<Function>,
    /// The shape of its result for any arguments.
    result: Option<Shape>,
}

impl Summary {
    pub fn is_inlinable(&self) -> bool {
        self.definition.is_some()
    }
}

/// Finds the summary of a function of another module.
pub type Summaries<'a> = &'a dyn Fn(&Global) -> Option<&'a Summary>;

/// What the optimiser may count on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// `None` if the program may replace the functions of the library.
    pub summaries: Option<Summaries<'a>>,
    /// What a module of the library says of its own functions.
    pub attributes: &'a FxHashMap<Global, Attributes>,
    /// Whether calls of the library that are not inlined must stay calls. The tracer of edition 1 counts
    /// them.
    pub keeps_library_calls: bool,
    /// The globals that other code is expected to use. `None` means that nothing may be assumed of any of
    /// the program's globals.
    pub entry_points: Option<&'a FxHashSet<Global>>,
}

/// Optimises `unit`, and gives the summaries of its functions, sorted by name.
pub fn optimize(unit: Unit, context: Context<'_>) -> (Optimized, Vec<(Global, Summary)>) {
    let locals = &mut Locals::after(unit.locals);
    let module = Module::normalize(unit, &context, locals);
    let facts = Facts::infer(&module.statements, &module.globals);
    let inlined = module.inline(locals);
    let Finished { statements, leaves, recursive } =
        versions::of_module(&module, &inlined, &facts, locals);
    let assumptions = module.assumptions(&inlined, &facts, &recursive);

    let mut summaries = inlined.summaries;
    summaries.extend(module.library.into_summaries());
    summaries.sort_unstable_by(|(a, _), (b, _)| a.name().cmp(b.name()));
    (Optimized { statements, assumptions, leaves }, summaries)
}

/// `unit` as it was written, with nothing but builtins.
pub fn unoptimized(mut unit: Unit) -> Optimized {
    unit.spell_out();
    let statements = unit.statements.into_iter().map(Versions::from).collect();
    Optimized { statements, ..Optimized::default() }
}
