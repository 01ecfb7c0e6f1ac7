//! An in-process evaluator of GNU Make text.
