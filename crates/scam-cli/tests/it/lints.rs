//! What each lint finds, and what it must let pass.

use scam::{Edition, Options, Project};

/// Checks the warnings about `source`, which is `main.scm`, then any other files, each after a line
/// `-- NAME`. Each expected warning is `CODE: TEXT`, with the text that it points at.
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
pub(crate) fn one(source: &str, expected: &[&str]) {
    check(Edition::One, source, expected);
}

#[track_caller]
pub(crate) fn three(source: &str, expected: &[&str]) {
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
    three("(lambda (cond f) (cond (f 1) (f 2)))", &[]);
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

#[test]
fn names_that_are_put_together() {
    let user = |call| {
        format!("(require \"b.scm\") (define (main argv) {call}) -- b.scm\n(define (on-a x) 1)")
    };
    for name in
        ["(.. \"'on\" argv)", "(.. \"'\" argv)", "(.. argv \"-a\")", "(addprefix \"'o\" argv)"]
    {
        three(&user(format!("(native-call {name} 1)")), &[]);
    }
    three(
        &user("(declare on) (let ((f (.. (native-name on) argv))) (name-apply f []))".into()),
        &[],
    );
    three(
        &user("(native-call (.. \"'off-\" argv))".into()),
        &["unused-name: on-a", "unused-parameter: x"],
    );
    one("(define (doA) &private 1) (call (concat \"do\" (value 1)))", &[]);
}

#[test]
fn cases_that_miss_a_constructor() {
    let with =
        |code| format!("(require \"t.scm\") {code} -- t.scm\n(data T &public (A) (B) (C x))");
    three(&with("(case 1 ((A) 1) ((B) 2))"), &["incomplete-case: case"]);
    three(&with("(case 1 ((A) (print 1)) ((C _) (print 2)))"), &["incomplete-case: case"]);
    three(&with("(case 1 ((A) 1) ((B) 2) ((C _) 3)) (case 1 ((A) 1) ((B) 2) (_ 3))"), &[]);
    three(&with("(case 1 ((A) 1)) (or (case 1 ((A) 1) ((B) 2)) 3)"), &[]);
    three(&with("(define (flat? t) &public (case t ((A) 1) ((B) 1)))"), &[]);
    three(&with("(lambda (t) (case t ((A) 1) ((C x) (if x [x]))))"), &[]);
    three("(data U &public (A) (B) (C) (D) (E)) (case 1 ((A) 1) ((B) 2))", &[]);
    three(&with("(data U (D) (_E)) (case 1 ((A) 1) ((D) 2))"), &[]);
}

#[test]
fn values_that_are_no_numbers() {
    let math = |code, expected| three(&format!("(require \"math\") {code}"), expected);
    math("(= \"apple\" \"pear\")", &["not-a-number: \"apple\""]);
    math("(lambda (n) (let ((size (.. n \"k\"))) (* 2 size)))", &["not-a-number: size"]);
    math(
        "(define (f) \"x\") (define v [1 2]) (+ (f) 1) (+ v 1)",
        &["not-a-number: (f)", "not-a-number: v"],
    );
    math(
        "(define (f n) (* n 2)) (define (g _ m) (let ((k m)) (f k))) (g \"a\" \"b\")",
        &["not-a-number: \"b\""],
    );
    math("(lambda (n) [(+ (.. n \".5\") -1e3) (+ (if n \"x\" 1) 1) (= n \"NaN\") (+ [n] 1)])", &[]);
    math("(define (f n) (if (filter 1 n) (+ n 1))) (f \"a\")", &[]);
    math("(define v \"x\") (set v 1) (+ v 1) (define w &native \"x\") (+ w 1)", &[]);
    math("(data T (A)) (define (same x) x) (+ (same 1) (same (A)))", &["not-a-number: (same (A))"]);
    math("(require \"core\") (expect \"NaN\" (+ \"x\" 1))", &[]);
    one("(require \"num\") (== 1 \"a\")", &["not-a-number: \"a\""]);
    three("(nth [1 2] 1)", &["not-a-number: [1 2]"]);
}

#[test]
fn indices_of_zero() {
    three("(word 0 1) (nth-rest 0 1) (wordlist 1 0 1)", &["zero-index: 0", "zero-index: 0"]);
    three("(define (at i) (nth i [1])) (let ((start 0)) (at start))", &["zero-index: start"]);
}

#[test]
fn formats_with_the_wrong_number_of_values() {
    let with = |module, code| format!("(require \"{module}\") {code}");
    three(&with("core", "(let ((f \"%s %q\")) (printf f 1))"), &["format-count: f"]);
    three(&with("core", "(vsprintf \"%d\" [1])"), &["format-count: \"%d\""]);
    three(&with("core", "(sprintf \"%%s %s 5%\" 1) (lambda (v) (vsprintf \"%s %s\" v))"), &[]);
    three(&with("io", "(pipe \"%s\" \"ls %F %V\" 1 2) (shellf \"%A\")"), &["format-count: \"%A\""]);
    three(
        &with("pretty", "(fmt \"%-*d %% %.2f\" 1 2 3) (fmt \"%5s\")"),
        &["format-count: \"%5s\""],
    );
}

#[test]
fn tests_that_are_always_true() {
    three("(define (n v) (words v)) (let ((c (n 1))) (when c 1))", &["always-true: c"]);
    three(
        "(lambda (x) (cond ((.. x \".c\") 1) ((not [x]) 2)))",
        &["always-true: (.. x \".c\")", "always-true: [x]"],
    );
    three(
        "(require \"math\") (or (mod 4 2) 1) (if 0 1)",
        &["always-true: (mod 4 2)", "always-true: 0"],
    );
    three(
        "(define `debug 0) (define (ok?) 1) (if debug (if ok? 1))",
        &["always-true: debug", "always-true: ok?"],
    );
    three("(define (ok? x) (if x 1 0)) (lambda (x) (if (ok? x) 1))", &["always-true: (ok? x)"]);
    three("(define `debug 1) (if debug 1) (lambda (x) (and x (if x (words x)) (words x)))", &[]);
}

#[test]
fn quoted_lists_for_vectors() {
    three(
        "(define v '(1 2)) (define (f xs) (for (x xs) x)) (f v) (first v)",
        &["quoted-list: v"; 2],
    );
    one("(for x '(1 2) x) (rest '(1 2))", &["quoted-list: '(1 2)"]);
    three("(require \"parse\") (format-form '(1 2)) (for (x ['(1 2)]) x)", &[]);
}

#[test]
fn newlines_in_encoded_values() {
    let found = &["encoded-newline: \"\\n\""];
    three("(lambda (x) (let ((v (for (y x) y))) (findstring \"\\n\" v)))", found);
    three("(lambda (x) (filter \"\\n\" (demote x)))", found);
    three("(require \"core\") (define (v x) {k: x}) (split \"\\n\" (v 1))", found);
    three("(lambda (x) [(subst \"\\n\" 1 (first [x])) (subst \"\\n\" 1 (.. [x] x))])", &[]);
    three("(lambda (x) [(subst [\"\\n\"] 1 [x]) (subst \" \" \"\\n\" \"\\n\" 1 [x])])", &[]);
}

#[test]
fn calls_written_as_in_c() {
    three(
        "(define (f x) [f(x) words(1)]) f(2)",
        &["call-syntax: f(x)", "call-syntax: words(1)", "call-syntax: f(2)"],
    );
    three("(define (f x) (apply f(f x))) (f(f 1)) (lambda (g) (g(g)))", &[]);
}

#[test]
fn a_main_that_ends_in_a_loop() {
    three("(define (main v) (when v (foreach (x v) (print x))))", &["main-result: foreach"]);
    three(
        "(define (all v) (for (x v) (print x))) (define (main v) (all v))",
        &["main-result: all"],
    );
    three("(define (main v) (for (x v) (print x)) nil)", &[]);
    one("(define (main v) (foreach x v (print x)))", &[]);
}

#[test]
fn functions_with_two_definitions_or_none() {
    three("(define (f) 1) (define (f) 2) (f)", &["duplicate-function: f"]);
    three("(define (f) 1) (define old f) (define (f) (old)) (f)", &[]);
    three("(declare (f)) (f)", &["undefined-function: f"]);
    three("(declare (f) &native) (declare (g)) (declare (h)) (f) (if g (g)) (set h f) (h)", &[]);
    one("(declare (f)) (f)", &[]);
    one("(declare (f)) (define (main _) (f))", &["undefined-function: f"]);
}

#[test]
fn inner_definitions_that_recursion_overwrites() {
    let found = &["overwritten-define: x"];
    three("(define (f v) &public (define x (first v)) (for (y v) (.. x (f y))))", found);
    three("(declare (g v)) (define (f v) (define (x) v) (g v) (x)) (define (g v) (f v))", found);
    three("(define (f v) &public (define x (first v)) (if v (f x) x))", &[]);
    three("(define (f v) &public (define x 1) (define (y a) a) (f v) (y x))", &[]);
    three("(define (f v) &public (f v) (define x v) x)", &[]);
}
