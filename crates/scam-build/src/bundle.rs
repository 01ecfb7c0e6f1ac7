//! The precompiled library. Each part of it is decoded only when a program needs it.

use std::{
    path::{Path, PathBuf},
    sync::LazyLock,
};

use rustc_hash::FxHashMap;
use scam_db::{Db, line_index};
use scam_expand::{ExpandDb, expand};
use scam_gen::{Condition, Kind};
use scam_modules::bundled;
use scam_store::{
    Hash, Unreadable,
    encoding::{decode, digest, encode},
    find_files, has_source_extension,
};
use serde::{Deserialize, Serialize};

use crate::{Database, Setup, attributes, queries, with_large_stack};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Bundle<'a> {
    pub(crate) digest: Hash,
    /// The library's modules, sorted by path.
    #[serde(borrow)]
    files: Vec<BundledFile<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct BundledFile<'a> {
    path: &'a str,
    pub(crate) source: &'a [u8],
    pub(crate) interface: &'a [u8],
    pub(crate) private_interface: &'a [u8],
    pub(crate) compiled: &'a [u8],
}

#[derive(Debug, thiserror::Error)]
pub enum BundleError {
    #[error(transparent)]
    Walk(#[from] Unreadable),
    #[error("the library does not compile:\n{}", .0.join("\n"))]
    Compile(Vec<String>),
    #[error(
        "the library inside this scam cannot be decoded: install scam again, or in its source tree run `cargo xtask bundle`"
    )]
    Undecodable,
}

impl Bundle<'static> {
    /// The bundle inside this binary. It is empty if it cannot be decoded, which [`check_bundle`]
    /// reports.
    pub(crate) fn embedded() -> &'static Bundle<'static> {
        static BUNDLE: LazyLock<Bundle<'static>> =
            LazyLock::new(|| decode(scam_std::BUNDLE).unwrap_or_default());
        &BUNDLE
    }

    pub(crate) fn get(&self, path: &Path) -> Option<&BundledFile<'static>> {
        let inner = path.to_str()?.strip_prefix(bundled::ROOT)?.strip_prefix('/')?;
        Some(&self.files[self.files.binary_search_by_key(&inner, |file| file.path).ok()?])
    }

    pub(crate) fn paths_in(&self, folder: &Path) -> impl Iterator<Item = &Path> {
        self.files
            .iter()
            .map(|file| Path::new(file.path))
            .filter(move |it| it.parent() == Some(folder))
    }
}

/// Fails if the embedded library is of no use. Such a compiler can still [make](make_bundle) a new one.
pub fn check_bundle() -> Result<(), BundleError> {
    if Bundle::embedded().files.is_empty() { Err(BundleError::Undecodable) } else { Ok(()) }
}

/// Compiles the library whose source is in `folder`.
pub fn make_bundle(folder: &Path) -> Result<Vec<u8>, BundleError> {
    let mut paths = Vec::new();
    for path in find_files(folder, has_source_extension) {
        let path = path?;
        let inner = path.strip_prefix(folder).ok().and_then(Path::to_str).unwrap_or_default();
        paths.extend((!inner.ends_with(scam_modules::TEST_SUFFIX)).then(|| inner.to_owned()));
    }
    paths.sort_unstable();

    let setup =
        Setup { root: PathBuf::from("/"), library_source: Some(folder.into()), ..Setup::default() };
    let db = &Database::new(setup);
    with_large_stack(|| {
        let (mut parts, mut problems, mut owners) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut expansions = Vec::new();
        for path in &paths {
            let file = db.file(&Path::new(bundled::ROOT).join(path));
            let Some(module) = bundled::module(db, file) else { continue };
            for diagnostic in queries::diagnostics(db, module) {
                let line = line_index(db, file).line(diagnostic.span.range.start());
                problems.push(format!("{path}:{line}: {}", diagnostic.message));
            }
            expansions.push(expand(db, module));
            let compiled = queries::compiled_library(db, module);
            for (global, summary) in &compiled.summaries {
                let natives = scam_std::routines().map(|(name, _)| name);
                let is_watched =
                    natives.chain(scam_ir::runtime::TRACERS).any(|it| it == global.name());
                if is_watched && summary.get().is_some_and(|it| it.is_inlinable()) {
                    problems.push(format!("{path}: the engine or the linker looks for calls of {global}, so it must be `&opaque`"));
                }
            }
            for item in &compiled.code.items {
                let runs_at_once = !matches!(item.kind, Kind::Function(_));
                if runs_at_once && item.uses.iter().any(|it| it == scam_ir::runtime::BYTES) {
                    problems
                        .push(format!("{path}: loading it would start a process for some bytes"));
                }
                if let Condition::Used(name) = &item.condition
                    && name != scam_ir::runtime::TAGS
                    && let Some(other) = owners.insert(name, path).filter(|other| *other != path)
                {
                    problems.push(format!("{path}: {name} is also defined in {other}"));
                }
            }
            // Only an executable macro's marked names need what is private.
            let interface = db.interface(module);
            let private = if interface.has_executable_macros() {
                db.private_interface(module)
            } else {
                interface.clone()
            };
            parts.push((
                path,
                file.text(db),
                [encode(&interface), encode(&private), encode(compiled)],
            ));
        }
        problems.extend(attributes::check(&expansions));
        if !problems.is_empty() {
            return Err(BundleError::Compile(problems));
        }
        let files = parts.iter().map(|(path, source, [interface, private_interface, compiled])| {
            BundledFile { path, source: source.as_bytes(), interface, private_interface, compiled }
        });
        let files: Vec<_> = files.collect();
        Ok(encode(&Bundle { digest: digest(&files), files }))
    })
}
