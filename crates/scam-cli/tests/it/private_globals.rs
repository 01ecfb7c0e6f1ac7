//! `private-globals = true`.

use crate::support::{Backend, Sandbox};

const MANIFEST: &str = "edition = 3\nprivate-globals = true";

/// A module whose export `NAME` gives its own name, by way of a private `helper`.
fn module(name: &str) -> String {
    format!("(define (helper x) (.. x \"{name}\"))\n(define ({name}) &public (helper \"-\"))")
}

fn project(backend: &Backend, main: &str) -> Sandbox {
    let sandbox = Sandbox::on(backend);
    sandbox.write("scam.toml", MANIFEST).write("main.scm", main);
    sandbox.write("a/util.scm", module("left")).write("b #1/util.scm", module("right"));
    sandbox
}

const BOTH: &str = r#"(require "a/util.scm") (require "b #1/util.scm")"#;

#[test]
fn each_module_keeps_its_own() {
    let main = format!(
        r#"{BOTH} (require "macro.scm")
           (declare (odd v))
           (define (even v) (if v (odd (rest v)) "even"))
           (define (odd v) (if v (even (rest v)) "odd"))
           (define (helper) "-main")
           (define (main argv) (print (left) (right) (helper) (hidden) (even [1]) (hooked)))
           (define (hook) &public "!")"#
    );
    let macros = r#"(define (helper) "-macro") (define `(hidden) &public (helper))
                    (declare (hook)) (define (hooked) &public (hook))"#;
    for backend in Backend::all() {
        let sandbox = project(&backend, &main);
        let printed = sandbox.write("macro.scm", macros).program("main.scm", &[], &[]).success();
        assert_eq!(printed, "-left-right-main-macroodd!\n");
        sandbox.scam(&["check", "--deny-warnings"]).success();
    }
}

#[test]
fn a_declaration_agrees_with_an_exported_definition() {
    let sandbox = project(&Backend::Engine, r#"(require "c.scm") (print (early) (late) (inner))"#);
    let module = "(declare (late)) (define (early) &public (late)) (define (late) &public 1)
                  (declare (inner) &public) (begin (define (inner) 2))";
    assert_eq!(sandbox.write("c.scm", module).program("main.scm", &[], &[]).success(), "112\n");
}

#[test]
fn a_test_can_call_and_replace_them() {
    let sandbox = project(&Backend::Engine, "");
    let test = r#"(require "core") (require "util.scm" &private)
                  (expect "1left" (helper 1))
                  (define (helper x) x)
                  (expect "-" (left))"#;
    assert!(sandbox.write("a/util-q.scm", test).scam(&["test"]).success().contains("1 passed"));
}

#[test]
fn the_cache_tells_equal_texts_and_both_settings_apart() {
    let sandbox = project(&Backend::Engine, r#"(require "x.scm") (require "y.scm")"#);
    let counter = "(declare n) (define n (.. n 1)) (print n)";
    sandbox.write("x.scm", counter).write("y.scm", counter);
    for (manifest, expected) in [(MANIFEST, "1\n1\n"), ("edition = 3", "1\n11\n")].repeat(2) {
        let output = sandbox.write("scam.toml", manifest).program("main.scm", &[], &[]);
        assert_eq!(output.success(), expected);
    }
}

#[test]
fn edition_1_has_them_too() {
    let sandbox = Sandbox::new();
    sandbox.write("scam.toml", "edition = 1\nprivate-globals = true");
    sandbox.write("a.scm", "(define (helper) &private 1) (define (one) (helper))");
    sandbox
        .write("main.scm", "(require \"a\") (define (helper) &private 2) (print (one) (helper))");
    let printed = sandbox.sh("SCAM_TRACE=helper:c scam -q main.scm").success();
    assert!(printed.starts_with("12\n") && printed.contains("1 : helper[a]\n"), "{printed}");
}

#[test]
fn tracing_goes_by_source_names() {
    let main = format!(
        r#"{BOTH} (tracing "helper" (left)) (right) (tracing "%er:c" (right))
           (tracing "%:f helper:-" (left))"#
    );
    for backend in Backend::all() {
        assert_eq!(
            project(&backend, &main).program("main.scm", &[], &[]).success(),
            "--> (helper \"-\")\n<-- helper: \"-left\"\nTRACE:        1 'helper[b~20~231/util]\n\
             --> left\n<-- left\n"
        );
    }
}

#[test]
fn errors_name_them_as_the_source_does() {
    let main = "(define (helper) (error \"boom\"))\n(define (main argv) (helper))";
    let output = project(&Backend::Engine, main).program("main.scm", &[], &[]);
    assert!(
        output.failure().contains("in helper at main.scm:1\n  in main at main.scm:2"),
        "{output}"
    );
    let output = project(&Backend::Make, main).program("main.scm", &[], &[]);
    assert!(output.failure().contains("helper: boom"), "{output}");
}

#[test]
fn a_library_keeps_them_apart_and_can_be_traced() {
    let main = format!("{BOTH} (define (both) &public (.. (left) (right)))");
    for backend in Backend::makes() {
        let sandbox = project(&backend, &main);
        sandbox.write("Makefile", "include lib.mk\nall: ; @echo $(call both)\n");
        sandbox.scam(&["--lib", "-o", "lib.mk", "main.scm"]).success();
        sandbox.sh("grep -F '# (helper x), from a/util.scm' lib.mk").success();
        let output = sandbox.sh("make -s --warn-undefined-variables");
        assert_eq!((output.success().as_str(), output.stderr.as_str()), ("-left-right\n", ""));
        assert_eq!(
            sandbox.sh("SCAM_TRACE=helper:f make -s").success(),
            "--> helper\n<-- helper\n".repeat(2) + "-left-right\n"
        );
    }
}

#[test]
fn a_setting_that_is_on_is_not_advised() {
    let sandbox = Sandbox::new();
    sandbox.write("scam.toml", "edition = 3\nprivate-globals = true");
    sandbox.write("a.scm", "(define (f) &public 1)");
    sandbox.write("b.scm", "(require \"a.scm\") (print (f)) (define (f) &public 2)");
    let report = sandbox.scam(&["check"]).stderr;
    assert!(report.contains("duplicate-global") && !report.contains("private-globals"), "{report}");
}
