//! `cargo xtask deps` and `cargo xtask build`, on small trees.

use std::{fs, path::Path, process::Command};

use serde_json::{Value, json};
use tempfile::TempDir;

const FILES: [(&str, &str); 9] = [
    ("old/hello.scm", r#"(use "macros") (define (main argv) (print (word-of)))"#),
    ("old/macros.scm", r#"(defmacro (word-of form) '"old")"#),
    ("new/hello.scm", r#"(require "core") (require "word.scm") (define (main _) (print word))"#),
    ("new/hello-q.scm", r#"(require "hello.scm" &private)"#),
    ("new/word.scm", r#"(define word &public "new") ; (require "comment.scm")"#),
    ("listed/scam.toml", "[[library]]\nsource = 'one.scm'\noutput = 'lib/one.mk'"),
    ("listed/one.scm", "(define (one) &public &native 1)"),
    ("listed/unlisted.scm", "(print 1)"),
    (".hidden/broken.scm", r#"(require "nothing.scm")"#),
];

#[test]
fn deps_prints_the_graph() {
    let expected = "\
listed/one.scm
listed/unlisted.scm
new/hello-q.scm
  -> new/hello.scm
new/hello.scm
  -> core (bundled)
  -> new/word.scm
new/word.scm
old/hello.scm
  -> old/macros.scm
old/macros.scm
";
    assert_eq!(xtask(&tree(&[]), &["deps", "."]).unwrap(), expected);
}

#[test]
fn deps_fails_on_a_missing_module_or_a_cycle() {
    let error = xtask(&tree(&[("old/macros.scm", "\n(require \"gone\")")]), &["deps", "."]);
    assert!(error.unwrap_err().contains("old/macros.scm:2: there is no module \"gone\""));

    let cyclic = tree(&[("new/word.scm", r#"(require "hello.scm")"#)]);
    let error = xtask(&cyclic, &["deps", "new"]).unwrap_err();
    assert!(error.contains("hello.scm -> word.scm -> hello.scm"), "{error}");
    assert_eq!(error.matches("cycle").count(), 1, "{error}");
}

#[test]
fn deps_prints_json_even_of_an_unsound_graph() {
    let tree = tree(&[("old/macros.scm", "\n(require \"gone\")")]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output =
        command.current_dir(&tree).args(["deps", "old", "--format=json"]).output().unwrap();
    assert!(!output.status.success());

    let graph: Value = serde_json::from_slice(&output.stdout).unwrap();
    let (hello, macros) = (&graph["modules"][0], &graph["modules"][1]);
    assert_eq!(graph["version"], 1);
    assert_eq!((&hello["path"], &hello["edition"]), (&json!("hello.scm"), &json!(1)));
    assert_eq!(hello["dependencies"][0]["kind"], "use");
    assert_eq!(hello["dependencies"][0]["path"], "macros.scm");
    assert_eq!(macros["dependencies"][0]["path"], Value::Null);
    let message = "there is no module \"gone\"";
    assert_eq!(graph["problems"], json!([{ "path": "macros.scm", "line": 2, "message": message }]));
}

#[test]
fn deps_reports_a_broken_manifest_once() {
    let error = xtask(&tree(&[("listed/scam.toml", "edition =")]), &["deps", "."]).unwrap_err();
    assert_eq!(error.matches("listed/scam.toml:1: ").count(), 1, "{error}");
}

#[test]
fn a_test_reads_files_from_the_folder_of_its_program() {
    let test = r#"(require "io") (define (main _) (if (read-file "data.txt") 0 1))"#;
    let tree = tree(&[("new/word-q.scm", test), ("new/data.txt", "here")]);
    let printed = xtask(&tree, &["build", ".", "--out", "out"]).unwrap();
    assert!(printed.contains("testing word-q.scm"), "{printed}");
}

#[test]
fn build_makes_and_tests_every_program() {
    let tree = tree(&[]);
    let printed = xtask(&tree, &["build", ".", "--out", "out"]).unwrap();
    assert_eq!(printed.matches("built ").count(), 3, "{printed}");
    assert!(printed.contains("testing hello-q.scm"), "{printed}");
    assert!(tree.path().join("out/listed/lib/one.mk").exists());
    for name in ["old", "new"] {
        fs::remove_dir_all(tree.path().join(name)).unwrap();
        let output =
            Command::new(tree.path().join("out").join(name).join("hello")).output().unwrap();
        assert_eq!(output.stdout, format!("{name}\n").as_bytes());
    }
}

#[test]
fn build_fails_when_a_test_does() {
    let tree = tree(&[("new/word-q.scm", "(define (main _) 1)")]);
    let error = xtask(&tree, &["build", ".", "--out", "out"]).unwrap_err();
    assert!(error.contains("word-q.scm failed") && error.contains("1 of 3 programs"), "{error}");
    assert!(tree.path().join("out/old/hello").exists());
}

fn tree(changes: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES.iter().chain(changes) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Runs `xtask` in `folder`. Gives its standard output on success, and otherwise its standard
/// error.
fn xtask(folder: &impl AsRef<Path>, arguments: &[&str]) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output = command.current_dir(folder).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}
