//! One file for each lint.

mod always_true;
mod call_count;
mod call_syntax;
mod declare_mismatch;
mod decoded_pair;
mod dropped_value;
mod duplicate_function;
mod duplicate_global;
mod encoded_newline;
mod format_count;
mod incomplete_case;
mod leaked_encoding;
mod main_result;
mod make_reference;
mod missing_key;
mod not_a_function;
mod overwritten_define;
mod overwritten_global;
mod repeated_effect;
mod swapped_operands;
mod uncalled_function;
mod undefined_function;
mod unreachable_clause;
mod unused_name;
mod unused_require;
mod wrong_value;
mod wrong_wildcard;

use scam_db::Diagnostic;

pub use self::call_count::arity_of;
use crate::{linted::Linted, values::Values};

pub(crate) const ALL: &[fn(&Linted<'_>, &mut Vec<Diagnostic>)] = &[
    call_count::check,
    call_syntax::check,
    declare_mismatch::check,
    duplicate_function::check,
    duplicate_global::check,
    main_result::check,
    overwritten_define::check,
    overwritten_global::check,
    repeated_effect::check,
    undefined_function::check,
    unreachable_clause::check,
    unused_name::check,
    unused_require::check,
    about_values,
];

const ABOUT_VALUES: &[fn(&Linted<'_>, &Values<'_>, &mut Vec<Diagnostic>)] = &[
    always_true::check,
    decoded_pair::check,
    dropped_value::check,
    encoded_newline::check,
    format_count::check,
    incomplete_case::check,
    leaked_encoding::check,
    make_reference::check,
    missing_key::check,
    not_a_function::check,
    swapped_operands::check,
    uncalled_function::check,
    wrong_value::check,
    wrong_wildcard::check,
];

fn about_values(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let (values, mut found) = (Values::new(linted), Vec::new());
    ABOUT_VALUES.iter().for_each(|lint| lint(linted, &values, &mut found));
    // A test passes wrong values on purpose, and says what it expects to come of them.
    linted.for_each_call(|call| {
        if let Some(("core", "expect" | "fexpect")) = linted.library_name(call.head) {
            found.retain(|warning| !call.range.contains_range(warning.span.range));
        }
    });
    warnings.extend(found);
}
