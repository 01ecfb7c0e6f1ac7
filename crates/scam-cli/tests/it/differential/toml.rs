//! `toml-get` against the crate `toml`, which reads TOML 1.1.

use fastrand::Rng;
use toml::{Table, Value};

use super::{Calls, Function, damage, dictionary, hostile_text, line_of, pick, promote};

#[test]
fn documents_are_read_or_refused_as_by_toml() {
    let (mut rng, get) = (Rng::with_seed(1), Function::new("data", "toml-get"));
    let (mut everywhere, mut refused) = (Calls::of("data"), 0);
    for _ in 0..150 {
        let text = document(&mut rng);
        match compare(&get, &text) {
            Ok(value) => everywhere.add("toml-get", &["", &text.replace('\n', "\r\n")], value),
            Err((ours, theirs)) => {
                // Of several errors, the crate does not always give the first.
                let start: String = text.split_inclusive('\n').take(ours).collect();
                assert!(ours <= theirs && start.parse::<Table>().is_err(), "{ours} in {text}");
                refused += 1;
            }
        }
    }
    assert!((20..100).contains(&refused), "{refused}");
    everywhere.check();
}

#[test]
fn damage_is_found_where_it_is() {
    let (mut rng, get) = (Rng::with_seed(2), Function::new("data", "toml-get"));
    let mut refused = 0;
    for _ in 0..250 {
        let intact = document(&mut rng);
        if intact.parse::<Table>().is_err() {
            continue;
        }
        let text = damage(&mut rng, &intact, "\"'\\[]{}=.:09_-+u !%\x01\x7f");
        let same = intact.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
        if let Err((ours, theirs)) = compare(&get, &text) {
            // A string that is not closed is reported where it opens. Otherwise an open quote or
            // bracket can only hide the damage until later.
            let line = text.lines().nth(ours - 1).unwrap();
            let opens = line.contains("'''") || line.contains("\"\"\"");
            assert!(ours == theirs || opens || ours >= line_at(&text, same), "{ours} in {text}");
            refused += 1;
        }
    }
    assert!(refused > 50, "{refused}");
}

#[test]
fn errors_say_what_is_wrong() {
    let get = Function::new("data", "toml-get");
    for (text, message) in [
        ("a = 1\n\n\"\\u0061\" = 2", "line 3: `a` is defined already"),
        ("[a.b]\n[a]\nb.c = 1", "line 3: `b` is defined already: b.c = 1"),
        ("a = []\n[[a]]", "line 2: `a` is defined already"),
        ("a = {}\n[a.b]", "line 2: `a` is defined already"),
        ("a = '''\n\n'''\nb = 2023-02-29", "line 4: expected a value, not `2023-02-29`"),
        ("a = \"\"\"\\\n\n\\ud800\"\"\"", "line 3: a string has a bad escape"),
        ("a = 'b\nc = 'd'", "line 1: a string is not closed"),
        ("a = '''\n'''\nb = '''\n\n", "line 3: a string is not closed"),
        ("[[a]]\n[[a]", "line 2: expected `]]`, not `]`"),
        ("a = 1 b = 2", "line 1: expected a new line, not `b`"),
        ("a = [\n1,", "line 2: the text ends too soon"),
        ("# \x0c\na = 1", "line 1: there is a control character"),
        ("a = 1\n# b\rc = 2\r", "line 2: there is a CR with no LF after it: # b c = 2"),
        ("a = {\n,}", "line 2: expected `KEY =` or `}`, not `,`"),
        ("a = {\nb = 1\nc = 2}", "line 3: expected `,` or `}`, not `c`"),
        ("a = {\nb = 1,\nb = 2}", "line 3: `b` is defined already"),
        ("a = 07:32.5", "line 1: expected a value, not `07:32.5`"),
        ("a = 1979-05-27 07:32+24:00", "line 1: expected a value, not `1979-05-27 07:32+24:00`"),
        ("a = \"\\x4\"", "line 1: a string has a bad escape"),
    ] {
        get.refuses(&["", text], message);
    }
}

#[test]
fn nesting_has_a_limit() {
    let get = Function::new("data", "toml-get");
    let texts = |depth| {
        let keys = vec!["k"; depth].join(".");
        [
            format!("k = {}{}", "[".repeat(depth), "]".repeat(depth)),
            format!("[{keys}]"),
            format!("{keys}.k = 1"),
        ]
    };
    for text in texts(128) {
        assert!(get.call(&["", &text]).is_ok_and(|it| it.starts_with("k!=")));
    }
    for text in [texts(129), texts(2000)].concat() {
        get.refuses(&["", &text], "line 1: the limit on nesting is 128 levels");
    }
}

#[test]
fn a_large_document_is_read() {
    let text: String =
        (1..=1000).map(|n| format!("[[package]]\nname = \"p{n}\" # {n}\n")).collect();
    let mut calls = Calls::of("data");
    calls.add("toml-get", &["package 1000", &text], dictionary([("name", "p1000".to_owned())]));
    calls.check();
}

/// Reads `text` with `toml-get` and with the crate. Gives our value, or if both refuse the text,
/// the line of our error and that of the crate's.
#[track_caller]
fn compare(get: &Function, text: &str) -> Result<String, (usize, usize)> {
    match (get.call(&["", text]), text.parse::<Table>()) {
        (Ok(ours), Ok(theirs)) if agree(&ours, &Value::Table(theirs.clone())) => Ok(ours),
        (Err(ours), Err(theirs)) => {
            Err((line_of(&ours), line_at(text, theirs.span().unwrap().start)))
        }
        (ours, theirs) => panic!("{text}\n{ours:?}\n{theirs:?}"),
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&it| it == b'\n').count()
}

/// Whether our value equals the crate's, apart from the spelling of numbers and the order of keys,
/// which the crate does not keep.
fn agree(ours: &str, theirs: &Value) -> bool {
    let words: Vec<_> = ours.split_terminator(' ').collect();
    match theirs {
        Value::String(text) => ours == text,
        Value::Array(items) => {
            words.len() == items.len()
                && words.iter().zip(items).all(|(a, b)| agree(&promote(a), b))
        }
        Value::Table(table) => {
            let is_there = |(key, value): (&str, &str)| {
                table
                    .get(&promote(&key.replace("!8", "%")))
                    .is_some_and(|it| agree(&promote(value), it))
            };
            words.len() == table.len()
                && words.iter().all(|it| it.split_once("!=").is_some_and(is_there))
        }
        _ => format!("it = {ours}").parse::<Table>().is_ok_and(|it| it["it"] == *theirs),
    }
}

/// A random document. Keys are few, so that many documents define something twice.
fn document(rng: &mut Rng) -> String {
    let line = |rng: &mut Rng| {
        let statement = match rng.u8(..8) {
            0 | 1 => format!("[{}]", key(rng)),
            2 => format!("[[ {} ]]", key(rng)),
            _ => format!("{} = {}", key(rng), value(rng, 2)),
        };
        statement + pick(rng, &["\n", "\n", "\n\n\t", " # it's \"é\" [\n"])
    };
    (0..rng.usize(2..8)).map(|_| line(rng)).collect()
}

fn key(rng: &mut Rng) -> String {
    let names = ["a", "a", "'a'", "\"\\u0061\"", "b", "1", "x-y_Z", "true", "\"\"", "'a.b %'"];
    let parts: Vec<_> = (0..pick(rng, &[1, 1, 2, 3])).map(|_| pick(rng, &names)).collect();
    parts.join(pick(rng, &[".", " . "]))
}

fn value(rng: &mut Rng, depth: u8) -> String {
    let scalars = "true|0|-17|+1_000|0xdead_BEEF|0o17|0b10|1.5|-0.1e+2|6E2|-inf|2024-02-29|07:32:00.25\
        |1979-05-27 17:32:00Z|1979-05-27t07:32:00-07:30|23:59|1979-05-27 07:32|1979-05-27T07:32z\
        |1979-05-27T07:32+23:45";
    let length = rng.usize(..4);
    match rng.u8(..if depth == 0 { 4 } else { 7 }) {
        0 | 1 => pick(rng, &scalars.split('|').collect::<Vec<_>>()).to_owned(),
        2 | 3 => string(rng),
        4 | 5 => {
            let element =
                |rng: &mut Rng| value(rng, depth - 1) + pick(rng, &[",", ", ", ", # ]\n"]);
            let elements: String = (0..length).map(|_| element(rng)).collect();
            format!(
                "[{elements}{}]",
                if rng.bool() { value(rng, depth - 1) } else { String::new() }
            )
        }
        _ => {
            let gap = |rng: &mut Rng| pick(rng, &["", " ", "\n", " # }'\n\n  "]);
            let pair = |rng: &mut Rng| {
                format!("{}{}={}{}", gap(rng), key(rng), value(rng, depth - 1), gap(rng))
            };
            let pairs: Vec<_> = (0..length).map(|_| pair(rng)).collect();
            let last_comma = if length == 0 { "" } else { pick(rng, &["", ","]) };
            format!("{{{}{last_comma}{}}}", pairs.join(","), gap(rng))
        }
    }
}

fn string(rng: &mut Rng) -> String {
    let text = hostile_text(rng);
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('😀', "\\U0001F600");
    let escaped = escaped.replace('é', pick(rng, &["é", "\\xE9"]))
        + pick(rng, &["", "", "", "\\e", "\\x7f0"]);
    let start = pick(rng, &["", "\n"]);
    match rng.u8(..4) {
        0 => format!("\"{}\"", escaped.replace('\n', "\\n")),
        1 => format!("'{}'", text.replace(['\'', '\n'], "")),
        2 => {
            format!("\"\"\"{start}{escaped}{}\"\"\"", pick(rng, &["", "\"", "\"\"", "\\ \n\n  x"]))
        }
        _ => format!("'''{start}{text}{}'''", pick(rng, &["x", "x'", "x''"])),
    }
}
