//! Files as people save them, and paths as people name them.

use std::os::unix::fs::symlink;

use crate::support::{Backend, Sandbox, run};

const PROGRAM: &str = "; größe\n(print \"one\n  two\")\n\n(print (current-file-line)) ; end\n";
const BROKEN: &str = "; größe\n(print \"a\nb\")\n(print \"é\" nowhere)\n";

/// `text` as various editors would save it.
fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{crlf}").encode_utf16().flat_map(unit).collect()
    };
    vec![
        ("CR LF", crlf.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("a byte order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("no final newline", text.trim_end().into()),
    ]
}

#[test]
fn however_it_is_saved_it_is_the_same_program() {
    for edition in [1, 3] {
        let manifest = format!("# settings\nedition = {edition}\n");
        let build = |source: &[u8], manifest: &[u8]| {
            let sandbox = Sandbox::new();
            sandbox.write("main.scm", source).write("scam.toml", manifest);
            assert_eq!(sandbox.scam(&["--quiet", "-o", "prog", "main.scm"]).stderr, "");
            sandbox.read("prog")
        };
        let clean = build(PROGRAM.as_bytes(), manifest.as_bytes());
        for ((how, source), (_, manifest)) in as_saved(PROGRAM).into_iter().zip(as_saved(&manifest))
        {
            assert!(build(&source, &manifest) == clean, "edition {edition} with {how}");
        }
        let paged = PROGRAM.replace("\n\n", "\n\x0c\n");
        assert!(build(paged.as_bytes(), manifest.as_bytes()) == clean, "form feeds");
    }
}

#[test]
fn however_it_is_saved_errors_are_in_the_same_place() {
    for (how, source) in as_saved(BROKEN) {
        let output = Sandbox::new().write("main.scm", source).scam(&["--quiet", "main.scm"]);
        assert!(output.failure().starts_with("main.scm:4:12: error"), "{how}: {output}");
    }
    let output = Sandbox::new().write("main.scm", "\u{feff}nowhere").scam(&["--quiet", "main.scm"]);
    assert!(output.failure().starts_with("main.scm:1:1: error"), "{output}");
}

#[test]
fn bytes_that_are_not_utf8_pass_through_with_one_warning() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        sandbox.write("main.scm", b"; r\xe9sum\xe9\n(print \"caf\xe9 \xff\")\n");
        assert_eq!(sandbox.program("main.scm", &[], &[]).stdout, b"caf\xe9 \xff\n");
        let warnings = sandbox.scam(&["--quiet", "-o", "prog", "main.scm"]).stderr;
        assert_eq!(warnings.matches("warning[not-utf8]").count(), 1, "{warnings}");
        assert!(warnings.contains("Windows-1252"), "{warnings}");
    }
}

#[test]
fn characters_that_only_look_like_syntax_are_named() {
    for (source, name) in [
        ("(print “a b”)", "left double quotation mark (U+201C)"),
        ("(print\u{a0}1)", "no-break space (U+00A0)"),
        ("(define\u{a0}x 1)", "no-break space (U+00A0)"),
        ("(define x\u{a0}1)", "no-break space (U+00A0)"),
        ("(require “core”)", "left double quotation mark (U+201C)"),
        ("(print \"a”)", "right double quotation mark (U+201D)"),
        ("(print ‘a)", "left single quotation mark (U+2018)"),
    ] {
        let output = Sandbox::new().write("main.scm", source).scam(&["main.scm"]);
        assert!(output.failure().contains(name), "{source}: {output}");
    }
    let in_strings = Sandbox::new().write("main.scm", "(print \"“a”\u{a0}\")").scam(&["main.scm"]);
    assert_eq!(in_strings.success(), "“a”\u{a0}\n");
}

#[test]
fn any_name_will_do_for_a_path() {
    let names = [
        "a b",
        "$(shell touch ran)",
        "#x",
        "50%",
        "c:d=e",
        "it's \"q\"",
        "-dash",
        "größe",
        "(,",
        "`touch ran`",
        "b\\",
    ];
    for (name, backend) in
        names.into_iter().flat_map(|name| Backend::makes().into_iter().map(move |it| (name, it)))
    {
        for (edition, suffix) in [("--edition=1", ""), ("--edition=3", ".scm")] {
            let sandbox = Sandbox::on(&backend);
            let spelled = name.replace('\\', "\\\\").replace('"', "\\\"");
            let (source, output) = (format!("{name}/{name}.scm"), format!("{name}/out/{name}"));
            sandbox.write(
                &source,
                format!("(require \"{spelled}-lib{suffix}\") (print (current-file-line))"),
            );
            sandbox.write(format!("{name}/{name}-lib.scm"), "(print \"lib\")");
            let build_dir = format!("--build-dir={name}/build");
            sandbox.scam(&[edition, &build_dir, &format!("-o{output}"), "--", &source]).success();

            let expected = format!("lib\n{source}:1\n");
            assert_eq!(run(&mut sandbox.command(sandbox.path(&output)), b"").success(), expected);
            assert_eq!(
                sandbox.scam(&[edition, &build_dir, "--make", "--", &source]).success(),
                expected
            );
            assert!(!sandbox.path("ran").exists());
        }
    }
}

#[test]
fn two_modules_may_have_one_base_name() {
    for (suffix, backend) in ["", ".scm"]
        .into_iter()
        .flat_map(|it| Backend::all().into_iter().map(move |backend| (it, backend)))
    {
        let sandbox = Sandbox::on(&backend);
        sandbox.write(
            "main.scm",
            format!("(require \"a/util{suffix}\") (require \"b/util{suffix}\")"),
        );
        for folder in ["a", "b"] {
            sandbox.write(format!("{folder}/util.scm"), format!("(require \"name{suffix}\")"));
            sandbox.write(format!("{folder}/name.scm"), format!("(print \"{folder}\")"));
        }
        assert_eq!(sandbox.program("main.scm", &[], &[]).success(), "a\nb\n");
    }
}

#[test]
fn one_file_by_several_paths_loads_once() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        let paths = ["real $#/lib", "linked/lib", "alias", "linked/../real $#/./lib"];
        sandbox.write("real $#/lib.scm", "(print \"loaded\")");
        sandbox.write("main.scm", paths.map(|it| format!("(require \"{it}.scm\")")).concat());
        symlink("real $#", sandbox.path("linked")).unwrap();
        symlink("linked/lib.scm", sandbox.path("alias.scm")).unwrap();
        symlink("main.scm", sandbox.path("entry.scm")).unwrap();
        assert_eq!(sandbox.program("entry.scm", &[], &[]).success(), "loaded\n");
    }
}

#[test]
fn what_is_no_source_gets_a_clear_error() {
    let sandbox = Sandbox::new();
    sandbox
        .write("folder/file", "")
        .write("binary", b"\x7fELF\0\0\x01(\0")
        .write("main.scm", "(require \"loop.scm\")");
    symlink("loop.scm", sandbox.path("loop.scm")).unwrap();
    for (file, message) in [
        ("folder", "it is a directory"),
        ("missing.scm", "no such file"),
        ("binary", "NUL"),
        ("main.scm", "cannot be read"),
        ("/dev/zero", "size limit"),
    ] {
        let output = sandbox.scam(&[file]);
        assert!(output.failure().contains(message), "{file}: {output}");
    }
}
