//! The library's answers about code, and `scam env` and `scam deps`, which print some of them.

use scam::{Edition, Options, Project, Symbol, SymbolKind, Visibility};
use serde_json::{Value, json};

use crate::{mistakes::LIBRARY, support::Sandbox};

/// A project of files in memory. One of them has a cursor, written `$0`.
struct Fixture {
    project: Project,
    path: &'static str,
    offset: usize,
}

impl Fixture {
    fn new(files: &[(&'static str, &str)]) -> Fixture {
        let mut project = Project::in_memory(Options::default()).unwrap();
        files.iter().for_each(|(path, text)| project.set_file(path, text.replace("$0", "")));
        project.include(".").unwrap();
        let (path, offset) = files.iter().find_map(|it| Some((it.0, it.1.find("$0")?))).unwrap();
        Fixture { project, path, offset }
    }

    fn symbol(&self) -> Symbol {
        self.project.symbol_at(self.path, self.offset).unwrap().unwrap().1
    }

    fn own_names(&self) -> Vec<String> {
        let names = self.project.environment_at(self.path, self.offset).unwrap().into_iter();
        let is_own = |it: &Symbol| it.location.as_ref().is_some_and(|it| it.path == *self.path);
        names.filter(is_own).map(|it| it.name).collect()
    }
}

/// Checks that each `«name»` is a reference to what the cursor is on, and that nothing else is.
#[track_caller]
fn check_references(files: &[(&'static str, &str)]) {
    let plain: Vec<_> = files.iter().map(|it| (it.0, it.1.replace(['«', '»'], ""))).collect();
    let Fixture { project, path, offset } =
        Fixture::new(&plain.iter().map(|it| (it.0, it.1.as_str())).collect::<Vec<_>>());
    let found = project.references(path, offset).unwrap();
    for (path, expected) in files {
        let mut text = project.text(path).unwrap().to_owned();
        for it in found.iter().rev().filter(|it| it.location.path == **path) {
            text.insert(it.location.range.end, '»');
            text.insert(it.location.range.start, '«');
        }
        assert_eq!(text, expected.replace("$0", ""), "in {path}");
    }
}

#[track_caller]
fn check_refused(files: &[(&'static str, &str)], new_name: &str, reason: &str) {
    let Fixture { project, path, offset } = Fixture::new(files);
    let error = project.rename(path, offset, new_name).unwrap_err().to_string();
    assert!(error.contains(reason), "{error}");
}

const GETTER: (&str, &str) = (
    "getter.scm",
    r#"(require "parse")
       (defmacro (getter [name])
         (case name ((PSymbol n text) `(define (,(PSymbol 0 (.. "get-" text)) key) ,name))))
       (defmacro (constant [name value]) `(define ,name ,value))"#,
);

#[test]
fn references_respect_scopes_and_prefixes() {
    check_references(&[("a.scm", "(define (f ?«x») (let ((x «$0x»)) x) {x: 1, =«x»: «x»} 'x)")]);
    check_references(&[("a.scm", "(define (f ...«$0xs») (lambda ([...xs]) xs) «xs»)")]);
    check_references(&[("a.scm", "(lambda ({=«k»: v}) (.. «k$0» v))")]);
    check_references(&[("a.scm", "(data T («$0A» x)) (case («A» 1) ((«A» y) y))")]);
    check_references(&[("a.scm", "(define (f x) (for «x» x (print «$0x»)))")]);
}

#[test]
fn references_follow_the_reader_options() {
    let manifest = ("scam.toml", "[reader]\ncase-insensitive = true\nbrace-comments = true");
    check_references(&[
        manifest,
        ("a.scm", "(DEFINE «Size» 1) ;{ size ;} (print «$0SIZE» «size»)"),
    ]);
    check_refused(&[manifest, ("a.scm", "(lambda ($0x) (Sort x))")], "SORT", "would hide");
}

#[test]
fn references_respect_hygiene() {
    check_references(&[
        ("lib.scm", "(define `«$0n» 1) (define `(m x) &public (let ((t «n»)) (.. t x)))"),
        ("main.scm", r#"(require "lib.scm") (let ((n 2) (t 3)) (m (.. n t)))"#),
    ]);
    check_references(&[
        ("lib.scm", "(define `(«m» x) (concat x x))"),
        ("main.scm", r#"(require "lib") («$0m» 1) (define `(m x) («m» x)) (m 2)"#),
    ]);
}

#[test]
fn a_global_is_one_variable_in_each_program() {
    check_references(&[
        ("early.scm", "(declare («$0f»)) (define (g) &public («f»))"),
        ("late.scm", "(declare («f»)) (define («f») &public 1) (set «f» «f»)"),
        ("main.scm", r#"(require "early.scm") (require "late.scm") («f»)"#),
        ("native.scm", r#"(require "early.scm") (define (f) &native 1)"#),
        ("other.scm", "(define (f) &public 2) (f)"),
    ]);
    check_references(&[
        ("lib.scm", "(define shared &public 1)"),
        ("one.scm", r#"(require "lib.scm") (define («$0main» argv) shared)"#),
        ("two.scm", r#"(require "lib.scm") (define (main argv) shared)"#),
    ]);
}

#[test]
fn a_declaration_leads_to_its_definition() {
    let here = Fixture::new(&[("a.scm", ";; Doc.\n(declare (f n))\n($0f 1)\n(define (f m) m)")]);
    let symbol = here.symbol();
    assert_eq!(symbol.location.unwrap().to_string(), "a.scm:4:10");
    assert_eq!((&*symbol.signature, symbol.doc.as_deref()), ("(f m)", Some("Doc.")));

    let elsewhere = Fixture::new(&[
        ("lib.scm", "(declare (hook)) ($0hook)"),
        ("main.scm", "(require \"lib.scm\")\n(define (hook) 1)"),
    ]);
    assert_eq!(elsewhere.symbol().location.unwrap().to_string(), "main.scm:2:10");
}

#[test]
fn executable_macros_make_definitions() {
    let main = "(require \"getter.scm\")\n(constant x 1)\n;; Gets.\n(getter x)\n($0get-x 1)";
    let symbol = Fixture::new(&[GETTER, ("main.scm", main)]).symbol();
    assert_eq!(symbol.location.unwrap().to_string(), "main.scm:4:1");
    assert_eq!((&*symbol.signature, symbol.doc.as_deref()), ("(get-x arg1)", Some("Gets.")));

    check_refused(&[GETTER, ("main.scm", main)], "y", "macro makes this name at main.scm:4:1");
    check_references(&[GETTER, ("main.scm", r#"(require "getter.scm") (constant «x» 1) «$0x»"#)]);
}

#[test]
fn renaming_never_changes_a_meaning() {
    let refused = |text, name, reason| check_refused(&[("a.scm", text)], name, reason);
    refused("(lambda ($0x) (let ((y 1)) x))", "y", "at a.scm:1:26 it would be hidden");
    refused(
        "(lambda (y) (let (($0x 1)) y))",
        "y",
        "would hide the `y` that is meant at a.scm:1:26",
    );
    refused("(lambda ($0x) (sort x))", "sort", "would hide the `sort`");
    refused("(lambda ($0x) (first x))", "first", "would hide the `first`");
    refused("(lambda ($0x y) 1)", "y", "already bound");
    refused("(begin (define y 1)) (define $0x 2)", "y", "already a global");
    refused("(lambda ($0x) (let (oops) x))", "y", "could not be analysed");
    refused("($0first nil)", "head", "bundled library");
    refused("(declare $0CC) CC", "LD", "no source file");
    for name in ["", "a b", "12", "?y", "...y", "&public", "(y)"] {
        refused("(lambda ($0x) x)", name, "is not a name");
    }
    let program =
        [("lib.scm", "(define y 1)"), ("main.scm", r#"(require "lib.scm") (define $0x 2)"#)];
    check_refused(&program, "y", "already a global, at lib.scm:1:9");

    let harmless = Fixture::new(&[("a.scm", "(define y 1) (lambda ($0x) {x: x}) y")]);
    assert_eq!(harmless.project.rename("a.scm", harmless.offset, "y").unwrap().len(), 2);
}

#[test]
fn the_environment_follows_scopes_in_broken_code() {
    let names = |text| Fixture::new(&[("a.scm", text)]).own_names();
    assert_eq!(
        names("(define a 1) (define (f x) (let ((y 1)) $0)) (define b 2)"),
        ["y", "x", "f", "a"]
    );
    assert_eq!(names("(define (f x) (let ((y $0 1)) y))"), ["x", "f"]);
    assert_eq!(names("(define (f x) (let ((y 1)) y)$0)"), ["x", "f"]);
    assert_eq!(names("(define (f x) (let ((y 1)) (oops y)$0"), ["y", "x", "f"]);
    assert_eq!(names("(define (f x)\n  (print x\n(define (g z) $0)"), ["z", "g", "f"]);
}

#[test]
fn comments_belong_to_what_is_directly_below() {
    let text = "#!/usr/bin/env scam\n;; Module.\n\n;; Stray.\n\n(define a &public 1)\n\
                ;;; Heading\n;; One.\n;;\n;;     code\n(define `(b [x y] ?z) &public x)\n\
                ;; Shapes.\n(data S &public\n  (Dot \"dot\" &word x)\n  ;; Round.\n  (Ring r))$0";
    let summary = Fixture::new(&[("a.scm", text)]).project.module_summary("a.scm").unwrap();
    let exports: Vec<_> =
        summary.exports.iter().map(|it| (&*it.signature, it.doc.as_deref())).collect();
    assert_eq!(summary.doc.as_deref(), Some("Module."));
    assert_eq!(
        exports,
        [
            ("a", None),
            ("(b [x y] ?z)", Some("One.\n\n    code")),
            ("(Dot x)", Some("Shapes.")),
            ("(Ring r)", Some("Round.")),
        ]
    );
}

#[test]
fn bundled_names_lead_through_reexports() {
    let symbol = Fixture::new(&[("a.scm", r#"(require "core") ($0hash-get 1 2)"#)]).symbol();
    let location = symbol.location.unwrap();
    assert_eq!(&location.file_text()[location.range.clone()], "dict-get");
    assert!(location.path.starts_with("<bundled>/edition3/core"), "{location}");
    assert!(symbol.signature.starts_with("(hash-get ") && symbol.doc.is_some());
    assert_eq!(
        (symbol.visibility, symbol.imported_from),
        (Visibility::Public, Some("core".into()))
    );
}

#[test]
fn every_intrinsic_is_documented() {
    let project = Project::in_memory(Options::default()).unwrap();
    for symbol in [Edition::One, Edition::Three].into_iter().flat_map(|it| project.intrinsics(it)) {
        assert!(symbol.doc.is_some(), "{}", symbol.name);
        assert!(symbol.kind == SymbolKind::Variable || symbol.signature.starts_with('('));
    }
}

#[test]
fn every_question_has_an_answer_while_a_file_is_typed() {
    let text = "(require \"m.scm\")\n(define (f {=k: [a ...é]} ?b)\n  (case `(,a) ((C x) (let& ((y \"x\")) y))))";
    let mut project = Project::in_memory(Options::default()).unwrap();
    project.set_file("m.scm", "(data T &public (C x))");
    for (end, _) in text.char_indices() {
        for text in
            [&text[..end], &[&text[..end], &text[text.ceil_char_boundary(end + 1)..]].concat()]
        {
            project.set_file("a.scm", text);
            project.completions("a.scm", end).unwrap();
            project.call_at("a.scm", end).unwrap();
            project.references("a.scm", end).unwrap();
            project.generated_make("a.scm", end).unwrap();
            project.expand_macro_at("a.scm", end).unwrap();
            project.document_symbols("a.scm").unwrap();
            project.dependency_graph("a.scm").unwrap();
        }
    }
    assert!(project.environment_at("a.scm", 9999).is_err());
}

#[test]
fn env_prints_json() {
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", r#"(require "lib/a.scm")"#);
    sandbox.write("lib/a.scm", ";; Doc.\n(define (f x) x)\n");
    let output = sandbox.scam(&["env", "lib/a.scm:3:1", "--format", "json"]).success();
    let mut output: Value = serde_json::from_str(&output).unwrap();
    output["names"].as_array_mut().unwrap().truncate(1);
    let place = |column, end_column, start, end| {
        json!({
            "path": "lib/a.scm", "line": 2, "column": column, "end_line": 2,
            "end_column": end_column, "range": { "start": start, "end": end },
        })
    };
    let name = json!({
        "name": "f", "kind": "function", "visibility": "private", "arity": { "min": 1, "max": 1 },
        "signature": "(f x)", "parameters": ["x"], "make_name": "'f", "doc": "Doc.",
        "record_type": null, "imported_from": null,
        "location": place(10, 11, 17, 18), "extent": place(1, 17, 8, 24),
    });
    assert_eq!(output, json!({ "version": 1, "edition": 3, "names": [name] }));

    assert!(sandbox.scam(&["env", "lib/a.scm:9:1"]).failure().contains("has no line 9"));
    assert!(sandbox.scam(&["env", "lib/a.scm"]).failure().contains("main.scm:12:5"));
}

#[test]
fn macros_run_commands_only_when_trusted() {
    let sandbox = Sandbox::new();
    sandbox.write("m.scm", r#"(defmacro (m forms) (shell "touch ran") `(define made 1))"#);
    sandbox.write("main.scm", "(require \"m.scm\") (m)\n");
    assert!(!sandbox.scam(&["env", "main.scm:2:1"]).success().contains("made"));
    sandbox.scam(&["deps", "main.scm"]).success();
    assert!(!sandbox.path("ran").exists());
    assert!(sandbox.scam(&["env", "main.scm:2:1", "--trust-macros"]).success().starts_with("made"));
}

#[test]
fn deps_shows_the_graph_and_its_faults() {
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", r#"(require "a.scm") (require "b.scm" &private)"#);
    sandbox.write("a.scm", r#"(require "core")"#).write("b.scm", r#"(require "a.scm")"#);
    let deps = |format| sandbox.scam(&["deps", "main.scm", "--format", format]);
    let tree = "main.scm\n├── a.scm\n│   └── <bundled>/edition3/core.scm\n\
                └── b.scm (&private)\n    └── a.scm (see above)\n";
    assert_eq!(deps("tree").success(), tree);
    assert!(deps("dot").success().contains("  \"main.scm\" -> \"b.scm\" [label=\"&private\"];\n"));

    sandbox.write("a.scm", r#"(require "gone.scm")"#).write("b.scm", r#"(require "main.scm")"#);
    let output = deps("tree");
    assert!(output.failure().contains(r#"a.scm:1:10: there is no module "gone.scm""#));
    let tree = "main.scm\n├── a.scm\n│   └── gone.scm (missing)\n\
                └── b.scm (&private)\n    └── main.scm (cycle)\n";
    assert_eq!(String::from_utf8_lossy(&output.stdout), tree);

    let graph: Value = serde_json::from_slice(&deps("json").stdout).unwrap();
    let location = json!({
        "path": "a.scm", "line": 1, "column": 10, "end_line": 1, "end_column": 20,
        "range": { "start": 9, "end": 19 },
    });
    let missing = json!({
        "name": "gone.scm", "kind": "require", "path": null, "is_cyclic": false, "location": location,
    });
    let module =
        json!({ "path": "a.scm", "edition": 3, "is_bundled": false, "dependencies": [missing] });
    assert_eq!([&graph["version"], &graph["root"]], [&json!(1), &json!("main.scm")]);
    assert_eq!(graph["modules"][0], module);
}

#[test]
fn an_export_of_a_library_is_shown_under_its_own_name() {
    let mut project = Project::in_memory(Options::default()).unwrap();
    project.set_file("main.scm", "(define (f x) &public (dir x))");
    for (manifest, start) in [(LIBRARY, "f "), ("edition = 3", "'f ")] {
        project.set_file("scam.toml", manifest);
        let make =
            String::from_utf8(project.generated_make("main.scm", 9).unwrap().unwrap()).unwrap();
        assert!(make.starts_with(start), "{make}");
    }
}
