//! What the name of a file says about it.

use std::path::Path;

/// The files that Make reads when it is given no `-f`.
pub const DEFAULT_NAMES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];

/// Files that the makefiles of Linux and Android include, from outside the project.
const GUEST_NAMES: [&str; 3] = ["Kbuild", "Android.mk", "Application.mk"];

const EXTENSIONS: [&str; 4] = ["mk", "mak", "make", "gmk"];

/// Whether a file is a makefile when the user names it.
pub fn has_makefile_name(path: &Path) -> bool {
    is_searched_for(path) || (name(path).starts_with("Makefile.") && extension(path) != "scm")
}

/// Whether a file is a makefile when a search finds it. `Makefile.in` and its like are not.
pub fn is_searched_for(path: &Path) -> bool {
    is_default(path) || name(path) == "Kbuild" || EXTENSIONS.contains(&extension(path))
}

pub(crate) fn is_default(path: &Path) -> bool {
    DEFAULT_NAMES.contains(&name(path))
}

pub(crate) fn is_guest(path: &Path) -> bool {
    GUEST_NAMES.contains(&name(path))
}

/// Whether a compiler wrote the file, in which case it holds only rules.
pub(crate) fn is_dependency_file(name: &str) -> bool {
    [".d", ".Po", ".Plo"].iter().any(|suffix| name.ends_with(suffix))
}

pub(crate) fn name(path: &Path) -> &str {
    path.file_name().and_then(|it| it.to_str()).unwrap_or_default()
}

fn extension(path: &Path) -> &str {
    path.extension().and_then(|it| it.to_str()).unwrap_or_default()
}
