//! Random libraries give the same with and without the optimiser, in a makefile that does all that
//! `docs/makefiles.md` lets it do to them.

use proptest::prelude::*;

use super::{Generator, PARTS, PRELUDE, SHAPES, assert_same_output, literals_for};
use crate::support::{Backend, Sandbox, seeded};

/// What the makefile reaches into. `busy` uses each of the variables that generated code shares.
const HOSTED: &str = r#"
(define (repeat a b) b)
(define HOOK &native "")
(define FRAME &native "")
(define (folder) &public "build")
(define (count-of x) &public (words x))
(define (visit seen x) &public (if (filter x seen) seen (conj (foldl visit seen [1]) x)))
(define (command name kind) (._. name (native-var (.. "cmd." (words kind)))))
(define (framed a b) (.. a FRAME))
(define (assign a b) (native-eval (.. "SET := $(cmd." (words a) ")")) (native-var "SET"))
(define (needs seen x)
  (if (filter x seen) seen (conj (foldl needs seen (native-var (.. "uses." (words x)))) x)))
(define (gather v a) (if v (gather (rest v) (short (.. HOOK a (first v)))) a))
(define (stays x) &public (.. x (words x)))
(define (wrapped v) &public (if v (if (filter 1 (first v)) "one" (wrapped (rest v)))))
(define (on? name) (native-var (.. "cmd." name)))
(define (all-on names) &public (select-vec on? names))
(define (put text) (native-eval (.. "SET := " text "$@")))
(define (busy v) &public
  (let ((s (sort v)) (r (reverse v)))
    (.. (turn s r s) (seek "z" r s) (ping r s) (foldl (lambda (a x) (.. x a)) s r) ((later r)) s)))
"#;

const HOSTED_SHAPES: &[&str] = &[
    "HOOK",
    "(begin HOOK _)",
    "(let ((? (sort _))) (.. ~ HOOK ~))",
    "(foldl (lambda (? ?) (short (.. HOOK ~))) _ (list _))",
    "(gather (list _) _)",
    "[(folder) (count-of _)]",
    "(for (x (list _)) [(folder) x])",
    "(concat-for (x [(count-of _) (folder)] \",\") x)",
    "(eq? (count-of _) _)",
    "(foldl visit nil (list _))",
    "(for (x (list _)) (command x _))",
    "(command _ _)",
    "(framed _ _)",
    "(assign _ _)",
    "(foldl needs _ (list _))",
    "(foldl (lambda (s x) (short (native-var (.. \"cmd.\" (words x))))) _ (list _))",
    "(select-vec (lambda (x) (filter \"<a%\" FRAME)) (list _))",
    "((lambda (x y) (native-var (or x 2))) nil _)",
    "(for (x (list _)) [(stays x) (count-of x)])",
    "(for (x (list _)) (stays x))",
    "(wrapped (list _))",
    "(all-on (._. 0 1 (words _)))",
    "(begin (put (words _)) (put (if _ \"$1\" \"$$\")) (native-var \"SET\"))",
    "(let ((? (sort _))) (.. ~ (shell \":\") ~))",
];

/// `try` first empties the runtime's store of bytes, so that each call has to start a shell for them.
const MAKEFILE: &str = r"
CR := $(shell printf '\r')
include lib.mk
folder = my build!0
count-of = $1 $(call busy,c d)
visit = $(firstword $2)!
$(eval inner = $(value wrapped))
wrapped = <$(call inner,$1)>
@ :=
HOOK = $(info hook)h$(words $(call busy,c b a d e f g h i j))
FRAME = <$1|$2>
cmd.0 = plain
cmd.1 = <$1|$2>$(HOOK)
cmd.2 := $$1
$(foreach n,3 4 5 6 7 8 9,$(eval cmd.$n = $$2))
uses.1 = $(words $1)!0$(if $(filter a%,$2),p,q)
export EXPORTED = $(call busy,k j i h g f e d c b a)
try = $(foreach v,$(filter ^bytes%,$(.VARIABLES)),$(if $(filter ^bytes,$v),,$(eval $v :=)))$(info <$(call $1,$2,$3)>)
all: ; @:
";

#[test]
fn a_makefile_cannot_tell_that_a_library_is_optimised() {
    let choices = prop::collection::vec(0..10_000_usize, 4000).no_shrink();
    let result = seeded(super::rounds(4)).run(&choices, |choices| {
        for backend in Backend::makes() {
            check(&backend, &choices);
        }
        Ok(())
    });
    result.unwrap();
}

fn check(backend: &Backend, choices: &[usize]) {
    let sandbox = Sandbox::on(backend);
    let is_old = super::splits_only_at_blanks(backend);
    let shapes = [SHAPES, &HOSTED_SHAPES.repeat(4)].concat();
    let mut generator = Generator::new(choices, literals_for(is_old), shapes);
    let (mut source, mut makefile) = (format!("{PRELUDE}{HOSTED}"), MAKEFILE.to_owned());
    let arguments = if is_old { "a b!0 c,x y" } else { "a b!3 c,x$(CR)y" };
    while let Some(name) = generator.next_name() {
        let body = generator.expr(4, &["a", "b"].map(String::from));
        source += &format!("(define ({name} a b) &public {body})\n");
        makefile += &format!("$(call try,{name},a.c x=1,7)\n$(call try,{name},{arguments})\n");
    }
    sandbox.write("parts.scm", PARTS).write("lib.scm", &source).write("Makefile", makefile);
    let run = |flag| {
        sandbox.scam(&[flag, "--quiet", "--lib", "-o", "lib.mk", "lib.scm"]).success();
        sandbox.sh("make --warn-undefined-variables")
    };
    let (expected, optimized) = (run("-O0"), run("-O1"));
    assert_eq!(expected.status, 0, "{backend:?}: {expected}\n{source}");
    assert_same_output(&optimized, &expected, &format!("{backend:?}\n{source}"));
    // A computed name may be that of a variable which the makefile lacks.
    let is_ours = |line: &&str| !line.contains("cmd.") && !line.contains("uses.");
    for output in [expected, optimized] {
        assert_eq!(output.stderr.lines().find(is_ours), None, "{backend:?}\n{source}");
    }
}
