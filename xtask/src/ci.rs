//! `cargo xtask ci`: all that a change must pass, the quickest checks first.

use crate::{
    bundle, docs,
    process::{self, cargo},
};

pub(crate) fn run() -> anyhow::Result<()> {
    check_with_cargo("fmt --all --check")?;
    announce("cargo xtask bundle --check");
    bundle::run(true)?;
    announce("cargo xtask docs --check");
    docs::run(true)?;
    check_with_cargo("clippy --locked --workspace --all-targets -- -D warnings")?;
    check_with_cargo("run --locked --quiet -- fmt --check crates examples")?;
    check_with_cargo("test --locked --workspace --no-fail-fast")
}

fn check_with_cargo(arguments: &str) -> anyhow::Result<()> {
    announce(&format!("cargo {arguments}"));
    process::run(cargo().args(arguments.split(' ')))
}

fn announce(check: &str) {
    println!("==> {check}");
}
