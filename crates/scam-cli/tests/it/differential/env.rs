//! `parse-env` against the pairs that its input was written from.

use fastrand::Rng;

use super::{Calls, Function, dictionary, hostile_text, pick};

#[test]
fn values_come_back_as_they_were_written() {
    let (mut rng, mut calls) = (Rng::with_seed(1), Calls::of("data"));
    for length in [1, 2, 5, 10, 20, 1000] {
        let (mut text, mut pairs) = (String::new(), Vec::<(String, String)>::new());
        for _ in 0..length {
            let (key, value) = (format!("KEY_{}", rng.usize(..length)), hostile_text(&mut rng));
            text += pick(&mut rng, &["", "export ", "\n# A='\n\t"]);
            text += &format!("{key}{}{}", pick(&mut rng, &["=", " = "]), spell(&mut rng, &value));
            text += pick(&mut rng, &["\n", " \r\n", " # it's \"\n"]);
            match pairs.iter_mut().find(|it| it.0 == key) {
                Some(pair) => pair.1 = value,
                None => pairs.push((key, value)),
            }
        }
        calls.add("parse-env", &[&text], dictionary(pairs.iter().map(|it| (&*it.0, it.1.clone()))));
    }
    calls.check();
}

#[test]
fn errors_say_what_is_wrong() {
    let parse = Function::new("data", "parse-env");
    for (text, message) in [
        ("A=\"\n\\n\"\nexport B", "line 3: expected `KEY=VALUE`: export B"),
        ("\n=1", "line 2: expected `KEY=VALUE`"),
        ("A B=1", "line 1: expected `KEY=VALUE`"),
        ("A=1\n\n$B=1\nC=1", "line 3: expected `KEY=VALUE`"),
        ("A=1\nB='x\ny\"", "line 2: a quote is not closed"),
        ("A='x\nB='y'", "line 2: there is text after the closing quote"),
        ("A=1\r\rB\r", "line 3: expected `KEY=VALUE`: B"),
        ("A=1\nB=\"x\nC=1\n", "line 2: a quote is not closed"),
        ("A=\"x\ny\" z", "line 2: there is text after the closing quote"),
    ] {
        parse.refuses(&[text], message);
    }
}

fn spell(rng: &mut Rng, value: &str) -> String {
    let can_be_bare = value == value.trim() && !value.contains(['\n', '#', '\'', '"']);
    match rng.u8(..3) {
        0 if can_be_bare => value.to_owned(),
        1 if !value.contains('\'') => format!("'{value}'"),
        _ => {
            let escaped = value.replace('\\', "\\\\").replace('"', "\\\"");
            format!("\"{}\"", escaped.replace('\n', pick(rng, &["\n", "\\n"])))
        }
    }
}
