//! The settings of running a program.

use std::sync::{Arc, atomic::AtomicBool};

/// How a program runs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RunOptions {
    /// Run on GNU Make instead of the embedded engine.
    pub on_make: bool,
    /// Return standard output instead of writing it.
    pub capture_output: bool,
    /// How deep calls may nest on the engine.
    pub max_depth: usize,
    /// How many bytes a program may take on the engine.
    pub max_memory: usize,
    /// Let the engine use Rust in place of some library primitives. On by default.
    pub natives: bool,
    /// Run the qualification tests that a build or a program must pass. On by default.
    pub qualify: bool,
    /// Stops the program when it becomes true.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for RunOptions {
    fn default() -> RunOptions {
        let limits = scam_engine::Limits::default();
        RunOptions {
            on_make: false,
            capture_output: false,
            max_depth: limits.depth,
            max_memory: limits.memory,
            natives: true,
            qualify: true,
            interrupt: None,
        }
    }
}

impl RunOptions {
    /// The defaults, with the output captured.
    pub fn captured() -> RunOptions {
        RunOptions { capture_output: true, ..RunOptions::default() }
    }
}
