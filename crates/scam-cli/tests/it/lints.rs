//! What each lint finds, and what it must let pass.

use scam::{Edition, Options, Project};

/// `source` is `main.scm`, then any other files, each after a line `-- NAME`. Each warning that is
/// expected is `CODE: TEXT`, with the text that it points at.
#[track_caller]
fn check(edition: Edition, source: &str, expected: &[&str]) {
    let mut options = Options::default();
    options.edition = Some(edition);
    let mut project = Project::in_memory(options).unwrap();
    for file in format!("main.scm\n{source}").split("-- ") {
        let (name, text) = file.split_once('\n').unwrap();
        project.set_file(name, text);
    }
    let files = project.include(".").unwrap();
    let found = project.check(&files);
    let line = |it: &scam::Diagnostic| {
        format!("{}: {}", it.code, &it.location.file_text()[it.location.range.clone()])
    };
    assert_eq!(found.iter().map(line).collect::<Vec<_>>(), expected);
    assert_eq!(files.iter().flat_map(|file| project.lints(file)).collect::<Vec<_>>(), found);
}

#[track_caller]
fn one(source: &str, expected: &[&str]) {
    check(Edition::One, source, expected);
}

#[track_caller]
fn three(source: &str, expected: &[&str]) {
    check(Edition::Three, source, expected);
}

#[test]
fn unused_names() {
    three("(let ((a 1) (_b 2) ([c d] 3)) d)", &["unused-name: a", "unused-name: c"]);
    three(
        "(define (f) (f)) (define `m 1) (define v 1)",
        &["unused-name: f", "unused-name: m", "unused-name: v"],
    );
    three("(data T (A) (B)) (A)", &["unused-name: B"]);
    three("(declare (f))", &["unused-name: f"]);
    one("(define a 1) (define b &private 1)", &["unused-name: b"]);
}

#[test]
fn names_that_are_used_from_afar() {
    three("(define (main argv) nil) (define a &public 1) (define b &native 1)", &[]);
    three("(declare (f)) (f) (define (f) 1)", &[]);
    three("(declare (op-)) (define (op-a) 1) (case (native-name op-) (else 1))", &[]);
    three("(declare (f) &public) (begin (define (f) 1))", &[]);
    three("(define (f) 1) (define (do-it) 2) (native-eval \"$(call 'f)\") (.. \"'do-\" 1)", &[]);
    three("(define a 1) -- main-q.scm\n(require \"main.scm\" &private) a", &[]);
    three("(require \"b.scm\") (define (hook) 1) -- b.scm\n(declare (hook)) (hook)", &[]);
    one("(foreach x 1 (value \"x\"))", &[]);
}

#[test]
fn names_that_later_code_may_use() {
    three("(require \"core\") (define (f) 1) (print `(reverse (f)))", &[]);
    three(
        "(require \"core\") (define (f a) (current-env)) (f (let ((b 1)) 2))",
        &["unused-name: b"],
    );
}

#[test]
fn names_that_a_macro_makes_are_its_own_affair() {
    three(
        "(require \"m.scm\") (m a) -- m.scm\n(defmacro (m [name]) `(define (,name x) (let ((y 1)) 2)))",
        &[],
    );
}

#[test]
fn unused_parameters() {
    three("(define (f a ?b ...c) a) (f 1)", &["unused-parameter: ?b", "unused-parameter: ...c"]);
    three("(define `(m a) 1) (m 1)", &["unused-parameter: a"]);
    three("(define (f a) 1) (apply f [(lambda (b) 2)])", &[]);
    three("(define `(m a) 1) (apply m [])", &[]);
    one("(define (f a) *args*)", &[]);
}

#[test]
fn unused_requires() {
    three("(require \"core\") (require \"math\") (+ 1 2)", &["unused-require: \"core\""]);
    three("(require \"b.scm\") -- b.scm\n(define b &public 1)", &["unused-require: \"b.scm\""]);
    one("(use \"b\") -- b.scm\n(defmacro (m form) form)", &["unused-require: \"b\""]);
    three("(require \"b.scm\") -- b.scm\n(define b &public 1) (print b)", &[]);
    three("(require \"b.scm\") (declare c) c -- b.scm\n(define b &public 1) (define c 2)", &[]);
    one("(require \"b\") (call \"f\") -- b.scm\n(define (f) 1)", &[]);
    one("(define a 1) -- main-q.scm\n(require \"main\")", &[]);
    one(
        "(require \"core\") 1+ -- main-q.scm\n(require \"core\") (require \"main\" &private) 1+",
        &[],
    );
}

#[test]
fn unreachable_clauses() {
    one("(cond (else 1) (nil 2))", &["unreachable-clause: nil"]);
    three("(cond (1 1) (else 2))", &["unreachable-clause: else"]);
    three("(cond ((word 1 2) 1) (nil 2) ((word 1 2) 3))", &["unreachable-clause: (word 1 2)"]);
    three("(data T (A) (B)) (case 1 ((A) 1) ((B) 2) ((A) 3))", &["unreachable-clause: (A)"]);
    three("(data T (A)) (case 1 (x x) ((A) 3))", &["unreachable-clause: (A)"]);
    three("(cond ((shell 1) 1) ((shell 1) 2)) '(cond (1 1) (2 2))", &[]);
    three("(lambda (cond f) (cond (1 1) (f 2)))", &[]);
}

#[test]
fn declarations_that_disagree() {
    let mismatch = &["declare-mismatch: f"];
    three("(declare (f a)) (define (f a b) &public [a b])", mismatch);
    three("(declare (f a)) (define f &public 1)", mismatch);
    three("(declare (f)) (f) (define (f) &native 1)", mismatch);
    one("(require \"b\") (declare (f)) -- b.scm\n(define (f a) a)", mismatch);
    three(
        "(declare (f a ?b)) (declare g) (define (f x ?y) &public [x y]) (define g &public 1)",
        &[],
    );
}

#[test]
fn globals_of_two_modules() {
    let both = "-- a.scm\n(define x 1) x -- b.scm\n(define x 2) x";
    three(&format!("(require \"a.scm\") (require \"b.scm\") {both}"), &["duplicate-global: x"]);
    three(&format!("(require \"a.scm\") {both}"), &[]);
    three("(define x 1) x -- main-q.scm\n(require \"main.scm\" &private) (define x 2) x", &[]);
}

#[test]
fn effects_that_a_macro_repeats() {
    let twice = "(define `(twice x) (.. x x))";
    three(&format!("{twice} (twice (print 1))"), &["repeated-effect: (print 1)"]);
    three(
        &format!(
            "{twice} (define n 0) (define (next) (set n 1)) (define (f) (next)) (twice [(f)])"
        ),
        &["repeated-effect: [(f)]"],
    );
    three(
        &format!("(require \"io\") {twice} (twice (getline 0))"),
        &["repeated-effect: (getline 0)"],
    );
    one("(define (f x) &inline (concat x x)) (f (shell 1))", &["repeated-effect: (shell 1)"]);
    three(&format!("(require \"core\") {twice} (twice (reverse (lambda () (print 1))))"), &[]);
    three("(define `(either c x) (if c x x)) (either 1 (print 1))", &[]);
}

#[test]
fn calls_with_the_wrong_count_in_edition_1() {
    one(
        "(define (f a b) [a b]) (f 1) (f 1 2) (f 1 2 3)",
        &["call-count: (f 1)", "call-count: (f 1 2 3)"],
    );
    one(
        "(require \"core\") (reverse 1 2) (hash-bind 1 2) (append 1 2 3)",
        &["call-count: (reverse 1 2)"],
    );
    one("(let ((f (lambda (a) a))) (f))", &["call-count: (f)"]);
    one("(define f (lambda (a) a)) (f 1 2)", &["call-count: (f 1 2)"]);
    one("((lambda () 1) 2)", &["call-count: ((lambda () 1) 2)"]);
    one("(declare (f a)) (f 1 2) (define (f a) a)", &["call-count: (f 1 2)"]);
    one("(define (f a b) (or b a)) (f 1) (define (g) *args*) (g 1 2)", &[]);
    one("(define (f) 1) (let-global ((f (lambda () 2))) (cond (f 1)))", &[]);
}
