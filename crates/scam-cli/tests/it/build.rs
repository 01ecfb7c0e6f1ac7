//! `scam build` and `--depfile`.

use std::{
    fs::{self, File},
    time::{Duration, SystemTime},
};

use crate::support::{Backend, Sandbox};

const MANIFEST: &str = r#"edition = 3

[[program]]
source = "src/hello.scm"
output = "bin/hello"

[[program]]
source = "src/bye.scm"
output = "bin/bye"

[[library]]
source = "src/words.scm"
output = "lib/words.mk"
"#;

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    let program = |word: &str| {
        format!(
            r#"(require "words.scm") (define (main _) (print (shout "{word} ") (current-file)))"#
        )
    };
    sandbox
        .write("scam.toml", MANIFEST)
        .write("src/words.scm", r#"(define (shout word) &public &native (.. word "!"))"#)
        .write("src/hello.scm", program("hello"))
        .write("src/bye.scm", program("bye"));
    sandbox
}

#[test]
fn build_makes_what_the_manifest_lists_from_any_folder() {
    let sandbox = project();
    sandbox.sh("cd src && scam build").success();
    assert_eq!(
        sandbox.sh("bin/hello; bin/bye").success(),
        "hello !src/hello.scm\nbye !src/bye.scm\n"
    );
    sandbox.write("Makefile", "include lib/words.mk\nall: ; @echo $(call shout,make)");
    assert_eq!(sandbox.sh("make").success(), "make!\n");

    let again = sandbox.scam(&["build"]);
    assert_eq!((again.success(), again.stderr), Default::default());
    assert!(sandbox.path(".scam").is_dir() && !sandbox.path("src/.scam").exists());
}

#[test]
fn build_can_be_given_targets() {
    for name in ["bye", "bin/bye", "src/bye.scm"] {
        let sandbox = project();
        sandbox.scam(&["build", name]).success();
        assert!(sandbox.path("bin/bye").exists() && !sandbox.path("bin/hello").exists());
    }
    let output = project().scam(&["build", "other"]);
    assert!(
        output.failure().contains("does not list other, only bin/hello, bin/bye, lib/words.mk")
    );
}

#[test]
fn build_goes_on_after_a_failure_and_reports_it_once() {
    let sandbox = project();
    sandbox.write("src/hello.scm", "(oops)");
    assert!(sandbox.scam(&["build"]).failure().contains("`oops` is not defined"));
    assert!(sandbox.path("bin/bye").exists() && !sandbox.path("bin/hello").exists());

    let sandbox = project();
    sandbox.write("src/words-q.scm", "(define (main _) 1)");
    assert_eq!(sandbox.scam(&["build"]).failure().matches("words-q.scm failed").count(), 1);
}

#[test]
fn build_explains_a_bad_manifest() {
    let table = "[[program]]\nsource = 'a.scm'\noutput = 'a'\n";
    let sandbox = Sandbox::new();
    assert!(sandbox.scam(&["build"]).failure().contains("there is no scam.toml"));
    for (manifest, message) in [
        ("edition = 3", "no programs or libraries"),
        ("[[program]]\nsource = 'a.scm'", "missing field `output`"),
        (table, "cannot read a.scm"),
        (&table.repeat(2), "lists the output a twice"),
    ] {
        let output = sandbox.write("scam.toml", manifest).scam(&["build"]);
        assert!(output.failure().contains(message), "{output}");
    }
}

#[test]
fn a_depfile_lists_sources_tests_and_the_manifest() {
    let sandbox = project();
    sandbox.write("src/words-q.scm", "(define (main _) nil)");
    sandbox.scam(&["-o", "my bin/$hello", "src/hello.scm", "--depfile", "deps/hello.d"]).success();
    let expected = r"my\ bin/$$hello: \
  scam.toml \
  src/hello.scm \
  src/words-q.scm \
  src/words.scm

scam.toml:

src/hello.scm:

src/words-q.scm:

src/words.scm:
";
    assert_eq!(String::from_utf8(sandbox.read("deps/hello.d")).unwrap(), expected);

    let output = sandbox.scam(&["-o", "hello", "src/hello.scm", "--depfile", "./src/words.scm"]);
    assert!(output.failure().contains("would replace"));
}

#[test]
fn make_reads_any_name_in_a_depfile_and_runs_none() {
    let names = [
        "a b",
        "a$b",
        "a#b",
        "a%b",
        "a:b",
        "a=b",
        "a|b",
        "a[1]*?",
        r"a\b*",
        r"a\:*",
        r"a\ b\#",
        "~",
        "é",
        "$(shell touch ran)",
        "a; touch ran #",
    ];
    let source = |name: &str| format!("{name}/m.scm");
    let requires = names.map(|name| format!("(require {:?})\n", source(name)));
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        names.iter().for_each(|name| _ = sandbox.write(source(name), ""));
        sandbox.write("main.scm", requires.concat()).write("a1xy/m.scm", "");
        sandbox.write("Makefile", "o\\ $$\\#\\%\\:x: ; @echo stale\ninclude main.d");
        sandbox.scam(&["-o", "o $#%:x", "main.scm", "--depfile", "main.d"]).success();
        let is_stale = || sandbox.sh("make -Rr 'o $#%:x'").success() == "stale\n";
        let set_time = |name: &str, time| {
            File::open(sandbox.path(source(name))).unwrap().set_modified(time).unwrap();
        };

        let later = SystemTime::now() + Duration::from_secs(60);
        set_time("a1xy", later);
        for name in names {
            assert!(!is_stale(), "before {name}");
            set_time(name, later);
            assert!(is_stale(), "after editing {name}");
            fs::remove_file(sandbox.path(source(name))).unwrap();
            assert!(is_stale(), "after deleting {name}");
            sandbox.write(source(name), "");
            set_time(name, SystemTime::UNIX_EPOCH + Duration::from_secs(1000));
        }
        assert!(!sandbox.path("ran").exists());
    }
}

#[test]
fn a_depfile_refuses_a_name_with_a_line_break() {
    let sandbox = Sandbox::new();
    sandbox.write("a\nb.scm", "");
    let output = sandbox.scam(&["-o", "out", "a\nb.scm", "--depfile", "out.d"]);
    assert!(output.failure().contains("no way to name"));
    assert!(!sandbox.path("out.d").exists());
}
