//! `scam check` and `scam explain`. What each lint finds is tested in `lints`.

use serde_json::{Value, json};

use crate::support::{Sandbox, repository, run};

const UNUSED: &str = "(let ((x 1)) 2)";

/// The diagnostics, each as `PATH CODE`.
fn found(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let output = sandbox.scam(&[&["check", "--format", "json"], arguments].concat());
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let line = |it: &Value| format!("{} {}", it["location"]["path"], it["code"]).replace('"', "");
    report["diagnostics"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn warnings_fail_only_on_request_and_builds_do_not_show_them() {
    let sandbox = Sandbox::new();
    let checked = sandbox.write("a.scm", UNUSED).scam(&["check"]);
    assert_eq!(checked.success(), "");
    assert!(checked.stderr.contains("a.scm:1:8"), "{checked}");
    assert!(checked.stderr.contains("0 errors, 1 warning;"), "{checked}");
    assert_eq!(sandbox.scam(&["check", "--deny-warnings"]).status, 1);
    assert_eq!(sandbox.scam(&["--quiet", "-o", "a", "a.scm"]).stderr, "");
}

#[test]
fn the_json_stays_as_it_is() {
    let sandbox = Sandbox::new();
    let output = sandbox.write("a.scm", UNUSED).scam(&["check", "--format", "json"]).success();
    let location = json!({
        "path": "a.scm", "line": 1, "column": 8, "end_line": 1, "end_column": 9,
        "range": { "start": 7, "end": 8 },
    });
    let start = json!({
        "path": "a.scm", "line": 1, "column": 8, "end_line": 1, "end_column": 8,
        "range": { "start": 7, "end": 7 },
    });
    let edit = json!({ "location": start, "text": "_" });
    let diagnostic = json!({
        "severity": "warning", "code": "unused-name", "message": "the variable `x` is never used",
        "location": location, "labels": [], "help": "if that is meant, call it `_x`",
        "fixes": [{ "title": "Rename it to `_x`", "safe": true, "edits": [edit] }],
    });
    let report: Value = serde_json::from_str(&output).unwrap();
    assert_eq!(report, json!({ "version": 1, "diagnostics": [diagnostic] }));
}

#[test]
fn fix_applies_only_the_safe_fixes_and_only_to_the_files_named() {
    let sandbox = Sandbox::new();
    let before = b"(require \"b.scm\")\r\n(require \"math\")\r\n# caf\xe9\r\n\
                   (let ((x 1)) (if (words [1, 2]) (car [#t,3])))\r\n";
    let after = b"(require \"b.scm\")\r\n;; caf\xe9\r\n\
                  (let ((_x 1)) (if (words [1 2]) (first [1 3])))\r\n";
    let output =
        sandbox.write("a.scm", before).write("b.scm", UNUSED).scam(&["check", "--fix", "a.scm"]);
    assert!(output.stderr.starts_with("fixed 7 problems in a.scm\n"), "{output}");
    assert_eq!((sandbox.read("a.scm"), sandbox.read("b.scm")), (after.into(), UNUSED.into()));
    assert_eq!(
        found(&sandbox, &["a.scm"]),
        ["a.scm not-utf8", "a.scm always-true", "b.scm unused-name"]
    );
}

#[test]
fn each_diagnostic_is_reported_once() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "(require \"lib/c.scm\")").write("b.scm", "(require \"./lib/c.scm\")");
    sandbox.write("lib/c.scm", "(print one two)");
    for paths in [&[][..], &["a.scm"], &["lib", "./b.scm", "lib/../a.scm", "."]] {
        assert_eq!(found(&sandbox, paths), ["lib/c.scm undefined-name"; 2]);
    }
    assert_eq!(sandbox.scam(&["check"]).status, 1);
}

#[test]
fn a_module_with_no_sign_is_in_the_edition_of_its_requirer() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/c.scm", "(print when)\n(print words)");
    assert_eq!(found(&sandbox, &["lib/c.scm"]).len(), 2);
    sandbox.write("main.scm", "(require \"lib/c.scm\")");
    for paths in [&[][..], &["lib"], &["lib/c.scm"]] {
        assert_eq!(found(&sandbox, paths), ["lib/c.scm not-a-value"]);
    }
}

#[test]
fn the_manifest_allows_warnings_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", UNUSED).write("sub/b.scm", UNUSED);
    sandbox.write("sub/scam.toml", "[check]\nallow = ['unused-name']");
    assert_eq!(found(&sandbox, &[]), ["a.scm unused-name"]);
    for (name, complaint) in
        [("unused-names", "did you mean `unused-name`"), ("limit", "is an error")]
    {
        sandbox.write("sub/scam.toml", format!("[check]\nallow = ['{name}']"));
        let output = sandbox.scam(&["check"]);
        assert!(output.failure().contains(complaint), "{output}");
        assert!(output.failure().contains("sub/scam.toml:2"), "{output}");
    }
}

#[test]
fn macros_run_commands_only_if_trusted() {
    let sandbox = Sandbox::new();
    sandbox.write("m.scm", "(defmacro (m forms) (shell \"touch ran\") '1)");
    sandbox.write("a.scm", "(require \"m.scm\") (print (m))");
    assert_eq!(found(&sandbox, &[]), ["a.scm macro-not-run"]);
    assert!(!sandbox.path("ran").exists());
    assert_eq!(found(&sandbox, &["--trust-macros"]), [""; 0]);
    assert!(sandbox.path("ran").exists());
}

#[test]
fn the_library_and_the_examples_raise_no_alarm() {
    let library = repository().join("crates/scam-std/scm");
    let mut command = Sandbox::new().command(env!("CARGO_BIN_EXE_scam"));
    command.current_dir(repository()).env("SCAM_STD_PATH", &library);
    let output = run(command.args(["check", "--deny-warnings", "examples"]).arg(&library), b"");
    assert_eq!(output.status, 0, "{output}");
}

#[test]
fn the_sources_of_the_benchmarks_raise_no_alarm() {
    let mut command = Sandbox::new().command(env!("CARGO_BIN_EXE_scam"));
    command.current_dir(repository()).args(["check", "--format", "json", "test-data/bench"]);
    let report: Value = serde_json::from_str(&run(&mut command, b"").success()).unwrap();
    let mut found = report["diagnostics"].as_array().unwrap().clone();
    // Some of their makefiles are slow on purpose.
    found.retain(|it| it["location"]["path"].as_str().unwrap().ends_with(".scm"));
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn every_explanation_has_an_example_that_gives_its_code() {
    for scam::Explanation { code, .. } in scam::explanations() {
        let sandbox = Sandbox::new();
        let text = sandbox.scam(&["explain", code]).success();
        let lines = text.lines().skip_while(|line| !line.starts_with("    $ "));
        let session: String =
            lines.map_while(|line| Some(format!("\n{}", line.strip_prefix("    ")?))).collect();
        let mut reported = String::new();
        for step in session.split("\n$ ").skip(1) {
            match step.strip_prefix("cat ").and_then(|it| it.split_once('\n')) {
                Some((name, contents)) => _ = sandbox.write(name, contents),
                None => reported = sandbox.sh(step).stderr,
            }
        }
        assert!(reported.contains(&format!("[{code}]")), "{code}:{session}\n{reported}");
    }
}

#[test]
fn explain_lists_the_codes_and_refuses_others() {
    let sandbox = Sandbox::new();
    assert!(sandbox.scam(&["explain"]).success().contains("warning[unused-name]\n"));
    assert!(sandbox.scam(&["explain", "oops"]).failure().contains("no diagnostic `oops`"));
}
