//! The scam command: compiler, REPL and tools for SCAM.

fn main() {}
