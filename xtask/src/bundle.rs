//! `cargo xtask bundle`.

use std::fs;

use anyhow::ensure;

pub(crate) fn run(check: bool) -> anyhow::Result<()> {
    let folder = crate::root().join("crates/scam-std");
    let (bundle, path) = (scam_build::make_bundle(&folder.join("scm"))?, folder.join("bundle.bin"));
    if check {
        ensure!(fs::read(&path)? == bundle, "the bundle is stale: run `cargo xtask bundle`");
    } else if scam_store::write_if_changed(&path, &bundle, scam_store::FileKind::Generated)? {
        println!("wrote crates/scam-std/bundle.bin ({} bytes)", bundle.len());
    }
    Ok(())
}
