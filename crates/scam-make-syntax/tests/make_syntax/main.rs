//! The tests of the makefile tree.

mod differential;
mod tree;
