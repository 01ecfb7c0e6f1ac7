//! `scam new`, `init` and `clean`, and `run` without a file.

use crate::{
    mistakes::LIBRARY,
    support::{Backend, Sandbox},
};

#[test]
fn a_new_project_works_from_a_fresh_clone() {
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        sandbox.scam(&["new", "my demo"]).success();
        let printed = sandbox
            .sh("cd 'my demo' && make -s --warn-undefined-variables && scam run -q && \
             mkdir sub && touch sub/a.c && cd sub && scam run -q -- a.c b.c");
        let expected = "build/main.o build/util.o\nbuild/hello.o\nbuild/a.o build/b.o\n";
        assert_eq!(printed.success(), expected);
        assert!(!printed.stderr.contains("warning"), "{printed}");
    }
}

#[test]
fn a_new_makefile_follows_its_modules() {
    let library =
        |module: &str| format!("(require \"{module}\") (define (objects-of _) &public (folder))");
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        sandbox.scam(&["new", "."]).success();
        sandbox.write("lib.scm", library("a.scm")).write("lib-q.scm", "(print \"tested\")");
        sandbox.write("a.scm", "(define (folder) &public 1)");
        sandbox.sh("echo 'clean: ; @rm lib.mk' >> Makefile").success();
        assert_eq!(sandbox.sh("make -n").success(), "echo 1\n");

        sandbox.write("a.scm", "(define (folder) &public 2)");
        assert_eq!(sandbox.sh("make -j4 && make clean && make clean all").success(), "2\n2\n");

        assert!(sandbox.sh("make && mv a.scm b.scm && make").failure().contains("cannot build"));
        assert_eq!(sandbox.write("lib.scm", library("b.scm")).sh("make").success(), "2\n");

        sandbox.write("lib.scm", "(define (renamed) &public 3)");
        assert!(sandbox.sh("make").failure().contains("lib.mk has no objects-of"));
    }
}

#[test]
fn a_committed_library_needs_no_scam() {
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        sandbox.scam(&["new", "."]).success();
        assert!(sandbox.sh("make SCAM=absent").failure().contains("absent"));
        sandbox.sh("make && touch -t 202001010000 lib.mk").success();
        let output = sandbox.sh("make SCAM=absent");
        assert_eq!((&*output.success(), &*output.stderr), ("build/main.o build/util.o\n", ""));
    }
}

#[test]
fn new_refuses_a_folder_that_holds_something() {
    let sandbox = Sandbox::new();
    assert!(sandbox.write("d/a", "").scam(&["new", "d"]).failure().contains("`scam init`"));
    assert_eq!(sandbox.sh("ls -A d").success(), "a\n");
}

#[test]
fn init_changes_no_file_of_the_user_and_gives_lines_that_work() {
    let sandbox = Sandbox::on(&Backend::Make);
    let makefile = "all: ; @echo mine\n";
    sandbox.write("Makefile", makefile).write("lib.mk", "mine").write(".gitignore", "*.o");
    let printed = sandbox.scam(&["init"]).success();
    assert_eq!(
        (sandbox.read("Makefile"), sandbox.read("lib.mk")),
        (makefile.into(), "mine".into())
    );
    assert_eq!(sandbox.read(".gitignore"), b"*.o\n.scam/\n/helpers.mk\n");

    sandbox.write("Makefile", [makefile, &printed[printed.find("SCAM ?=").unwrap()..]].concat());
    assert_eq!(
        sandbox.sh("make -s all show-objects").success(),
        "mine\nbuild/main.o build/util.o\n"
    );
    assert!(sandbox.scam(&["init"]).failure().contains("already"));
    assert!(sandbox.scam(&["run"]).failure().contains("no [[program]]"));
}

#[test]
fn clean_removes_only_what_scam_wrote() {
    let sandbox = Sandbox::new();
    let files = || sandbox.sh("find . -type f | LC_ALL=C sort").success();
    sandbox.scam(&["new", "."]).success();
    let before = files();
    sandbox.scam(&["build"]).success();
    sandbox.sh("cd bin && scam clean").success();
    assert_eq!(files(), before);
    assert!(!sandbox.path(".scam").exists());

    sandbox.write("lib.mk", "# mine").write("bin/main", "#!/bin/sh").write(".scam/cache/notes", "");
    let before = files();
    assert!(sandbox.scam(&["clean"]).stderr.contains("kept lib.mk"));
    assert_eq!(files(), before);
}

#[test]
fn a_file_with_the_name_of_a_project_command_still_runs() {
    let sandbox = Sandbox::new();
    for name in ["clean", "init", "new"] {
        sandbox.write(name, "(define (main argv) (print argv))");
        assert_eq!(sandbox.scam(&[name, "a", "--quiet"]).success(), "a\n");
        assert_eq!(sandbox.scam(&["run", "-q", "--", name, "b"]).success(), "b\n");
    }
}

#[test]
fn options_may_come_before_a_command_unless_it_is_a_file() {
    let sandbox = Sandbox::new();
    sandbox.write("scam.toml", LIBRARY).write("main.scm", "(define (f) &public 1)\n");
    sandbox.write("build/kept", "");
    let output = sandbox.scam(&["-q", "--edition", "3", "build"]);
    assert_eq!((output.status, &*output.stderr), (0, ""));
    assert!(sandbox.path("main.mk").exists());
    sandbox.scam(&["-q", "check"]).success();
    assert_eq!(sandbox.write("test", "(print 1)").scam(&["-q", "test"]).success(), "1\n");
}

#[test]
fn a_build_can_do_without_its_tests() {
    let sandbox = Sandbox::new();
    sandbox.write("scam.toml", LIBRARY).write("main.scm", "(define (f) &public 1)");
    sandbox.write("main-q.scm", "(error \"no\")");
    sandbox.scam(&["build", "--no-tests"]).success();
    assert!(sandbox.path("main.mk").exists());
    sandbox.scam(&["--no-tests", "main.scm"]).success();
    // A test that was left out has not passed.
    sandbox.scam(&["build"]).failure();
}
