//! Makes the `.min` objects that a build of an edition 1 program leaves beside its output.

use std::{fs, io, path::Path, sync::Arc};

use rustc_hash::FxHashSet;
use scam_db::{Compilation, Contents};
use scam_expand::expand;
use scam_ir::Precompiled;
use scam_modules::{RequestKind, bundled};
use scam_resolve::{make_name, resolve_interface, resolve_namespaces};
use scam_store::{FileKind, object, write_if_changed};

use crate::{BuildDb, Program, queries};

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
            Ok(old) => !object::is_object(&old),
            Err(_) => name.symlink_metadata().is_ok(),
        };
        if matches!(module.file(db).contents(db), Contents::Source(_))
            && !bundled::is_bundled(db, module)
            && module.package(db).is_none()
            && taken.insert(name.clone())
            && !is_foreign()
        {
            let compilation = program.compilation(db, module);
            let stored = queries::cached_compilation(db, compilation).map(|it| it.min.to_vec());
            write_if_changed(
                &name,
                &stored.unwrap_or_else(|| encode_object(db, compilation)),
                FileKind::Generated,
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
    Arc::make_mut(&mut object.unit).spell_out();
    Arc::make_mut(&mut object.interface).spell_out();
    Arc::make_mut(&mut object.private_interface).spell_out();
    object::encode(&object)
}
