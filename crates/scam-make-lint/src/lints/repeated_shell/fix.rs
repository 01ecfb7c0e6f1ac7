//! Turns a recursive variable into a simple one.
//!
//! The command then runs when its line is read, and not when a recipe needs it. That is safe only if
//! neither a later line nor the build can change what it prints.

use scam_db::Fix;
use scam_make_index::{Definition, Piece, Text};
use scam_make_syntax::{
    TextRange,
    ast::{self, Operator},
};

use crate::linted::Linted;

/// Commands that have no effect, and that read nothing which a build writes.
const STEADY_COMMANDS: [&str; 11] = [
    "arch", "echo", "getconf", "hostname", "id", "nproc", "printf", "pwd", "tr", "uname", "whoami",
];

pub(super) fn run_once(linted: &Linted<'_, '_>, definition: &Definition) -> Option<Fix> {
    let assignment = linted.node::<ast::Assignment>(definition.range)?;
    let (operator, modifiers) = (assignment.operator_token()?.text_range(), assignment.modifiers());
    let mut edits = vec![(operator, ":=".to_owned())];
    match definition.operator {
        Operator::Recursive => {}
        // `?=` gives way to the environment and to earlier assignments, and `export` holds either way.
        Operator::Conditional => {
            let (name, newline) = (&definition.name, linted.newline());
            let (_, indent) = linted.line_before(definition.extent.start());
            let test = format!("ifeq ($(origin {name}),undefined){newline}{indent}");
            let mut end = format!("{newline}{indent}endif");
            end.extend(modifiers.export.then(|| format!("{newline}{indent}export {name}")));
            edits.insert(0, (TextRange::empty(definition.extent.start()), test));
            edits.push((TextRange::empty(definition.extent.end()), end));
        }
        _ => return None,
    }
    let is_only = linted.family.definitions(&definition.name).count() == 1;
    let is_safe = is_only
        && linted.family.is_closed()
        && !linted.family.has_use(&definition.name, scam_make_index::UseKind::Value)
        && ["SHELL", ".SHELLFLAGS", "PATH"].iter().all(|name| is_settled(linted, definition, name))
        && is_steady(&definition.value);
    Some(Fix { is_safe, ..Fix::guess("Run the command once", edits) })
}

/// Whether every assignment to `name` comes before `definition`.
fn is_settled(linted: &Linted<'_, '_>, definition: &Definition, name: &str) -> bool {
    linted.family.definitions(name).all(|(file, other)| {
        file == linted.file
            && !other.is_target_specific
            && other.range.end() < definition.range.start()
    })
}

/// Whether `value` reads no variable, and runs only steady commands.
fn is_steady(value: &Text) -> bool {
    value.all_pieces().all(|piece| match piece {
        Piece::Literal(_) => true,
        Piece::Call { builtin: "shell", arguments } => is_steady_command(&arguments[0].pattern()),
        Piece::Call { builtin, .. } => {
            ["firstword", "lastword", "patsubst", "strip", "subst", "word"].contains(builtin)
        }
        Piece::Reference { .. } | Piece::Unknown => false,
    })
}

fn is_steady_command(command: &str) -> bool {
    let command = command.replace("2>/dev/null", "");
    let is_steady =
        |part: &str| part.split_whitespace().next().is_none_or(|it| STEADY_COMMANDS.contains(&it));
    !command.contains(['<', '>', '$', '`', '*', '?', '[', '(', scam_make_index::ANY])
        && command.split(['|', ';', '&']).all(is_steady)
}
