//! Semantic tokens, decoded as an editor would.

use serde_json::Value;

use super::{Editor, LIB};

#[test]
fn names_flags_and_keys_have_their_kinds() {
    check(
        r#"(require "lib.scm" &private)
(define `(both x) &public (twice x))
(data Shape (Dot &word size))
(define (f {key: a} ?b ...c)
  (cond (a {"😀": b, name: (both c), =b: (Dot 1)})
        (else (words 'let))))"#,
        "\
require:keyword &private:modifier
define:keyword both:macro.declaration x:parameter.declaration &public:modifier twice:function x:parameter
data:keyword Dot:enumMember.declaration &word:modifier
define:keyword f:function.declaration key:property a:parameter.declaration b:parameter.declaration c:parameter.declaration
cond:keyword a:parameter b:parameter name:property both:macro c:parameter b:parameter Dot:enumMember
else:keyword words:function.defaultLibrary",
    );
}

#[test]
fn a_local_hides_a_builtin() {
    check(
        "(require \"core\")\r\n(let ((dir (dir 1))) dir)",
        "require:keyword\nlet:keyword dir:variable.declaration dir:function.defaultLibrary dir:variable",
    );
}

#[test]
fn broken_code_has_tokens() {
    check(
        "(require \"gone.scm\")\n(define (f x) (oops x",
        "require:keyword\ndefine:keyword f:function.declaration x:parameter.declaration x:parameter",
    );
}

#[test]
fn a_makefile_keeps_the_colours_of_its_editor() {
    let mut editor = Editor::start(&[("Makefile", "all: ; $(info a)\n")]);
    assert_eq!(editor.at("semanticTokens/full", "Makefile", 0, 0)["data"], Value::Array(vec![]));
}

/// `expected` has a line for each line of `text`, with `TEXT:TYPE.MODIFIER` for each token.
#[track_caller]
fn check(text: &str, expected: &str) {
    let mut editor = Editor::start(&[("lib.scm", LIB)]);
    editor.open("main.scm", text);
    let data = editor.at("semanticTokens/full", "main.scm", 0, 0)["data"].take();
    let data: Vec<usize> = serde_json::from_value(data).unwrap();
    let legend = &editor.capabilities["semanticTokensProvider"]["legend"];

    let lines: Vec<Vec<u16>> = text.lines().map(|line| line.encode_utf16().collect()).collect();
    let mut shown = vec![Vec::new(); lines.len()];
    let (mut line, mut column) = (0, 0);
    for &[down, right, length, kind, modifiers] in data.as_chunks().0 {
        line += down;
        column = if down == 0 { column + right } else { right };
        let name = String::from_utf16(&lines[line][column..column + length]).unwrap();
        let mut token = format!("{name}:{}", legend["tokenTypes"][kind].as_str().unwrap());
        for (bit, modifier) in legend["tokenModifiers"].as_array().unwrap().iter().enumerate() {
            if modifiers & (1 << bit) != 0 {
                token += &format!(".{}", modifier.as_str().unwrap());
            }
        }
        shown[line].push(token);
    }
    let shown: Vec<String> = shown.iter().map(|tokens| tokens.join(" ")).collect();
    assert_eq!(shown.join("\n"), expected);
}
