//! Which modules are compiled into libraries for makefiles.

use scam_db::Module;
use scam_modules::{find_manifest, normalize, read_manifest};

use crate::Analysis;

impl Analysis<'_> {
    /// Those of `modules` that are the source of a library: `scam.toml` lists them, or a makefile of
    /// the project includes what is built from them.
    pub(crate) fn library_sources(&self, modules: &[Module]) -> Vec<Module> {
        let db = self.db;
        let included = self.workspace.makefiles(&[]).libraries();
        let is_included = |module: Module| {
            let mut entries = included.iter().filter_map(|(library, _)| library.entry);
            entries.any(|entry| entry.file(db) == module.file(db))
        };
        let is_listed = |module: Module| {
            let file = find_manifest(db, module.path(db).parent()?)?;
            let folder = file.path(db).parent()?;
            let mut libraries = read_manifest(db, file).as_ref().ok()?.libraries.iter();
            Some(libraries.any(|it| normalize(&folder.join(&it.source)) == module.path(db)))
        };
        let is_source = |&module: &Module| is_listed(module) == Some(true) || is_included(module);
        modules.iter().copied().filter(is_source).collect()
    }
}
