//! A variable's value and history.

use scam_engine::{Assignment, Engine, Flavor, FrameKind, Origin, Place, Trace, Variable};

use super::{Global, VariableExplanation};
use crate::error::{Result, on_engine};
use crate::planner::Planner;
use crate::sources::Sources;

/// Explains the variable that the engine has watched, if there is one. `initial` is what it was
/// before anything was read.
pub(super) fn explain(
    planner: &mut Planner,
    name: &[u8],
    initial: Option<Variable>,
) -> Result<Option<VariableExplanation>> {
    let engine = &mut planner.engine;
    let initial = initial.filter(|it| it.origin != Origin::File).map(Assignment::initial);
    let assignments: Vec<_> = initial.into_iter().chain(engine.take_history()).collect();
    let global = engine.variable(name).map(|it| global(engine, name, it)).transpose()?;
    let is_known = global.is_some() || !assignments.is_empty();
    let mut sources = Sources::new(planner.directory());
    let places = assignments.iter().filter_map(place_of_eval);
    let eval_lines = places.filter_map(|it| Some((it.clone(), sources.line(it)?))).collect();
    Ok(is_known.then_some(VariableExplanation { global, assignments, eval_lines }))
}

impl VariableExplanation {
    /// The text of the line that made `assignment`, if that line has an `eval` of its own.
    pub fn eval_line(&self, assignment: &Assignment) -> Option<&str> {
        self.eval_lines.get(place_of_eval(assignment)?).map(|line| line.trim())
    }
}

fn place_of_eval(assignment: &Assignment) -> Option<&Place> {
    let Trace { place, frames, .. } = &assignment.trace;
    let outermost = frames.iter().take_while(|frame| frame.kind != FrameKind::Include).last()?;
    place.as_ref().filter(|_| outermost.kind == FrameKind::Eval)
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
