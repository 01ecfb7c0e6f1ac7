//! What `scam check` says about each mistake, and what each fix that it suggests would make of it.

use std::fmt::Write;

use insta::assert_snapshot;
use scam::{Options, Project};

use super::{LIBRARY, UTIL};
use crate::support::Sandbox;

const MANIFEST: &str =
    "[check]\noldest-make = '3.81'\n[[library]]\nsource = 'lib.scm'\noutput = 'lib.mk'";

/// The report on `makefile`, and then the text that each fix gives.
fn check(makefile: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("lib.scm", LIBRARY).write("util.scm", UTIL).write("scam.toml", MANIFEST);
    let output = sandbox.write("Makefile", makefile).scam(&["check", "Makefile"]);
    let lines = output.stderr.lines().map(str::trim_end).filter(|line| !line.is_empty());
    let mut report: String = lines.flat_map(|line| [line, "\n"]).collect();

    let project = Project::open(sandbox.path(""), Options::default()).unwrap();
    for fix in project.check(&["Makefile"]).into_iter().flat_map(|it| it.fixes) {
        let mut fixed = makefile.to_owned();
        for edit in fix.edits.iter().rev() {
            fixed.replace_range(edit.location.range.clone(), &edit.text);
        }
        writeln!(report, "\n{}{}", fix.title, if fix.is_safe { " (safe)" } else { "" }).unwrap();
        let changed = fixed.lines().filter(|line| makefile.lines().all(|it| it != *line));
        changed.for_each(|line| writeln!(report, "+ {line}").unwrap());
    }
    report
}

macro_rules! snapshots {
    ($($name:ident: $makefile:literal,)*) => {
        $(#[test]
        fn $name() {
            assert_snapshot!(stringify!($name), check($makefile), stringify!($name));
        })*
    };
}

snapshots! {
    unknown_function: "include lib.mk\nA := $(call object,a)\nB := $(call shout,a)\nC := $(call nowhere)\nifdef limit\nendif\n",
    call_count: "include lib.mk\nA := $(call rpath,-Wl,-rpath)\nB := $(call flags,a)\nC := $(call objects,a,b)\n",
    blank_in_argument: "include lib.mk\nA := $(call flags,a b, debug)\n",
    missing_call: "include lib.mk\nA := $(objects a b)\n",
    repeated_shell: "export HOST ?= $(shell uname -n) # where\nREV = $(shell git describe)\n%.o: %.c ; cc -DREV=$(REV) $<\n",
    one_letter_variable: "install: ; cp a $HOME/bin\n",
    blank_before_comment: "OUT = build # where it goes\nclean: ; rm -r $(OUT)/obj\n",
    needs_newer_make: "NOW != date\nA ::= 1\ndefine B =\nendef\n",
    broken_makefile: "all:\n    echo one\n    echo two\n",
    not_a_makefile: "PROG = a\n.if defined(B)\nX = 1\n.endif\n.include <bsd.prog.mk>\n",
}
