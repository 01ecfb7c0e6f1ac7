//! `scam.toml`.

use std::path::{Path, PathBuf};

use scam_db::{Code, Contents, Db, Diagnostic, File, Span, locate};
use scam_syntax::{Edition, ReaderOptions, TextRange, TextSize};
use serde::Deserialize;

pub const MANIFEST: &str = "scam.toml";

#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    pub edition: Option<Edition>,
    pub reader: ReaderOptions,
    #[serde(rename = "program")]
    pub programs: Vec<Target>,
    #[serde(rename = "library")]
    pub libraries: Vec<Target>,
}

/// Something that `scam build` makes. Both paths start from the manifest's folder.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    pub source: PathBuf,
    pub output: PathBuf,
}

/// The nearest manifest at or above `folder`.
pub fn find_manifest(db: &dyn Db, folder: &Path) -> Option<File> {
    folder.ancestors().find_map(|folder| locate(db, &folder.join(MANIFEST)))
}

#[salsa::tracked]
pub fn read_manifest(db: &dyn Db, file: File) -> Result<Manifest, Diagnostic> {
    let error = |range: std::ops::Range<usize>, message: &str| {
        let range = TextRange::at(TextSize::new(range.start as u32), (range.len() as u32).into());
        Diagnostic::new(Code::BadManifest, Span { file, range }, message)
    };
    if let Contents::Unreadable(reason) = file.contents(db) {
        return Err(error(0..0, reason));
    }
    toml::from_str(file.text(db)).map_err(|it| error(it.span().unwrap_or(0..0), it.message()))
}
