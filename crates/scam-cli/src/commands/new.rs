//! `scam new` and `scam init`: the files of a small project that builds and passes its test.
//!
//! They are made from the templates in `new/`, where `@LIB@` stands for the name of the library.

use std::{
    fs::{self, OpenOptions},
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use clap::Args;

use super::print;

/// The file names that Make looks for, in the order in which it tries them.
const MAKEFILES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];

/// The library gets the first of these that no file has yet.
const LIBRARY_NAMES: [&str; 3] = ["lib", "helpers", "scam-lib"];

const INCLUSION: &str = include_str!("new/include.mk.in");

/// Gives the default goal of a new Makefile something to do.
const DEMONSTRATION: &str = "\nall: show-objects\n.PHONY: all show-objects\n";

#[derive(Args)]
pub(crate) struct New {
    /// The folder to make, which must not exist or be empty
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

#[derive(Args)]
pub(crate) struct Init {
    /// The folder of the Makefile
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

pub(super) fn new(New { folder }: New) -> anyhow::Result<u8> {
    let name = folder.display();
    let is_empty = || fs::read_dir(&folder).is_ok_and(|mut entries| entries.next().is_none());
    ensure!(
        !exists(&folder) || is_empty(),
        "{name} exists already\nhelp: to add SCAM to an existing folder, run `scam init` in it"
    );
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {name}"))?;
    let project = Scaffold { folder: &folder, library: LIBRARY_NAMES[0] };
    project.add_library(include_str!("new/program.toml.in"), &["/bin/"])?;
    project.create("main.scm", include_str!("new/main.scm.in"))?;
    project.create("Makefile", &[INCLUSION, DEMONSTRATION].concat())?;
    print(format!("\nIn {name}, try `make`, `scam test` and `scam run`.\n"))?;
    Ok(0)
}

pub(super) fn init(Init { folder }: Init) -> anyhow::Result<u8> {
    ensure!(folder.is_dir(), "{} is not a folder\nhelp: `scam new` makes one", folder.display());
    let is_taken = |name: &str| exists(&folder.join(name));
    ensure!(!is_taken("scam.toml"), "there is a scam.toml here already");
    let is_free = |name: &&str| {
        ![".scm", crate::sources::TEST_SUFFIX, ".mk"]
            .iter()
            .any(|end| is_taken(&format!("{name}{end}")))
    };
    let library = LIBRARY_NAMES.into_iter().find(is_free).with_context(|| {
        format!("files named {} are in the way of a new module", LIBRARY_NAMES.join(", "))
    })?;
    let project = Scaffold { folder: &folder, library };
    project.add_library("", &[])?;
    match MAKEFILES.into_iter().find(|name| is_taken(name)) {
        Some(makefile) => print(format!(
            "\n{makefile} is unchanged. Add these lines to it, with your default goal for `all`:\n\n{}",
            project.fill(INCLUSION)
        ))?,
        None => project.create("Makefile", &[INCLUSION, DEMONSTRATION].concat())?,
    }
    Ok(0)
}

struct Scaffold<'a> {
    folder: &'a Path,
    library: &'a str,
}

impl Scaffold<'_> {
    /// Writes the library, its test, the manifest and `.gitignore`. `targets` go at the end of the
    /// manifest, and git is to ignore their `outputs`.
    fn add_library(&self, targets: &str, outputs: &[&str]) -> anyhow::Result<()> {
        self.create("@LIB@.scm", include_str!("new/lib.scm.in"))?;
        self.create("@LIB@-q.scm", include_str!("new/lib-q.scm.in"))?;
        self.create("scam.toml", &[include_str!("new/scam.toml.in"), targets].concat())?;
        self.ignore(&[&[".scam/", &self.fill("/@LIB@.mk")], outputs].concat())
    }

    /// Writes a new file from `template`. It never replaces a file.
    fn create(&self, name: &str, template: &str) -> anyhow::Result<()> {
        let path = self.path(&self.fill(name));
        let file = OpenOptions::new().write(true).create_new(true).open(&path);
        file.and_then(|mut file| file.write_all(self.fill(template).as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(print(format!("created {}\n", path.display()))?)
    }

    /// Adds the patterns that `.gitignore` lacks to its end.
    fn ignore(&self, patterns: &[&str]) -> anyhow::Result<()> {
        let path = self.path(".gitignore");
        let lines = |patterns: &[&str]| patterns.join("\n") + "\n";
        let old = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return self.create(".gitignore", &lines(patterns));
            }
            result => result.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let old = String::from_utf8_lossy(&old);
        let mut missing = patterns.to_vec();
        missing.retain(|pattern| old.lines().all(|line| line.trim_end() != *pattern));
        if !missing.is_empty() {
            let newline = if old.is_empty() || old.ends_with('\n') { "" } else { "\n" };
            let file = OpenOptions::new().append(true).open(&path);
            file.and_then(|mut file| write!(file, "{newline}{}", lines(&missing)))
                .with_context(|| format!("cannot write {}", path.display()))?;
            print(format!("added {} to {}\n", missing.join(" and "), path.display()))?;
        }
        Ok(())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.strip_prefix(".").unwrap_or(self.folder).join(name)
    }

    fn fill(&self, template: &str) -> String {
        template.replace("@LIB@", self.library)
    }
}

/// Whether anything is at `path`. A broken symbolic link counts, since it is somebody's file too.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}
