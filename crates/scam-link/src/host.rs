//! What a program needs in order to be a host: to take in code that is compiled while it runs.

use std::{os::unix::ffi::OsStrExt, path::Path};

use scam_db::Module;
use scam_ir::{runtime, word};
use scam_modules::bundled;

use crate::{Inputs, Linker, launcher};

/// The variable that holds the program's namespace. Every [open](is_open) program has it.
pub(crate) const NAMESPACE: &str = "^host.namespace";

/// The part of the library that every request to the compiler goes through.
const SERVICE: &str = "edition3/compile/service.scm";

/// The part that evaluates text among the names of the entry module.
const INTERACTION: &str = "edition3/eval/evaluate.scm";

/// Whether the program made of `modules` is open to further code: it is a snippet, or can compile
/// one.
pub fn is_open<'a>(inputs: &dyn Inputs<'a>, modules: &[Module]) -> bool {
    modules.iter().any(|it| it.context(inputs.db()).is_some()) || requires(inputs, modules, SERVICE)
}

fn requires<'a>(inputs: &dyn Inputs<'a>, modules: &[Module], part: &str) -> bool {
    let (db, path) = (inputs.db(), Path::new(bundled::ROOT).join(part));
    let library = modules.iter().filter(|&&it| bundled::is_bundled(db, it));
    let mut closure = library.flat_map(|&it| inputs.library_closure(it));
    closure.any(|it| it.path(db).as_os_str() == path.as_os_str())
}

impl Linker<'_> {
    /// Tells the library how the program was compiled, so that later code can be compiled to match.
    /// `private` is the prefix of a library's own names, which that code does not share.
    pub(crate) fn write_settings(&self, private: Option<&str>, out: &mut Vec<u8>) {
        if !self.is_open {
            return;
        }
        let (entry, shared) = (self.inputs.entry(), &self.inputs.settings().namespace);
        launcher::assign(NAMESPACE, shared.as_bytes(), out);
        launcher::assign(
            "^host.reader",
            &word::vector(entry.syntax(self.db).reader.enabled()),
            out,
        );
        let modules: Vec<Module> = self.parts[..=self.entry].iter().map(|it| it.module).collect();
        if requires(&*self.inputs, &modules, INTERACTION) {
            let (names, file) = (self.inputs.encoded_names(), self.inputs.spelling(entry));
            let prefix = private.unwrap_or(shared);
            let layer = [names.as_bytes(), prefix.as_bytes(), file.as_os_str().as_bytes()];
            launcher::assign(runtime::HOST_NAMES, &word::demote(&word::vector(layer)), out);
        }
    }
}
