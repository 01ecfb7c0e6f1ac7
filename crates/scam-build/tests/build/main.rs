//! Tests that need to look inside a build. Those that do not are in `scam-cli`.

mod incremental;
mod objects;
