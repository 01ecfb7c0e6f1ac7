//! The xtask of `examples/rust-workspace`, on a copy of that workspace.

use std::{
    fs,
    path::Path,
    process::{Command, Output},
};

use tempfile::TempDir;
use walkdir::WalkDir;

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/rust-workspace");

#[test]
fn it_scans_checks_tests_and_builds() {
    let copy = copy();
    let expected = "\
make/release-q.scm -> core
make/release-q.scm -> release.scm
make/release.scm -> triple.scm
passed make/release-q.scm
built build/release.mk
";
    assert_eq!(success(xtask(&copy, "ci")), expected);
    let mut make = Command::new("make");
    make.current_dir(&copy).args(["-n", "TRIPLE=aarch64-apple-darwin"]);
    let commands = success(make.output().unwrap());
    assert!(commands.contains("build/greet-1.2.0-macos-aarch64.tar.gz"), "{commands}");
}

#[test]
fn each_task_fails_on_its_kind_of_fault() {
    for (task, file, text, message) in [
        ("deps", "make/triple.scm", r#"(require "gone.scm")"#, "there is no module"),
        (
            "check",
            "Makefile",
            "include build/release.mk\nall: ; $(call archive-name)",
            "Makefile:2",
        ),
        ("check", "make/spare.scm", "(print oops)", "`oops` is not defined"),
        ("test", "make/triple-q.scm", "(define (main _) 1)", "make/triple-q.scm failed"),
        ("build", "make/triple-q.scm", "(define (main _) 1)", "make/triple-q.scm failed"),
    ] {
        let copy = copy();
        fs::write(copy.path().join(file), text).unwrap();
        let output = xtask(&copy, task);
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && stderr.contains(message), "{task}: {stderr}");
    }
}

/// Our own manifest builds the example's xtask, so this is what reads the example's manifests.
#[test]
fn its_manifests_lead_to_the_scam_crate() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(EXAMPLE).args(["metadata", "--no-deps", "--offline", "--format-version=1"]);
    let metadata: serde_json::Value =
        serde_json::from_str(&success(cargo.output().unwrap())).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let xtask = packages.iter().find(|package| package["name"] == "xtask").unwrap();
    let folder = Path::new(xtask["dependencies"][0]["path"].as_str().unwrap());
    assert!(folder.ends_with("crates/scam") && folder.is_dir(), "{}", folder.display());
}

fn copy() -> TempDir {
    let copy = tempfile::tempdir().unwrap();
    let is_built = |path: &Path| path.ends_with("target") || path.ends_with("build");
    for entry in WalkDir::new(EXAMPLE).into_iter().filter_entry(|it| !is_built(it.path())) {
        let from = entry.unwrap().into_path();
        let to = copy.path().join(from.strip_prefix(EXAMPLE).unwrap());
        if from.is_dir() {
            fs::create_dir_all(to).unwrap();
        } else {
            fs::copy(from, to).unwrap();
        }
    }
    copy
}

/// Runs a task as `cargo xtask` would, from a folder other than the workspace's root.
fn xtask(workspace: &TempDir, task: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-xtask"));
    command.env("CARGO_MANIFEST_DIR", workspace.path().join("xtask"));
    command.current_dir(workspace.path().join("greet")).arg(task).output().unwrap()
}

#[track_caller]
fn success(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
