//! What `scam check` says about common mistakes, and what each fix that it suggests would make of them.

use std::fmt::Write;

use insta::assert_snapshot;
use scam::{Options, Project};

use crate::support::Sandbox;

/// A manifest by which `main.scm` is a library of edition 3.
pub(crate) const LIBRARY: &str =
    "edition = 3\n[[library]]\nsource = 'main.scm'\noutput = 'main.mk'\n";

/// The report on `source`, as such a library, and then the lines that each fix changes.
fn check(source: &str) -> String {
    let source = source.trim_start();
    let sandbox = Sandbox::new();
    let output = sandbox.write("scam.toml", LIBRARY).write("main.scm", source).scam(&["check"]);
    let lines = output.stderr.lines().map(str::trim_end).filter(|line| !line.is_empty());
    let mut report: String = lines.flat_map(|line| [line, "\n"]).collect();

    let mut project = Project::in_memory(Options::default()).unwrap();
    project.set_file("scam.toml", LIBRARY);
    project.set_file("main.scm", source);
    for fix in project.check(&["main.scm"]).into_iter().flat_map(|it| it.fixes) {
        let mut fixed = source.to_owned();
        for edit in fix.edits.iter().rev() {
            fixed.replace_range(edit.location.range.clone(), &edit.text);
        }
        writeln!(report, "\n{}{}", fix.title, if fix.is_safe { " (safe)" } else { "" }).unwrap();
        for (sign, text, other) in [('-', source, &*fixed), ('+', &fixed, source)] {
            let changed = text.lines().filter(|line| other.lines().all(|it| it != *line));
            changed.for_each(|line| {
                writeln!(report, "{}", format!("{sign} {line}").trim_end()).unwrap()
            });
        }
    }
    report
}

macro_rules! snapshots {
    ($($name:ident: $source:literal,)*) => {
        $(#[test]
        fn $name() {
            assert_snapshot!(stringify!($name), check($source), stringify!($name));
        })*
    };
}

snapshots! {
    names_from_other_lisps: "
(let* ((a 1) (b a)) b)
(car [#t false])
(map first (length []))",
    names_from_make: "
(info (value 1))
(warning (call 1))
(eval 1)",
    punctuation_from_other_languages: r#"
(print [1, 2])
# It isn't a comment.
print("hi")"#,
    calls_from_other_lisps: r#"
(require "math")
(+ 10 20 30)
(case 1 ("start" 2))"#,
    a_missing_require: ";; Turns it round.\n(define (f v) &public (reverse v))",
    a_missing_bracket: "
(define (f x)
  (let ((a (first x)
        (b 2))
    (print a b)))
(print (f 1)",
    a_missing_quote: r#"
(print "one)
(print "two words")"#,
    always_true: "
(define (f files) &public
  (if (words files) (if [files] 1)))",
    call_syntax: "(define (f x) &public (print f(x)))",
    duplicate_function: "(define (f) 1)\n(define (f) &public 2)",
    encoded_newline: r#"(define (f text) &public (subst "\n" " " [text]))"#,
    format_count: r#"
(require "core")
(printf "%s: %s" 1)
(printf "%d" 1)"#,
    incomplete_case: "
(data Tool &public (Cc file) (Ar files) (Ld files))
(case (Cc 1)
  ((Cc _) 1)
  ((Ar _) 2))",
    main_result: "
(define (main argv)
  (for (x argv)
    (print x)))",
    not_a_number: r#"
(require "math")
(!= "apple" "pear")
(+ "a" "b")"#,
    overwritten_define: "
(define (f list) &public
  (define head (first list))
  (if list (f (rest list)))
  head)",
    quoted_list: "(for (x '(1 a (2))) x)",
    undefined_function: "(declare (tidy text))\n(tidy 1)",
    zero_index: "(nth 0 [1])",
    references_from_make: r#"
(define (f dir) &public
  (print BUILD $(OUT) ${dir} $1)
  (print $@ $(notdir $(dir))))"#,
    forms_from_make: r#"
(define (f a) &public
  (ifneq a "x" 1 2)
  (ifdef DEBUG 1)
  (call f a)
  (call theirs a))"#,
    text_without_quotes: r#"
(shell git describe --tags)
(shell pwd)
(addsuffix '.o' 'a b')
(filter %.c main.c)"#,
    a_part_of_a_name: "(upper 1)",
    a_forgotten_public: "(define (f x)\n  x)",
    overwritten_global: "(define b 1)\n(define (f) &public (define b 3) b)",
    leaked_encoding: r#"
(define (f dirs) &public (for (d dirs) (.. "-isystem " d)))
(define files ["a b" "c"])
(shell (.. "ls " files))
(print {a: 1})"#,
    vector_of_nothing: "(define (f v) &public (for (x v) (print x)))",
    swapped_operands: r#"
(require "core")
(define (f v) &public
  (._. (patsubst v "%.c" "%.o")
       (dict-get v "key")))"#,
    uncalled_function: r#"
(define (cores) (shell "nproc"))
(print (.. "-j" cores) (.. dir "/"))"#,
    not_a_function: r#"
(require "math")
(define (f a) &public (if (a > 3) ("a" "b")))"#,
    dropped_value: r#"(define (f a) &public (addprefix "-I" a) (addprefix "-L" a))"#,
    unexpanded_reference: r#"
(define (f a) &public (.. "$(BUILD)/" a))
(define (g dirs) &public (foreach (d dirs) "-I$(d)"))"#,
    doubled_dollar: r#"(print (shell "awk '{print $$2}' list"))"#,
    wrong_wildcard: r#"(print (filter "*.c" (wildcard "src/%.c")))"#,
    missing_key: r#"
(require "core")
(define cc {linux: "gcc", mac: "clang"})
(print (dict-get "linx" cc) (dict-get "bsd" cc))"#,
    decoded_pair: "(define (f dict) &public (for ({=k: v} dict) (.. k v)))",
}

#[test]
fn a_mistyped_command_is_guessed() {
    let sandbox = Sandbox::new();
    assert!(sandbox.scam(&["tset"]).failure().contains("did you mean `scam test`?"));
    assert!(!sandbox.scam(&["other"]).failure().contains("did you mean"));
    assert_eq!(sandbox.write("tset", "(print 1)").scam(&["-q", "tset"]).success(), "1\n");
}

#[test]
fn the_repl_understands_help_and_exit_unless_they_are_names() {
    let sandbox = Sandbox::new();
    let printed =
        sandbox.sh("printf '%s\\n' help '(define exit 42)' exit '(quit)' 43 | scam").success();
    assert!(printed.contains(":doc NAME") && printed.contains("42"), "{printed}");
    assert!(!printed.contains("43"), "{printed}");
}

#[test]
fn the_edition_may_be_a_string() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "(print (native-name if))").write("scam.toml", "edition = \"3\"");
    assert_eq!(sandbox.scam(&["-q", "a.scm"]).success(), "if\n");
    let output = sandbox.write("scam.toml", "edition = \"2021\"").scam(&["a.scm"]);
    assert!(output.failure().contains("the editions are 1 and 3"), "{output}");
}
