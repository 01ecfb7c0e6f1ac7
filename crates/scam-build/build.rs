//! Gives the crate a digest of the compiler's sources, as `SCAM_COMPILER_DIGEST`.
//!
//! Many commits share a version number, so that alone cannot tell whose a cache entry is.

use std::{
    env, fs,
    hash::{DefaultHasher, Hash, Hasher},
    io::{self, Write},
    path::{Path, PathBuf},
};

/// These crates have no effect on what is cached, and editing one should not rebuild this one.
const TOOLS: &[&str] = &[
    "cli",
    "debug",
    "fetch",
    "fmt",
    "fuzz",
    "ide",
    "import",
    "lint",
    "lsp",
    "make-index",
    "make-lint",
    "make-syntax",
    "plan",
    "report",
    "template",
    "workspace",
];

fn main() -> io::Result<()> {
    let own = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // The other crates lie beside this one: as `scam-NAME` in the repository, and as
    // `scam-NAME-VERSION` where Cargo has unpacked them.
    let version = concat!("-", env!("CARGO_PKG_VERSION"));
    let suffix = if name(&own).ends_with(version) { version } else { "" };
    let mut crates = children(own.parent().unwrap_or(&own))?;
    crates.retain(|folder| {
        let stem = name(folder).strip_prefix("scam-").and_then(|it| it.strip_suffix(suffix));
        *folder == own || stem.is_some_and(|it| !TOOLS.contains(&it))
    });

    // A package names its commit, which stands in for any crates that are not beside it.
    let mut inputs = vec![own.join("Cargo.toml"), own.join(".cargo_vcs_info.json")];
    inputs.extend(crates.iter().map(|folder| folder.join("src")));
    let (mut hasher, mut cargo) = (DefaultHasher::new(), io::stdout());
    for input in inputs.iter().filter(|it| it.exists()) {
        writeln!(cargo, "cargo::rerun-if-changed={}", input.display())?;
        hash(input, &mut hasher)?;
    }
    writeln!(cargo, "cargo::rustc-env=SCAM_COMPILER_DIGEST={:016x}", hasher.finish())
}

/// Hashes names and contents, but not where they lie, so that every checkout of a commit agrees.
fn hash(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    name(path).hash(hasher);
    if !path.is_dir() {
        return fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let is_source =
        |it: &&PathBuf| !name(it).starts_with('.') && (it.is_dir() || name(it).ends_with(".rs"));
    children(path)?.iter().filter(is_source).try_for_each(|child| hash(child, hasher))
}

fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort_unstable();
    Ok(paths)
}

fn name(path: &Path) -> &str {
    path.file_name().and_then(|it| it.to_str()).unwrap_or_default()
}
