//! Real files, bad input, and builds that go wrong.

mod durability;
mod files;
mod limits;
mod processes;
mod text;
