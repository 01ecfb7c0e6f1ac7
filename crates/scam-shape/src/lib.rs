//! What can be known of values without running the code.
//!
//! Every value is a string, so there are no types to infer. But a count is never nil, a vector
//! holds no newline, and `+` needs numbers. This crate follows such facts through the intermediate
//! language, and knows nothing of source text or of how the facts are used. Every answer errs on
//! the side of "not known".
//!
//! The crate answers two questions. The optimiser asks for a value's [`Shape`]: which bytes it
//! cannot hold, so that encoding can be skipped. The linter asks what is [`Known`] of a value: what
//! it surely is, so that a use of it as something else can be reported.

mod builtins;
mod facts;
mod guard;
mod known;
pub mod library;
mod needs;
mod shape;
mod walk;

pub use crate::{
    builtins::leaves_text,
    facts::{Definition, Facts},
    guard::{assumptions, guarded},
    known::{Knowledge, Known, QUOTED_LIST, Summaries, Summary},
    needs::{Need, needs_of_body, needs_of_call},
    shape::Shape,
    walk::{Node, Shapes},
};
