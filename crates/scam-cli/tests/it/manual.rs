//! `scam doc`, and `:doc` in the REPL.

use scam::{Edition, Options, Project};

use crate::support::{Sandbox, run};

const SHAPES: &str = "\
;; Shapes.

;; The width of SHAPE.
;;
;;     (width [2 3])  ; 2
(define (width shape ?unit) &public (.. (first shape) unit))

;; Not for others.
(define secret 1)

;; A place.
(data Place &public (Point x y))
";

#[test]
fn a_file_becomes_markdown() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.write("shapes.scm", SHAPES).scam(&["doc", "shapes.scm"]).success(),
        "\
# shapes.scm

Shapes.

## `(width shape ?unit)`

*Function.* The width of SHAPE.

    (width [2 3])  ; 2

## `(Point x y)`

*Constructor of `Place`.* A place.
"
    );
    assert!(
        sandbox.write("a.scm", "(oops").scam(&["doc", "a.scm"]).failure().contains("a.scm:1:1")
    );
}

#[test]
fn names_and_modules_come_from_the_manual() {
    let sandbox = Sandbox::new();
    let doc = |arguments: &[&str]| sandbox.scam(&[&["doc"], arguments].concat()).success();
    assert!(doc(&[]).contains("\n  core "));
    assert!(doc(&["peg"]).starts_with("# peg\n"));
    assert!(doc(&["lex"]).ends_with("\nFrom `(require \"peg\")`.\n"));
    assert!(doc(&["nth"]).ends_with("\nBuilt into edition 3.\nBuilt into edition 1.\n"));
    assert!(doc(&[".."]).contains("*Special form.*"));
    assert_eq!(doc(&["for"]).matches("## `(for ").count(), 2);
    sandbox.write("scam.toml", "edition = 1");
    assert!(doc(&["for"]).starts_with("## `(for NAME VECTOR BODY...)`"));
    assert_eq!(doc(&["--edition", "3", "for"]).matches("## `(for ").count(), 1);
    assert!(sandbox.scam(&["doc", "oops"]).failure().contains("nothing is called `oops`"));
}

#[test]
fn the_repl_knows_its_own_names_too() {
    let sandbox = Sandbox::new();
    let input = ";; Mine.\n;; All mine.\n(define (reverse x) x)\n(require \"shapes.scm\")\n\
                 :doc reverse\n:doc width\n:doc cons\n:doc oops\n(.. 4 2)\n";
    let mut command = sandbox.write("shapes.scm", SHAPES).command("scam");
    let output = run(command.args(["--edition", "3"]), input.as_bytes());
    let text = output.success();
    for part in ["(reverse x)`\n\n*Function.* Mine.\nAll mine.\n", "The width", "`(cons ", "42\n"] {
        assert!(text.contains(part), "{part}: {output}");
    }
    assert!(output.stderr.contains("nothing is called `oops`"), "{output}");
}

#[test]
fn everything_in_the_manual_has_a_doc_comment() {
    let project = Project::in_memory(Options::from_env()).unwrap();
    let mut bare = Vec::new();
    for page in [Edition::One, Edition::Three].iter().flat_map(|&it| project.manual(it).unwrap()) {
        let names = page.module.exports.iter().filter(|it| it.doc.is_none());
        bare.extend(names.map(|it| format!("{} in {}", it.name, page.title)));
        bare.extend(page.module.doc.is_none().then_some(page.title));
    }
    assert_eq!(bare, [""; 0]);
}

#[test]
fn the_manual_is_searched_and_has_the_projects_own_names() {
    let sandbox = Sandbox::new();
    sandbox.write("scam.toml", "edition = 3");
    sandbox.write("src/a.scm", ";; Finds the zebras.\n(define (stripes x) &public x)");
    let doc = |topic| sandbox.scam(&["doc", topic]).success();
    assert!(doc("upper").contains("(string-upper s)"));
    assert!(doc("stripes").contains("Finds the zebras."));
    assert!(doc("zebra").contains("(stripes x)"));
}
