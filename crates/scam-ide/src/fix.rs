//! Applying the fixes that diagnostics suggest.

use std::{
    collections::BTreeMap,
    ops::Range,
    path::{Path, PathBuf},
};

use scam_db::Contents;
use scam_report::{Diagnostic, Edit};
use scam_workspace::Workspace;

use crate::Analysis;

/// How often the files are checked again. One fix can uncover another, as a file has lints only once it has no errors.
const MAX_ROUNDS: usize = 10;

/// A file that `Project::fix` has changed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FixedFile {
    /// Its path: absolute, or from the project's root.
    pub path: PathBuf,
    /// What it now holds, in its own encoding and with its own line ends.
    pub contents: Vec<u8>,
    /// How many fixes were applied to it.
    pub fixes: usize,
}

/// Applies the safe fixes of what `Project::check` finds in these files, but not in those that
/// they require. The files change as by `Project::set_file`: nothing is written to the disk.
pub fn fix(workspace: &mut Workspace, paths: &[&Path]) -> Vec<FixedFile> {
    let mut fixed = BTreeMap::<PathBuf, FixedFile>::new();
    for _ in 0..MAX_ROUNDS {
        let changed = fix_once(workspace, paths);
        if changed.is_empty() {
            break;
        }
        for mut file in changed {
            workspace.set_file(&file.path, file.contents.clone());
            file.fixes += fixed.get(&file.path).map_or(0, |earlier| earlier.fixes);
            fixed.insert(file.path.clone(), file);
        }
    }
    fixed.into_values().collect()
}

fn fix_once(workspace: &Workspace, paths: &[&Path]) -> Vec<FixedFile> {
    let named: Vec<_> = paths.iter().filter_map(|it| workspace.file(it).ok()).collect();
    let diagnostics = Analysis::new(workspace).check(paths);
    let by_file = diagnostics.chunk_by(|a, b| a.location.path == b.location.path);
    let fixed = by_file.filter_map(|diagnostics| {
        let path = diagnostics[0].location.path.clone();
        let file = workspace.file(&path).ok().filter(|it| named.contains(it))?;
        let Contents::Source(source) = file.contents(workspace.db()) else { return None };
        let (text, fixes) = apply_safe_fixes(&source.text, diagnostics);
        (fixes > 0).then(|| FixedFile { path, contents: source.encode(&text), fixes })
    });
    fixed.collect()
}

/// The new text, and the number of fixes in it. One that touches an earlier one waits for the next
/// round, by when it may not be needed.
fn apply_safe_fixes(text: &str, diagnostics: &[Diagnostic]) -> (String, usize) {
    let touch = |a: &Range<usize>, b: &Range<usize>| a.start <= b.end && b.start <= a.end;
    let (mut edits, mut count) = (Vec::<&Edit>::new(), 0);
    for fix in diagnostics.iter().filter_map(|it| it.fixes.iter().find(|fix| fix.is_safe)) {
        let is_free =
            |new: &Edit| !edits.iter().any(|old| touch(&old.location.range, &new.location.range));
        if fix.edits.iter().all(is_free) {
            edits.extend(&fix.edits);
            count += 1;
        }
    }
    edits.sort_by_key(|edit| edit.location.range.start);
    let mut text = text.to_owned();
    for edit in edits.iter().rev() {
        text.replace_range(edit.location.range.clone(), &edit.text);
    }
    (text, count)
}
