//! The real GNU Makes to compare with: the one on `PATH`, and those in `SCAM_TEST_MAKES`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub(crate) struct Make {
    program: PathBuf,
    /// The major and minor version numbers.
    pub(crate) version: (u32, u32),
}

pub(crate) fn makes() -> Vec<Make> {
    let more = std::env::var_os("SCAM_TEST_MAKES").unwrap_or_default();
    let more = std::env::split_paths(&more).filter(|path| !path.as_os_str().is_empty());
    std::iter::once(PathBuf::from("make")).chain(more).map(Make::new).collect()
}

/// The Makes of `version` or later. There must be one, or a test would pass without comparing anything.
#[track_caller]
pub(crate) fn makes_since(version: (u32, u32)) -> Vec<Make> {
    let mut makes = makes();
    makes.retain(|make| make.version >= version);
    let (major, minor) = version;
    assert!(
        !makes.is_empty(),
        "this needs GNU Make {major}.{minor} or later: name one in SCAM_TEST_MAKES"
    );
    makes
}

impl Make {
    fn new(program: PathBuf) -> Make {
        let banner = Command::new(&program).arg("--version").output().unwrap().stdout;
        let banner = String::from_utf8(banner).unwrap();
        let mut numbers = banner.split([' ', '.', '\n']).filter_map(|part| part.parse().ok());
        Make { program, version: (numbers.next().unwrap(), numbers.next().unwrap()) }
    }

    /// Runs `makefile` in `directory`, with no environment but the one given.
    pub(crate) fn run(
        &self,
        directory: &Path,
        makefile: &[u8],
        environment: &[(OsString, OsString)],
    ) -> Output {
        std::fs::write(directory.join("main.mk"), makefile).unwrap();
        let mut command = Command::new(&self.program);
        command.args(["-Rr", "-f", "main.mk"]).current_dir(directory).stdin(Stdio::null());
        command.env_clear().envs(environment.iter().cloned()).output().unwrap()
    }
}
