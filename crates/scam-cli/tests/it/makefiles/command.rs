//! Which files `scam check` takes for makefiles, what it does to them, and what other commands say.

use super::{LIBRARY, UTIL};
use crate::support::{Backend, Sandbox};

const MISTAKE: &str = "all: ; cp a $HOME/bin\n";

/// The status of `scam check ARGUMENTS`, and the file and the code of each diagnostic.
fn check(sandbox: &Sandbox, arguments: &[&str]) -> (i32, Vec<String>) {
    let output = sandbox.scam(&[&["check", "--format=json"], arguments].concat());
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let line = |it: &serde_json::Value| {
        format!("{} {}", it["location"]["path"].as_str().unwrap(), it["code"].as_str().unwrap())
    };
    (output.status, json["diagnostics"].as_array().unwrap().iter().map(line).collect())
}

#[test]
fn a_folder_has_its_makefiles_by_their_names() {
    let sandbox = Sandbox::new();
    let found = ["GNUmakefile", "a.gmk", "a.mak", "a.make", "a.mk", "sub/Kbuild", "sub/Makefile"];
    for name in found.iter().chain(&["Makefile.in", "rules", ".hidden.mk", "ignored.mk"]) {
        sandbox.write(name, MISTAKE);
    }
    sandbox.write(".ignore", "ignored.mk").write("Makefile.scm", "(print 1)");
    let expected = found.map(|name| format!("{name} one-letter-variable"));
    assert_eq!(check(&sandbox, &[]), (0, expected.to_vec()));
    assert_eq!(check(&sandbox, &["--deny-warnings", "Makefile.in"]).0, 1);
    assert_eq!(check(&sandbox, &["--makefile", "rules"]).1, ["rules one-letter-variable"]);
}

#[test]
fn what_scam_generated_is_not_checked() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.scm", LIBRARY).write("util.scm", UTIL).write("Makefile", "include lib.mk");
    sandbox.write("scam.toml", "[check]\noldest-make = '3.81'");
    sandbox.sh("scam -q --lib -o lib.mk lib.scm && scam -q -o program.mk lib.scm").success();
    assert_eq!(check(&sandbox, &["--deny-warnings"]), (0, vec![]));
    assert_eq!(check(&sandbox, &["lib.mk", "program.mk"]), (0, vec![]));
}

#[test]
fn a_header_leads_to_a_source_in_another_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("my src/it's.scm", "(define (f a) &public a)");
    sandbox.sh(r#"scam -q --lib -o mk/lib.mk "my src/it's.scm""#).success();
    sandbox.write("Makefile", "include mk/lib.mk\nX := $(call f)");
    assert_eq!(check(&sandbox, &["Makefile"]).1, ["Makefile call-count"]);
}

#[test]
fn included_files_are_checked_and_includers_are_read() {
    let sandbox = Sandbox::new();
    sandbox.write(".git/HEAD", "").write("tools/scam.toml", "").write("tools/more.inc", MISTAKE);
    sandbox.write("app/Makefile", "helper = $1\ninclude ../tools/rules.mk ../tools/more.inc");
    sandbox.write("tools/rules.mk", "X = $(call helper,a)");
    assert_eq!(check(&sandbox, &["app/Makefile"]).1, ["tools/more.inc one-letter-variable"]);
    sandbox.sh("cd tools && scam check --deny-warnings").success();
}

#[test]
fn a_file_that_make_cannot_read_gets_one_message() {
    let binary: Vec<u8> = (0..=255).cycle().take(100_000).collect();
    let utf16: Vec<u8> = "\u{feff}all:\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&[u8], &str); 5] = [
        (b".if ${A} == 1\nX = $HOME\n.endif\n.for a in b\n.endfor\n", "for BSD Make"),
        (b"!IFDEF A\r\nX = 1\r\n!ENDIF\r\nall:\r\n  cl a.c\r\n", "for NMAKE"),
        (&binary, "a binary file"),
        (&utf16, "in UTF-16"),
        (b"X = $HOME\ninclude Makefile\n", "includes itself"),
    ];
    for (contents, message) in files {
        let sandbox = Sandbox::new();
        let output = sandbox.write("Makefile", contents).scam(&["check", "Makefile"]);
        assert!(output.stderr.contains(message) && output.stderr.len() < 600, "{output}");
        assert_eq!((output.status, check(&sandbox, &["Makefile"]).1.len()), (2, 1));

        let output = sandbox.scam(&["check"]);
        assert!(output.status == 0 && output.stderr.contains(message), "{output}");
    }
}

#[test]
fn a_wrong_oldest_make_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("Makefile", "").write("scam.toml", "[check]\noldest-make = '5'");
    assert!(sandbox.scam(&["check"]).failure().contains("must be 3.81, 3.82, or 4.0 to 4.4"));
}

#[test]
fn the_fix_of_a_repeated_command_keeps_what_was_allowed() {
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        sandbox
            .write("Makefile", "export REV ?= $(shell echo abc)\r\nall: ; @echo $$REV $(REV)\r\n");
        let run =
            || sandbox.sh("make -s; REV=outer make -s; REV= make -s; make -s REV=given").success();
        let before = run();
        sandbox.scam(&["check", "--fix", "--deny-warnings"]).success();
        assert!(sandbox.read("Makefile").starts_with(b"ifeq ($(origin REV),undefined)\r\n"));
        assert_eq!((run(), &*before), (before.clone(), "abc abc\nouter outer\n\ngiven given\n"));
    }
}

#[test]
fn a_fix_that_could_change_the_build_is_not_applied() {
    let makefiles = [
        "export A = $(shell echo $(LATE))\nLATE = 1\n",
        "export A = $(shell cat built)\n",
        "export A = $(shell echo *.o)\n",
        "export A = $(shell echo a)\nA += $(LATE)\n",
        "export A = $(shell echo -e a)\nSHELL = bash\n",
        "export A = $(shell echo a)\n-include local.mk\n",
        "OUT = a # note\nf = $1\nX = $(OUT)/a $(f a) $HOME\n",
    ];
    for makefile in makefiles {
        let sandbox = Sandbox::new();
        sandbox.write("Makefile", makefile);
        assert_eq!(check(&sandbox, &["--fix", "--deny-warnings"]).0, 1, "{makefile}");
        assert_eq!(sandbox.read("Makefile"), makefile.as_bytes());
    }
}

#[test]
fn other_commands_do_not_take_a_makefile_for_lisp() {
    let sandbox = Sandbox::new();
    let text = "X :=   $(sort  b\n  a)\n";
    sandbox.write("Makefile", text).write("a.mk", text).write("a.scm", "(print 1)\n");
    for command in ["fmt", "test", "deps", "doc"] {
        let message = sandbox.scam(&[command, "Makefile"]).failure().to_owned();
        assert!(
            message.contains("Makefile is a makefile, not SCAM source"),
            "{command}: {message}"
        );
    }
    sandbox.sh("scam fmt && scam test && scam doc .").success();
    assert_eq!([sandbox.read("Makefile"), sandbox.read("a.mk")], [text.as_bytes(); 2]);
}
