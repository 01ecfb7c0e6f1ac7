//! No generated code has a spelling that GNU Make 3.81, 4.3 and 4.4.1 read differently, or that needs
//! a bash newer than 3.2. This stands in for running on macOS's versions of the two.

use bstr::ByteSlice;
use scam::{Options, Project, Stage, TargetKind};

use crate::support::{cases, repository};

const FUNCTIONS: &str = "abspath addprefix addsuffix and basename call dir error eval filter filter-out \
    findstring firstword flavor foreach if info join lastword notdir or origin patsubst realpath shell sort \
    strip subst suffix value warning wildcard word wordlist words";

const NEWER_FUNCTIONS: &str = "file let intcmp guile";

const NEWER_BASH: [&str; 12] = [
    "mapfile",
    "readarray",
    "coproc",
    "declare -A",
    "local -n",
    "$BASHPID",
    "wait -n",
    "read -N",
    "&>>",
    "|& ",
    ";;&",
    "@Q}",
];

/// The spellings in a makefile that are not portable.
fn problems(text: &[u8]) -> Vec<String> {
    let mut found = Vec::new();
    let mut report = |what: &str, at: &[u8]| {
        found.push(format!("{what}: {:?}", at[..at.len().min(60)].as_bstr()))
    };

    let mut rest = text;
    while let Some(at) = rest.find_byte(b'$') {
        let reference = &rest[at..];
        rest = reference.get(2..).unwrap_or_default();
        if let Some(what) = reference_problem(reference) {
            report(what, reference);
        }
    }

    // A module is a `define` whose body is read as lines; a function's body is not.
    let mut lines = text.split(|&byte| byte == b'\n').peekable();
    let mut in_function = false;
    while let Some(line) = lines.next() {
        if line.ends_with(b"\\") || line.ends_with(b"\r") {
            report("a line end that is not kept", line);
        }
        if in_function {
            in_function = line != b"endef";
            if in_function
                && matches!(
                    line.fields_with(char::is_whitespace).next(),
                    Some(b"define" | b"endef")
                )
            {
                report("a keyword in a body", line);
            }
        } else if let Some(name) = line.strip_prefix(b"define ") {
            in_function = lines.peek() != Some(&&[name, b" :="].concat()[..]);
            if name.contains(&b'=') && !name.starts_with(b"$(if ,,") {
                report("an operator in a `define`", line);
            }
        } else if let Some(what) = line_problem(line) {
            report(what, line);
        }
    }
    found
}

fn reference_problem(reference: &[u8]) -> Option<&'static str> {
    let Some(inner) = reference.strip_prefix(b"$(") else {
        return matches!(reference.get(1), None | Some(b'\n' | b',' | b')'))
            .then_some("a lone `$`");
    };
    let (name, rest) = inner
        .split_at(inner.iter().take_while(|&&it| it.is_ascii_lowercase() || it == b'-').count());
    let is_in = |list: &str, name: &[u8]| list.split_whitespace().any(|it| it.as_bytes() == name);
    let first = rest.get(1..)?.split(|byte| b",)".contains(byte)).next()?;
    match (name, rest[0]) {
        (b"", _) if inner.starts_with(b".SHELLSTATUS") => Some("a newer variable"),
        (_, b' ') if is_in(NEWER_FUNCTIONS, name) => Some("a newer function"),
        _ if !is_in(FUNCTIONS, name) => None,
        (_, b'\n') => Some("a line end after the name of a function"),
        (b"if", b' ') if rest.starts_with(b" ,,") => None,
        (_, b' ') if matches!(first, [b'\n' | b'\r' | 0x0b | 0x0c, ..]) && name != b"if" => {
            Some("white space first in an argument")
        }
        (b"foreach", b' ') if first.ends_with(b" ") => {
            Some("a blank in the name of a loop variable")
        }
        (b"call", b' ') if is_in(NEWER_FUNCTIONS, first) => Some("a call of a newer function"),
        (b"word" | b"wordlist", b' ') => {
            let indexes =
                rest[1..].split(|&byte| byte == b',').take(if name == b"word" { 1 } else { 2 });
            indexes
                .filter_map(|it| it.to_str().ok()?.parse::<u128>().ok())
                .any(|it| it >= 1 << 31)
                .then_some("an index that wraps")
        }
        _ => None,
    }
}

fn line_problem(line: &[u8]) -> Option<&'static str> {
    let words: Vec<&[u8]> = line.split(|&byte| byte == b' ').take(3).collect();
    match words[..] {
        [b"\"", b":=", b"\\#"] => None,
        [b"#", ..] => None,
        _ if line.contains(&b'#') => Some("a `#` outside a `define`"),
        [b"undefine" | b"private" | b"export" | b"override" | b"include" | b"load", ..] => {
            Some("a directive")
        }
        [_, b"::=" | b":::=" | b"!=" | b"+=", ..] => Some("an operator that differs"),
        [_, b"=" | b":=", [b'\r' | 0x0b | 0x0c, ..]] => Some("white space first in a value"),
        _ if line.starts_with("\u{feff}".as_bytes()) => Some("a byte order mark"),
        _ => None,
    }
}

/// Whether `bytes` are UTF-8 with no control bytes but tab and newline.
fn is_text(bytes: &[u8]) -> bool {
    bytes.is_utf8() && !bytes.iter().any(|it| it.is_ascii_control() && !b"\t\n".contains(it))
}

/// Checks the launcher, which is the comment at the top of an executable, and gives the makefile
/// after it.
#[track_caller]
fn check_script(text: &[u8]) -> &[u8] {
    let mut continued = false;
    let comment = text.lines_with_terminator().take_while(|line| {
        std::mem::replace(&mut continued, line.ends_with(b"\\\n")) || line.starts_with(b"#")
    });
    let (script, makefile) = text.split_at(comment.map(<[u8]>::len).sum());
    assert_eq!(NEWER_BASH.iter().find(|it| script.contains_str(it)), None);
    makefile
}

#[test]
fn the_scanner_finds_each_spelling() {
    for bad in [
        "a = $(subst \n,b,c)",
        "a = $(file <x)",
        "a = $(call let,x)",
        "a = $(foreach x ,1,y)",
        "a = $(words\nx)",
        "a = $(word 4294967297,x)",
        "a = $(info #)",
        "a = b$",
        "a = b\\\nc",
        "a += b",
        "a ::= b",
        "a = \x0cb",
        "define a =\nendef",
        "define a\n\x0cendef\nendef",
        "undefine a",
        "a = $(.SHELLSTATUS)",
        "\u{feff}a = b",
        "define ^m\n^m :=\na := #\nendef",
    ] {
        assert_ne!(problems(bad.as_bytes()), [""; 0], "{bad:?}");
    }
}

#[test]
fn the_code_of_every_case_is_portable() {
    let mut project = Project::in_memory(Options::from_env()).unwrap();
    let mut compiled = 0;
    for (index, case) in cases::all().iter().enumerate() {
        case.files().for_each(|(name, contents)| {
            project.set_file(format!("{index}/{name}"), contents.clone())
        });
        if let Ok(text) = project.compile(format!("{index}/main.scm"), TargetKind::Executable) {
            assert_eq!(problems(check_script(&text)), [""; 0], "{}", case.name);
            let has_own = case.files().any(|(_, it)| !is_text(it) || it.contains_str("\\x"));
            assert!(has_own || is_text(&text), "{} is not text", case.name);
            compiled += 1;
        }
    }
    assert!(compiled > 600, "only {compiled} cases compiled");

    project.set_file("lib.scm", r##"(require "core") (define (f x) (format (concat x "#\n")))"##);
    assert_eq!(
        problems(check_script(&project.compile("lib.scm", TargetKind::Library).unwrap())),
        [""; 0]
    );
}

#[test]
fn the_code_of_the_whole_library_is_portable() {
    let (project, source) = (
        Project::in_memory(Options::from_env()).unwrap(),
        repository().join("crates/scam-std/scm"),
    );
    for entry in walkdir::WalkDir::new(&source) {
        let path = entry.unwrap().into_path();
        let name = path.strip_prefix(&source).unwrap().to_str().unwrap();
        if name.ends_with(".scm") && !name.ends_with("-q.scm") {
            let text = project.emit(format!("<bundled>/{name}"), Stage::Make).unwrap();
            assert_eq!(problems(&text), [""; 0], "{name}");
            assert!(is_text(&text), "{name}");
            assert_eq!(NEWER_BASH.iter().find(|it| text.contains_str(it)), None, "{name}");
        }
    }
}
