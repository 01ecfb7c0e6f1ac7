//! The tests of the makefile tree.

mod tree;
