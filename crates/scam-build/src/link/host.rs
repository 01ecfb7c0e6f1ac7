//! What a program needs in order to take in code that is compiled while it runs.

use std::{os::unix::ffi::OsStrExt, path::Path};

use scam_db::{Module, Namespace};
use scam_expand::{Origin, expand};
use scam_ir::{runtime, word};
use scam_modules::bundled;

use super::{Linker, launcher};
use crate::{BuildDb, queries::library_closure};

/// Every open program has this variable.
pub(super) const NAMESPACE: &str = "^host.namespace";

/// The part of the library that every request to the compiler goes through.
const SERVICE: &str = "edition3/compile/service.scm";

/// The part that evaluates text among the names of the entry module.
const INTERACTION: &str = "edition3/eval/evaluate.scm";

/// Whether the program made of `modules` is an interactive entry, or can compile one.
pub(super) fn is_open(db: &dyn BuildDb, modules: &[Module]) -> bool {
    modules.iter().any(|it| it.context(db).is_some()) || requires(db, modules, SERVICE)
}

fn requires(db: &dyn BuildDb, modules: &[Module], part: &str) -> bool {
    let path = Path::new(bundled::ROOT).join(part);
    let library = modules.iter().filter(|&&it| bundled::is_bundled(db, it));
    library.flat_map(|&it| library_closure(db, it)).any(|it| it.path(db) == path)
}

impl Linker<'_> {
    /// Tells the library how the program was compiled, so that later code can be compiled to match.
    pub(super) fn write_settings(&self, out: &mut Vec<u8>) {
        if !self.is_open {
            return;
        }
        let (db, entry) = (self.db, self.program.entry());
        let (prefix, shared) = match db.options().namespace(db) {
            Namespace::Program(prefix) => (prefix.as_bytes(), prefix.as_bytes()),
            Namespace::Library { prefix, .. } => (prefix.as_bytes(), &[][..]),
        };
        launcher::assign(NAMESPACE, shared, out);
        launcher::assign("^host.reader", &word::vector(entry.syntax(db).reader.enabled()), out);
        if requires(db, &self.modules, INTERACTION) {
            let mut names = (*db.private_interface(entry)).clone();
            // The text may be of the other edition, and has its own prelude in any case.
            let prelude = bundled::prelude_of(db, entry);
            for it in expand(db, entry).index.top_level() {
                if matches!(it.origin, Origin::Import { module, .. } if Some(module) == prelude) {
                    names.exports.retain(|export| export.name != it.name);
                }
            }
            let (names, file) = (db.encode_environment(&names), self.program.spelling(db, entry));
            let layer = word::vector([names.as_bytes(), prefix, file.as_os_str().as_bytes()]);
            launcher::assign(runtime::HOST_NAMES, &word::demote(&layer), out);
        }
    }
}
