//! What can be known of values without running the code.
//!
//! Every value is a string, so there are no types to infer. But a count is never nil, a vector holds
//! no newline, and `+` needs numbers. This follows such facts through the intermediate language, and
//! knows nothing of source text or of what is done with them. Every answer errs on the side of "not
//! known".

mod known;
mod needs;

pub use crate::{
    known::{Knowledge, Known, QUOTED_LIST, Summaries, Summary},
    needs::{Need, needs_of_body, needs_of_call},
};
