//! The text of every kind of compile error, and of backtraces.

use insta::assert_snapshot;

use crate::support::Sandbox;

/// What `scam` says about the files in `fixture`: `main.scm`, then any others, each after a line
/// `-- NAME --`. The command must fail, and write nothing.
#[track_caller]
fn check(arguments: &[&str], fixture: &str) -> String {
    let sandbox = Sandbox::new();
    for file in format!("main.scm --\n{}", fixture.trim_start()).split("\n-- ") {
        let (name, text) = file.split_once(" --\n").unwrap();
        sandbox.write(name, text);
    }
    let output = sandbox.scam(&[&["--quiet"], arguments].concat());
    assert!(!sandbox.path("out/prog").exists());
    assert_eq!(output.stdout, b"");
    // The output is cut where it reaches the library, whose line numbers move with every edit of
    // it.
    let lines = output.failure().lines().take_while(|line| !line.contains("<bundled>"));
    lines.map(|line| line.trim_end().to_owned() + "\n").collect()
}

#[track_caller]
fn build(fixture: &str) -> String {
    check(&["-o", "out/prog", "main.scm"], fixture)
}

#[test]
fn syntax() {
    assert_snapshot!(check(
        &["--edition=3", "-o", "out/prog", "main.scm"],
        r#"
(define (f x) &public
  (print [x)
(print ' a "é\x4" %.c {k})
(f 1 2))
(print "open
"#
    ));
}

#[test]
fn names() {
    assert_snapshot!(build(
        r#"
(require "lib.scm")
(define (greet name) (print nmae))
(butlast (hidden))
(print “hi” cond)
(define (f x) (set x 1) ,x)
-- lib.scm --
(define (hidden) 1)
"#
    ));
}

#[test]
fn shapes_of_edition_3() {
    assert_snapshot!(build(
        r#"
(data T (Box &text a))
(let (a 1) a)
(define (f ?a b))
(cond (else 1) (2 3))
(case 1 ((f) 1))
(for (x) x)
(subst 1 2)
()
"#
    ));
}

#[test]
fn shapes_of_edition_1() {
    assert_snapshot!(build("(define a%b &inline 1 2)\n(for x words x)\n(global-name if)"));
}

#[test]
fn modules() {
    assert_snapshot!(build(
        r#"
(require "strnig")
(require "utils.scm")
(require "util")
(require "a.scm")
-- util.scm --

-- a.scm --
(require "b.scm")
-- b.scm --
(require "a.scm")
"#
    ));
}

#[test]
fn inside_macros() {
    assert_snapshot!(build(
        r#"
(require "macros.scm")
(pair 1)
(print (unbound))
(refuse)
(crash)
(nonsense)
-- macros.scm --
(require "parse")
(define `(pair a b) &public [a b])
(defmacro (unbound) '(missing))
(defmacro (refuse) (PError 0 "not like that"))
(defmacro (crash) (error "it broke"))
(defmacro (nonsense) "no form")
"#
    ));
}

#[test]
fn a_macro_that_never_returns() {
    assert_snapshot!(build(
        r#"
(use "macros")
(forever)
-- macros.scm --
(define (spin n) (spin n))
(defmacro (forever form) (spin form))
"#
    ));
}

#[test]
fn a_macro_that_expands_for_ever() {
    assert_snapshot!(build(
        "(use \"m\")\n(again)\n-- m.scm --\n(defmacro (again form) `(begin ,form))"
    ));
}

#[test]
fn the_other_edition() {
    assert_snapshot!(build("(print (native-strip 1))\n(print '(eval 1))"));
}

#[test]
fn one_form_of_the_other_edition() {
    assert_snapshot!(build("(require \"core\")\n(dict-get 1 nil)\n(for y [1] y)"));
}

#[test]
fn use_before_definition() {
    assert_snapshot!(build("(define (even v) (odd v))\n(define (odd v) (even v))"));
}

#[test]
fn a_bad_manifest() {
    assert_snapshot!(build("(print 1)\n-- scam.toml --\nedition = 2\n"));
}

#[test]
fn a_library_function_that_make_would_not_call() {
    assert_snapshot!(check(&["--lib", "-o", "out/prog", "main.scm"], "(define (sort x) x)"));
}

#[test]
fn backtrace() {
    assert_snapshot!(check(
        &["main.scm"],
        r#"
(require "lib.scm")
(define (main argv)
  (let ((sizes (for (name ["a" "b"])
                 (.. (size-of name) "k"))))
    (print sizes sizes)))
-- lib.scm --
(define (check name)
  (if (filter "b" name)
      (error (.. "no size for " name)))
  name)

(define (size-of name) &public
  (words (check name)))
"#
    ));
}

#[test]
fn backtrace_from_the_top_level() {
    assert_snapshot!(check(
        &["main.scm"],
        "(define (pick n) (word n \"a b\"))\n\n(print (pick 0))"
    ));
}

#[test]
fn runaway_recursion() {
    assert_snapshot!(check(&["main.scm"], "(define (grow x)\n  (concat (grow x) x))\n(grow 1)"));
}
