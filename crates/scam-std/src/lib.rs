//! The runtime and the bundled modules.
//!
//! They are written in SCAM, under `scm/`. `cargo xtask bundle` compiles them into the one file
//! that this crate embeds, whose format only `scam-build` knows.

mod extensions;
mod native;

pub use crate::extensions::install_extensions;
pub use crate::native::{Routine, install_routines, routines};

/// The source, interface and code of every file of the library.
pub static BUNDLE: &[u8] = include_bytes!("../bundle.bin");
