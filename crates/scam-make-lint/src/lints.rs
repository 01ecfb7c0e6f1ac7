//! One file for each lint.

mod blank_before_comment;
mod blank_in_argument;
mod call_count;
mod missing_call;
mod needs_newer_make;
mod one_letter_variable;
mod repeated_shell;
mod unknown_function;

use scam_db::Diagnostic;

use crate::linted::Linted;

pub(crate) const ALL: &[fn(&Linted<'_, '_>, &mut Vec<Diagnostic>)] = &[
    blank_before_comment::check,
    blank_in_argument::check,
    call_count::check,
    missing_call::check,
    needs_newer_make::check,
    one_letter_variable::check,
    repeated_shell::check,
    unknown_function::check,
];
