//! The last pass, which writes the intermediate language as Make text, in spellings that GNU Make
//! 3.81, 4.3 and 4.4.1 have in common. The pass knows nothing of editions. The linker uses the
//! [`quote`] module too.
//!
//! A function's parameters are `$1` to `$9`, and a loop's word is `$;`. Make has no other locals,
//! so the body of a `let` or of a closure becomes a *hidden function* that gets what it needs as
//! arguments. A `let` whose body calls nothing before it is done with its values keeps them in
//! global variables instead.

mod binding;
mod code;
mod expr;
mod frame;
mod generator;
mod hold;
mod in_place;
mod observe;
pub mod quote;
mod replaced;
mod statement;
mod trampoline;
mod variable;

use rustc_hash::FxHashSet;
use scam_ir::{Global, Optimized};

pub use crate::{
    code::{
        Code, Condition, Gap, GlobalUse, Item, Kind, Role, Version, VersionSet, fill_gaps, gaps,
    },
    observe::Observations,
};

/// What the generator must know of a module besides its code.
pub struct Source<'a> {
    /// Whether the module is bundled. Such a module comes out as separate definitions, for the
    /// linker to choose from.
    pub is_bundled: bool,
    /// Whether the build is fully optimised, so that nothing in the program replaces a function of
    /// the library, or pauses the program for a debugger.
    pub is_optimized: bool,
    /// The module's own literals hold bytes that are not text.
    pub has_binary_literals: bool,
    /// The data variables that the module defines, as opposed to those that it only assigns.
    pub variables: &'a FxHashSet<Global>,
    /// The module's functions that may be called with fewer arguments than they have parameters.
    pub variadic: &'a FxHashSet<Global>,
}

/// Generates the code of a module whose namespaces are resolved.
pub fn generate(unit: &Optimized, source: Source<'_>) -> Code {
    let (observations, rarities) = match source.is_bundled {
        true => (Observations::default(), observe::Rarities::OF_LIBRARY),
        false => Observations::of(unit),
    };
    let mut generator = generator::Generator::new(source, rarities, &unit.leaves);
    if rarities.assigns_functions {
        generator.protect_replaced(unit);
    }
    unit.statements.iter().for_each(|statement| generator.versions(statement));
    Code { observations, assumptions: unit.assumptions.by_name(), ..generator.finish() }
}
