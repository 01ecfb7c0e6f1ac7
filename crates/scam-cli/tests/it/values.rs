//! Any string survives every position, in both editions, on every back end.

use bstr::ByteSlice;
use proptest::{prelude::*, sample::select};

use crate::support::{Backend, Sandbox, seeded};

/// Expressions that each give the value of the literal `@`, or of the global `g` that holds it.
const POSITIONS: &[&str] = &[
    "@",
    "g",
    "(body)",
    "(id @)",
    "(tenth 1 2 3 4 5 6 7 8 9 @)",
    "((((deep g))))",
    "((((deep @))))",
    "((lambda () @))",
    "(((lambda () (lambda () @))))",
    "(let ((a (id g))) (id 1) (let ((b (id a))) (id a) (let ((c (id b))) (id c) a)))",
    "(nth 2 [1 @ 3])",
    "(nth 2 [1 g 3])",
    "(first (first [[(id @)]]))",
    "(apply id [@])",
    "(or @ nil)",
    "(and 1 @)",
    "(if @ @ @)",
    "(begin (id 1) @)",
    "(subst @ g g)",
    "(begin (set other @) other)",
    "(begin (set other (id g) 1) other)",
    "(begin (let-global ((g 1)) g) g)",
    "(begin (set stored (lambda () @)) (stored))",
    "(begin (set stored (((deep g)))) (stored))",
    "(count-down [1 2 3] @)",
];

const PRELUDE: &str = "
(define (id x) x)
(define (tenth a b c d e f g h i j) j)
(define (deep v) (lambda () (lambda () (lambda () v))))
(define (count-down steps v) (if steps (count-down (rest steps) (id v)) v))
(declare other)
(declare (stored))
";

fn value() -> impl Strategy<Value = Vec<u8>> {
    let hostile = "$|$$|$(|${|$1|$;|$ |#|\\|\\\n|,|(|)|{|}|%|!|!0|!.| |\t|\n|\r|\x0b|\x0c|:|=|;|'|\"|`|~0|define |endef|\nendef\n|é|a";
    let piece = prop_oneof![
        9 => select(hostile.split('|').collect::<Vec<_>>()).prop_map(Vec::from),
        1 => (1..=255_u8).prop_map(|byte| vec![byte]),
    ];
    prop::collection::vec(piece, 0..6).prop_map(|pieces| pieces.concat())
}

/// A program that tries each value in each position, at the top level and in a function.
fn program(values: &[Vec<u8>]) -> Vec<u8> {
    let mut source = PRELUDE.as_bytes().to_vec();
    for value in values {
        let escaped = value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
        let prints: String =
            POSITIONS.iter().map(|it| format!("(print \"<\" {it} \">\")\n")).collect();
        let text =
            format!("(define g @)\n(define (body) @)\n{prints}(define (all) {prints})\n(all)\n");
        source.extend(text.as_bytes().replace("@", [b"\"", &escaped[..], b"\""].concat()));
    }
    source
}

#[test]
fn any_string_survives_every_position() {
    let result = seeded(6).run(&prop::collection::vec(value(), 1..60), |values| {
        let lines =
            values.iter().map(|it| [b"<", &it[..], b">\n"].concat().repeat(2 * POSITIONS.len()));
        let expected = lines.collect::<Vec<_>>().concat();
        for backend in Backend::all() {
            let sandbox = Sandbox::on(&backend);
            sandbox.write("main.scm", program(&values));
            for flags in [["--edition=1", "-O0"], ["--edition=1", "-O1"], ["--edition=3", "-O1"]] {
                let output = sandbox.program("main.scm", &flags, &[]);
                prop_assert!(output.stdout == expected, "{flags:?} on {backend:?}: {output}");
            }
        }
        Ok(())
    });
    result.unwrap();
}
