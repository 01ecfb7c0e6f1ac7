//! `scam check` on makefiles.

mod command;
mod includes;
mod libraries;
mod lints;
mod reports;

use scam::{Options, Project, TargetKind};

/// A library with one of each kind of name.
const LIBRARY: &str = r#"
(require "core")
(require "util.scm")
(define limit &public 3)
(define (helper a) (.. a limit))
(define `(twice a) &public (.. a a))
(define (hook a) &native a)
(define (objects names) &public (addsuffix ".o" names))
(define (rpath flag) &public (.. "LD=" (helper (shout flag))))
(define (flags dirs mode ?extra) &public
  (._. (addprefix "-I" dirs) (if (eq? mode "debug") "-g" "-O2") (strip extra)))
"#;

const UTIL: &str = r#"(define (shout a) &public (.. a "!"))"#;

/// A project whose `Makefile` is the start of `files`. Further files each follow a line `-- NAME`.
/// Unless they say otherwise it has [`LIBRARY`] in `lib.scm`. That is built as `lib.mk` if a file
/// mentions it.
fn project(files: &str) -> Project {
    let mut project = Project::in_memory(Options::default()).unwrap();
    project.set_file("lib.scm", LIBRARY);
    project.set_file("util.scm", UTIL);
    for file in format!("Makefile\n{files}").split("-- ") {
        let (name, text) = file.split_once('\n').unwrap();
        project.set_file(name, text);
    }
    if files.contains("lib.mk") && project.text("lib.mk").is_err() {
        let library = project.compile("lib.scm", TargetKind::Library).unwrap();
        project.set_file("lib.mk", library);
    }
    project
}

/// Each warning about the makefiles of `project`, as `CODE: TEXT` with the text that it points at.
/// The files get the same ones whether they are checked together or one by one.
#[track_caller]
fn warnings(mut project: Project) -> Vec<String> {
    let files = project.include_makefiles(".").unwrap();
    let found = project.check(&files);
    let mut alone: Vec<_> = files.iter().flat_map(|file| project.lints(file)).collect();
    alone.dedup();
    assert_eq!(alone, found);
    let line = |it: &scam::Diagnostic| {
        format!("{}: {}", it.code, &it.location.file_text()[it.location.range.clone()])
    };
    found.iter().map(line).collect()
}

#[track_caller]
fn finds(files: &str, expected: &[&str]) {
    assert_eq!(warnings(project(files)), expected, "in:\n{files}");
}

#[track_caller]
fn passes(files: &str) {
    finds(files, &[]);
}
