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
