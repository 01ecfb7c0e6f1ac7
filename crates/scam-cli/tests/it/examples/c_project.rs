//! `examples/c-project`, from a fresh clone to each kind of change.

use super::{copies, make, make_newest};
use crate::support::{Backend, Sandbox};

const EVERYTHING: [&str; 12] = [
    "AR build/lib/libtally.a",
    "AR build/lib/libtext.a",
    "CC app/upcase/main.c",
    "CC app/word count/main.c",
    "CC app/wordfreq/main.c",
    "CC lib/tally/tally.c",
    "CC lib/text/upper.c",
    "CC lib/text/word.c",
    "LD build/bin/upcase",
    "LD build/bin/wordcount",
    "LD build/bin/wordfreq",
    "LD build/lib/libtally.so",
];

const NOTHING: [&str; 0] = [];

#[test]
fn a_change_rebuilds_exactly_what_it_affects() {
    for sandbox in copies("c-project", Backend::makes()) {
        assert_eq!(steps(&sandbox, ""), EVERYTHING);
        assert_programs_work(&sandbox);
        assert_eq!(steps(&sandbox, ""), NOTHING);

        make_newest(&sandbox, "lib/tally/tally.h");
        assert_eq!(steps(&sandbox, ""), all_but(&["text", "upcase"]));
        // Two programs read this header only through `tally.h`, and `upcase` not at all.
        make_newest(&sandbox, "lib/text/word.h");
        assert_eq!(steps(&sandbox, ""), all_but(&["upper.c", "upcase/main.c"]));

        assert_eq!(steps(&sandbox, "LDFLAGS=-g"), all_but(&["CC ", "AR "]));
        assert_eq!(steps(&sandbox, "CFLAGS=\"-DNOTE='a #b'\""), EVERYTHING);
        assert_eq!(steps(&sandbox, "CFLAGS=\"-DNOTE='a #b'\""), NOTHING);
    }
}

#[test]
fn sources_and_headers_come_and_go() {
    for sandbox in copies("c-project", Backend::makes()) {
        let members = || sandbox.sh("ar t build/lib/libtally.a | grep o$").success();
        sandbox.write("lib/tally/it's new.c", "#include \"new one.h\"\n");
        sandbox.write("lib/tally/new one.h", "int one = 1;\n");
        steps(&sandbox, "");
        assert_eq!(members(), "it's new.o\ntally.o\n");

        sandbox.sh("rm 'lib/tally/new one.h'").success();
        sandbox.write("lib/tally/it's new.c", "int one = 1;\n");
        assert_eq!(steps(&sandbox, "")[1], "CC lib/tally/it's new.c");

        sandbox.sh("rm lib/tally/it*").success();
        assert_eq!(steps(&sandbox, ""), all_but(&["CC ", "text", "upcase"]));
        assert_eq!(members(), "tally.o\n");
    }
}

#[test]
fn the_debug_variant_has_its_own_flags() {
    for sandbox in copies("c-project", Backend::makes()) {
        steps(&sandbox, "");
        assert_eq!(steps(&sandbox, "debug"), EVERYTHING);
        assert_eq!(steps(&sandbox, "debug"), NOTHING);
        assert_eq!(make(&sandbox, "-B debug V=1").matches("-O0 -g").count(), 6);
        assert_eq!(steps(&sandbox, ""), EVERYTHING);
    }
}

#[test]
fn the_header_follows_the_probe_and_survives_clean_all() {
    for sandbox in copies("c-project", Backend::makes()) {
        for _ in 0..2 {
            assert_eq!(steps(&sandbox, "-j1 clean all"), EVERYTHING);
            assert_eq!(sandbox.read("build/config.h"), b"#define HAVE_GETC_UNLOCKED 1\n");
            assert_programs_work(&sandbox);
            assert_eq!(steps(&sandbox, ""), NOTHING);
        }
        steps(&sandbox, "CC='cc -Dgetc_unlocked=no_such_function'");
        assert_eq!(sandbox.read("build/config.h"), b"");
        assert_programs_work(&sandbox);
    }
}

#[test]
fn install_copies_the_products_and_nothing_else() {
    const USER: &str = "#include \"tally.h\"\nint main(void) { return tally_read(stdin)->count; }";
    for sandbox in copies("c-project", Backend::makes()) {
        let install = "install DESTDIR='the stage' PREFIX=/usr";
        steps(&sandbox, install);
        assert_eq!(
            sandbox.sh("cd 'the stage'; echo $(find usr -type f | sort)").success(),
            "usr/bin/upcase usr/bin/wordcount usr/bin/wordfreq usr/lib/libtally.so\n"
        );
        assert_eq!(steps(&sandbox, install), NOTHING);

        sandbox.write("user.c", USER);
        let script =
            "cc -Ilib/tally -Ilib/text -o user user.c \"$PWD/the stage/usr/lib/libtally.so\"
                      echo a a a | ./user";
        assert_eq!(sandbox.sh(script).status, 3);
    }
}

#[test]
fn the_compilation_database_has_every_source() {
    for sandbox in copies("c-project", Backend::makes()) {
        make(&sandbox, "compile_commands.json CFLAGS=-DMARK");
        let entries: Vec<serde_json::Value> =
            serde_json::from_slice(&sandbox.read("compile_commands.json")).unwrap();
        assert_eq!(entries.len(), 6);
        assert!(entries.iter().all(|entry| entry.to_string().contains("-DMARK")));
        assert!(entries.iter().any(|entry| entry.to_string().contains("word count/main.c")));
    }
}

/// The C compiler leaves half a `.o` file and half a depfile, both newer than the source, and then
/// Make is killed with no chance to remove them.
#[test]
fn a_killed_build_recovers() {
    const COMPILER: &str = r#"
        if [ -f die ]; then
            echo half > build/lib/text/word.o; printf 'build/lib/te' > build/lib/text/word.d
            kill -9 0
        fi
        exec cc "$@""#;
    for sandbox in copies("c-project", Backend::makes()) {
        sandbox.write("compiler", COMPILER);
        steps(&sandbox, "CC='sh compiler'");
        sandbox.write("die", "");
        make_newest(&sandbox, "lib/text/word.c");
        assert_eq!(sandbox.sh("make CFLAGS=-Wall CC='sh compiler'").status, 128 + 9);
        assert_eq!(sandbox.read("build/lib/text/word.o"), b"half\n");

        sandbox.sh("rm die").success();
        assert_eq!(steps(&sandbox, "CC='sh compiler'")[1], "CC lib/text/word.c");
        assert_programs_work(&sandbox);
        assert_eq!(steps(&sandbox, "CC='sh compiler'"), NOTHING);
    }
}

/// Field 11 of a process's `stat` counts the page faults of the children that it has waited for. The
/// count is taken after the lines that run `scam`, and again at the end. Make 3.81 cannot read it.
#[cfg(target_os = "linux")]
#[test]
fn rules_with_nothing_to_do_start_no_process() {
    let count = "$(word 11,$(file </proc/self/stat))";
    for sandbox in copies("c-project", Backend::makes()) {
        if sandbox.make_version() < 4 {
            continue;
        }
        let makefile = String::from_utf8(sandbox.read("Makefile")).unwrap();
        let probe = format!("before := {count}\nprobe: all ; $(info $(before) {count})\ninclude ");
        sandbox.write("Makefile", makefile.replace("include ", &probe));
        let started_any = || {
            let output = make(&sandbox, "-s CFLAGS=-O0 probe");
            let (before, after) = output.lines().last().unwrap().split_once(' ').unwrap();
            before != after
        };
        assert!(started_any());
        assert!(!started_any());
    }
}

/// The labels of the commands that a parallel build runs, sorted.
#[track_caller]
fn steps(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let output = make(sandbox, &format!("-s -j8 CFLAGS=-Wall {arguments}"));
    let mut steps: Vec<String> = output.lines().map(String::from).collect();
    steps.sort();
    steps
}

fn all_but(parts: &[&str]) -> Vec<&'static str> {
    EVERYTHING.into_iter().filter(|step| !parts.iter().any(|part| step.contains(part))).collect()
}

#[track_caller]
fn assert_programs_work(sandbox: &Sandbox) {
    let script = "cd build/bin; echo to be, To | ./upcase | ./wordfreq; echo a b a | ./wordcount";
    assert_eq!(sandbox.sh(script).success(), "2 TO\n1 BE\n3\n");
}
