//! The JSON forms. Names and commands are strings, in which a byte that is not UTF-8 is U+FFFD.

use std::borrow::Cow;

use bstr::ByteSlice;
use scam_engine::{Assignment, Frame, FrameKind, Place};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::explanation::why_idle;
use crate::{
    Cause, Command, Compilation, Difference, Explanation, Export, Plan, Reason, RuleSource, Target,
    TargetExplanation, VariableExplanation, Warning,
};

/// Implements `Serialize` by an expression that builds the value.
macro_rules! serialize_as {
    ($type:ty, |$this:ident| $value:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                $value.serialize(serializer)
            }
        }
    };
}

serialize_as!(Plan, |plan| json!({
    "directory": plan.directory.to_string_lossy(),
    "goals": texts(&plan.goals),
    "exports": exports(&plan.exports),
    "targets": plan.sorted_targets(),
}));

serialize_as!(Target, |target| json!({
    "name": text(&target.name),
    "also_makes": texts(&target.also_makes),
    "prerequisites": texts(&target.prerequisites),
    "order_only": texts(&target.order_only),
    "phony": target.is_phony,
    "double_colon": target.is_double_colon,
    "intermediate": target.is_intermediate,
    "exports": exports(&target.exports),
    "shell": (!target.commands.is_empty()).then(|| text(&target.shell)),
    "commands": target.commands,
    "rules": target.rules,
}));

serialize_as!(Command, |command| json!({
    "command": text(&command.text),
    "silent": command.is_silent,
    "ignores_errors": command.ignores_errors,
    "recursive": command.is_recursive,
    "location": location(&command.place),
}));

serialize_as!(RuleSource, |rule| json!({
    "kind": rule.kind.name(),
    "pattern": rule.pattern.as_deref().map(text),
    "has_recipe": rule.has_recipe,
    "location": location(&rule.place),
}));

serialize_as!(Difference, |difference| json!({
    "name": text(&difference.name),
    "saved": texts(&difference.saved),
    "current": texts(&difference.current),
}));

serialize_as!(Warning, |warning| json!({
    "message": warning.message,
    "location": location(&warning.place),
}));

serialize_as!(Compilation, |compilation| {
    let mut entry = json!({
        "directory": compilation.directory.to_string_lossy(),
        "file": text(&compilation.file),
        "arguments": texts(&compilation.arguments),
    });
    // The format has no `null`.
    if let Some(output) = &compilation.output {
        entry["output"] = text(output).into();
    }
    entry
});

serialize_as!(Explanation, |explanation| json!({
    "name": text(&explanation.name),
    "variable": explanation.variable,
    "target": explanation.target,
    "similar": texts(&explanation.similar),
}));

serialize_as!(VariableExplanation, |variable| {
    let global = variable.global.as_ref();
    json!({
        "text": global.map(|it| text(&it.text)),
        "value": global.and_then(|it| it.value.as_deref().ok()).map(text),
        "flavor": global.map_or("undefined", |it| it.flavor.name()),
        "origin": global.map_or("undefined", |it| it.origin.name()),
        "exported": global.is_some_and(|it| it.is_exported),
        "assignments": Value::from_iter(variable.assignments.iter().map(|it| assignment(variable, it))),
    })
});

serialize_as!(TargetExplanation, |target| json!({
    "name": text(&target.name),
    "rules": target.rules,
    "chain": texts(&target.chain),
    "up_to_date": target.is_up_to_date(),
    "reasons": target.reasons,
}));

serialize_as!(Reason, |reason| {
    let mut object = match &reason.cause {
        Cause::Missing => json!({ "cause": "missing" }),
        Cause::Phony => json!({ "cause": "phony" }),
        Cause::Newer(name) => json!({ "cause": "newer", "file": text(name) }),
        Cause::Remade(name) => json!({ "cause": "remade", "file": text(name) }),
        Cause::OtherMissing(name) => json!({ "cause": "other missing", "file": text(name) }),
        Cause::DoubleColon => json!({ "cause": "double colon" }),
        Cause::NotRecorded => json!({ "cause": "not recorded" }),
        Cause::CommandChanged { old, new } => {
            json!({ "cause": "command changed", "old": texts(old), "new": texts(new) })
        }
    };
    object["target"] = text(&reason.target).into();
    object
});

fn assignment(variable: &VariableExplanation, assignment: &Assignment) -> Value {
    json!({
        "location": location(&assignment.trace.place),
        "origin": assignment.origin.name(),
        "target": assignment.target.as_deref().map(text),
        "operator": assignment.operator,
        "text": text(&assignment.text),
        "no_effect": why_idle(assignment),
        "through": Value::from_iter(assignment.trace.frames.iter().map(frame)),
        "eval_line": variable.eval_line(assignment),
    })
}

fn frame(frame: &Frame) -> Value {
    let kind = match frame.kind {
        FrameKind::Call => "call",
        FrameKind::Variable => "variable",
        FrameKind::Eval => "eval",
        FrameKind::Include => "include",
    };
    json!({ "kind": kind, "name": text(&frame.name), "location": location(&frame.place) })
}

fn text(bytes: &[u8]) -> Cow<'_, str> {
    bytes.to_str_lossy()
}

fn texts(list: &[Vec<u8>]) -> Vec<Cow<'_, str>> {
    list.iter().map(|bytes| text(bytes)).collect()
}

fn exports(exports: &[Export]) -> Value {
    exports.iter().map(|export| (text(&export.name), text(&export.value))).collect()
}

fn location(place: &Option<Place>) -> Option<String> {
    place.as_ref().map(Place::to_string)
}
