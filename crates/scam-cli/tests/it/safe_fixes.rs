//! `scam check --fix` keeps what a program does. Each program here runs before and after it.

use crate::support::Sandbox;

/// Fixes `source`, which is `main.scm`, then any other files, each after `-- NAME` and a line break.
/// Gives what it printed before, if it ran, what it prints now, and whether `main.scm` has changed.
fn fix(edition: &str, source: &str) -> (Option<String>, String, bool) {
    let sandbox = Sandbox::new();
    sandbox.write("scam.toml", format!("edition = {edition}"));
    for file in format!("main.scm\n{source}").split("-- ") {
        let (name, text) = file.split_once('\n').unwrap();
        sandbox.write(name, text);
    }
    let run = || sandbox.sh("rm -rf cache; scam --quiet --build-dir cache main.scm");
    let (before, text) = (run(), sandbox.read("main.scm"));
    sandbox.scam(&["check", "--fix", "main.scm"]).success();
    let before = (before.status == 0).then(|| before.success());
    (before, run().success(), sandbox.read("main.scm") != text)
}

#[track_caller]
fn is_fixed(edition: &str, source: &str) -> bool {
    let (before, after, has_changed) = fix(edition, source);
    assert_eq!(before, Some(after), "{source}");
    has_changed
}

#[test]
fn a_require_of_functions_and_constants_is_removed() {
    assert!(is_fixed("3", r#"(require "math") (print 1)"#));
    assert!(is_fixed("1", r#"(require "core") (print 1)"#));
    let module = "(define v &public [1 \"a b\"]) (define (f) &public (print v))";
    assert!(is_fixed("3", &format!("(require \"b.scm\") (print 1) -- b.scm\n{module}")));
}

#[test]
fn a_require_whose_loading_matters_stays() {
    let base =
        "(define cc \"gcc\") (define (cc?) &public cc) (define (f) 1) (define (f?) &public (f))
        (define n &public 1) (define (bump) &public (set n 2))";
    let unused = "(define unused &public 1)";
    for (module, program) in [
        (r#"(define cc "clang")"#, "(print (cc?))"),
        ("(define (f) 2)", "(print (f?))"),
        (r#"(require "site.scm")"#, "(print (cc?))"),
        ("(data T (A x))", r#"(require "core") (print (format "!:T0 1") n)"#),
        (r#"(require "base.scm") (define _ (bump))"#, "(print n)"),
        ("(define _ ((lambda () (print 1))))", "(print n)"),
        ("(declare (g)) (define (h) (g)) (define (g) (print 1)) (define _ (h))", "(print n)"),
        (r#"(require "base.scm") (define early &public n)"#, r#"(bump) (require "late.scm")"#),
        ("(define xy 5)", r#"(print n (native-value (subst "+" "" "'+x+y")))"#),
        ("(define xy 5)", r#"(print n (filter "%y" (native-var ".VARIABLES")))"#),
    ] {
        let source = format!(
            "(require \"base.scm\") (require \"b.scm\") {program} -- b.scm\n{unused} {module} \
             -- base.scm\n{base} -- site.scm\n(define cc \"tcc\") \
             -- late.scm\n(require \"b.scm\") (print early)"
        );
        assert!(!is_fixed("3", &source), "{source}");
    }
    let tested = format!("(require \"b.scm\") -- b.scm\n{unused} -- b-q.scm\n(print \"tested\")");
    assert!(!is_fixed("3", &tested));
    let overriding = "(define (f) 1) (require \"b\") (print (call \"f\")) -- b.scm\n(define (f) 2)";
    assert!(!is_fixed("1", overriding));
}

#[test]
fn an_unused_local_is_renamed() {
    for source in [
        "(let ((a (print 1)) ([b c] [2 3])) (print c))",
        "(define (f a ?b ...c) 1) (print (f 1))",
        "(print (for (x [1 2]) 0) (foreach ({=k: v} {a: 1}) v))",
        "(data T (A x y)) (print (case (A 1 2) ((A x y) y)))",
        "(define `(m a) 1) (print (m (print 2)))",
    ] {
        assert!(is_fixed("3", source), "{source}");
    }
    assert!(!is_fixed("3", "(define _a 1) (let ((a 2)) (print _a))"));
    assert!(!is_fixed("1", r#"(define (f) (value "x")) (print (foreach x "1 2" (f)))"#));
}

#[test]
fn broken_code_is_mended_to_what_it_meant() {
    for (source, expected) in [
        ("(print [1, 2,3])", "1 2 3\n"),
        ("(print 1)\n# a comment", "1\n"),
        ("(print (if #t 1 2) (if #f 3 4) (if #true 5) (if #false 6))", "145\n"),
        ("(print (car [1 2]) (cdr [3 4]) (cddr [5 6 7]))", "147\n"),
        ("(define a 1) (progn (set! a 2) (info a) (setq a 3)) (print a)", "2\n3\n"),
    ] {
        assert_eq!(fix("3", source), (None, expected.into(), true), "{source}");
    }
}
