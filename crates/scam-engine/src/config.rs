//! What an engine is given, and what it may use.

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The settings of an [`Engine`](crate::Engine).
#[derive(Clone, Debug, Default)]
pub struct Config {
    /// The environment that Make would have been started with. The process's own is not read.
    pub environment: Vec<(OsString, OsString)>,
    /// Keeps what `$(info)` prints, and what children write to descriptor 9, for
    /// [`Engine::take_output`](crate::Engine::take_output).
    pub capture_output: bool,
    /// Makes `$(shell)`, `!=` and writing with `$(file)` fail with
    /// [`ErrorKind::Denied`](crate::ErrorKind::Denied).
    pub sandboxed: bool,
    /// Keeps a record for [`Engine::inputs`](crate::Engine::inputs).
    pub records_inputs: bool,
    /// Makes the engine stand in for GNU Make 3.81, in tests. That Make frees the text of a variable
    /// that is assigned during its own expansion, and goes on reading it. With this set, such an
    /// assignment is an error, `MAKE_VERSION` is 3.81, and tail calls count against the depth limit.
    pub strict: bool,
    pub limits: Limits,
    /// A flag that stops evaluation soon after it is set. The engine never clears it.
    pub interrupt: Option<Arc<AtomicBool>>,
}

/// Bounds that turn a runaway program into an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// How deeply calls, references to recursive variables, `eval` and `include` may nest.
    /// A tail call adds no depth; a run of them may be 200 times as long as this.
    pub depth: usize,
    /// The bytes that values, variables, parsed text and the stack may take together.
    pub memory: usize,
    /// The work that one call of an engine's method may do. A step is a call, a round of `foreach`,
    /// a makefile line, or 16 bytes of text handled.
    pub steps: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { depth: 250_000, memory: 512 << 20, steps: None }
    }
}
