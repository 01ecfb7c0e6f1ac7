//! Whatever happens to a build, it never yields a wrong program or harms the old one.

use std::{fs, process::Stdio, thread, time::Duration};

use crate::support::Sandbox;

const MODULES: usize = 24;
const BUILD: [&str; 4] = ["--quiet", "-o", "out/prog", "main.scm"];

/// A program that prints `version` once for each module.
fn project(sandbox: &Sandbox, version: usize) -> String {
    let each = |line: fn(usize) -> String| (0..MODULES).map(line).collect::<String>();
    let (requires, calls) =
        (each(|it| format!("(require \"m{it}.scm\")")), each(|it| format!(" (f{it})")));
    sandbox.write("main.scm", format!("{requires} (print {calls})"));
    for index in 0..MODULES {
        sandbox.write(format!("m{index}.scm"), format!("(define (f{index}) &public {version})"));
    }
    version.to_string().repeat(MODULES) + "\n"
}

#[test]
fn a_build_may_be_killed_at_any_moment() {
    let sandbox = Sandbox::new();
    let mut old = project(&sandbox, 0);
    sandbox.scam(&BUILD).success();
    for round in 1..=20 {
        let new = project(&sandbox, round);
        let mut build = sandbox.command("scam").args(BUILD).spawn().unwrap();
        thread::sleep(Duration::from_micros(60 * (round * round) as u64));
        build.kill().and_then(|()| build.wait()).unwrap();
        assert!([&old, &new].contains(&&sandbox.sh("out/prog").success()));
        sandbox.scam(&BUILD).success();
        assert_eq!(sandbox.sh("out/prog").success(), new);
        old = new;
    }
}

#[test]
fn a_full_disk_leaves_the_old_executable() {
    let sandbox = Sandbox::new();
    let old = project(&sandbox, 1);
    sandbox.scam(&BUILD).success();
    let new = project(&sandbox, 2);
    // A limit on file size makes writes fail part of the way, as a full disk does.
    let output =
        sandbox.sh("trap '' XFSZ; ulimit -f 1 || exit 99; scam --quiet -o out/prog main.scm");
    assert!(output.failure().contains("cannot write out/prog"), "{output}");
    assert_eq!(sandbox.sh("out/prog").success(), old);
    assert_eq!(sandbox.sh("ls -A out").success(), ".scam\nprog\n");
    sandbox.scam(&BUILD).success();
    assert_eq!(sandbox.sh("out/prog").success(), new);
}

#[test]
fn a_damaged_cache_is_only_slower() {
    let sandbox = Sandbox::new();
    project(&sandbox, 1);
    sandbox.scam(&BUILD).success();
    let clean = sandbox.read("out/prog");
    let entries = walkdir::WalkDir::new(sandbox.path("out/.scam")).into_iter().map(Result::unwrap);
    let files: Vec<_> =
        entries.filter(|it| it.file_type().is_file()).map(|it| it.into_path()).collect();
    assert!(files.len() > MODULES);
    let another = fs::read(&files[0]).unwrap();
    type Damage<'a> = &'a dyn Fn(&mut Vec<u8>);
    let damages: [Damage<'_>; 4] = [
        &|bytes| bytes.clear(),
        &|bytes| bytes.truncate(bytes.len() / 2),
        &|bytes| bytes.iter_mut().rev().skip(40).take(1).for_each(|byte| *byte ^= 1),
        &|bytes| bytes.clone_from(&another),
    ];
    for damage in damages {
        for file in &files {
            let mut bytes = fs::read(file).unwrap();
            damage(&mut bytes);
            fs::write(file, bytes).unwrap();
        }
        fs::remove_file(sandbox.path("out/prog")).unwrap();
        sandbox.scam(&BUILD).success();
        assert!(sandbox.read("out/prog") == clean);
    }
}

#[test]
fn a_damaged_object_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox
        .write("lib.scm", "(define (f) 1)")
        .write("app/main.scm", "(require \"lib\") (print (f))");
    sandbox.scam(&["-o", "obj/lib", "lib.scm"]).success();
    let object = sandbox.read("obj/lib.min");
    for length in [20, 63, 70, object.len() - 1] {
        let output = sandbox.write("app/lib.min", &object[..length]).scam(&["app/main.scm"]);
        assert!(output.failure().contains("damaged"), "{length}: {output}");
    }
}

#[test]
fn eight_builds_share_a_build_directory() {
    let sandbox = Sandbox::new();
    let expected = project(&sandbox, 7);
    sandbox.write("m0-q.scm", "(require \"m0.scm\" &private)");
    let start = |index: usize| {
        let mut build = sandbox.command("scam");
        build
            .args(["--quiet", "-o", &format!("out/prog{}", index / 2), "main.scm"])
            .stderr(Stdio::piped());
        build.spawn().unwrap()
    };
    for build in (0..8).map(start).collect::<Vec<_>>() {
        let output = build.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
    assert_eq!(sandbox.sh("for p in out/prog?; do $p; done").success(), expected.repeat(4));
}

#[test]
fn no_home_is_needed() {
    let sandbox = Sandbox::new();
    let expected = project(&sandbox, 3);
    sandbox.write("m0-q.scm", "(require \"m0.scm\" &private)").write("file", "");
    // Nothing can be made under a file, even by root, for whom no folder is read-only.
    for home in ["unset HOME", "HOME=", "HOME=$PWD/file", "HOME=$PWD/file/home"] {
        for flag in ["", "--make"] {
            let output = sandbox.sh(&format!("{home}; scam --quiet {flag} main.scm"));
            assert_eq!(
                (output.success(), output.stderr),
                (expected.clone(), String::new()),
                "{home}"
            );
        }
    }
}

#[test]
fn the_output_may_not_be_a_source() {
    let sandbox = Sandbox::new();
    project(&sandbox, 1);
    sandbox.write("m1-q.scm", "(require \"m1.scm\" &private)").write("scam.toml", "edition = 3");
    sandbox.sh("ln -s m2.scm link").success();
    for source in ["main.scm", "./m0.scm", "link", "m1-q.scm", "scam.toml"] {
        let before = sandbox.read(source);
        let output = sandbox.scam(&["-o", source, "main.scm"]);
        assert!(output.failure().contains("own sources"), "{source}: {output}");
        assert_eq!(sandbox.read(source), before);
    }
}

#[test]
fn a_makefile_named_like_an_object_is_not_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", "(print 1)").write("main.min", "mine = 1\n");
    sandbox.scam(&["-o", "prog", "main.scm"]).success();
    assert_eq!(sandbox.read("main.min"), b"mine = 1\n");
}

#[test]
fn swapped_arguments_cost_no_source() {
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", "(print 1)").write("other.scm", "(print 2)");
    for command in ["-o other.scm", "-o prog --depfile other.scm", "profile --flamegraph other.scm"]
    {
        let output = sandbox.sh(&format!("scam {command} main.scm"));
        assert!(output.failure().contains("other.scm is a source file"), "{command}: {output}");
        assert_eq!(sandbox.read("other.scm"), b"(print 2)");
    }
    sandbox.sh("scam -o tool.scm main.scm && scam -o tool.scm other.scm").success();
}
