//! An in-process evaluator of GNU Make text.
//!
//! An [`Engine`] reads makefiles and expands text as GNU Make 4.4.1 does under `make -Rr`. It does
//! not build targets: it records rules, and [`Engine::to_makefile`] hands them to a real Make.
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
//! | `handover` | writes variables and rules back out as a makefile |

mod code;
mod config;
mod engine;
mod error;
mod handover;
mod hooks;
mod inputs;
mod machine;
mod memory;
mod output;
mod reader;
mod text;
mod value;
mod variables;
mod world;

pub use config::{Config, Limits};
pub use engine::{Engine, FileNative, IntegerNative, Native};
pub use error::{Error, ErrorKind};
pub use handover::{Handover, Remake};
pub use hooks::{ActiveCall, Control, Hooks, Inspector, Step};
pub use inputs::Inputs;
pub use machine::{Extension, OwnerFunction};
pub use world::Files;
