//! `$@`, `$<` and the other automatic variables.

use rustc_hash::FxHashSet;

use crate::rules::{Entry, File, FileId, Files, Role, Rules, archive_member};

/// Each variable's name and value. `stem` is given where it is not the file's own.
pub(super) fn automatic_variables(
    rules: &Rules,
    file: &File,
    stem: Option<&[u8]>,
) -> [(u8, Vec<u8>); 8] {
    let files = &rules.files;
    let (target, member) = archive_member(&file.name).unwrap_or((&file.name, b""));
    let stem = stem.or(file.stem.as_deref()).unwrap_or_else(|| {
        let name = if member.is_empty() { target } else { member };
        let mut stems = rules.suffixes.iter().filter_map(|suffix| name.strip_suffix(&**suffix));
        stems.find(|stem| !stem.is_empty()).unwrap_or_default()
    });
    let listed = file.entries.iter().filter_map(|entry| match entry {
        Entry::File(it) if it.role != Role::Extra => Some((files.current(it.file), it.role)),
        _ => None,
    });
    let normal = listed.clone().filter(|(_, role)| *role == Role::Normal).map(|(id, _)| id);
    let first = match normal.clone().next() {
        _ if file.has_recipe(&rules.last_resort) => target,
        Some(id) => &files[id].name,
        None => b"",
    };
    let (distinct, order_only) = distinct(listed);
    let all = list(files, distinct);
    [
        (b'@', target.to_vec()),
        (b'%', member.to_vec()),
        (b'*', stem.to_vec()),
        (b'<', first.to_vec()),
        (b'+', list(files, normal)),
        (b'|', list(files, order_only)),
        // With everything out of date, every prerequisite counts as newer.
        (b'?', all.clone()),
        (b'^', all),
    ]
}

/// Each prerequisite once: the normal ones, and those that are only ever order-only.
pub(super) fn distinct(
    listed: impl Iterator<Item = (FileId, Role)> + Clone,
) -> (Vec<FileId>, Vec<FileId>) {
    let normal = listed.clone().filter(|(_, role)| *role != Role::OrderOnly);
    let normal: FxHashSet<_> = normal.map(|(id, _)| id).collect();
    let mut seen = FxHashSet::default();
    listed.map(|(id, _)| id).filter(|&id| seen.insert(id)).partition(|id| normal.contains(id))
}

/// The names of files. That of an archive's member is the member's alone.
pub(super) fn list(files: &Files, ids: impl IntoIterator<Item = FileId>) -> Vec<u8> {
    let names = ids.into_iter().map(|id| &*files[id].name);
    bstr::join(" ", names.map(|name| archive_member(name).map_or(name, |(_, member)| member)))
}
