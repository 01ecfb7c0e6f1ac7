//! Past each limit there is an error that names it. Below them, large programs work. Everything here
//! runs in 1 GB of address space.

use crate::support::{Output, Sandbox};

fn capped(sandbox: &Sandbox, command: &str) -> Output {
    // macOS cannot set this limit. Anywhere else, a failure to set it fails the test.
    let cap = if cfg!(target_os = "macos") { "" } else { "ulimit -v 1000000 || exit 99;" };
    sandbox.sh(&format!("{cap} {command}"))
}

#[track_caller]
fn refused(source: &str, flags: &str, limit: &str) {
    let output =
        capped(Sandbox::new().write("main.scm", source), &format!("scam --quiet {flags} main.scm"));
    assert!(output.failure().contains(limit), "{output}");
}

/// What the program prints on the engine and on Make, which must agree.
#[track_caller]
fn printed(sandbox: &Sandbox) -> String {
    let on_make =
        capped(sandbox, "scam --quiet --build-dir build -o prog main.scm && ./prog").success();
    assert_eq!(capped(sandbox, "scam --quiet --build-dir build main.scm").success(), on_make);
    on_make
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn nested(open: &str, depth: usize, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn file_size() {
    refused(&" ".repeat(33 << 20), "", "size limit of 32 MiB");
}

#[test]
fn nesting() {
    // The key is not constant. If it were, each level would encode all those below it, which is
    // slow in a debug build.
    for open in ["(", "[", "'", "{(dir 1): "] {
        refused(&open.repeat(200_000), "--edition=3", "limit of 2000");
    }
    refused(&nested("[1 ", 1900, "", "]"), "", "size limit");
    refused(&format!("(cond {})", "(nil 1)".repeat(20_000)), "", "nesting limit");
    refused(&format!("(subst {} 1)", "1 2 ".repeat(20_000)), "", "nesting limit");
}

#[test]
fn nesting_just_below_the_limit() {
    let calls = nested("(f ", 1990, "1", ")");
    let lets = nested("(let ((x (f x))) (f x) ", 990, "x", ")");
    let clauses = "((f nil) 0)".repeat(4000);
    let source =
        format!("(define (f x) x) (define x 2) (print {calls} {lets} (cond {clauses} (else 3)))");
    assert_eq!(printed(Sandbox::new().write("main.scm", source)), "123\n");
}

#[test]
fn no_subcommand_minds_deep_input() {
    let sandbox = Sandbox::new();
    sandbox
        .write("deep.scm", nested("(words ", 1999, "1", ")"))
        .write("deeper.scm", "(".repeat(100_000));
    for file in ["deep.scm", "deeper.scm"] {
        for command in [
            "check",
            "fmt --check",
            "doc",
            "deps",
            "test",
            "--emit tree",
            "--emit ir",
            "--emit make",
        ] {
            let output = capped(&sandbox, &format!("scam {command} {file} >/dev/null"));
            assert!(output.status <= 1, "{command} {file}: {output}");
        }
        assert!(capped(&sandbox, &format!("scam env {file}:1:5000")).status <= 1);
    }
}

#[test]
fn macros_that_double() {
    for (first, next) in [
        ("(define `(m0 x) (concat x x))", "(define `(mN x) (concat (mP x) (mP x)))"),
        ("(define `(m0 x) (words x))", "(define `(mN x) (mP (mP x)))"),
        ("(define `m0 \"text\")", "(define `mN (concat mP mP))"),
        ("(define `m0 \"a b\")", "(define `mN [mP mP])"),
    ] {
        let chain =
            lines(40, |it| next.replace('N', &(it + 1).to_string()).replace('P', &it.to_string()));
        refused(&format!("{first}\n{chain}"), "", "error[limit]");
    }
}

#[test]
fn executable_macros_that_never_finish() {
    for (body, limit) in [
        ("`(concat (m) (m))", "error[limit]"),
        ("(define (grow s) (grow (concat s s))) (grow 1)", "error[limit]"),
        ("(define (deep s) (concat (deep s) s)) (deep 1)", "depth limit"),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .write("main.scm", "(use \"lib\") (m)")
            .write("lib.scm", format!("(defmacro (m form) {body})"));
        let output = capped(&sandbox, "scam --quiet main.scm");
        assert!(
            output.failure().contains(limit) && output.stderr.contains("`m`"),
            "{body}: {output}"
        );
    }
}

#[test]
fn depth_and_memory_of_the_engine() {
    let deep = "(define (deep n) (concat (deep n) n)) (deep 1)";
    refused(deep, "", "--max-depth");
    refused(deep, "--max-depth 50", "depth limit is 50");
    let grow = "(define (grow s) (grow (concat s s))) (grow 1)";
    refused(grow, "", "--max-memory");
    refused(grow, "--max-memory 10M", "--max-memory");
}

#[test]
fn number_size() {
    refused("(require \"math\") (^ 7 99999999999)", "", "limit on number size");
    refused("(require \"math\") (+ 1e999999999 1)", "--make", "limit on number size");
}

#[test]
fn a_long_string() {
    let text = "a,$(#\\n\\\\ ".repeat(1_000_000);
    // Make 3.81 does not split words at a newline.
    let source = format!("(define v \"{text}\") (print (words (subst \"\\n\" \" \" v)))");
    assert_eq!(printed(Sandbox::new().write("main.scm", source)), "2000000\n");
}

#[test]
fn many_definitions() {
    let source = lines(50_000, |it| format!("(define (f{it} x) (concat x {it}))"))
        + "(print (f49999 (f0 1)))";
    assert_eq!(printed(Sandbox::new().write("main.scm", source)), "1049999\n");
}

#[test]
fn a_long_vector() {
    let items =
        lines(100_000, |it| if it % 2 == 0 { format!("\"item {it}\"") } else { "x".into() });
    let source = format!("(define x 1) (define v [{items}]) (print (words v) (nth 99999 v))");
    assert_eq!(printed(Sandbox::new().write("main.scm", source)), "100000item 99998\n");
}

#[test]
fn a_long_chain_of_modules() {
    let sandbox = Sandbox::new();
    for index in 0..=10_001 {
        let source = format!("(require \"m{}.scm\") (define v{index} &public {index})", index + 1);
        sandbox.write(
            format!("m{index}.scm"),
            if index < 10_001 { &source } else { "(print \"end\")" },
        );
    }
    sandbox.write("main.scm", "(require \"m5002.scm\") (print v5002)");
    assert_eq!(printed(&sandbox), "end\n5002\n");
    let output = capped(&sandbox, "scam --quiet m0.scm");
    assert!(output.failure().contains("depth limit of 10000 modules"), "{output}");
}
