//! One file for each lint.

mod call_count;
mod declare_mismatch;
mod duplicate_global;
mod repeated_effect;
mod unreachable_clause;
mod unused_name;
mod unused_require;

use scam_db::Diagnostic;

use crate::subject::Subject;

pub(crate) const ALL: &[fn(&Subject<'_>, &mut Vec<Diagnostic>)] = &[
    call_count::check,
    declare_mismatch::check,
    duplicate_global::check,
    repeated_effect::check,
    unreachable_clause::check,
    unused_name::check,
    unused_require::check,
];
