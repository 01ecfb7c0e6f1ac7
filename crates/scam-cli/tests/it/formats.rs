//! What earlier releases stored must stay readable. The samples are in `test-data/formats`.

use crate::support::{Backend, Sandbox};

#[test]
fn memo_database_of_format_1() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        let database = sandbox.copy("test-data/formats/memo-1").read("db");
        assert_eq!(sandbox.program("main.scm", &[], &[]).success(), "done,\tat last\n");
        assert_eq!(sandbox.read("report.txt"), b"== 100% of $(it)! ==\ninput.txt: one line\n");
        assert_eq!(sandbox.read("db"), database);
    }
}

/// The repository is not there, but the error shows that the pin has been found.
#[test]
fn lock_file_of_format_1() {
    let sandbox = Sandbox::new();
    sandbox.copy("test-data/formats/lock-1").write("main.scm", "");
    let output = sandbox.scam(&["--locked", "--offline", "main.scm"]);
    assert!(output.failure().contains("`boards` has to be fetched"));
}

#[test]
fn object_of_format_1() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        sandbox.copy("test-data/formats/object-1");
        assert_eq!(
            sandbox.program("main.scm", &[], &[]).success().as_bytes(),
            sandbox.read("main.out")
        );
    }
}

#[test]
fn loadable_objects_of_format_1() {
    for sample in ["loadable-1", "loadable-1-e831270"] {
        for backend in Backend::all() {
            let sandbox = Sandbox::on(&backend);
            sandbox.copy(format!("test-data/formats/{sample}"));
            assert_eq!(
                sandbox.program("main.scm", &[], &[]).success().as_bytes(),
                sandbox.read("main.out"),
                "{sample}"
            );
        }
    }
}

/// The new library is made from the source of the old one, so the two share all of their runtime.
#[test]
fn a_released_library_works_beside_a_new_one() {
    const VALUE: &str =
        r#"[4 [195 169 32] ["né 1" "\x0d!"] 78 (Box "né 1") "3 digits!=4!02" 1 "ONE\tTWO\x0d\n"]"#;
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        let source = sandbox.copy("test-data/formats/library-1").read("released.scm");
        let source = String::from_utf8(source).unwrap().replace("(released", "(current");
        sandbox.write("current.scm", source.replace("\"nothing\" x", "\"twice\" (twice x)"));
        sandbox.scam(&["--lib", "-o", "current.mk", "current.scm"]).success();
        for [first, second] in [["released", "current"], ["current", "released"]] {
            // Try with and without a call before the second library is read, since a call leaves
            // state in the runtime.
            for early in ["", &format!("early := $(call {first},ü\tx y)")] {
                let makefile = format!(
                    "include {first}.mk\n{early}\ninclude {second}.mk\n\
                     $(info $(call released,né 1))\n$(info $(call current,né 1))\n\
                     $(info $(call released-tracing,a)$(call current-tracing,b))\nall: ; @:\n"
                );
                assert_eq!(
                    sandbox.write("Makefile", makefile).sh("make").success(),
                    format!("{VALUE}\n{VALUE}\n--> (twice \"b\")\n<-- twice: \"bb\"\nabb\n"),
                    "{first}, then {second}"
                );
            }
        }
    }
}

/// This sample calls every module for makefiles, and has each kind of loop that its release made.
#[test]
fn a_library_of_e831270_works_beside_a_new_one() {
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        let source = sandbox.copy("test-data/formats/library-e831270").read("released.scm");
        let source = String::from_utf8(source).unwrap().replace("(released", "(current");
        sandbox.write("current.scm", source);
        sandbox.scam(&["--lib", "-o", "current.mk", "current.scm"]).success();
        let value = sandbox.read("released.out");
        for [first, second] in [["released", "current"], ["current", "released"]] {
            for early in ["", &format!("early := $(call {first},ü\tx y)")] {
                let makefile = format!(
                    "include {first}.mk\n{early}\ninclude {second}.mk\n\
                     $(info $(call released,né 1))\n$(info $(call current,né 1))\nall: ; @:\n"
                );
                assert_eq!(
                    sandbox.write("Makefile", makefile).sh("make").success(),
                    String::from_utf8_lossy(&value).repeat(2),
                    "{first}, then {second}"
                );
            }
        }
    }
}

#[test]
fn rules_of_d35d40f_share_their_records_with_new_ones() {
    const ORDERS: [&str; 4] = ["released", "current", "released current", "current released"];
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        let source = sandbox.copy("test-data/formats/rule-d35d40f").read("released.scm");
        let source = String::from_utf8(source).unwrap().replace("(released", "(current");
        sandbox.write("current.scm", source).write("input.txt", "");
        sandbox.scam(&["--lib", "-o", "current.mk", "current.scm"]).success();
        let makefile = "all: out/eager out/late ; @:\ninclude $(ORDER:%=%.mk)\n\
                        $(call $(firstword $(ORDER)))\n";
        sandbox.write("Makefile", makefile);
        let make =
            |order, word| sandbox.sh(&format!("make -s ORDER='{order}' WORD={word}")).success();
        for (word, writer) in ORDERS.into_iter().enumerate() {
            assert_eq!(make(writer, word), format!("eager {word}\nlate {word}\n"), "by {writer}");
            for reader in ORDERS {
                assert_eq!(make(reader, word), "", "by {writer}, then {reader}");
            }
        }
    }
}

/// The source of the old library is gone, so its definitions can only come from the old file.
#[test]
fn a_shared_runtime_keeps_serving_a_released_library() {
    const CURRENT: &str = r#"(require "core") (require "table")
        (define (current key) &public (reverse (table-keys (new-table {=key: 1, z: 2}))))"#;
    const MAKEFILE: &str = "include released.mk\n$(info $(call released,a b,1))\n\
        include current.mk\n$(info $(call current,y) $(call released,c,2))\nall: ; @:\n";
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        sandbox.copy("test-data/formats/runtime-1").sh("rm released.scm").success();
        sandbox.write("current.scm", CURRENT).write("Makefile", MAKEFILE);
        sandbox.scam(&["--lib", "-o", "current.mk", "current.scm"]).success();
        assert_eq!(sandbox.sh("make").success(), "a!0b!=1\nz y c!=2 a!0b!=1\n");
    }
}
