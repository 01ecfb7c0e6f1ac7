//! `cargo xtask dist`: packs a release for this machine.

mod deb;
mod wheel;

use std::{
    env::consts::{ARCH, OS},
    fs::{self, Permissions},
    os::unix::fs::PermissionsExt,
    path::{self, Path, PathBuf},
    process::Command,
};

use anyhow::Context;
use walkdir::WalkDir;

use crate::{bundle, process};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const SUMMARY: &str = "Tools for any GNU makefile, and a small Lisp that compiles to Make";
const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// The major version of the oldest macOS that the binary is built for.
const OLDEST_MACOS: u32 = 11;

const BINARY: &str = "bin/scam";
const MAN_PAGE: &str = "share/man/man1/scam.1";
const ZSH_COMPLETIONS: &str = "share/zsh/site-functions/_scam";

/// The arguments that make `scam` print its man page and its completions, each with the file's path
/// under a prefix such as `/usr/local`.
const GENERATED: [(&[&str], &str); 4] = [
    (&["--man"], MAN_PAGE),
    (&["--completions", "bash"], "share/bash-completion/completions/scam"),
    (&["--completions", "zsh"], ZSH_COMPLETIONS),
    (&["--completions", "fish"], "share/fish/vendor_completions.d/scam.fish"),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// What to make [default: all, but a .deb only where there is dpkg-deb]
    #[arg(value_name = "FORMAT")]
    formats: Vec<Format>,
    /// Pack this `scam`, built on this machine, instead of building one
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// Where the packages go [default: target/dist]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A .tar.gz, to unpack into a prefix
    Tarball,
    /// A .whl, for pip, pipx or uv
    Wheel,
    /// A package for Debian and Ubuntu
    Deb,
    /// The extension for VS Code; needs npm
    Vsix,
}

/// A file of a package.
#[derive(Clone)]
struct Entry {
    path: String,
    contents: Vec<u8>,
}

pub(crate) fn run(Options { mut formats, binary, out }: Options) -> anyhow::Result<()> {
    if formats.is_empty() {
        formats = vec![Format::Tarball, Format::Wheel, Format::Vsix];
        match deb::is_possible() {
            true => formats.push(Format::Deb),
            false => println!("no .deb is made: that needs Linux and dpkg-deb"),
        }
    }
    let out = path::absolute(out.unwrap_or(process::target_folder()?.join("dist")))?;
    fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;

    let installed = match binary {
        _ if formats == [Format::Vsix] => Vec::new(),
        Some(binary) => installed_files(&path::absolute(binary)?)?,
        None => installed_files(&build()?)?,
    };
    for format in formats {
        let package = match format {
            Format::Tarball => tarball(&installed, &out)?,
            Format::Wheel => wheel::pack(&installed, &out)?,
            Format::Deb => deb::pack(&installed, &out)?,
            Format::Vsix => extension(&out)?,
        };
        println!("wrote {}", package.display());
    }
    Ok(())
}

impl Entry {
    fn new(path: impl Into<String>, contents: impl Into<Vec<u8>>) -> Entry {
        Entry { path: path.into(), contents: contents.into() }
    }

    fn mode(&self) -> u32 {
        let is_program = self.path.ends_with(BINARY) || self.path.ends_with(wheel::BINARY);
        if is_program { 0o755 } else { 0o644 }
    }
}

fn build() -> anyhow::Result<PathBuf> {
    bundle::run(true)?;
    let mut cargo = process::cargo();
    cargo.env("MACOSX_DEPLOYMENT_TARGET", format!("{OLDEST_MACOS}.0"));
    process::run(cargo.args(["build", "--release", "--locked", "--package", "scam-cli"]))?;
    Ok(process::target_folder()?.join("release/scam"))
}

/// What every package of the binary installs, with paths from the prefix.
fn installed_files(scam: &Path) -> anyhow::Result<Vec<Entry>> {
    let mut entries = vec![Entry::new(BINARY, read(scam)?)];
    for (arguments, path) in GENERATED {
        entries.push(Entry::new(path, process::output(Command::new(scam).args(arguments))?));
    }
    Ok(entries)
}

fn tarball(installed: &[Entry], out: &Path) -> anyhow::Result<PathBuf> {
    let name = format!("scam-{VERSION}-{ARCH}-{OS}");
    let mut entries = installed.to_vec();
    for document in LICENCES.into_iter().chain(["README.md"]) {
        entries.push(Entry::new(document, read_document(document)?));
    }
    let stage = tempfile::tempdir()?;
    write_all(&stage.path().join(&name), &entries)?;

    let tarball = out.join(format!("{name}.tar.gz"));
    let mut tar = Command::new("tar");
    // Without this, the tar of macOS adds a `._` file for each file's attributes.
    tar.env("COPYFILE_DISABLE", "1");
    process::run(tar.arg("-czf").arg(&tarball).arg("-C").arg(stage.path()).arg(&name))?;
    Ok(tarball)
}

fn extension(out: &Path) -> anyhow::Result<PathBuf> {
    let npm = || {
        let mut npm = Command::new("npm");
        npm.current_dir(crate::root().join("editors/vscode"));
        npm
    };
    let package = out.join(format!("scam-{VERSION}.vsix"));
    process::run(npm().args(["ci", "--no-audit", "--no-fund", "--loglevel=error"]))?;
    process::run(npm().args(["run", "--silent", "package", "--", "--out"]).arg(&package))?;
    Ok(package)
}

/// Writes `entries` under `folder`, with modes that do not depend on the umask.
fn write_all(folder: &Path, entries: &[Entry]) -> anyhow::Result<()> {
    for entry in entries {
        let path = folder.join(&entry.path);
        fs::create_dir_all(path.with_file_name(""))?;
        fs::write(&path, &entry.contents)?;
        fs::set_permissions(&path, Permissions::from_mode(entry.mode()))?;
    }
    for inner in WalkDir::new(folder).into_iter().filter_entry(|it| it.file_type().is_dir()) {
        fs::set_permissions(inner?.path(), Permissions::from_mode(0o755))?;
    }
    Ok(())
}

/// The version of this machine's C library, such as `2.35`. What is linked here runs with that or later.
fn glibc_version() -> anyhow::Result<String> {
    let output = process::output(Command::new("getconf").arg("GNU_LIBC_VERSION"));
    let text = String::from_utf8(output.context("a Linux package must be built with glibc")?)?;
    let version = text.trim().trim_start_matches("glibc ");
    Ok(version.split('.').take(2).collect::<Vec<_>>().join("."))
}

/// A file at the top of the repository.
fn read_document(name: &str) -> anyhow::Result<Vec<u8>> {
    read(&crate::root().join(name))
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}
