//! The commands of `git` that a fetch takes.
//!
//! The user's configuration decides how a repository is reached, but has no say in the bytes of its
//! files. A URL follows `--`, and a name `--end-of-options`.

use std::{
    fs, io,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use scam_modules::GitReference;

/// Git sets these for its hooks, from which a build may be run. They are about the user's repository.
const REPOSITORY_VARIABLES: &[&str] = &[
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_DIR",
    "GIT_GRAFT_FILE",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_PREFIX",
    "GIT_QUARANTINE_PATH",
    "GIT_SHALLOW_FILE",
    "GIT_WORK_TREE",
];

const SETTINGS: &[&str] = &[
    "core.fsmonitor=",
    "core.hooksPath=/dev/null",
    "core.sparseCheckout=false",
    "core.symlinks=true",
    "gc.auto=0",
    "maintenance.auto=false",
];

/// Turns off every conversion of a file on its way out of a repository.
const VERBATIM: &str = "* -text -filter -ident -working-tree-encoding\n";

/// A bare clone, which lasts for one fetch.
pub(crate) struct Repository<'a> {
    base: &'a Path,
    url: &'a str,
    folder: PathBuf,
}

impl<'a> Repository<'a> {
    pub(crate) fn clone_from(
        base: &'a Path,
        url: &'a str,
        folder: PathBuf,
    ) -> io::Result<Repository<'a>> {
        run(git(base).args(["clone", "--quiet", "--bare", "--template=", "--", url]).arg(&folder))?;
        Ok(Repository { base, url, folder })
    }

    /// The hash of the commit that `reference` names.
    pub(crate) fn find(&self, reference: &GitReference) -> io::Result<String> {
        let commit = match reference {
            GitReference::DefaultBranch => self.commit("HEAD"),
            GitReference::Branch(name) => self.commit(&format!("refs/heads/{name}")),
            GitReference::Tag(name) => self.commit(&format!("refs/tags/{name}")),
            // A clone has only what branches and tags lead to.
            GitReference::Rev(name) => self.commit(name).or_else(|_| {
                run(self.git().args(["fetch", "--quiet", "--", self.url, name]))?;
                self.commit("FETCH_HEAD")
            }),
        };
        commit.map_err(|_| io::Error::other(format!("it has no {reference}")))
    }

    /// Writes the files of `commit` to the new folder `target`.
    pub(crate) fn check_out(&self, commit: &str, target: &Path) -> io::Result<()> {
        fs::create_dir(target)?;
        fs::create_dir_all(self.folder.join("info"))?;
        fs::write(self.folder.join("info/attributes"), VERBATIM)?;
        let mut git = self.git();
        git.current_dir(target).env("GIT_WORK_TREE", target);
        run(git.args(["read-tree", "--reset", "-u", "--no-recurse-submodules", commit])).map(drop)
    }

    fn commit(&self, name: &str) -> io::Result<String> {
        let name = format!("{name}^{{commit}}");
        run(self.git().args(["rev-parse", "--verify", "--quiet", "--end-of-options", &name]))
    }

    fn git(&self) -> Command {
        let mut command = git(self.base);
        command.env("GIT_DIR", &self.folder);
        command
    }
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).stdin(Stdio::null());
    for name in REPOSITORY_VARIABLES {
        command.env_remove(name);
    }
    command.args(SETTINGS.iter().flat_map(|setting| ["-c", setting]));
    command
}

/// Gives what `command` prints, or if it fails, what it has said about that.
fn run(command: &mut Command) -> io::Result<String> {
    let output = command
        .output()
        .map_err(|error| io::Error::new(error.kind(), format!("git cannot be run: {error}")))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned());
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let lines = said.trim().lines().take_while(|line| !line.trim().is_empty());
    let reasons: Vec<_> = lines.map(|line| line.trim_start_matches("fatal: ")).collect();
    Err(io::Error::other(match reasons.is_empty() {
        true => format!("git ended with {}", output.status),
        false => reasons.join("; "),
    }))
}
