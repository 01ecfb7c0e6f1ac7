//! What makefiles define, use and include, as far as that is known without running anything.
//!
//! [`parse`] and [`index`] are queries on one file, and a *reading* follows the includes of one that
//! Make may be started on. A [`World`] joins the readings of a project. It gives each file its
//! [`Family`], the files that Make reads together with it, and with them each generated [`Library`]
//! and its source.

mod family;
mod file_index;
mod file_names;
mod generated;
mod library;
mod reading;
mod templates;
mod text;
mod world;

use std::{collections::BTreeSet, path::PathBuf};

use scam_db::{Db, File};
use scam_make_syntax::Parse;

pub use crate::{
    family::Family,
    file_index::{Definition, Foreign, Include, Index, Owner, Target, Use, UseKind, index},
    file_names::{DEFAULT_NAMES, has_makefile_name, is_searched_for},
    generated::{is_generated, source_of},
    library::{Library, SourceName, Standing},
    text::{ANY, Piece, Text},
    world::World,
};

/// The makefiles of a project, by their absolute paths.
#[salsa::input]
pub struct Makefiles {
    pub paths: BTreeSet<PathBuf>,
}

#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn Db, file: File) -> Parse {
    scam_make_syntax::parse(file.text(db))
}
