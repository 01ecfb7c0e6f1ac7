//! Text in, text out. `test-data/cases/template.cases` has the examples of each macro.

use std::{io, path::Path};

use proptest::prelude::*;

use crate::{Error, Isolated, Outside, Template};

#[test]
fn arguments() {
    check("%[lines a\t\x0b\r\n{b {c}} [cat d e] {} it's]", "a\nb {c}\nde\n\nit's");
    check(r#"%[lines 'a ]' "b \" '" {c\}d}]"#, "'a ]'\n\"b \\\" '\"\nc\\}d");
    check("%[lines {a}{b}c[d]]", "a\nb\nc[d]");
    check("%[ [cat c at] {%[oops]} ]", "%[oops]");
}

#[test]
fn parameters() {
    check("%[define f {%0 %1 %2 %3 %10 %%1 %}]%[f %2 b]", "%0 %2 b %3 %20 %%2 %");
    check("%[define f {%10 %11}]%[f a b c d e f g h i j]", "j a1");
    check("%[define f {%[lines %@]}]%[f {a b} {} c]", "a b\n\nc");
}

#[test]
fn builtins_can_be_renamed_and_replaced() {
    check("%[rename cat glue]%[glue a b]%[ifdef cat yes no]<%[defn glue]>", "abno<>");
    check("%[define lines {%[define lines 2]1}]%[lines]%[lines]", "12");
    check("%[define a 1]%[rename a a]%[a]", "1");
}

#[test]
fn apply_reads_its_arguments_again() {
    check("%[apply lines {a {b c} [cat d e]} {f]}]", "a\nb c\nde\nf]");
}

#[test]
fn includes_are_relative_and_listed_once() {
    let expansion = Template::new("main", "%[include lib/a]%[include ./lib/a]%[include b]%[x]")
        .expand(&mut Fake)
        .unwrap();
    assert_eq!(expansion.text, b"inner inner outer defined");
    assert_eq!(expansion.includes[..2], ["lib/a", "lib/b"].map(Path::new));
    assert_eq!(expansion.includes.len(), 3);
}

#[test]
fn a_command_loses_the_quotes_around_it() {
    check(r#"%[pipe-to-shell 'in' "tr \"a\" b"]"#, r#"'in' | tr "a" b"#);
    check("%[pipe-to-shell in {'a' 'b'}]", "in | 'a' 'b'");
}

#[test]
fn faults() {
    fails("é\né %[cat [oops]]", "main:2:9: error[unknown-macro]: there is no macro `oops`");
    fails("%[defn \x1b]", "main:1:1: error[unknown-macro]: there is no macro `\u{fffd}`");
    fails("%[cat [cat a]\n", "main:1:1: error[unclosed-call]: this `%[` is never closed");
    fails(r"%[cat {a\}]", "main:1:7: error[unclosed-call]: this `{` is never closed");
    fails("%[cat 'a]", "main:1:7: error[unclosed-call]: this `'` is never closed");
    fails("%[ ]", "main:1:1: error[empty-call]: this call does not name a macro");
    fails("%[define a b c]", "main:1:1: error[macro-arguments]: `define` takes 2 arguments, not 3");
    fails("%[dotimes -1 a]", "main:1:1: error[bad-count]: `-1` is not a count");
}

#[test]
fn a_fault_in_a_macro_is_shown_where_it_was_written() {
    let error = error("%[define f {%1\n  %[oops]}]\n%[dotimes 1 {%[f long-argument]}]");
    assert_eq!(error.location.to_string(), "main:2:3");
    assert_eq!(&error.location.excerpt[error.location.range.clone()], "%[oops");
    let callers: Vec<_> = error.labels.iter().map(|it| it.location.to_string()).collect();
    assert_eq!(callers, ["main:3:14", "main:3:1"]);
    fails("\n%[dotimes 1 [cat % {[x]}]]", "main:2:1: error[unknown-macro]: there is no macro `x`");
}

#[test]
fn runaways_are_stopped() {
    for text in [
        "%[define f {%[f]}]%[f]".to_owned(),
        "%[include self]".to_owned(),
        format!("%{}", "[".repeat(100_000)),
    ] {
        assert_eq!(error(&text).kind.code(), "expansion-too-deep");
    }
    assert_eq!(error("%[define f {%[f %1%1]}]%[f a]").kind.code(), "expansion-too-large");
    let silent =
        format!("%[dotimes {} {{%[ifeq a b {{{}}}]}}]", "9".repeat(30), ".".repeat(99_999));
    assert_eq!(error(&silent).kind.code(), "expansion-too-long");
}

proptest! {
    #[test]
    fn other_bytes_pass_through(mut bytes: Vec<u8>) {
        bytes.retain(|&byte| byte != b'[');
        let text = [&bytes[..], b"%[cat a]", &bytes].concat();
        let expansion = Template::new("main", text).expand(&mut Isolated).unwrap();
        prop_assert_eq!(expansion.text, [&bytes[..], b"a", &bytes].concat());
    }

    #[test]
    fn every_error_has_a_place(text in r#"(%\[|\[|\]|\{|\}|'|\\| |é|\n|f|%1|%@|define f |apply |cat )*"#) {
        if let Err(error) = Template::new("main", text).expand(&mut Isolated) {
            let marked = &error.location.excerpt[error.location.range.clone()];
            prop_assert!(marked.starts_with(['%', '[', '{', '\'']), "{error}");
        }
    }
}

/// An [`Outside`] that has a few files, and describes a command in place of running it.
struct Fake;

impl Outside for Fake {
    fn read(&mut self, path: &Path, _: usize) -> io::Result<Vec<u8>> {
        match path.to_str() {
            Some("lib/a") => Ok("%[include b]%[define x defined]".into()),
            Some("lib/b") => Ok("inner ".into()),
            Some("b") => Ok("outer ".into()),
            Some("self") => Ok("%[include self]".into()),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn pipe(&mut self, command: &[u8], input: &[u8], _: usize) -> Option<io::Result<Vec<u8>>> {
        Some(Ok([input, b" | ", command].concat()))
    }
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let expansion = Template::new("main", text).expand(&mut Fake).unwrap();
    assert_eq!(String::from_utf8_lossy(&expansion.text), expected);
}

#[track_caller]
fn fails(text: &str, expected: &str) {
    assert_eq!(error(text).to_string(), expected);
}

#[track_caller]
fn error(text: &str) -> Error {
    Template::new("main", text).expand(&mut Fake).unwrap_err()
}
