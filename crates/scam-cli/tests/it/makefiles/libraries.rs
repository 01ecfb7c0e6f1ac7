//! The lints of calls into a library, and the way from a generated file to its source.

use std::fs;

use scam::{Edition, Options, Project, TargetKind};

use super::{finds, passes, project, warnings};
use crate::support::repository;

#[track_caller]
fn calls(text: &str, expected: &[&str]) {
    finds(&format!("include lib.mk\n{text}"), expected);
}

/// Whether `$(call f, ARGUMENT)` is reported, for a function `f` of `x` with this body.
fn minds_blank(body: &str, argument: &str) -> bool {
    let source = format!(
        "(require \"core\") (require \"string\") (define (words-of l) (sort l)) \
         (define (f x) &public {body})"
    );
    let files = format!("include lib.mk\nX := $(call f, {argument})\n-- lib.scm\n{source}");
    !warnings(project(&files)).is_empty()
}

#[test]
fn names_that_are_not_exported() {
    for name in ["object", "objetcs", "helper", "limit", "twice", "shout", "reverse", "nowhere"] {
        calls(&format!("X := $(call {name},a)"), &[&format!("unknown-function: {name}")]);
    }
    for name in ["object", "helper", "limit", "shout"] {
        calls(&format!("ifdef {name}\nendif"), &[&format!("unknown-function: {name}")]);
    }
    calls("X := ${call  objects ,a} $(call hook,a) $(call sort,b a) $(call $(F),a)", &[]);
    let template = "define T\nX := $$(call object,$1) $$(call objects,$1) $$(call other)\nendef";
    calls(&format!("{template}\n$(eval $(call T,a))"), &["unknown-function: object"]);
    calls("shout = $1!\nX := $(call shout,a)", &[]);
}

#[test]
fn an_ifdef_usually_tests_a_setting() {
    for name in ["objects", "DEBUG", "OBJECTS", "FLAGS", "verbose", "first", "rpm"] {
        calls(&format!("ifndef {name}\nendif"), &[]);
    }
    calls("ifdef flag\nX := $(flag)\nendif", &[]);
}

#[test]
fn counts_of_arguments() {
    calls("X := $(call rpath,-Wl,-rpath)", &["call-count: rpath"]);
    calls("X := $(call flags,a) $(call objects)", &["call-count: flags", "call-count: objects"]);
    calls("X := $(call hook,a,b)", &["call-count: hook"]);
    calls("X := $(call flags,a,) $(call flags,a,b,c) $(call objects,a,) $(call rpath,(a,b))", &[]);
    calls("objects = $1$2\nX := $(call objects,a,b)", &[]);
}

#[test]
fn the_ninth_argument_is_the_last() {
    let source = "-- lib.scm\n(define (ten a b c d e f g h i j) &public j) (define (any ...all) &public all)";
    calls(
        &format!("X := $(call ten,1,2,3,4,5,6,7,8,9 10) $(call any) $(call any,1,2,3)\n{source}"),
        &[],
    );
    calls(&format!("X := $(call any,1,2,3,4,5,6,7,8,9,10)\n{source}"), &["call-count: any"]);
}

#[test]
fn blanks_after_commas() {
    calls("X := $(call flags,a b, debug)", &["blank-in-argument:  "]);
    calls("X := $(call rpath,\\\n  a)", &["blank-in-argument: \\\n  "]);
    calls("X := $(call flags, a b,debug, -g) $(call rpath,$\\\n  a) $(call rpath, )", &[]);
}

#[test]
fn a_blank_is_followed_through_the_function() {
    let lists = [
        "(words-of x)",
        "(foreach (w x) (.. w 1))",
        "(for (w x) w)",
        "(let ((y x)) (filter \"%.c\" y))",
        "(sort (._. \"a\" x))",
        "(words (subst \":\" \" \" x))",
        "(if x (f (rest x)))",
        "(first x)",
        "(nth 2 x)",
        "(last x)",
        "(butlast x)",
        "(reverse x)",
        "(uniq x)",
        "(append x [1])",
        "(select-words (lambda (w) w) x)",
        "(foldl (lambda (a b) b) nil x)",
        "1",
    ];
    let minded: Vec<_> = lists.into_iter().filter(|body| minds_blank(body, "a b")).collect();
    assert_eq!(minded, [""; 0]);
    let texts = [
        "x",
        "(.. (words x) x)",
        "(addprefix x \"a b\")",
        "(sort (.. \"a\" x))",
        "(if x 1 2)",
        "(eq? x \"a\")",
        "[x]",
        "(string-len x)",
        "(concat-vec x \",\")",
        "(foreach (w \"a b\") (.. x w))",
    ];
    let passed: Vec<_> = texts.into_iter().filter(|body| !minds_blank(body, "a b")).collect();
    assert_eq!(passed, [""; 0]);
    assert!(minds_blank("(if x (words x) \"none\")", "$(MAYBE)"));
}

#[test]
fn an_export_without_call() {
    calls("X := $(objects a b) $(rpath,a)", &["missing-call: objects", "missing-call: rpath"]);
    calls("X := $(objects) $(limit a)", &[]);
}

#[test]
fn a_library_may_define_names_as_it_runs() {
    let with =
        |body| format!("X := $(call made-here,a)\n-- lib.scm\n(define (f n) &public {body})");
    calls(&with("(set-native-fn n \"$1\")"), &[]);
    calls(&with("(native-eval (.. \"made-\" n \" = $1\"))"), &[]);
    calls(&with("(set-native (.. n \"_FLAGS\") 1)"), &["unknown-function: made-here"]);
}

#[test]
fn edition_1_exports_all_that_is_not_private() {
    let mut options = Options::default();
    options.edition = Some(Edition::One);
    let mut builder = Project::in_memory(options).unwrap();
    let source = "(declare HOOK) (define size 1) (define (inner a) &private a) \
                  (define (pad text mark) (concat (inner text) (or mark size))) (define (all) *args*)";
    builder.set_file("lib.scm", source);
    let library =
        String::from_utf8(builder.compile("lib.scm", TargetKind::Library).unwrap()).unwrap();
    let check = |text: &str| {
        let mut project = project(&format!("include lib.mk\nX := {text}\n-- lib.mk\n"));
        project.set_file("lib.scm", source);
        project.set_file("lib.mk", library.clone());
        warnings(project)
    };
    assert_eq!(check("$(call pad,a) $(call pad,a,b) $(call all,1,2,3) $(call HOOK)"), [""; 0]);
    assert_eq!(check("$(call pad,a,b,c) $(call pad)"), ["call-count: pad", "call-count: pad"]);
    assert_eq!(
        check("$(call inner,a) $(call size)"),
        ["unknown-function: inner", "unknown-function: size"]
    );
    assert_eq!(check("$(call pad, a)"), ["blank-in-argument:  "]);
}

#[test]
fn the_first_release_named_no_source() {
    let read =
        |name| fs::read(repository().join("test-data/formats/library-1").join(name)).unwrap();
    let check = |source: Option<&str>, manifest: &str| {
        let mut project =
            project("include released.mk\nX := $(call relased,a) $(call released,a,b)");
        project.set_file("released.mk", read("released.mk"));
        project.set_file("scam.toml", manifest);
        source.inspect(|path| project.set_file(path, read("released.scm")));
        warnings(project)
    };
    let both = ["unknown-function: relased", "call-count: released"];
    assert_eq!(check(Some("released.scm"), ""), both);
    let listed = "[[library]]\nsource = 'src/main.scm'\noutput = 'released.mk'";
    assert_eq!(check(Some("src/main.scm"), listed), both);
    assert_eq!(check(None, ""), both[..1]);
}

#[test]
fn the_header_of_the_second_release_is_followed() {
    let read = |name| fs::read(repository().join("test-data/formats/library-e831270").join(name));
    let mut project = project("include released.mk\nX := $(call released)");
    for name in ["released.mk", "released.scm"] {
        project.set_file(name, read(name).unwrap());
    }
    assert_eq!(warnings(project), ["call-count: released"]);
}

#[test]
fn a_library_without_its_source_has_its_signatures() {
    let mut project = project(
        "include lib.mk\nX := $(call object,a) $(call rpath,a,b) $(call flags,a) $(call rpath, a)",
    );
    project.remove_file("lib.scm");
    assert_eq!(warnings(project), ["unknown-function: object", "call-count: rpath"]);
}

#[test]
fn the_source_is_ahead_of_the_generated_file() {
    let mut project =
        project("include lib.mk\nX := $(call objects,a) $(call fresh,a) $(call fresh)");
    project.set_file("lib.scm", "(define (fresh a) &public a)");
    assert_eq!(warnings(project), ["call-count: fresh"]);

    let manifest = "[[library]]\nsource = 'lib.scm'\noutput = 'out/new.mk'";
    finds(
        &format!("include out/new.mk\nX := $(call objects)\n-- scam.toml\n{manifest}"),
        &["call-count: objects"],
    );
}

#[test]
fn a_source_with_errors_may_define_anything() {
    let mut project = project("include lib.mk\nX := $(call fresh,a)");
    project.set_file("lib.scm", "(define (objects a) &public (oops\n(define (fresh a) &public a)");
    assert_eq!(warnings(project), [""; 0]);
}

#[test]
fn a_fragment_has_the_libraries_of_its_includer() {
    finds(
        "include lib.mk rules.mk\n-- rules.mk\nX := $(call objects,a,b)",
        &["call-count: objects"],
    );
    passes("include lib.mk rules.mk\nobject = $1\n-- rules.mk\nX := $(call object,a)");
}
