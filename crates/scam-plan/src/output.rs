//! The written forms of a plan and of an explanation.

mod compare;
mod compdb;
mod dot;
mod explanation;
mod json;
mod shell;
mod text;

pub use compare::Difference;
pub use compdb::Compilation;
