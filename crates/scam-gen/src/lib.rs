//! The last pass: the intermediate language to Make text, in spellings that GNU Make 3.81, 4.3 and
//! 4.4.1 have in common. This is the only crate that knows Make's quoting. It knows nothing of
//! editions.
//!
//! A function's parameters are `$1` to `$9`, and a loop's word is `$;`. Make has no other locals, so
//! the body of a `let` or of a closure becomes a *hidden function* that gets what it needs as
//! arguments.

mod code;
mod expr;
mod frame;
mod generator;
mod observe;
pub mod quote;
mod statement;
mod trampoline;

use scam_ir::Unit;

pub use crate::{
    code::{Code, Condition, Item, Mark, fill_marks},
    observe::Observations,
};

/// The code of a module whose namespaces are resolved.
///
/// A bundled module comes out as separate definitions, for the linker to choose from.
pub fn generate(unit: &Unit, is_bundled: bool) -> Code {
    let mut generator = generator::Generator::new(is_bundled);
    unit.statements.iter().for_each(|statement| generator.statement(statement));
    let observations = if is_bundled { Observations::default() } else { Observations::of(unit) };
    Code { observations, ..generator.finish() }
}
