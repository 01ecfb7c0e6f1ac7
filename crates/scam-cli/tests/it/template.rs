//! The `template` module, which is SCAM, agrees with `scam template`, which is Rust.

use proptest::{prelude::*, sample::select, strategy::ValueTree};
use scam_template::{Isolated, Template};

use crate::support::{Backend, Sandbox, seeded};

/// Bytes that matter to templates, to Make, or to the encoding of vectors.
const FRAGMENTS: &[&str] = &[
    "a", "é", "0", "2", "03", "%", "%1", "%2", "%10", "%#", "%*", "%@", "!", "!0", "!.", "!|", "$",
    "$(x)", "#", ",", "(", ")", "=", ":", "\\", "\\}", "\\'", "'", "\"", "[", "]", "{", "}", " ",
    "\t", "\n", "\r", "\x0b", "\x0c",
];

const CALLS: &[&str] = &[
    "f",
    "g",
    "cat",
    "lines",
    "shift",
    "ifeq a",
    "ifdef g",
    "defn f",
    "define g",
    "rename f g",
    "apply f",
    "apply lines",
    "dotimes 2",
    "dotimes",
];

const PRELUDE: &str = "%[define f {<%#|%1|%2|%10|%@>}]%[define g {%[lines %*]}]";

/// A program that expands templates. In its input and its output, `~` separates the documents.
const PROGRAM: &str = r#"
    (require "core")
    (require "control")
    (require "io")
    (require "template")
    (define (main argv)
      (for (text (split "~" (read-file "good")))
        (print (template-expand text) "~"))
      (for (text (split "~" (read-file "bad")))
        (print (try (lambda () (template-expand text)) (lambda (_) "refused")) "~"))
      nil)
"#;

#[test]
fn the_module_agrees_with_the_command() {
    let (strategy, mut runner) = (document(), seeded(1));
    let expand = |text: &str| Template::new("", text).expand(&mut Isolated).map(|it| it.text);
    let (good, mut bad): (Vec<String>, Vec<String>) = (0..600)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .partition(|text| expand(text).is_ok());
    assert!(good.len() > 200, "only {} documents are valid", good.len());
    // Only a few bad documents are tried, since each `try` starts a Make.
    bad.truncate(12);

    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        sandbox
            .write("main.scm", PROGRAM)
            .write("good", good.join("~"))
            .write("bad", bad.join("~"));
        let output = sandbox.program("main.scm", &[], &[]).success();
        let mut results = output.split("~\n");
        for text in good.iter().chain(&bad) {
            let expected =
                expand(text).map_or("refused".into(), |it| String::from_utf8(it).unwrap());
            assert_eq!(results.next(), Some(&*expected), "{text:?}");
        }
    }
}

fn document() -> impl Strategy<Value = String> {
    let noise = || prop::collection::vec(select(FRAGMENTS), 0..4).prop_map(|it| it.concat());
    let call = |argument| {
        (select(CALLS), prop::collection::vec(argument, 0..4))
            .prop_map(|(head, rest): (_, Vec<String>)| format!("[{head} {}]", rest.join(" ")))
    };
    let argument = noise().prop_recursive(3, 12, 3, move |inner| {
        prop_oneof![
            call(inner.clone()),
            call(inner.clone()).prop_map(|it| format!("{{%{it}}}")),
            inner.clone().prop_map(|it| format!("{{{it}}}")),
            inner.prop_map(|it| format!("'{it}'")),
        ]
    });
    (noise(), call(argument.boxed()), noise())
        .prop_map(|(before, call, after)| format!("{PRELUDE}{before}%{call}{after}%[g 1 2]"))
}
