//! A Debian package, with its files where Debian's shells and `man` look for them.

use std::{
    env::consts::OS,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::ensure;

use super::{
    Entry, MAN_PAGE, SUMMARY, VERSION, ZSH_COMPLETIONS, glibc_version, read_document, write_all,
};
use crate::process;

pub(super) fn is_possible() -> bool {
    OS == "linux" && process::output(Command::new("dpkg-deb").arg("--version")).is_ok()
}

pub(super) fn pack(installed: &[Entry], out: &Path) -> anyhow::Result<PathBuf> {
    ensure!(is_possible(), "a .deb can be made only on Linux, with dpkg-deb");
    let architecture = process::output(Command::new("dpkg").arg("--print-architecture"))?;
    let architecture = str::from_utf8(&architecture)?.trim();

    let mut entries = Vec::new();
    for Entry { path, contents } in installed {
        let path = match path.as_str() {
            ZSH_COMPLETIONS => "share/zsh/vendor-completions/_scam",
            other => other,
        };
        entries.push(Entry::new(format!("usr/{path}"), contents.clone()));
    }
    entries.push(Entry::new("usr/share/doc/scam/README.md", read_document("README.md")?));
    entries.push(Entry::new("usr/share/doc/scam/copyright", copyright()?));
    entries.push(Entry::new("DEBIAN/control", control(architecture, &entries)?));

    let stage = tempfile::tempdir()?;
    write_all(stage.path(), &entries)?;
    process::run(Command::new("gzip").arg("-9n").arg(stage.path().join("usr").join(MAN_PAGE)))?;

    let package = out.join(format!("scam_{VERSION}_{architecture}.deb"));
    let mut dpkg = Command::new("dpkg-deb");
    // Ubuntu's default is zstd, which older releases of Debian cannot read.
    dpkg.args(["-Zgzip", "-z6", "--root-owner-group", "--build"]);
    process::output(dpkg.arg(stage.path()).arg(&package))?;
    Ok(package)
}

fn control(architecture: &str, entries: &[Entry]) -> anyhow::Result<String> {
    let kilobytes: usize = entries.iter().map(|entry| entry.contents.len().div_ceil(1024)).sum();
    let glibc = glibc_version()?;
    Ok(format!(
        "\
Package: scam
Version: {VERSION}
Architecture: {architecture}
Maintainer: The scam developers
Installed-Size: {kilobytes}
Depends: libc6 (>= {glibc}), libgcc-s1, make
Section: devel
Priority: optional
Description: {SUMMARY}
 scam checks, explains and profiles makefiles. It is also the compiler,
 formatter, debugger and language server of the SCAM language.
"
    ))
}

fn copyright() -> anyhow::Result<Vec<u8>> {
    let choice = "scam is under the Apache License 2.0, in /usr/share/common-licenses/Apache-2.0,\n\
                  or at your option under the MIT licence, which follows.\n\n";
    Ok([choice.as_bytes(), &read_document("LICENSE-MIT")?].concat())
}
