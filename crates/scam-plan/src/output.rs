//! The written forms of a plan.

mod compare;
mod compdb;
mod dot;
pub(crate) mod json;
mod shell;
mod text;

pub use compare::Difference;
pub use compdb::Compilation;
