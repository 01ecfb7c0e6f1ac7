//! Chores of the scam repository.

fn main() {}
