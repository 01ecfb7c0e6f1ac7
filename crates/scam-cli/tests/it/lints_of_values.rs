//! What the lints for the habits of Make's users find, and what they must let pass.

use crate::{
    lints::{one, three},
    mistakes::LIBRARY,
    support::Sandbox,
};

/// Checks the warnings about a library whose one export has `body` and the parameter `v`. `before` is
/// the code above it.
#[track_caller]
fn export_after(before: &str, body: &str, expected: &[&str]) {
    let source =
        format!("{before} (define (f v) &public (print v) {body}) -- scam.toml\n{LIBRARY}");
    three(&source, expected);
}

#[track_caller]
fn export(body: &str, expected: &[&str]) {
    export_after("", body, expected);
}

#[track_caller]
fn with_core(body: &str, expected: &[&str]) {
    export_after(r#"(require "core")"#, body, expected);
}

/// Checks that each of `bodies` gets one warning of `code`, at the text beside it.
#[track_caller]
fn each(check: fn(&str, &[&str]), code: &str, bodies: &[(&str, &str)]) {
    bodies.iter().for_each(|(body, text)| check(body, &[&format!("{code}: {text}")]));
}

#[test]
fn codes_that_leave_the_program() {
    let looped = r#"(for (d v) (.. "-L " d))"#;
    each(
        export,
        "leaked-encoding",
        &[
            (&format!(r#"(let ((all {looped})) (if v (._. "-g" all)))"#), looped),
            (&format!("(foreach (x {looped}) (.. x 1))"), looped),
            ("(for (d v) (if (suffix d) d))", "(for (d v) (if (suffix d) d))"),
            (r#"(print ["a b"])"#, r#"["a b"]"#),
            (r#"(native-eval (.. "X = " [v nil]))"#, "[v nil]"),
            ("{a: v}", "{a: v}"),
        ],
    );
    with_core(r#"(append v ["a b"])"#, &[r#"leaked-encoding: (append v ["a b"])"#]);
    export_after(
        r#"(require "io")"#,
        r#"(write-file v ["a b"])"#,
        &[r#"leaked-encoding: ["a b"]"#],
    );
    with_core(
        r#"(printf "%s %s" v ["a b"]) (printf "%q" ["a b"])"#,
        &[r#"leaked-encoding: ["a b"]"#],
    );
    export(r#"(patsubst "%" "-I%" ["a b"])"#, &[r#"leaked-encoding: ["a b"]"#]);
    export("(filter-out [nil] (for (d v) (if (suffix d) d)))", &[]);
    export(
        r#"(._. (word 1 ["a" "b c"]) (rest ["a" "b c"]))"#,
        &[r#"leaked-encoding: (rest ["a" "b c"])"#],
    );
    let run = r#"(define (run x) (shell (.. "ls " x)))"#;
    export_after(run, r#"(run ["a b"])"#, &[r#"leaked-encoding: ["a b"]"#]);
    one(
        r#"(print (for x "1 2" (concat "a " x)))"#,
        &[r#"leaked-encoding: (for x "1 2" (concat "a " x))"#],
    );
}

#[test]
fn codes_that_are_decoded_or_meant() {
    export(
        r#"(._. (for (d v) (.. "-I" d)) (first ["a b"]) (promote ["a b"]) (words ["a b"]))"#,
        &[],
    );
    export(r#"(._. (concat-for (d ["a b"]) d) (subst "!0" "_" ["a b"]) "wow!0")"#, &[]);
    export(r#"(let ((x (if v "a"))) (if x [x]))"#, &[]);
    with_core(r#"(concat-vec ["a b" v] ",")"#, &[]);
    export_after(r#"(require "core") (define (g d) &public (dict-get "a" d))"#, "{a: v}", &[]);
    export_after(r#"(define (g) &public ["a b"])"#, "(first (g))", &[]);
    three(r#"(define (f) &public ["a b"])"#, &[]);
}

#[test]
fn a_module_is_a_library_if_a_makefile_includes_it() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.scm", r#"(define (f) &public ["a b"])"#).write("Makefile", "all:\n");
    sandbox.scam(&["--lib", "-o", "lib.mk", "lib.scm"]).success();
    sandbox.scam(&["check", "--deny-warnings"]).success();
    let output = sandbox.write("Makefile", "include lib.mk\n").scam(&["check"]);
    assert!(output.stderr.contains("warning[leaked-encoding]"), "{output}");
}

#[test]
fn vectors_of_nothing() {
    let rules = r#"(for (x v) (rule [x] [] ["true"]))"#;
    export_after(r#"(require "rule")"#, rules, &[&format!("vector-of-nothing: {rules}")]);
    export("(for (x v) (native-eval x))", &["vector-of-nothing: (for (x v) (native-eval x))"]);
    export("(for (x v) (print x)) nil", &[]);
    export("(foreach (x v) (print x))", &[]);
}

#[test]
fn operands_in_the_wrong_order() {
    each(
        export,
        "swapped-operands",
        &[
            (r#"(filter-out v "%.c %.h")"#, r#""%.c %.h""#),
            (r#"(subst v "." "_")"#, r#""_""#),
            (r#"(addprefix v "-I")"#, r#""-I""#),
            ("(word v 2)", "2"),
            ("(nth v 2)", "2"),
        ],
    );
    each(
        with_core,
        "swapped-operands",
        &[
            (r#"(concat-vec ", " v)"#, r#"", ""#),
            (r#"(dict-get {a: 1} v)"#, "v"),
            ("(select-vec v numeric?)", "numeric?"),
        ],
    );
    export(
        r#"(._. (filter v "a b") (filter "%.c" "%.c") (addprefix v "/") (findstring v "/"))"#,
        &[],
    );
    with_core(r#"(._. (split v "a,b") (dict-get v nil) (foldl v 0 v) (word (words v) 1))"#, &[]);
}

#[test]
fn functions_for_their_results() {
    let os = r#"(require "core") (define (os) (shell "uname"))"#;
    for body in
        [r#"(eq? os "Linux")"#, r#"(filter "Linux" (split "-" os))"#, r#"(sprintf "%s" os)"#]
    {
        export_after(os, body, &["uncalled-function: os"]);
    }
    export_after(os, "(if (and v (eq? v 1) os) 1)", &["always-true: os"]);
    export(r#"(.. dir "/" v)"#, &["uncalled-function: dir"]);
    export_after("(define (g x) x)", r#"(native-eval (.. "h = " g)) (subst "$1" "$2" g)"#, &[]);
    export_after("(declare (hook))", r#"(.. "-" hook)"#, &[]);
}

#[test]
fn values_that_are_called() {
    export("(v and 1)", &["not-a-function: (v and 1)"]);
    export_after(r#"(require "math")"#, "((words v) + 1)", &["not-a-function: ((words v) + 1)"]);
    export("(1 2 3)", &["not-a-function: 1"]);
    export_after(
        r#"(require "core") (require "math")"#,
        r#"(._. (foldl + 0 v) (v 1 +) ("$1" 2))"#,
        &[],
    );
}

#[test]
fn values_that_are_dropped() {
    each(
        export,
        "dropped-value",
        &[
            (r#""-I" v"#, r#""-I""#),
            (r#"(if v "-g") "-O2""#, r#"(if v "-g")"#),
            (r#"(foreach (x v) (.. "-I" x) (.. "-L" x))"#, r#"(.. "-I" x)"#),
            (r#"(cond (v (dir v) 1))"#, "(dir v)"),
        ],
    );
    with_core("(dict-set 1 2 v) v", &["dropped-value: (dict-set 1 2 v)"]);
    export_after(r#"(define (g x) (.. x "/"))"#, "(g v) v", &["dropped-value: (g v)"]);
    export(r#""Gives the list back." nil (shell v) (if v (error v)) (or (shell v) 1) v"#, &[]);
    export_after("(define (g x) (print x) x)", "(g v) (for (x v) (g x)) v", &[]);
}

#[test]
fn references_in_strings() {
    each(
        export,
        "unexpanded-reference",
        &[
            (r#"(patsubst "%.c" "$(OUT)/%.o" v)"#, "$(OUT)"),
            (r#"(wildcard "$(src)/*.c")"#, "$(src)"),
            (r#"(if "$(DEBUG)" 1)"#, "$(DEBUG)"),
            (r#"(print "in $(v)")"#, "$(v)"),
            (r#"(shell "$(CC) -v")"#, "$(CC)"),
            (r#""$(notdir x)""#, "$(notdir x)"),
            (r#""-I$1""#, "$1"),
            (r#"(let ((d v)) "-I${d}")"#, "${d}"),
        ],
    );
    let rule = r#"(rule [v] [] [(command "cc" "-o" "$@")])"#;
    export_after(r#"(require "rule")"#, rule, &["unexpanded-reference: $@"]);
    export(r#"(shell "echo $(pwd) ${HOME} $1 '$(CC)' > tmp.$$")"#, &[]);
    export(r#"(.. v ": ; $(CC) -o $@ $$x")"#, &[]);
    export(r#"(subst "$(NAME)" v "-Wl,-rpath,$ORIGIN $(pwd)")"#, &[]);
    export(r#"(let ((text "$(CC)")) (print text) (native-eval (.. "X = " text)))"#, &[]);
    export_after(
        r#"(require "rule")"#,
        r#"(rule [v] [] ["echo $$HOME"])"#,
        &["doubled-dollar: $$"],
    );
}

#[test]
fn wildcards_of_the_other_kind() {
    export(r#"(patsubst "*.c" "*.o" v)"#, &[r#"wrong-wildcard: "*.c""#]);
    export(r#"(filter (.. "*." v) v)"#, &[r#"wrong-wildcard: "*.""#]);
    export(
        r#"(._. (filter "* /* let*" v) (wildcard (patsubst "%" "%/*.c" v)) (wildcard (patsubst "%" "%.c" v)))"#,
        &[],
    );
}

#[test]
fn keys_that_are_missing() {
    with_core(r#"(dict-find "b" {a: v})"#, &[r#"missing-key: "b""#]);
    export("(let (({b: x} {a: v})) x)", &["missing-key: b"]);
    with_core(
        r#"(._. (dict-get "b" {=v: 1}) (dict-get "b" (append v {a: 1})) (if (dict-get "b" {a: 1}) 1))"#,
        &[],
    );
    export_after(r#"(require "core") (define d {a: 1})"#, r#"(set d v) (dict-get "b" d)"#, &[]);
}

#[test]
fn pairs_that_are_decoded() {
    export("(append-for ({=k: x} v) (.. k x))", &["decoded-pair: {=k: x}"]);
    export(r#"(._. (concat-for ({=k: x} [{a: v}]) (.. k x)) (concat-for ({a: x} v) x))"#, &[]);
    export("(concat-for ({=k: x} {a: 1}) (.. k x))", &[]);
}

#[test]
fn globals_that_a_function_overwrites() {
    three("(define (f) &public (define b 3) b) (define b &public 1)", &["overwritten-global: b"]);
    three("(define b 1) (define (f) &public (define `b 3) b) (when b (define b 2) b)", &[]);
    three("(declare b) (define (f) &public (define b 3) b)", &[]);
}
