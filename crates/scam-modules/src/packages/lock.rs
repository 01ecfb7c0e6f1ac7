//! `scam.lock`, which pins the commit of each git package.
//!
//! The pins are one array, so that a file which has been cut short is not TOML. Otherwise it would
//! pass for a whole one, and the next build would pin the lost packages anew.

use std::{collections::BTreeMap, fmt, path::PathBuf};

use scam_db::{Db, Diagnostic, File};
use serde::Deserialize;
use toml::Value;

use super::GitReference;
use crate::manifest::parse_toml;

pub const LOCK_FILE: &str = "scam.lock";

const VERSION: u32 = 1;

#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Lock {
    /// The keys are URLs and references, so a pin holds for as long as its declaration is the same.
    pub pins: BTreeMap<(String, GitReference), Pin>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pin {
    /// The name that the package was first declared by.
    pub name: String,
    pub commit: String,
}

/// Where the lock file is of the project whose manifest is `project`.
pub fn lock_path(db: &dyn Db, project: File) -> PathBuf {
    project.path(db).with_file_name(LOCK_FILE)
}

#[salsa::tracked]
pub fn read_lock(db: &dyn Db, file: File) -> Result<Lock, Diagnostic> {
    parse_toml(db, file).map_err(|mut error| {
        error.message = format!("{LOCK_FILE} is damaged: {}", error.message);
        error.help("restore it, or run `scam update` to pin every package anew");
        error
    })
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# Written by scam. Commit this file; `scam update` moves its pins.")?;
        writeln!(f, "version = {VERSION}\npackages = [")?;
        for ((url, reference), Pin { name, commit }) in &self.pins {
            write!(f, "  {{ name = {}, git = {}", Value::from(&**name), Value::from(&**url))?;
            if let Some((key, value)) = reference.entry() {
                write!(f, ", {key} = {}", Value::from(value))?;
            }
            writeln!(f, ", commit = \"{commit}\" }},")?;
        }
        writeln!(f, "]")
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: u32,
    packages: Vec<StoredPin>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPin {
    name: String,
    git: String,
    branch: Option<String>,
    tag: Option<String>,
    rev: Option<String>,
    commit: String,
}

impl TryFrom<Stored> for Lock {
    type Error = String;

    fn try_from(Stored { version, packages }: Stored) -> Result<Lock, String> {
        if version != VERSION {
            return Err(format!("its version is {version}, and this scam reads only {VERSION}"));
        }
        let mut pins = BTreeMap::new();
        for StoredPin { name, git, branch, tag, rev, commit } in packages {
            let is_digit = |c| matches!(c, '0'..='9' | 'a'..='f');
            if !matches!(commit.len(), 40 | 64) || !commit.chars().all(is_digit) {
                return Err(format!("{commit:?} is not the hash of a commit"));
            }
            let key = (git, GitReference::from_keys(branch, tag, rev)?);
            if let Some(other) = pins.insert(key, Pin { name, commit }) {
                return Err(format!("it pins `{}` twice", other.name));
            }
        }
        Ok(Lock { pins })
    }
}
