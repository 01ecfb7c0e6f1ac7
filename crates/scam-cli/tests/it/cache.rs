//! What one `scam -o` keeps for the next, and what it reports on the way.

use std::{
    fs::{self, File, FileTimes},
    os::unix::fs::MetadataExt,
    path::PathBuf,
    time::SystemTime,
};

use bstr::ByteSlice;

use crate::support::{Sandbox, repository, run, terminal::Terminal};

const BUILD: &[&str] = &["-o", "out/main", "main.scm"];
const NOTHING: [&str; 0] = [];

/// A project in which `main` requires `a` and `b`, and `a` requires `lib/base`.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("lib/base.scm", r#"(define (base) &public "base")"#)
        .write("a.scm", r#"(require "lib/base.scm") (define (a) &public (base))"#)
        .write("b.scm", r#"(define (b) &public "b")"#)
        .write(
            "main.scm",
            r#"(require "a.scm") (require "b.scm") (define (main _) (print (a) (b)))"#,
        );
    sandbox
}

/// A project in which `main` requires this many modules.
fn wide_project(modules: usize, text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    write_wide_project(&sandbox, modules, text);
    sandbox
}

fn write_wide_project(sandbox: &Sandbox, modules: usize, text: &str) {
    for n in 0..modules {
        sandbox.write(format!("m{n}.scm"), format!("(define (f{n}) &public \"{text}\")"));
    }
    let requires: String = (0..modules).map(|n| format!("(require \"m{n}.scm\")")).collect();
    sandbox.write("main.scm", requires + "(define (main _) (print (f0)))");
}

/// The lines that a successful build writes to standard error, sorted.
#[track_caller]
fn build_with(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    // `SCAM_STD_PATH` is removed, since a library that is compiled from source turns the cache off.
    let output = run(sandbox.command("scam").env_remove("SCAM_STD_PATH").args(arguments), b"");
    assert_eq!(output.success(), "");
    let mut lines: Vec<String> = output.stderr.lines().map(String::from).collect();
    lines.sort_unstable();
    lines
}

#[track_caller]
fn build(sandbox: &Sandbox) -> Vec<String> {
    build_with(sandbox, BUILD)
}

fn cache_files(sandbox: &Sandbox) -> Vec<PathBuf> {
    fs::read_dir(sandbox.path("out/.scam/cache")).unwrap().map(|it| it.unwrap().path()).collect()
}

#[test]
fn each_compiled_module_gives_one_line() {
    let sandbox = project();
    let all = ["a.scm", "b.scm", "lib/base.scm", "main.scm"].map(|it| format!("compiling {it}"));
    assert_eq!(build(&sandbox), all);
    assert_eq!(build(&sandbox), NOTHING);
    sandbox.write("lib/base.scm", r#"(define (base) &public "new")"#);
    assert_eq!(build(&sandbox), ["compiling lib/base.scm"]);
    assert_eq!(sandbox.sh("out/main").success(), "newb\n");
    assert_eq!(build_with(&sandbox, &[BUILD, &["-O0"]].concat()), all);
    assert_eq!(build_with(&project(), &[BUILD, &["--quiet"]].concat()), NOTHING);
}

#[test]
fn modules_compiled_in_parallel_are_each_reported_once() {
    let mut lines = build(&wide_project(80, "x"));
    assert_eq!(lines.len(), 81);
    lines.dedup();
    assert_eq!(lines.len(), 81);
}

#[test]
fn times_decide_nothing() {
    let sandbox = project();
    build(&sandbox);
    let set_time = |time| {
        File::open(sandbox.path("b.scm")).unwrap().set_times(FileTimes::new().set_modified(time))
    };
    set_time(SystemTime::UNIX_EPOCH).unwrap();
    assert_eq!(build(&sandbox), NOTHING);
    sandbox.write("b.scm", r#"(define (b) &public "B")"#);
    set_time(SystemTime::UNIX_EPOCH).unwrap();
    assert_eq!(build(&sandbox), ["compiling b.scm"]);
}

#[test]
fn an_unchanged_output_is_not_rewritten() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "(define (a) 1)").write("main.scm", r#"(require "a") (print (a))"#);
    let stamps = || {
        ["out/main", "out/a.min", "out/main.min"].map(|name| {
            let metadata = fs::metadata(sandbox.path(name)).unwrap();
            (metadata.ino(), metadata.modified().unwrap())
        })
    };
    build(&sandbox);
    let before = stamps();
    sandbox.write("a.scm", ";; A comment.\n(define (a) 1)");
    assert_eq!(build(&sandbox), ["compiling a.scm"]);
    assert_eq!(stamps(), before);

    let executable = sandbox.read("out/main");
    sandbox.write("out/main", vec![b'#'; executable.len()]);
    build(&sandbox);
    assert_eq!(sandbox.read("out/main"), executable);
}

#[test]
fn a_cache_can_be_restored_at_another_path() {
    let (first, second) = (project(), project());
    for sandbox in [&first, &second] {
        sandbox.write("b-q.scm", r#"(require "b.scm" &private) (define (main _) nil)"#);
    }
    assert!(build(&first).contains(&"testing b-q.scm".into()));
    fs::rename(first.path("out/.scam"), second.path("restored")).unwrap();
    assert_eq!(build_with(&second, &[BUILD, &["--build-dir", "restored"]].concat()), NOTHING);
    assert_eq!(first.read("out/main"), second.read("out/main"));
}

#[test]
fn a_damaged_cache_is_only_a_miss() {
    let sandbox = project();
    build(&sandbox);
    let expected = sandbox.read("out/main");
    let damages: [fn(&mut Vec<u8>); 3] =
        [|it| it.truncate(it.len() / 2), |it| *it.last_mut().unwrap() ^= 1, Vec::clear];
    for damage in damages {
        for path in cache_files(&sandbox) {
            let mut bytes = fs::read(&path).unwrap();
            damage(&mut bytes);
            fs::write(path, bytes).unwrap();
        }
        assert!(!build(&sandbox).is_empty());
        assert_eq!(sandbox.read("out/main"), expected);
        assert_eq!(build(&sandbox), NOTHING);
    }
}

#[test]
fn a_build_dir_that_cannot_be_made_is_done_without() {
    let sandbox = project();
    build_with(&sandbox, &[BUILD, &["--build-dir", "main.scm/cache"]].concat());
    assert_eq!(sandbox.sh("out/main").success(), "baseb\n");
}

#[test]
fn the_cache_keeps_to_its_bound() {
    const LIMIT: u64 = 100 << 10;
    let (sandbox, arguments) = (Sandbox::new(), [BUILD, &["--cache-size", "100K"]].concat());
    for round in 0..12 {
        write_wide_project(&sandbox, 4, &round.to_string().repeat(4000));
        build_with(&sandbox, &arguments);
        let size: u64 = cache_files(&sandbox).iter().map(|it| it.metadata().unwrap().len()).sum();
        assert!(size <= LIMIT, "{size} bytes after round {round}");
    }
    assert_eq!(build_with(&sandbox, &arguments), NOTHING);
}

#[test]
fn trimming_spares_what_the_build_used_and_what_is_not_a_cache_entry() {
    let sandbox = project();
    let foreign =
        ["size", "0123456789abcdef0123456789abcdef"].map(|it| format!("out/.scam/cache/{it}"));
    foreign.iter().for_each(|name| _ = sandbox.write(name, "precious, and long enough"));
    let arguments = [BUILD, &["--cache-size", "1"]].concat();
    build_with(&sandbox, &arguments);
    let count = cache_files(&sandbox).len();
    sandbox.write("b.scm", r#"(define (b) &public "B")"#);
    assert_eq!(build_with(&sandbox, &arguments), ["compiling b.scm"]);
    assert_eq!(build_with(&sandbox, &arguments), NOTHING);
    assert_eq!(cache_files(&sandbox).len(), count, "the old cache entry of b.scm has gone");
    foreign.iter().for_each(|name| assert_eq!(sandbox.read(name), b"precious, and long enough"));
}

#[test]
fn builds_can_share_a_cache() {
    let sandbox = wide_project(30, "x");
    let script = "for n in 1 2 3 4; do scam -q -o out/$n main.scm & done; wait; cat out/[1-4]";
    let together = sandbox.sh(script).success();
    build(&sandbox);
    assert_eq!(together.as_bytes(), sandbox.read("out/main").repeat(4));
}

#[test]
fn a_test_runs_again_only_when_something_that_it_loads_has_changed() {
    let sandbox = project();
    let test = r#"(require "a.scm" &private) (define (main _) (if (filter "bad" (a)) 1))"#;
    sandbox.write("a-q.scm", test);
    let is_tested = || build(&sandbox).contains(&"testing a-q.scm".into());
    assert!(is_tested());
    assert!(!is_tested());
    sandbox.write("b.scm", r#"(define (b) &public "not loaded")"#);
    assert!(!is_tested());
    sandbox.write("lib/base.scm", r#"(define (base) &public "loaded")"#);
    assert!(is_tested());
    sandbox.write("a-q.scm", format!("{test} (define unused 1)"));
    assert!(is_tested());

    let good = sandbox.read("out/main");
    sandbox.write("lib/base.scm", r#"(define (base) &public "bad")"#);
    for _ in 0..2 {
        assert!(sandbox.scam(BUILD).failure().contains("the test a-q.scm failed"));
    }
    assert_eq!(sandbox.read("out/main"), good);
}

#[test]
fn a_module_is_kept_while_what_its_macros_observed_holds() {
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", r#"(require "macros.scm") (print (look))"#);
    // Gives what the program prints, and whether `main.scm` was compiled.
    let built = |value: &str| {
        sandbox.write("value.txt", value).write(format!("seen/{value}"), "");
        let mut command = sandbox.command("scam");
        command.env_remove("SCAM_STD_PATH").env("my.flag", value).env(format!("is-{value}"), "");
        let output = run(command.args(BUILD), b"");
        assert_eq!(output.status, 0, "{output}");
        fs::remove_dir_all(sandbox.path("seen")).unwrap();
        (sandbox.sh("out/main").success(), output.stderr.contains("compiling main.scm"))
    };
    let looks = [
        r#"(read-file "value.txt")"#,
        r#"(notdir (wildcard "seen/*"))"#,
        r#"(native-value "my.flag")"#,
        r#"(filtersub "is-%" "%" (native-var ".VARIABLES"))"#,
        r#"(shell "cat value.txt")"#,
    ];
    for look in looks {
        let macros = r#"(require "parse") (require "io") (defmacro (look forms) (PString 0 LOOK))"#;
        sandbox.write("macros.scm", macros.replace("LOOK", look));
        let expected = [("one", true), ("two", true), ("two", look.contains("shell"))];
        for (value, is_compiled) in expected {
            assert_eq!(built(value), (format!("{value}\n"), is_compiled), "{look}");
        }
    }
}

#[test]
fn what_a_private_macro_has_observed_reaches_its_users() {
    for look in [r#"(read-file "value.txt")"#, r#"(shell "cat value.txt")"#] {
        let sandbox = Sandbox::new();
        let macros = r#"(require "parse") (require "io") (defmacro (look forms) (PString 0 LOOK))"#;
        sandbox
            .write("macros.scm", macros.replace("LOOK", look))
            .write("middle.scm", r#"(require "macros.scm") (define `seen (look))"#)
            .write("main.scm", r#"(require "middle.scm" &private) (print seen)"#);
        for value in ["one\n", "two\n"] {
            build(sandbox.write("value.txt", value.trim()));
            assert_eq!(sandbox.sh("out/main").success(), value, "{look}");
        }
    }
}

#[test]
fn a_test_runs_again_when_its_data_has_changed() {
    let sandbox = project();
    let test = r#"(require "io")
        (define own (.. (get-tmp-dir) "own"))
        (write-file own (read-file own))
        (define (main _) (read-file own) (read-file "status.txt"))"#;
    sandbox.write("a-q.scm", test).write("status.txt", "0");
    let arguments = [BUILD, &["--depfile", "main.d"]].concat();
    let is_tested = || build_with(&sandbox, &arguments).contains(&"testing a-q.scm".into());
    assert_eq!([is_tested(), is_tested()], [true, false]);
    let listed = "out/main: \\\n  a-q.scm \\\n  a.scm \\\n  b.scm \\\n  lib/base.scm \\\n  main.scm \\\n  status.txt\n";
    assert!(sandbox.read("main.d").starts_with(listed.as_bytes()), "{}", sandbox.sh("cat main.d"));
    sandbox.write("status.txt", "00");
    assert_eq!([is_tested(), is_tested()], [true, false]);

    let on_make = [BUILD, &["--make"]].concat();
    build_with(&sandbox, &on_make);
    sandbox.write("status.txt", "1");
    for arguments in [BUILD, &on_make] {
        assert!(sandbox.scam(arguments).failure().contains("the test a-q.scm failed"));
    }
}

#[test]
fn a_test_runs_again_on_another_make() {
    let sandbox = project();
    sandbox.write("a-q.scm", r#"(require "core") (require "a.scm") (expect (a) "base")"#);
    let arguments = [BUILD, &["--make"]].concat();
    let is_tested = || build_with(&sandbox, &arguments).contains(&"testing a-q.scm".into());
    assert_eq!([is_tested(), is_tested()], [true, false]);
    let wrap = r#"printf '#!/bin/sh\nexec %s "$@"\n' "$(type -P make)" >new; chmod +x new; mv new ../bin/make"#;
    sandbox.sh(wrap).success();
    assert_eq!([is_tested(), is_tested()], [true, false]);
}

#[test]
fn a_depfile_lists_what_macros_have_looked_at() {
    let sandbox = Sandbox::new();
    let macros = r#"(require "parse") (require "io")
        (defmacro (look forms) (PString 0 (.. (read-file "word") (wildcard "parts/* opt/x/*"))))"#;
    sandbox.write("macros.scm", macros).write("word", "").write("parts/a", "").write("opt/y", "");
    sandbox.write("main.scm", r#"(require "macros.scm") (print (look))"#);
    for _cold_and_warm in 0..2 {
        build_with(&sandbox, &[BUILD, &["--depfile", "main.d"]].concat());
        let listed = sandbox.sh("sed -n 's/:$//p' main.d; rm main.d").success();
        assert_eq!(listed, "macros.scm\nmain.scm\nopt\nparts\nword\n");
    }
}

#[test]
fn a_compiler_with_a_damaged_library_says_so() {
    let bundle = fs::read(repository().join("crates/scam-std/bundle.bin")).unwrap();
    let mut binary = fs::read(env!("CARGO_BIN_EXE_scam")).unwrap();
    let start = binary.find(&bundle[..64]).unwrap();
    binary[start..start + 64].fill(0xff);
    let sandbox = Sandbox::new();
    sandbox.write("bytes", binary);
    let output = sandbox.sh("cp bytes broken; chmod +x broken; SCAM_STD_PATH= ./broken -e 1");
    assert!(output.failure().contains("cannot be decoded"), "{output}");
}

#[test]
fn on_a_terminal_a_long_build_shows_a_bar() {
    let shown = on_terminal(&wide_project(60, "x"), BUILD);
    assert!(shown.contains("compiling [") && shown.contains("/61"), "{shown:?}");
    assert!(!shown.contains("compiling m"), "{shown:?}");
    assert!(on_terminal(&project(), BUILD).contains("compiling a.scm\r\n"));
    assert_eq!(on_terminal(&wide_project(60, "x"), &[BUILD, &["--quiet"]].concat()), "");
}

fn on_terminal(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let mut command = sandbox.command("scam");
    command.env_remove("SCAM_STD_PATH").args(arguments);
    let mut terminal = Terminal::spawn(command);
    let shown = terminal.rest();
    assert_eq!(terminal.status(), Some(0), "{shown}");
    shown
}
