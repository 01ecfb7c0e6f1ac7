//! Finds the source files that the paths on a command line stand for.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use anyhow::Context;
use scam::Project;

/// What the name of a test file ends with.
pub(crate) const TEST_SUFFIX: &str = "-q.scm";

pub(crate) fn is_test(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(TEST_SUFFIX.as_bytes())
}

/// Each path that is a file, and the files whose names end in `suffix` under each that is a folder.
/// No paths mean the current folder. A file that is reached twice is given once.
pub(crate) fn find(paths: &[PathBuf], suffix: &str) -> anyhow::Result<Vec<PathBuf>> {
    let here = [PathBuf::from(".")];
    let mut files = Vec::new();
    for path in if paths.is_empty() { &here } else { paths } {
        let metadata =
            path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
        if !metadata.is_dir() {
            files.push(path.clone());
            continue;
        }
        for path in scam::find_sources(path) {
            let path = path?;
            if path.as_os_str().as_encoded_bytes().ends_with(suffix.as_bytes()) {
                files.push(path.strip_prefix(".").map_or(path.clone(), Path::to_owned));
            }
        }
    }
    let mut seen = BTreeSet::new();
    files.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(files)
}

/// Adds `paths` to the files of `project`, with the files that may require them. Those are all the
/// files under their `scam.toml`, or without one, the files beside them and in the folders up to
/// the current one. If a file does not show its edition, all of the current folder is added, in
/// search of a file that does.
pub(crate) fn include(project: &mut Project, paths: &[PathBuf]) -> anyhow::Result<()> {
    let here = [PathBuf::from(".")];
    let (mut wanted, mut folders) = (BTreeSet::new(), BTreeSet::new());
    for path in if paths.is_empty() { &here } else { paths } {
        let path =
            path.canonicalize().with_context(|| format!("cannot read {}", path.display()))?;
        let folder = if path.is_dir() { &path } else { path.parent().unwrap_or(&path) };
        // A broken manifest is reported with the files that it governs.
        if let Ok(Some(manifest)) = project.manifest(folder) {
            wanted.insert(manifest.folder);
        } else if path.starts_with(project.root())
            && project.has_own_edition(&path).is_ok_and(|it| !it)
        {
            wanted.insert(project.root().to_owned());
        } else {
            let above = folder.ancestors().take_while(|it| it.starts_with(project.root()));
            folders.extend(above.chain([folder]).map(Path::to_owned));
        }
        wanted.insert(path);
    }
    for entry in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
        let path = entry.path();
        if path.extension().is_some_and(|it| it == "scm") && path.is_file() {
            wanted.insert(path);
        }
    }
    // Paths inside another wanted folder are dropped. A folder sorts just before what is in it.
    let mut wanted: Vec<_> = wanted.into_iter().collect();
    wanted.dedup_by(|inner, outer| inner.starts_with(outer));
    for path in wanted {
        project.include(path)?;
    }
    Ok(())
}
