//! The library's `parse` against the compiler's parser. Executable macros get forms from the one and
//! make them with the other, so the two must agree on every text.

use std::fs;

use fastrand::Rng;
use scam_syntax::{Edition, Form, FormKind};

use super::{damage, demote, pick};
use crate::support::{Backend, Sandbox, repository};

/// Prints a line for each of its arguments, in the notation of [`show`].
const EDITION_3: &str = r#"
(require "core") (require "parse")
(define (show form)
  (define `(all forms) (foreach (item forms) (show (promote item))))
  (case form
    ((PSymbol _ name) (.. "symbol:" [name]))
    ((PString _ value) (.. "literal:" [value]))
    ((PList _ forms) (.. "( " (all forms) " )"))
    ((PVec _ forms) (.. "[ " (all forms) " ]"))
    ((PDict _ pairs) (.. "{ " (foreach ({=key: value} pairs) (._. (show key) (show value))) " }"))
    ((PQuote _ inner) (.. "' " (show inner)))
    ((PQQuote _ inner) (.. "` " (show inner)))
    ((PUnquote _ inner) (.. ", " (show inner)))
    ((PSplice _ inner) (.. ",@ " (show inner)))
    (else "error")))
(define (main texts)
  (for (text texts) (print (foreach (form (parse-text text)) (show (promote form)))))
  nil)"#;

const EDITION_1: &str = r#"
(require "core") (require "parse")
(define (show form)
  (cond ((symbol? form) (concat "symbol:" [(symbol-name form)]))
        ((string? form) (concat "literal:" [(string-value form)]))
        ((list? form) (concat "( " (foreach item (rest form) (show (promote item))) " )"))
        ((error? form) "error")
        (else (concat (cond ((quoted? form) "'") ((qquoted? form) "`") ((unquoted? form) ",") (else ",@"))
                      " " (show (nth 2 form))))))
(define (main texts)
  (for text texts (print (foreach form (parse-text text) (show (promote form)))))
  nil)"#;

#[test]
fn random_and_damaged_texts_are_read_alike() {
    for edition in [Edition::One, Edition::Three] {
        let rng = &mut Rng::with_seed(1);
        let whole: Vec<_> = (0..150)
            .map(|_| format!("{} {}", form(rng, edition, 3), form(rng, edition, 1)))
            .collect();
        let damaged = whole.iter().map(|it| damage(rng, it, "()[]{}:,'`@\"\\;$%# \n"));
        let texts: Vec<_> = damaged.collect::<Vec<_>>().into_iter().chain(whole).collect();
        for backend in Backend::all() {
            let errors = compare(&backend, edition, &texts);
            assert!((30..150).contains(&errors), "{errors} of the texts have an error");
        }
    }
}

#[test]
fn the_library_is_read_alike() {
    for edition in [Edition::One, Edition::Three] {
        let folder = repository().join(format!("crates/scam-std/scm/edition{edition}"));
        let read = |name| fs::read_to_string(folder.join(name)).unwrap();
        let texts = ["parse.scm", "parse-q.scm", "core-q.scm", "io.scm"].map(read);
        assert_eq!(compare(&Backend::Engine, edition, &texts), 0);
    }
}

/// Asserts that both parsers give the same forms for each text, or both an error. Counts the errors.
fn compare(backend: &Backend, edition: Edition, texts: &[String]) -> usize {
    let (sandbox, flag) = (Sandbox::on(backend), edition.to_string());
    sandbox.write("main.scm", if edition == Edition::One { EDITION_1 } else { EDITION_3 });
    let arguments: Vec<_> = texts.iter().map(String::as_str).collect();
    let printed = sandbox.program("main.scm", &["--edition", &flag], &arguments).success();
    assert_eq!(printed.lines().count(), texts.len());
    let (mut errors, mut differences) = (0, Vec::new());
    for (text, line) in texts.iter().zip(printed.lines()) {
        let theirs: Vec<_> = line.split(' ').filter(|it| !it.is_empty()).collect();
        let theirs = (!theirs.contains(&"error")).then(|| theirs.join(" "));
        let parse = scam_syntax::parse(text, edition.into());
        let mut ours = Vec::new();
        parse.forms().iter().for_each(|form| show(form, edition, &mut ours));
        let ours = parse.errors().is_empty().then(|| ours.join(" "));
        errors += usize::from(ours.is_none());
        if ours != theirs {
            differences.push(format!("{text:?}\n  Rust: {ours:?}\n  SCAM: {theirs:?}"));
        }
    }
    assert!(
        differences.is_empty(),
        "edition {edition} on {backend:?}:\n{}",
        differences.join("\n")
    );
    errors
}

/// Adds a word for each atom, bracket and prefix of `form`.
fn show(form: &Form, edition: Edition, words: &mut Vec<String>) {
    let mut group = |open: &str, items: Vec<&Form>, close: Option<&str>| {
        words.push(open.into());
        items.into_iter().for_each(|item| show(item, edition, words));
        words.extend(close.map(String::from));
    };
    match &form.kind {
        FormKind::Symbol(name) => words.push(format!("symbol:{}", demote(name))),
        FormKind::Literal(value) => {
            words.push(format!("literal:{}", demote(&String::from_utf8_lossy(value))));
        }
        FormKind::List(items) => group("(", items.iter().collect(), Some(")")),
        FormKind::Vector(items) if edition == Edition::One => {
            group("( symbol:vector", items.iter().collect(), Some(")"));
        }
        FormKind::Vector(items) => group("[", items.iter().collect(), Some("]")),
        FormKind::Dictionary(pairs) => {
            group("{", pairs.iter().flat_map(|(key, value)| [key, value]).collect(), Some("}"));
        }
        FormKind::Prefixed(prefix, inner) => group(prefix.as_str(), vec![inner], None),
        FormKind::Error => words.push("error".into()),
    }
}

/// The text of a random form, with brackets nested at most `depth` deep.
fn form(rng: &mut Rng, edition: Edition, depth: usize) -> String {
    const ATOMS: [&str; 22] = [
        "a", "b-c?", "+", "-", "&public", "...rest", "=x", "é", "a!0", "#t", "a.b", "a@b", "0",
        "-12", "1.5", "1e3", "1.", ".5", "1+", "-1.5E-2", "007", "1e",
    ];
    const IN_STRINGS: [&str; 14] =
        ["a", " ", "\n", "\t", "\\n", "\\t", "\\\\", "\\\"", "!0", "$(x)", ";", "[(", "%", "é"];
    let space = |rng: &mut Rng| pick(rng, &[" ", " ", "  ", "\n", "\t", " ; ) \" note\n"]);
    let items = |rng: &mut Rng| -> String {
        (0..rng.usize(..4)).map(|_| form(rng, edition, depth - 1) + space(rng)).collect()
    };
    match rng.usize(..if depth == 0 { 3 } else { 8 }) {
        0 | 1 => pick(rng, &ATOMS).into(),
        2 => format!(
            "\"{}\"",
            String::from_iter((0..rng.usize(..4)).map(|_| pick(rng, &IN_STRINGS)))
        ),
        3 => pick(rng, &["'", "`", ",", ",@"]).to_owned() + &form(rng, edition, depth - 1),
        4 => format!("[{}]", items(rng)),
        5 if edition == Edition::Three => {
            let pair = |_| format!("{}: {}", form(rng, edition, 0), form(rng, edition, depth - 1));
            format!("{{{}}}", (0..depth).map(pair).collect::<Vec<_>>().join(", "))
        }
        _ => format!("({})", items(rng)),
    }
}
