//! `json-get` and `json-quote` against the crate `serde_json`.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{Calls, Function, damage, dictionary, hostile_text, line_of, pick, vector};
use crate::support::{Backend, Sandbox};

#[test]
fn documents_are_read_as_by_serde_json() {
    let (mut rng, mut calls) = (Rng::with_seed(1), Calls::of("data"));
    for _ in 0..80 {
        let document = value(&mut rng, 4);
        let text = spell(&mut rng, &document);
        assert_eq!(text.parse::<Value>().unwrap(), document);
        let (path, part) = some_part(&mut rng, &document);
        calls.add("json-get", &["", &text], encode(&document));
        calls.add("json-get", &[&vector(path), &text], encode(part));
    }
    calls.check();
}

#[test]
fn strings_are_quoted_as_by_serde_json() {
    let (mut rng, mut calls) = (Rng::with_seed(2), Calls::of("data"));
    let ascii = (1..128_u8).map(char::from).collect();
    for text in (0..40).map(|_| hostile_text(&mut rng)).chain([ascii]) {
        let quoted = json!(text).to_string();
        calls.add("json-quote", &[&text], &quoted);
        calls.add("json-get", &["", &quoted], text);
    }
    calls.check();
}

#[test]
fn damage_is_found_on_the_line_where_serde_json_finds_it() {
    let (mut rng, get) = (Rng::with_seed(3), Function::new("data", "json-get"));
    let mut refused = 0;
    for _ in 0..150 {
        let intact = format!("{:#}", json!([value(&mut rng, 3), value(&mut rng, 3)]));
        let text = damage(&mut rng, &intact, "\"\\[]{},:01.-+ux!%\t\x01\x0c");
        match (get.call(&["", &text]), text.parse::<Value>()) {
            (Ok(_), Ok(_)) => {}
            (Err(ours), Err(theirs)) => {
                // A newline in a string is, to `serde_json`, at column 0 of the next line.
                let line = theirs.line() - usize::from(theirs.column() == 0);
                // `serde_json` also takes four characters after `\u`, even from the next line.
                let overshoots = ours.contains("bad escape") && line_of(&ours) + 1 == line;
                assert!(line_of(&ours) == line || overshoots, "{text}\n{ours}{theirs}");
                refused += 1;
            }
            (ours, theirs) => panic!("{text}\n{ours:?}\n{theirs:?}"),
        }
    }
    assert!(refused > 75, "{refused}");
}

#[test]
fn errors_say_what_is_wrong() {
    let get = Function::new("data", "json-get");
    for (text, message) in [
        ("", "line 1: the text ends too soon"),
        ("[1,\n2\n", "line 2: the text ends too soon: 2"),
        ("{\n  \"a\": 1,\n}", "line 3: expected a key, not `}`: }"),
        ("[1 2]", "line 1: expected `]` or `,`, not `2`: [1 2]"),
        ("[01]", "line 1: expected a value or `]`, not `01`"),
        ("1 \"a\"", "line 1: expected the end, not `\"...\"`"),
        ("\n\"a\nb\"", "line 2: a string is not closed: \"a"),
        ("\"\\ud800 \"", "line 1: a string has a bad escape"),
        ("\"\\U00000041\"", "line 1: a string has a bad escape"),
        ("\"\\e\"", "line 1: a string has a bad escape"),
        ("\"\\x41\"", "line 1: a string has a bad escape"),
        ("{\n  // 5\" wide\n  \"a\": 1\n}", "line 2: JSON does not allow comments: // 5\" wide"),
        ("[\"//\",\n1/* one */]", "line 2: JSON does not allow comments"),
        ("{\"a\":// one\n1}", "line 1: JSON does not allow comments"),
        ("# settings\n{}", "line 1: JSON does not allow comments"),
        ("[\"a,\n\"b // c\"]", "line 1: a string is not closed"),
        ("\n\"é\x01\"", "line 2: there is a control character"),
    ] {
        get.refuses(&["", text], message);
    }
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| format!("{}1{}", "[{\"k\":".repeat(depth), "}]".repeat(depth));
    let mut calls = Calls::of("data");
    calls.add(
        "json-get",
        &["", &nested(64)],
        encode(&(0..64).fold(json!(1), |it, _| json!([{"k": it}]))),
    );
    calls.check();

    let get = Function::new("data", "json-get");
    for text in [format!("[{}]", nested(64)), "[".repeat(10_000)] {
        get.refuses(&["", &text], "line 1: the limit on nesting is 128 levels");
    }
}

#[test]
fn a_large_document_is_read() {
    let members = (0..1000).map(|n| (format!("package-{n}"), json!({"v": [n]})));
    let document = Value::Object(members.collect());
    let mut calls = Calls::of("data");
    calls.add("json-get", &["", &document.to_string()], encode(&document));
    calls.check();
}

#[test]
fn ordinary_text_starts_no_process() {
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        sandbox
            .write("get.scm", "(require \"data\")\n(define (get text) &public (json-get 1 text))\n")
            .write("text.json", "\u{feff}[\r\n\t\"é \\u20ac\\n\",\r\n\"日本\"]\r\n")
            .write(
                "Makefile",
                "include get.mk\n$(info $(call get,$(value TEXT))<$(.SHELLSTATUS)>)\nall: ;@:\n",
            );
        sandbox.scam(&["-q", "--lib", "-o", "get.mk", "get.scm"]).success();
        let make = sandbox.sh("TEXT=$(cat text.json; echo ' ') make");
        assert_eq!(make.success(), "é €\n<>\n");
    }
}

fn value(rng: &mut Rng, depth: u8) -> Value {
    let length = rng.usize(..5);
    match rng.u8(..if depth == 0 { 4 } else { 10 }) {
        0 => pick(rng, &[None, Some(true), Some(false)]).into(),
        1 => pick(rng, &["0", "-7", "100", "0.5", "-1.25", "1e-7"]).parse().unwrap(),
        2 | 3 => hostile_text(rng).into(),
        4..7 => (0..length).map(|_| value(rng, depth - 1)).collect(),
        _ => (0..length).map(|_| (hostile_text(rng), value(rng, depth - 1))).collect(),
    }
}

fn spell(rng: &mut Rng, document: &Value) -> String {
    let escape = |it: char| -> String {
        if it.is_ascii() && it != '%' {
            return it.into();
        }
        it.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")).collect()
    };
    match rng.u8(..4) {
        0 => document.to_string(),
        1 => document.to_string().chars().map(escape).collect(),
        2 => format!("{document:#}"),
        _ => format!("{document:#}\n").replace('\n', "\r\n"),
    }
}

fn some_part<'a>(rng: &mut Rng, mut part: &'a Value) -> (Vec<String>, &'a Value) {
    let mut path = Vec::new();
    while path.is_empty() || rng.u8(..4) > 0 {
        let children: Vec<_> = match part {
            Value::Array(items) => (1..).map(|n: usize| n.to_string()).zip(items).collect(),
            Value::Object(members) => members.iter().map(|(key, it)| (key.clone(), it)).collect(),
            _ => break,
        };
        let Some((step, child)) = rng.choice(children) else { break };
        path.push(step);
        part = child;
    }
    (path, part)
}

fn encode(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => vector(items.iter().map(encode)),
        Value::Object(members) => dictionary(members.iter().map(|(key, it)| (&**key, encode(it)))),
        other => other.to_string(),
    }
}
