//! An in-process evaluator of GNU Make text.
//!
//! An [`Engine`] reads makefiles and expands text as GNU Make 4.4.1 does under `make -Rr`. It does
//! not build targets: it records rules, and [`Engine::to_makefile`] hands them to a real Make.
//! [`Engine::like_make`] is for the tools that read somebody's makefile and resolve its rules.
//!
//! ```
//! use scam_engine::{Config, Engine};
//!
//! let mut engine = Engine::new(Config::default());
//! engine.read(b"swap = $2 $1")?;
//! assert_eq!(engine.expand(b"$(call swap,a,b)")?, b"b a");
//! # Ok::<(), scam_engine::Error>(())
//! ```
//!
//! | module | its job |
//! | --- | --- |
//! | `value`, `output`, `memory` | shared strings, the buffer that builds them, and their accounts |
//! | `variables` | one slot for each name, so that a look-up costs the same at any depth |
//! | `text` | Make's string functions, free of any evaluator |
//! | `code` | text parsed once into a tree, with constant arguments prepared |
//! | `machine` | walks those trees |
//! | `reader` | makefile lines: assignments, directives and rules |
//! | `world` | standard output, child processes and files |
//! | `inputs` | what was learned from the world, as data that can be checked again |
//! | `tracker` | the places of definitions, calls and assignments, for those tools |
//! | `events` | what hooks are told of a makefile, for its profiler and debugger |
//! | `handover` | writes variables and rules back out as a makefile |

mod code;
mod config;
mod engine;
mod error;
mod events;
mod handover;
mod hooks;
mod inputs;
mod machine;
mod memory;
mod output;
mod reader;
mod text;
mod tracker;
mod value;
mod variables;
mod world;

pub use config::{Config, Limits};
pub use engine::makefile::{Declaration, FlagsReader, Makefile, RecipeLine, Rule, Variable};
pub use engine::{Engine, FileNative, IntegerNative, Native};
pub use error::{Error, ErrorKind};
pub use events::{Event, Task};
pub use handover::{Handover, Remake};
pub use hooks::{ActiveCall, Control, Hooks, Inspector, Step};
pub use inputs::Inputs;
pub use machine::{Extension, OwnerFunction, TargetScope};
pub use tracker::{Assignment, Effect, Frame, FrameKind, Place, Trace};
pub use variables::{Flavor, Origin};
pub use world::Files;

/// The parts of Make's syntax that the text of a [`Rule`] still holds.
pub mod syntax {
    pub use crate::reader::{find_unescaped, reference_end};
    pub use crate::text::paths::{split_names, without_dot_slash};
    pub use crate::world::{has_wildcard, is_bourne_shell, without_recipe_prefixes};
}
