//! Compile, analyse and run SCAM, a small Lisp that compiles to GNU Make.
