//! `.min` objects. `docs/formats.md` describes them.

use std::{fs, io, path::Path, sync::Arc};

use bstr::ByteSlice;
use rustc_hash::FxHashSet;
use scam_db::{Compilation, Contents};
use scam_expand::expand;
use scam_ir::{Builtin, Expr, Precompiled, Unit};
use scam_modules::{RequestKind, bundled};
use scam_resolve::{make_name, resolve_interface, resolve_namespaces};

use crate::{
    BuildDb, Program,
    encoding::{decode, encode, seal, unseal},
    queries, write_if_changed,
};

/// An older release stops at this line with a clear message, and so does Make.
const MAGIC: &str = "$(error This is a SCAM object, not a makefile) # scam object ";
const VERSION: u32 = 1;

/// Reads a `.min` file: an object of any version so far, or else a plain makefile.
pub fn decode_object(bytes: &[u8]) -> Result<Precompiled, String> {
    let damaged = || "this object is damaged; build it again from its source".to_owned();
    let Some(rest) = bytes.strip_prefix(MAGIC.as_bytes()) else {
        if bytes.contains(&0) || (bytes.len() > 8 && MAGIC.as_bytes().starts_with(bytes)) {
            return Err(damaged());
        }
        return Ok(plain_makefile(bytes));
    };
    let (version, sealed) = rest.split_at(memchr::memchr(b'\n', rest).ok_or_else(damaged)?);
    match str::from_utf8(version).ok().and_then(|it| it.parse().ok()).ok_or_else(damaged)? {
        VERSION => unseal(&sealed[1..])
            .and_then(decode)
            .filter(Precompiled::is_well_formed)
            .ok_or_else(damaged),
        other => Err(format!("this object has format version {other}, which needs a newer scam")),
    }
}

/// Leaves `NAME.min` in `folder` for each of the program's sources. Of two with one name, the first
/// gets it. A file there that is not an object is somebody's own, and stays.
pub fn write_objects(db: &dyn BuildDb, program: &Program, folder: &Path) -> io::Result<()> {
    let mut taken = FxHashSet::default();
    for &module in program.modules() {
        let Some(name) = program
            .spelling(db, module)
            .with_extension("min")
            .file_name()
            .map(|it| folder.join(it))
        else {
            continue;
        };
        let is_foreign = || match fs::read(&name) {
            Ok(old) => !old.starts_with(MAGIC.as_bytes()),
            Err(_) => name.symlink_metadata().is_ok(),
        };
        if matches!(module.file(db).contents(db), Contents::Source(_))
            && !bundled::is_bundled(db, module)
            && taken.insert(name.clone())
            && !is_foreign()
        {
            let compilation = program.compilation(db, module);
            let stored = queries::cache_entry(db, compilation).map(|entry| entry.min.to_vec());
            write_if_changed(
                &name,
                &stored.unwrap_or_else(|| encode_object(db, compilation)),
                false,
            )?;
        }
    }
    Ok(())
}

pub(crate) fn encode_object(db: &dyn BuildDb, compilation: Compilation<'_>) -> Vec<u8> {
    let (module, namespace) = (compilation.module(db), &compilation.settings(db).namespace);
    let expansion = expand(db, module);
    let needed = expansion
        .imports
        .iter()
        .filter(|it| it.kind != RequestKind::Use || bundled::is_bundled(db, it.module));
    let mut object = Precompiled {
        unit: expansion.unit.clone(),
        interface: expansion.interface.clone(),
        private_interface: db.private_interface(module),
        requires: needed.map(|import| import.name.clone()).collect(),
    };
    // An object keeps the namespace that it was given, and otherwise takes that of its user.
    if !namespace.is_empty() {
        let resolve =
            |it| Arc::new(resolve_interface(it, namespace, |it| make_name(namespace, it)));
        let (interface, private) = (resolve(&object.interface), resolve(&object.private_interface));
        object.unit = Arc::new(resolve_namespaces(db, compilation).to_unit());
        (object.interface, object.private_interface) = (interface, private);
    }
    [format!("{MAGIC}{VERSION}\n").into_bytes(), seal(&encode(&object))].concat()
}

/// A makefile without what Make drops from a file, but not from the text of an `eval`.
pub(crate) fn as_eval_text(file: &[u8]) -> Vec<u8> {
    file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file).replace("\r\n", "\n")
}

/// A module that gives the text to Make, and exports nothing.
fn plain_makefile(bytes: &[u8]) -> Precompiled {
    let statements = vec![Expr::builtin(Builtin::Eval, [Expr::literal(as_eval_text(bytes))])];
    Precompiled { unit: Arc::new(Unit { statements, locals: 0 }), ..Precompiled::default() }
}
