//! `cargo xtask dist`: packs a release for this machine.

use std::{
    env::consts::{ARCH, OS},
    fs,
    path::Path,
    process::Command,
};

use anyhow::Context;

use crate::{bundle, process};

const DOCUMENTS: [&str; 3] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"];

/// The arguments that make `scam` print its man page and its completions, each with the file's path
/// under a prefix such as `/usr/local`.
const GENERATED: [(&[&str], &str); 4] = [
    (&["--man"], "share/man/man1/scam.1"),
    (&["--completions", "bash"], "share/bash-completion/completions/scam"),
    (&["--completions", "zsh"], "share/zsh/site-functions/_scam"),
    (&["--completions", "fish"], "share/fish/vendor_completions.d/scam.fish"),
];

pub(crate) fn run() -> anyhow::Result<()> {
    bundle::run(true)?;
    let scam = process::build_release(&["scam-cli"])?.join("scam");
    let name = format!("scam-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let stage = tempfile::tempdir()?;
    let prefix = stage.path().join(&name);

    fs::create_dir_all(prefix.join("bin"))?;
    fs::copy(&scam, prefix.join("bin/scam"))?;
    for document in DOCUMENTS {
        write(&prefix.join(document), &fs::read(crate::root().join(document))?)?;
    }
    for (arguments, path) in GENERATED {
        write(&prefix.join(path), &process::output(Command::new(&scam).args(arguments))?)?;
    }

    let folder = process::target_folder()?.join("dist");
    let tarball = folder.join(format!("{name}.tar.gz"));
    fs::create_dir_all(&folder)?;
    let mut tar = Command::new("tar");
    // Without this, the tar of macOS adds a `._` file for each file's attributes.
    tar.env("COPYFILE_DISABLE", "1");
    process::run(tar.arg("-czf").arg(&tarball).arg("-C").arg(stage.path()).arg(&name))?;
    println!("wrote {}", tarball.display());
    Ok(())
}

fn write(path: &Path, contents: &[u8]) -> anyhow::Result<()> {
    let written = scam_store::write_if_changed(path, contents, scam_store::FileKind::Generated);
    written.map(drop).with_context(|| format!("cannot write {}", path.display()))
}
