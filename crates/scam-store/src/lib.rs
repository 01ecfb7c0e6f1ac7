//! The compiler's dealings with the disk: finding source files, writing outputs atomically, the
//! cache, and the `.min` format. It knows nothing of the passes or of salsa.

mod cache;
pub mod encoding;
pub mod object;
mod walk;
mod write;

pub use crate::{
    cache::Cache,
    walk::{Unreadable, find_files, has_source_extension},
    write::{FileKind, is_current, is_source, write_atomically, write_if_changed},
};

/// A BLAKE3 hash.
pub type Hash = [u8; 32];
