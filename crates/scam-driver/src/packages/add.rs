//! Declares a package in `scam.toml`, and leaves the rest of that file as it is.

use std::{fs, path::Path};

use scam_modules::{MANIFEST, PackageSource, check_package_name};
use scam_report::{Error, io_error};
use scam_store::{FileKind, write_if_changed};
use toml_edit::{DocumentMut, InlineTable, Item, Table, Value};

use super::Locking;
use crate::Driver;

const SOURCE_KEYS: [&str; 5] = ["path", "git", "branch", "tag", "rev"];

impl Driver {
    /// Declares a package in the nearest `scam.toml` at or above `folder`, in the place of any of that
    /// name, and fetches it. If it cannot be had, no file of the project changes.
    pub fn add_package(
        &mut self,
        folder: &Path,
        name: &str,
        source: &PackageSource,
    ) -> Result<(), Error> {
        check_package_name(name).and(source.check()).map_err(Error::Invalid)?;
        let project = self.required_manifest(folder)?;
        let _turn = self.take_turn(project);
        let path = project.path(self.db()).to_owned();
        let old = project.text(self.db()).to_owned();
        let new =
            declare(&old, name, source).map_err(|reason| match self.read_manifest(folder) {
                Err(error) => error,
                Ok(_) => Error::Invalid(reason),
            })?;

        self.workspace.set_file(&path, new.clone().into());
        let outcome = self.synchronize(project, Locking::Complete);
        if outcome.is_err() {
            self.workspace.set_file(&path, old.clone().into());
        }
        if !self.db().reads_disk() {
            return outcome.map(drop);
        }
        let written = outcome.and_then(|_| replace(&path, &old, &new));
        self.workspace.revert_file(&path);
        written
    }
}

/// Writes `new` to `path`, unless that no longer holds `old`: it may have been edited during a fetch.
fn replace(path: &Path, old: &str, new: &str) -> Result<(), Error> {
    let cannot_write = |error| io_error(format_args!("write {}", path.display()), error);
    if fs::read(path).map_err(cannot_write)? != old.as_bytes() {
        return Err(Error::Invalid(format!(
            "{MANIFEST} has changed meanwhile, so it is left alone"
        )));
    }
    write_if_changed(path, new.as_bytes(), FileKind::Source).map(drop).map_err(cannot_write)
}

/// The manifest `text`, with the declaration.
fn declare(text: &str, name: &str, source: &PackageSource) -> Result<String, String> {
    let entries = match source {
        PackageSource::Path(path) => vec![("path", path.to_str().ok_or("the path is not UTF-8")?)],
        PackageSource::Git { url, reference } => {
            [("git", url.as_str())].into_iter().chain(reference.entry()).collect()
        }
        _ => return Err(format!("{MANIFEST} has no keys for this kind of package")),
    };
    let mut document: DocumentMut = text.parse().map_err(|error| format!("{error}"))?;
    if !document.contains_key("dependencies") {
        // The comments at the end of the file stay above the new table.
        let (mut table, trailing) =
            (Table::new(), document.trailing().as_str().unwrap_or_default());
        if !trailing.trim().is_empty() {
            table.decor_mut().set_prefix(format!("{}\n\n", trailing.trim_end()));
        }
        document.set_trailing("");
        document.insert("dependencies", Item::Table(table));
    }
    let dependencies = document["dependencies"].as_table_like_mut();
    let dependencies = dependencies.ok_or("`dependencies` is not a table")?;
    let mut inline = Value::from(InlineTable::from_iter(entries.iter().copied()));
    match dependencies.get_mut(name) {
        Some(Item::Table(table)) => {
            table.retain(|key, _| {
                !SOURCE_KEYS.contains(&key) || entries.iter().any(|it| it.0 == key)
            });
            for (key, text) in entries {
                let mut value = Value::from(text);
                if let Some(old) = table.get(key).and_then(Item::as_value) {
                    *value.decor_mut() = old.decor().clone();
                }
                table[key] = Item::Value(value);
            }
        }
        Some(Item::Value(old)) => {
            *inline.decor_mut() = old.decor().clone();
            *old = inline;
        }
        _ => _ = dependencies.insert(name, Item::Value(inline)),
    }

    // The editor drops a byte order mark, and writes its line ends as LF.
    let mut edited = document.to_string();
    if text.contains("\r\n") {
        edited = edited.replace("\r\n", "\n").replace('\n', "\r\n");
    }
    Ok(if text.starts_with('\u{feff}') { format!("\u{feff}{edited}") } else { edited })
}
