//! What `rule` of an earlier release recorded must cause no rebuild, and its library must work
//! beside a new one. The sample is `test-data/formats/rule-1`.

use crate::support::{Backend, Sandbox};

/// The labels of the sample's rules, in the order in which they run.
const ALL: &str = "plain\nnamed\nlisted\nawkward\nseveral\npattern\n";

/// Each file that the sample's rules read, and the labels of those that do.
const SOURCES: [(&str, &str); 4] = [
    ("input", "plain\nnamed\nseveral\npattern\n"),
    ("a.h", "listed\n"),
    ("b #$.h", "listed\n"),
    ("c=5% #$!.h", "awkward\n"),
];

/// The sample as its release left it, with `current.mk` made from the same source.
fn sample(backend: &Backend) -> Sandbox {
    let sandbox = Sandbox::on(backend);
    let source = sandbox.copy("test-data/formats/rule-1").read("released.scm");
    let source = String::from_utf8(source).unwrap().replace("(released", "(current");
    sandbox.write("current.scm", source);
    sandbox.scam(&["--lib", "-o", "current.mk", "current.scm"]).success();
    for (name, _) in SOURCES {
        sandbox.write(name, "");
    }
    sandbox
}

/// Gives all files but `touched` the same old time, and returns the labels that Make then prints.
fn make(sandbox: &Sandbox, touched: Option<&str>, arguments: &str) -> String {
    let touch = touched.map(|name| format!("touch '{name}'")).unwrap_or_default();
    let script =
        format!("find . -exec touch -t 202001010000 {{}} +\n{touch}\nmake -s {arguments} 2>&1");
    sandbox.sh(&script).success()
}

#[test]
fn records_of_format_1_are_understood() {
    for backend in Backend::makes() {
        for (source, readers) in SOURCES {
            let sandbox = sample(&backend);
            sandbox.write("Makefile", "include current.mk\n$(call current,out,$(TEXT))\n");
            assert_eq!(make(&sandbox, None, "TEXT=first"), "");
            assert_eq!(make(&sandbox, Some(source), "TEXT=first"), readers, "{source}");
            assert_eq!(make(&sandbox, None, "TEXT=second"), ALL);
        }
    }
}

#[test]
fn a_released_library_understands_new_records() {
    for backend in Backend::makes() {
        let sandbox = sample(&backend);
        sandbox.write("Makefile", "include $(LIB).mk\n$(call $(LIB),new,first)\n");
        for (source, readers) in SOURCES {
            assert_eq!(make(&sandbox, None, "LIB=current -B"), ALL);
            assert_eq!(make(&sandbox, Some(source), "LIB=released"), readers, "{source}");
        }
    }
}

#[test]
fn released_rules_work_beside_new_ones() {
    let released = ["include released.mk", "$(call released,out,$(TEXT))"];
    let current = ["include current.mk", "$(call current,new,$(TEXT))"];
    for backend in Backend::makes() {
        for [first, second] in [[released, current], [current, released]] {
            // Rules may be defined before or after the second library is read.
            for lines in [[first, second], [[first[0], second[0]], [first[1], second[1]]]] {
                let sandbox = sample(&backend);
                let makefile = lines.concat().join("\n") + "\n";
                sandbox.write("Makefile", &makefile);
                let run = |touched, text| make(&sandbox, touched, &format!("out new TEXT={text}"));
                assert_eq!(run(None, "first"), ALL, "{makefile}");
                assert_eq!(run(None, "first"), "", "{makefile}");
                assert_eq!(run(None, "second"), ALL.repeat(2), "{makefile}");
                assert_eq!(run(Some("a.h"), "second"), "listed\nlisted\n", "{makefile}");
            }
        }
    }
}

#[test]
fn a_released_library_does_not_take_newer_options_away() {
    const NEWER: &str = r#"(require "rule")
        (define (newer) &public
          (rule ["a"] ["input"] ["touch a"] {untracked: 1, label: "a"})
          (pattern-rule ["b"] ["<stem>"] ["a"] ["touch b"] {keep-times: 1, label: "b"})
          (late-rule ["c"] ["b"] (lambda (_ _) ["touch c"]) {label: "c"}))"#;
    for backend in Backend::makes() {
        let sandbox = sample(&backend);
        sandbox.write("newer.scm", NEWER);
        sandbox.scam(&["--lib", "-o", "newer.mk", "newer.scm"]).success();
        sandbox.write("Makefile", "include newer.mk released.mk\n$(newer)\n");
        assert_eq!(make(&sandbox, None, "c"), "a\nb\nc\n");
        assert_eq!(make(&sandbox, None, "c"), "");
    }
}
