//! `scam test`.

use crate::support::{Backend, Sandbox};

#[test]
fn failures_are_shown_with_their_place_and_counted() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        sandbox.write("a-q.scm", "(print \"noise\") (shell \"echo noise >&2\")");
        sandbox.write("b-q.scm", "(require \"core\")\n(shell \"echo clue >&2\")\n(expect 1 2)");
        sandbox.write("sub/c-q.scm", "\n(oops)").write("sub/d.scm", "(error \"no test\")");
        let output =
            sandbox.scam(if backend == Backend::Engine { &["test"] } else { &["test", "--make"] });
        let text = String::from_utf8_lossy(&output.stdout);
        assert_eq!((output.status, output.stderr.as_str()), (1, ""), "{output}");
        assert!(text.starts_with("ok     a-q.scm\nFAILED b-q.scm"), "{output}");
        let (of_b, of_c) = text.split_once("FAILED sub/c-q.scm").unwrap();
        assert!(of_b.contains("clue\nb-q.scm:3: error"), "{output}");
        assert!(of_c.contains("sub/c-q.scm:2:2"), "{output}");
        assert!(!text.contains("noise"), "{output}");
        assert!(text.ends_with("\n1 passed, 2 failed\n"), "{output}");
    }
}

#[test]
fn only_edition_3_calls_main() {
    let sandbox = Sandbox::new();
    sandbox.write("a-q.scm", "(define (main argv) 7)");
    assert!(sandbox.scam(&["test", "--edition", "1"]).success().ends_with("1 passed, 0 failed\n"));
    assert_eq!(sandbox.scam(&["test", "--edition", "3"]).status, 1);
}

#[test]
fn a_module_stands_for_its_test_which_runs_every_time() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "").write("a-q.scm", "(print \"ran\")").write("b.scm", "");
    for _ in 0..2 {
        let printed = sandbox.scam(&["test", "--show-output", "--", "a.scm", "a-q.scm"]).success();
        assert_eq!(printed, "ok     a-q.scm\nran\n\n1 passed, 0 failed\n");
    }
    assert!(sandbox.scam(&["test", "b.scm"]).failure().contains("b.scm has no test b-q.scm"));
    assert!(sandbox.scam(&["test", "c"]).failure().contains("cannot read c"));
}

#[test]
fn tests_run_side_by_side() {
    let sandbox = Sandbox::new();
    sandbox.sh("mkfifo pipe").success();
    sandbox.write("a-q.scm", "(shell \"cat pipe\")").write("b-q.scm", "(shell \"echo > pipe\")");
    assert_eq!(sandbox.scam(&["test", "-q", "-j2"]).success(), "2 passed, 0 failed\n");
}

#[test]
fn a_build_reports_a_failed_test_and_its_cause_as_one_error() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "").write("a-q.scm", r#"(require "core") (expect 1 2)"#);
    let output = sandbox.scam(&["--quiet", "--edition=3", "-o", "a", "a.scm"]);
    let errors: Vec<_> = output.failure().lines().filter(|it| it.contains("error:")).collect();
    assert_eq!(errors, ["error: the test a-q.scm failed: a check failed"]);
}

const NAMED: &str = r#"(require "test")
(test "adds" (print "noise") (check-equal 1 (words "a")))
(test "a <&> b"
  (check-equal "a b" (subst "b" "c" "a b"))
  (check (filter 1 2)))
(test "dies" (error "boom"))
(test "adds again" (check 1))
"#;

#[test]
fn every_named_test_runs_and_a_failure_shows_its_values() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        let output = (sandbox.write("a-q.scm", NAMED)).scam(if backend == Backend::Engine {
            &["test"]
        } else {
            &["test", "--make"]
        });
        let text = String::from_utf8_lossy(&output.stdout);
        let start = r#"ok     a-q.scm: adds
FAILED a-q.scm: a <&> b (a check failed)
a-q.scm:4: error: (subst "b" "c" "a b")
  expected: "a b"
    actual: "a c"
a-q.scm:5: error: (filter 1 2)
  expected: a true value
    actual: nil

FAILED a-q.scm: dies (exit status: 2)
"#;
        let end = "ok     a-q.scm: adds again\nFailures:\n  a-q.scm: a <&> b\n  a-q.scm: dies\n\
                   2 passed, 2 failed\n";
        assert!(
            text.starts_with(start) && text.contains("boom") && text.ends_with(end),
            "{output}"
        );
        assert_eq!(output.status, 1);
    }
}

#[test]
fn a_failed_named_test_fails_the_build_after_the_others_have_run() {
    let sandbox = Sandbox::new();
    let test = r#"(require "test") (test "one" (check nil)) (test "two" (print "went on"))"#;
    let output = sandbox.write("a.scm", "").write("a-q.scm", test).scam(&[
        "--edition=3",
        "-qo",
        "a",
        "a.scm",
    ]);
    assert!(output.failure().contains("a-q.scm failed"), "{output}");
    assert!(output.stdout.ends_with(b"FAILED one\nwent on\n"), "{output}");
}

#[test]
fn a_filter_chooses_by_name_or_path() {
    let sandbox = Sandbox::new();
    sandbox.write("a-q.scm", NAMED).write("b-q.scm", "(error 1)").write("adds-q.scm", "");
    assert_eq!(
        sandbox.scam(&["test", "--filter", "adds"]).success(),
        "ok     a-q.scm: adds\nok     a-q.scm: adds again\nok     adds-q.scm\n3 passed, 0 failed\n"
    );
    assert!(sandbox.scam(&["test", "-f", "none"]).failure().contains("no test has `none`"));
}

#[test]
fn results_are_written_as_junit_xml() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a-q.scm", NAMED.replace("(error \"boom\")", "(print \"\\x01\")"))
        .write("b-q.scm", "");
    assert_eq!(sandbox.scam(&["test", "--junit", "out/results.xml"]).status, 1);
    insta::assert_snapshot!(sandbox.sh("sed 's/ time=\"[0-9.]*\"//' out/results.xml").success());
}

#[test]
fn each_junit_case_has_its_own_name_and_time() {
    let sandbox = Sandbox::new();
    let tests = r#"(require "test") (test "a b" 1) (test "a b" (shell "sleep 0.3"))
        (test "a b (2)" 1) (test "a\tb" (error "boom"))"#;
    assert_eq!(sandbox.write("a-q.scm", tests).scam(&["test", "--junit", "r.xml"]).status, 1);
    let listed = sandbox
        .sh(r#"sed -n 's/.*<testcase.* name="\([^"]*\)" time="\([^"]*\)".*/\1=\2/p' r.xml"#)
        .success();
    let (names, times): (Vec<_>, Vec<_>) =
        listed.lines().filter_map(|it| it.split_once('=')).unzip();
    assert_eq!(names, ["a b", "a b (3)", "a b (2)", "a b (4)"]);
    assert!(times.iter().all(|it| it.parse::<f64>().is_ok()), "{listed}");
    assert!(times.iter().any(|it| *it != "0.000"), "{listed}");
}

#[test]
fn a_failed_test_has_a_line_and_a_diff() {
    let sandbox = Sandbox::new();
    let tests = r#"(require "test")
(test "lines" (check-equal "a\nb\nc" "a\nx\nc\nd"))
(test "fatal"
  (error "no"))"#;
    sandbox.write("scam.toml", "edition = 3").write("a-q.scm", tests);
    let printed = sandbox.scam(&["test"]).to_string();
    assert!(printed.contains("    a\n  - b\n  + x\n    c\n  + d\n"), "{printed}");
    assert!(printed.contains("a-q.scm:4\n"), "{printed}");
    let printed = sandbox.scam(&["test", "--make"]).to_string();
    assert!(printed.contains("in the test at a-q.scm:3\n"), "{printed}");
}
