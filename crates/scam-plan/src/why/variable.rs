//! A variable's value and history.

use scam_engine::{Assignment, Engine, Flavor, Origin, Variable};

use super::{Global, VariableExplanation};
use crate::error::{Result, on_engine};

/// Explains the variable that the engine has watched, if there is one. `initial` is what it was
/// before anything was read.
pub(super) fn explain(
    engine: &mut Engine,
    name: &[u8],
    initial: Option<Variable>,
) -> Result<Option<VariableExplanation>> {
    let initial = initial.filter(|it| it.origin != Origin::File).map(Assignment::initial);
    let assignments: Vec<_> = initial.into_iter().chain(engine.take_history()).collect();
    let global = engine.variable(name).map(|it| global(engine, name, it)).transpose()?;
    let is_known = global.is_some() || !assignments.is_empty();
    Ok(is_known.then_some(VariableExplanation { global, assignments }))
}

fn global(engine: &mut Engine, name: &[u8], variable: Variable) -> Result<Global> {
    let Variable { text, flavor, origin, is_exported } = variable;
    // Without its arguments a function could run a command that its author never meant, such as
    // `rm -rf /*` for `rm -rf $1/*`.
    let value = if flavor == Flavor::Recursive && uses_arguments(&text) {
        Err("it is a function, so its value depends on its arguments".to_owned())
    } else {
        match on_engine(engine, |engine| engine.expand_variable(name)) {
            Ok(value) => Ok(value),
            Err(error) if error.is_interrupted() => return Err(error),
            Err(error) => Err(format!("expanding it fails: {}", error.message())),
        }
    };
    Ok(Global { text, value, flavor, origin, is_exported })
}

fn uses_arguments(mut text: &[u8]) -> bool {
    loop {
        text = match text {
            [] => return false,
            [b'$', b'1'..=b'9', ..] | [b'$', b'(' | b'{', b'1'..=b'9', b')' | b'}' | b':', ..] => {
                return true;
            }
            [b'$', b'$', rest @ ..] | [_, rest @ ..] => rest,
        };
    }
}
