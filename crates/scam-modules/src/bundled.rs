//! The layout of the bundled library.
//!
//! Its files have paths like any others, under the made-up folder [`ROOT`]: `edition1/` and
//! `edition3/` hold the modules, and `runtime/` what they and all compiled code are built on.

use std::path::{Path, PathBuf};

use scam_db::{Db, File, Module, locate, parse};
use scam_syntax::{Edition, Form, FormKind, Syntax};

use crate::{dependencies, post_order};

pub const ROOT: &str = "<bundled>";

/// The flag of a definition that a module has gained since its first release.
pub const ADDED: &str = "&added";

/// The module that every other one of its edition requires without saying so.
const PRELUDE: &str = "prelude";

pub fn is_bundled(db: &dyn Db, module: Module) -> bool {
    contains(module.path(db))
}

/// Whether `path` is under [`ROOT`]. All other paths are absolute, so their first byte rules them
/// out.
pub fn contains(path: &Path) -> bool {
    !path.as_os_str().as_encoded_bytes().starts_with(b"/") && path.starts_with(ROOT)
}

/// The module that `(require "name")` means: that of `edition`, or else the other edition's.
pub fn find(db: &dyn Db, name: &str, edition: Edition) -> Option<Module> {
    if !is_module_name(name) {
        return None;
    }
    in_folder(db, name, edition).or_else(|| in_folder(db, name, edition.other()))
}

/// Whether a file of this name in an edition's folder is one that programs may require.
pub fn is_module_name(name: &str) -> bool {
    name != PRELUDE && !name.ends_with("-q") && !name.contains(['/', '.'])
}

pub fn prelude(db: &dyn Db, edition: Edition) -> Option<Module> {
    in_folder(db, PRELUDE, edition)
}

/// The prelude of `module`. The runtime and the preludes' own files have none, since preludes are
/// made from them.
pub fn prelude_of(db: &dyn Db, module: Module) -> Option<Module> {
    match family(module.path(db)) {
        Some(("runtime", _) | (_, PRELUDE)) => None,
        _ => prelude(db, module.edition(db)),
    }
}

/// The prefix of the Make names of a bundled module's globals. A module shares its prefix with the
/// files in the folder of its name, so moving a function between them renames nothing.
pub fn name_prefix(db: &dyn Db, module: Module) -> Option<String> {
    Some(match family(module.path(db))? {
        ("runtime", _) => "^".to_owned(),
        ("edition1", name) => format!("^{name}1."),
        (_, name) => format!("^{name}."),
    })
}

/// The module whose [`name_prefix`] the Make name of a bundled global starts with.
pub fn definer(db: &dyn Db, name: &str) -> Option<Module> {
    let (family, _) = name.strip_prefix('^')?.split_once('.')?;
    match family.strip_suffix('1') {
        Some(family) => in_folder(db, family, Edition::One),
        None => in_folder(db, family, Edition::Three),
    }
}

/// The module of a bundled file, whose edition is that of its folder.
pub fn module(db: &dyn Db, file: File) -> Option<Module> {
    let (folder, _) = family(file.path(db))?;
    let edition = if folder == "edition1" { Edition::One } else { Edition::Three };
    Some(Module::new(db, file, Syntax::from(edition)))
}

/// Whether the bundled `module`, or one of its parts, defines `name` with the flag [`ADDED`].
///
/// This reads the source, since an interface is a stored format with no room for the flag. It is
/// asked only about a name that is bound already.
pub fn has_added(db: &dyn Db, module: Module, name: &str) -> bool {
    let parts = |whole: Module| {
        let required = dependencies(db, whole).iter().filter_map(|it| it.module);
        required.filter(|part| family(part.path(db)) == family(module.path(db)))
    };
    post_order([module], parts)
        .into_iter()
        .filter(|part| part.file(db).text(db).contains(ADDED))
        .any(|part| parse(db, part).forms().iter().any(|form| added_name(form) == Some(name)))
}

/// The name that `form` defines, if it has the flag [`ADDED`].
fn added_name(form: &Form) -> Option<&str> {
    let [_, defined, rest @ ..] = form.list()? else { return None };
    rest.iter().map_while(Form::symbol).find(|flag| *flag == ADDED)?;
    let defined = match &defined.kind {
        FormKind::Prefixed(_, inner) => inner,
        _ => defined,
    };
    Some(defined.list().and_then(<[Form]>::first).unwrap_or(defined).symbol()?.as_str())
}

fn in_folder(db: &dyn Db, name: &str, edition: Edition) -> Option<Module> {
    module(db, locate(db, &PathBuf::from(format!("{ROOT}/edition{edition}/{name}.scm")))?)
}

/// The top-level folder of a bundled path, and the name of the module that it is part of.
fn family(path: &Path) -> Option<(&str, &str)> {
    let mut parts = contains(path).then(|| path.iter().skip(1))?;
    let (folder, name) = (parts.next()?.to_str()?, parts.next()?.to_str()?);
    Some((folder, name.strip_suffix(".scm").unwrap_or(name)))
}
