//! `blank-in-argument`: a blank after a comma is a part of the argument, and the export notices it.

use scam_db::{Code, Diagnostic, Fix};
use scam_ir::SLOTS;
use scam_make_index::{ANY, Text};
use scam_make_syntax::{
    TextRange,
    ast::{self, AstNode},
};

use crate::{
    blanks::{Blanks, Usage},
    linted::Linted,
};

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    for call in linted.export_calls() {
        let Some(source) = call.source else { continue };
        let Some(function) = source.definition.global() else { continue };
        let mut blanks = Blanks::new(linted.world.db, call.library);
        // The last slot is a vector.
        for (slot, (_, argument)) in call.arguments.iter().enumerate().take(SLOTS - 1) {
            let Some(range) = leading_blanks(argument) else { continue };
            if !matters(blanks.usage(function, slot), &Text::new(argument).pattern()) {
                continue;
            }
            let message =
                format!("this blank is a part of argument {} of `{}`", slot + 1, call.name);
            let help = match linted.text[range].contains('\n') {
                true => {
                    "a line that is continued with `\\` gives a blank; end it with `$\\` for none"
                }
                false => "Make keeps a blank after a comma, and the function does not drop it",
            };
            let warning = warnings.push_mut(linted.warning(Code::BlankInArgument, range, message));
            warning.help(help).fix(Fix::guess("Remove the blank", [(range, "")]));
            linted.label_source(warning, Some(source));
        }
    }
}

fn leading_blanks(argument: &ast::Text) -> Option<TextRange> {
    let blanks = argument.syntax().children_with_tokens().take_while(|it| it.kind().is_space());
    blanks.map(|token| token.text_range()).reduce(TextRange::cover)
}

fn matters(usage: Usage, argument: &str) -> bool {
    // An argument that is nothing but a blank, as a separator is, was written on purpose.
    if argument.trim_ascii().is_empty() {
        return usage.is_tested && !usage.is_returned && !usage.is_noticed;
    }
    let may_be_empty = argument.chars().all(|c| c == ANY || c.is_ascii_whitespace());
    usage.is_noticed || usage.is_returned || (usage.is_tested && (may_be_empty || !usage.is_split))
}
