//! Snapshots of what the optimiser does, and of the Make that comes out.

use std::path::Path;

use insta::assert_snapshot;
use scam_build::{Database, Setup, compilation, compile, optimized};
use scam_db::{Db, Module};
use scam_ir::{Expr, Versions};
use scam_syntax::{Edition, Syntax};

fn module(source: &str, edition: Edition) -> (Database, Module) {
    let mut db = Database::new(Setup { root: "/".into(), ..Setup::default() });
    db.set_file(Path::new("/main.scm"), Some(source.into()));
    let module = Module::new(&db, db.file(Path::new("/main.scm")), Syntax::from(edition));
    assert_eq!(scam_expand::expand(&db, module).diagnostics, []);
    (db, module)
}

/// Each statement as the expander gives it, and as the optimiser does.
fn before_and_after(source: &str) -> String {
    let (db, module) = module(source, Edition::Three);
    let before = &scam_expand::expand(&db, module).unit.statements;
    let after = optimized(&db, compilation(&db, module, db.settings())).statements;
    let show = |(before, after): (&Expr, Versions)| match *before == after.fast {
        true => format!("unchanged:\n{before}\n\n"),
        false => format!("before:\n{before}\nafter:\n{}\n\n", after.fast),
    };
    std::iter::zip(before, after).map(show).collect()
}

/// The module's Make text, with `^M` for the name that the linker gives it.
fn make(edition: Edition, source: &str) -> String {
    let (db, module) = module(source, edition);
    let program = compile(&db, vec![(module, "main.scm".into())], db.settings(), &|_| {});
    let text = String::from_utf8(program.linker(&db).listing()).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with("$(eval $(value ^"));
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    let is_hidden = |line: &&str| line.starts_with('^') && line.as_bytes().get(7) == Some(&b'.');
    match text.lines().find(is_hidden) {
        Some(line) => text.replace(&line[..7], "^M"),
        None => text,
    }
}

#[test]
fn lets() {
    assert_snapshot!(before_and_after(
        r#"
(declare (effect))
(define (pure-once v) (let ((a (words v)) (unused (sort v))) (if v a)))
(define (first-evaluated) (let ((a (effect)) (b (effect))) (.. a "-" b)))
(define (out-of-order) (let ((a (effect)) (b (effect))) (.. b "-" a)))
(define (in-a-loop v) (let ((a (sort v))) (foreach (w v) a)))
(define (merged) (let ((a (effect))) (let ((b (effect))) (.. b b a a))))
"#
    ));
}

#[test]
fn inline() {
    assert_snapshot!(before_and_after(
        r#"
(define (^twice x) &native (.. x x))
(define (own x) (.. x x))
(define (simple-argument a) (.. (^twice a) (own a)))
(define (argument-with-effects a) (^twice (own a)))
(define (called-lambda a) ((lambda (x y) (.. y x)) a))
"#
    ));
}

#[test]
fn discard() {
    assert_snapshot!(before_and_after(
        r#"(define (f v) "note" (for (x v) [(print x)]) (words v) v)"#
    ));
}

#[test]
fn encoding() {
    assert_snapshot!(before_and_after(
        r#"
(define (round-trip x) (promote (demote x)))
(define (numbers v) [(words v) (word 1 v) v])
(define (plain-items) (for (x [1 2]) (.. x x)))
(define (not-the-inverse w) (demote (promote w)))
"#
    ));
}

#[test]
fn fold() {
    assert_snapshot!(before_and_after(
        r#"
(define (constants x) (.. (subst "a" "b" "aa") (nth 2 [1 "y z"]) (words "a b") x))
(define (conditions x) (if (not x) (or nil x 1 x) (and 1 x)))
(define (fails) (word 0 "a"))
"#
    ));
}

#[test]
fn tail_calls() {
    assert_snapshot!(before_and_after(
        r#"
(define (last-of v) (if (word 2 v) (last-of (rest v)) v))
(define (not-last v) (if v (.. (not-last (rest v)) "i")))
(define (reads-its-name v) (if v (reads-its-name nil) (native-var "0")))
"#
    ));
}

#[test]
fn words() {
    assert_snapshot!(before_and_after(
        r#"
(define (one-word v) (let ((n (words v))) (.. n n)))
(define (any-text v) (let ((s (sort v))) (.. s s)))
(define (decode w) (promote w))
"#
    ));
}

#[test]
fn plain_code_stays_plain() {
    assert_snapshot!(make(
        Edition::One,
        r##"
(define flags "-O2")
(define (objects sources) (addprefix "out/" (patsubst "%.c" "%.o" sources)))
(define (rule name) (when name (print "building, " name) (foreach o (objects name) (concat o flags))))
(define (awkward) (subst " " "," "$" ")" "# a\n"))
"##
    ));
}

#[test]
fn locals_closures_and_records() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(data Shape (Dot) (Box size))
(define count nil)
(define (area shape) (case shape ((Dot) 0) ((Box size) (.. size "x" size))))
(define (prefixer prefix) (lambda (text) (.. prefix text)))
(define (map f v) (for (item v) (set count (.. count "i")) (f item)))
(define (all first ...others) (.. others first others))
"#
    ));
}

#[test]
fn a_loop() {
    assert_snapshot!(make(
        Edition::Three,
        "(define (last-of v) (if (word 2 v) (last-of (rest v)) v))"
    ));
}

#[test]
fn functions_that_call_each_other_last() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(declare (odd v))
(define (even v) &public (if v (odd (rest v)) 1))
(define (odd v) &public (if v (even (rest v))))
"#
    ));
}

#[test]
fn guards() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(define (invariant dir v) &public (for (x v) (if (suffix x) (.. dir "/" x) x)))
(define (computed-list) &public (for (x (wildcard "*")) (if (suffix x) x "none")))
(define (no-loop pair) &public (let (([k v] (split "=" pair))) (.. v ":" k)))
(define (not-worth-it v) &public (first v))
"#
    ));
}

#[test]
fn whole_lists() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(define (affixes dir v) &public (foreach (w v) (.. dir "/" (subst "-" "_" w) ".o")))
(define (stems v) &public (foreach (w v) (.. "obj/" (basename w) ".o")))
(define (selected v) &public (native-strip (foreach (w v) (if (filter "%.c" w) (dir w)))))
(define (joined v) &public (foreach (w v ", ") (.. "<" w ">")))
(define (may-vanish v) &public (foreach (w v) (subst "a" "" w)))
(define (renamed v) &public (foreach (w v) (patsubst "src/%.c" "obj/%.o" w)))
(define (known v all) &public (native-strip (foreach (w v) (if (filter w all) w))))
"#
    ));
}

#[test]
fn idioms() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(require "math")
(define (equal x) &public (if (or (eq? x "a b") (eq? nil x)) "yes"))
(define (few v) &public (< (words v) 3))
(define (pieces text) &public (split "," text))
(define (total) &public (foldl + 0 (urange 1 10)))
(define (appended a b) &public (append a b))
"#
    ));
}

#[test]
fn what_a_module_knows_of_itself() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(data Tree (Leaf) (Node left right))
(define ports {web: 80, mail: 25})
(define (flag dir) (.. "-I" dir))
(define (grow n) (if n (Node (grow (rest n)) (Leaf)) (Leaf)))
(define (visit seen name)
  (if (filter name seen) seen (conj (foldl visit seen (wildcard (.. name "/*"))) name)))
(define (inlined a b) &public (._. (flag a) (flag b)))
(define (looked-up key) &public (dict-get key ports 0))
(define (shapes-across-calls) &public (grow "i i i"))
(define (walked roots) &public (foldl visit nil roots))
"#
    ));
}

#[test]
fn a_loop_that_calls_other_code() {
    assert_snapshot!(make(
        Edition::Three,
        "(define (until done? v) (if (done? v) v (until done? (rest v))))"
    ));
}

#[test]
fn structures_that_are_only_taken_apart() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(data Target (Program name) (Library name kind))
(define (pair a b) &public (let (([x y] [a b])) (.. y x)))
(define (known-constructor name kind) &public
  (case (if kind (Library name kind) (Program name))
    ((Program name) (.. "bin/" name))
    ((Library name kind) (.. "lib" name "." kind))))
"#
    ));
}

#[test]
fn pieces_of_words() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(require "list")
(require "text")
(define (values settings) &public (foreach (s settings) (nth 2 (split "=" s))))
(define (stems files) &public (foreach (f files) (if (starts-with? "!" f) "-" (remove-suffix ".c" f))))
(define (tagged entries tags) &public
  (foreach (e entries) (any? (lambda (tag) (filter tag tags)) (split "|" e))))
"#
    ));
}

#[test]
fn recursion_over_a_list() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(define (collect option flags found)
  (cond ((not flags) found)
        ((eq? (first flags) option) (collect option (rrest flags) (conj found (nth 2 flags))))
        (else (collect option (rest flags) found))))
(define (values-of option flags) &public (collect option (strip flags) nil))
"#
    ));
}

#[test]
fn small_numbers() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(require "math")
(define levels "error warning note")
(define (is-shown level limit) &public (<= (index-of levels level) (index-of levels limit)))
(define (comes-before v a b) &public (< (index-of v a) (index-of v b)))
"#
    ));
}

#[test]
fn a_function_that_fails_is_called_to_do_so() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(define (suffix-of file) (if (filter "%.c" file) ".o" (error (.. "not C: " file))))
(define (objects files) &public (foreach (f files) (.. (basename f) (suffix-of f))))
"#
    ));
}

#[test]
fn columns() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(require "text")
(define (beside v) &public (foreach (w v) (.. (dir w) ":" w)))
(define (values v) &public (for (w v) (nth 2 (split "=" w))))
(define (named keys v) &public (select-vec (lambda (w) (filter (first (split "=" w)) keys)) v))
(define (inside folder v) &public (for (w v) (remove-prefix (.. folder "/") w)))
"#
    ));
}

#[test]
fn work_that_is_left_to_the_end() {
    assert_snapshot!(make(
        Edition::Three,
        r#"
(require "core")
(require "math")
(define (up path) &public (if (suffix path) (cons path (up (basename path)))))
(define (once v) &public (foldl (lambda (seen x) (if (filter x seen) seen (conj seen x))) nil v))
(define (total v) &public (foldl + 0 v))
(define (index v) &public (foldl (lambda (found w) (dict-set w 1 found)) nil v))
"#
    ));
}
