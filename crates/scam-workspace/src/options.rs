//! The settings of a project.

use std::{env, ffi::OsString, path::PathBuf};

use scam_syntax::Edition;

/// How a `Project` compiles.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The edition of every program, instead of the one that `scam.toml` names or its text shows.
    pub edition: Option<Edition>,
    /// Where edition 3 looks for a file that is not beside its requirer.
    pub library_path: Vec<PathBuf>,
    /// The prefix of the Make names of edition 1's globals.
    pub namespace: String,
    /// Run the optimiser. On by default.
    pub optimize: bool,
    /// Make executables obey `SCAM_TRACE`. On by default.
    pub traceable: bool,
    /// Where to keep compiled modules and passed tests between processes.
    pub build_dir: Option<PathBuf>,
    /// How many bytes that may take.
    pub cache_limit: u64,
    /// Let executable macros run commands, write files and print. Off by default, so that merely
    /// looking at code is safe.
    pub trust_macros: bool,
    /// What macros, tests and programs see. Empty by default.
    pub environment: Vec<(OsString, OsString)>,
    /// Compile the bundled library from this folder, for work on the library itself.
    pub library_source: Option<PathBuf>,
    /// Where git packages are kept. Without this, a project can have only path packages.
    pub package_dir: Option<PathBuf>,
    /// Fail where `scam.lock` would change.
    pub locked: bool,
    /// Fail where a package would be fetched.
    pub offline: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            edition: None,
            library_path: Vec::new(),
            namespace: String::new(),
            optimize: true,
            traceable: true,
            build_dir: None,
            cache_limit: 512 << 20,
            trust_macros: false,
            environment: Vec::new(),
            library_source: None,
            package_dir: None,
            locked: false,
            offline: false,
        }
    }
}

impl Options {
    /// The defaults, with this process's environment, and with what `SCAM_LIBPATH`, `SCAM_NS`,
    /// `SCAM_STD_PATH` and `SCAM_PACKAGE_DIR` say in it. Without the last, packages are kept in
    /// `$HOME/.scam/packages`.
    pub fn from_env() -> Options {
        let library_path = env::var_os("SCAM_LIBPATH").unwrap_or_default();
        let folder = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        let package_dir =
            folder("SCAM_PACKAGE_DIR").or_else(|| Some(folder("HOME")?.join(".scam/packages")));
        Options {
            library_path: env::split_paths(&library_path)
                .filter(|it| !it.as_os_str().is_empty())
                .collect(),
            namespace: env::var_os("SCAM_NS").unwrap_or_default().to_string_lossy().into_owned(),
            environment: env::vars_os().collect(),
            library_source: folder("SCAM_STD_PATH"),
            package_dir: package_dir.and_then(|folder| std::path::absolute(folder).ok()),
            ..Options::default()
        }
    }
}
