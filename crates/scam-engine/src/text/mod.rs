//! Make's functions on strings. Nothing here knows about variables.

pub(crate) mod block;
pub(crate) mod chain;
pub(crate) mod lists;
pub(crate) mod number;
pub(crate) mod paths;
pub(crate) mod pattern;
pub(crate) mod search;
mod table;
pub(crate) mod words;
