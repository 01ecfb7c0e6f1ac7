//! An explanation in words.

use std::fmt::{self, Formatter};

use bstr::ByteSlice;
use scam_engine::{Assignment, Effect, FrameKind, Origin};

use crate::error::describe;
use crate::plan::RuleSource;
use crate::why::{Cause, Explanation, Global, TargetExplanation, VariableExplanation};

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = self.name.as_bstr();
        match (&self.variable, &self.target) {
            (Some(variable), None) => write_variable(f, name, variable),
            (None, Some(target)) => write_target(f, target),
            (Some(variable), Some(target)) => {
                write_variable(f, name, variable)?;
                writeln!(f)?;
                write_target(f, target)
            }
            (None, None) if self.similar.is_empty() => {
                writeln!(f, "'{name}' is neither a variable nor a target")
            }
            (None, None) => {
                let similar = bstr::join(", ", &self.similar);
                writeln!(
                    f,
                    "'{name}' is neither a variable nor a target; the nearest names are: {}",
                    similar.as_bstr()
                )
            }
        }
    }
}

/// Why an assignment did nothing, if it did.
pub(super) fn why_idle(assignment: &Assignment) -> Option<String> {
    Some(match assignment.effect {
        Effect::Made => return None,
        Effect::AlreadyDefined(origin) => format!("it is already defined by {}", source(origin)),
        Effect::Overridden(origin) => format!("it is overridden by {}", source(origin)),
        Effect::Skipped(Some(line)) => format!("the conditional at line {line} skips it"),
        _ => "a conditional skips it".to_owned(),
    })
}

fn source(origin: Origin) -> &'static str {
    match origin {
        Origin::Default | Origin::Automatic => "Make's default",
        Origin::Environment | Origin::EnvironmentOverride => "the environment",
        Origin::CommandLine => "the command line",
        Origin::Override => "an `override`",
        _ => "an earlier assignment",
    }
}

fn write_variable(
    f: &mut Formatter<'_>,
    name: &bstr::BStr,
    variable: &VariableExplanation,
) -> fmt::Result {
    match &variable.global {
        None => writeln!(f, "{name} is a variable that has no global value")?,
        Some(Global { text, value, flavor, is_exported, .. }) => {
            let exported = if *is_exported { ", and is exported" } else { "" };
            writeln!(f, "{name} is a {} variable{exported}", flavor.name())?;
            write_field(f, "  text:  ", text)?;
            match value {
                Ok(value) => write_field(f, "  value: ", value)?,
                Err(reason) => writeln!(f, "  {reason}")?,
            }
        }
    }
    if !variable.assignments.is_empty() {
        writeln!(f)?;
    }
    for assignment in &variable.assignments {
        write_assignment(f, name, assignment, variable.eval_line(assignment))?;
    }
    Ok(())
}

fn write_assignment(
    f: &mut Formatter<'_>,
    name: &bstr::BStr,
    assignment: &Assignment,
    eval_line: Option<&str>,
) -> fmt::Result {
    let Assignment { operator, text, origin, target, trace, .. } = assignment;
    match &trace.place {
        Some(place) => write!(f, "{place}: ")?,
        None => write!(f, "{}: ", source(*origin))?,
    }
    if let Some(target) = target {
        write!(f, "{}: ", target.as_bstr())?;
    }
    if *origin == Origin::Override {
        write!(f, "override ")?;
    }
    match *operator {
        "undefine" => writeln!(f, "undefine {name}")?,
        _ => write_field(f, &format!("{name} {operator} "), text)?,
    }
    for frame in trace.frames.iter().take_while(|frame| frame.kind != FrameKind::Include) {
        writeln!(f, "  in {}", describe(frame))?;
    }
    if let Some(line) = eval_line {
        writeln!(f, "  from {line}")?;
    }
    why_idle(assignment).map_or(Ok(()), |reason| writeln!(f, "  no effect: {reason}"))
}

fn write_target(f: &mut Formatter<'_>, target: &TargetExplanation) -> fmt::Result {
    let name = target.name.as_bstr();
    let kind = if target.rules.is_empty() { "a file that has no rule" } else { "a target" };
    writeln!(f, "{name} is {kind}")?;
    target.rules.iter().try_for_each(|rule| write_rule(f, rule))?;
    match &target.chain[..] {
        [] => writeln!(f, "  no goal needs it")?,
        [_] => writeln!(f, "  it is a goal")?,
        chain => writeln!(f, "  needed by: {}", bstr::join(" -> ", chain).as_bstr())?,
    }
    if target.is_up_to_date() {
        return writeln!(f, "  up to date");
    }
    for (index, reason) in target.reasons.iter().enumerate() {
        match index {
            0 => write!(f, "  out of date: ")?,
            _ => write!(f, "    {}: ", reason.target.as_bstr())?,
        }
        write_cause(f, &reason.cause)?;
    }
    Ok(())
}

fn write_rule(f: &mut Formatter<'_>, rule: &RuleSource) -> fmt::Result {
    write!(f, "  {} rule", rule.kind.name())?;
    if let Some(pattern) = &rule.pattern {
        write!(f, " `{}`", pattern.as_bstr())?;
    }
    if let Some(place) = &rule.place {
        write!(f, " at {place}")?;
    }
    writeln!(f, "{}", if rule.has_recipe { ", with the recipe" } else { "" })
}

fn write_cause(f: &mut Formatter<'_>, cause: &Cause) -> fmt::Result {
    match cause {
        Cause::Missing => writeln!(f, "it is missing"),
        Cause::Phony => writeln!(f, "it is phony"),
        Cause::Newer(name) => writeln!(f, "{} is newer", name.as_bstr()),
        Cause::Remade(name) => writeln!(f, "{} must be remade", name.as_bstr()),
        Cause::OtherMissing(name) => {
            writeln!(f, "{}, which is made with it, is missing", name.as_bstr())
        }
        Cause::DoubleColon => writeln!(f, "a double-colon rule without prerequisites always runs"),
        Cause::NotRecorded => writeln!(f, "there is no record that its commands have finished"),
        Cause::CommandChanged { old, new } => {
            writeln!(f, "command changed")?;
            old.iter().try_for_each(|command| write_field(f, "      old: ", command))?;
            new.iter().try_for_each(|command| write_field(f, "      new: ", command))
        }
    }
}

/// Writes text after a label. Its further lines are indented.
fn write_field(f: &mut Formatter<'_>, label: &str, text: &[u8]) -> fmt::Result {
    let label = if text.is_empty() { label.trim_end() } else { label };
    writeln!(f, "{label}{}", text.replace("\n", "\n           ").as_bstr())
}
