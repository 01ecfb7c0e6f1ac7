//! The native routines for strings and lists agree with their definitions in SCAM.

use proptest::{collection::vec, prelude::*, sample::select, strategy::ValueTree};

use crate::support::{Sandbox, run, seeded};

#[test]
fn encoding() {
    for function in ["demote", "string-to-bytes", "string-to-chars", "string-len"] {
        check(function, text());
    }
}

#[test]
fn reverse() {
    check("reverse", text());
}

#[test]
fn increment() {
    let number = prop_oneof!["[0-9]{1,4}", "[0-9]{0,30}9{1,30}", "[-.0189a]{0,3}[0-8]"];
    check("1+", number.prop_map(String::into_bytes));
}

/// The native run has only `scam` on the path, so it would fail if it used the SCAM definitions,
/// which start `cat`.
#[test]
fn reading_files() {
    let sandbox = Sandbox::new();
    let mut names = String::from("\"absent\" \"\" \"-a b\"");
    sandbox.write("-a b", "");
    for (index, text) in
        vec(text(), 12).new_tree(&mut seeded(1)).unwrap().current().iter().enumerate()
    {
        sandbox.write(format!("f{index}"), text);
        names += &format!(" \"f{index}\"");
    }
    let report = "(print (file-exists? name) [(read-file name)] (read-lines name 2))";
    sandbox.write("main.scm", format!("(require \"io\")\n(for (name [{names}]) {report})"));
    let mut command = sandbox.prepare("main.scm", &[]).ok().unwrap();
    let twin = run(command.env("SCAM_NO_NATIVES", "1"), b"");
    let native =
        run(command.env_remove("SCAM_NO_NATIVES").env("PATH", sandbox.path("../bin")), b"");
    assert_eq!((native.status, &*native.stderr), (0, ""));
    assert_eq!(bstr::BStr::new(&native.stdout), bstr::BStr::new(&twin.stdout));
}

/// Random text, rich in the bytes that encodings care about, and in broken UTF-8.
fn text() -> impl Strategy<Value = Vec<u8>> {
    let special = select(&b"!!!  \t\n\r\x0b\x0c.+01p%\x80\xbf\xc3"[..]);
    let plain = vec(b'a'..=b'z', 0..40);
    let piece = prop_oneof![6 => vec(special, 1), 2 => vec(1..=255_u8, 1), 1 => plain];
    vec(piece, 0..30).prop_map(|pieces| pieces.concat())
}

/// Compares the two definitions of `function` on random arguments. It is called by its Make name,
/// so that the compiler cannot inline it.
#[track_caller]
fn check(function: &str, argument: impl Strategy<Value = Vec<u8>>) {
    let arguments = vec(argument, 300).new_tree(&mut seeded(1)).unwrap().current();
    let mut source = format!(
        "(require \"core\")\n(require \"string\")\n(define name (native-name {function}))\n\
         (define (try x) (print \"<\" (native-call name x) \">\"))\n"
    );
    for argument in &arguments {
        let literal: String = argument.iter().map(|byte| format!("\\x{byte:02x}")).collect();
        source += &format!("(try \"{literal}\")\n");
    }
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", source);
    let mut command = sandbox.prepare("main.scm", &[]).ok().unwrap();
    let native = run(&mut command, b"");
    let twin = run(command.env("SCAM_NO_NATIVES", "1"), b"");
    let [native, twin] = [native, twin].map(|output| {
        assert_eq!(output.success().lines().count(), arguments.len());
        output.stdout
    });
    let lines = |text| <[u8]>::split(text, |&byte| byte == b'\n').map(bstr::BStr::new);
    for ((native, twin), argument) in lines(&native).zip(lines(&twin)).zip(&arguments) {
        assert_eq!(native, twin, "({function} {:?})", bstr::BStr::new(argument));
    }
}
