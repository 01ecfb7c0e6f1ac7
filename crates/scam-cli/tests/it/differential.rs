//! The modules `version`, `integer`, `data` and `parse` against other implementations, on seeded input.

mod env;
mod integer;
mod json;
mod parser;
mod released;
mod toml;
mod version;

use std::fmt::Write;

use fastrand::Rng;

use crate::support::{Backend, Output, Sandbox, run, run_source};

/// Calls of one module's functions, which must not fail.
struct Calls {
    module: &'static str,
    expressions: Vec<String>,
    wanted: Vec<String>,
}

impl Calls {
    fn of(module: &'static str) -> Calls {
        Calls { module, expressions: Vec::new(), wanted: Vec::new() }
    }

    fn add(&mut self, function: &str, arguments: &[&str], wanted: impl ToString) {
        let arguments: Vec<_> = arguments.iter().map(|it| literal(it)).collect();
        self.expressions.push(format!("({function} {})", arguments.join(" ")));
        self.wanted.push(wanted.to_string());
    }

    /// Makes all the calls in one program, on each back end.
    fn check(&self) {
        let mut source = format!("(require \"{}\")\n", self.module);
        for expression in &self.expressions {
            writeln!(source, "(print [{expression}])").unwrap();
        }
        for backend in Backend::all() {
            let printed = run_source(&backend, &source);
            assert_eq!(printed.lines().count(), self.wanted.len());
            for ((line, wanted), call) in printed.lines().zip(&self.wanted).zip(&self.expressions) {
                assert_eq!(&promote(line), wanted, "{call:.2000} on {backend:?}");
            }
        }
    }
}

/// A library function that is called in a new process each time, so that a call may fail.
struct Function {
    name: &'static str,
    sandbox: Sandbox,
}

impl Function {
    fn new(module: &str, name: &'static str) -> Function {
        let sandbox = Sandbox::on(&Backend::Make);
        let main = format!("(define (main arguments) (print (apply {name} arguments)))");
        sandbox.write("main.scm", format!("(require \"{module}\")\n{main}\n"));
        sandbox.scam(&["--quiet", "-o", "function", "main.scm"]).success();
        Function { name, sandbox }
    }

    fn run(&self, arguments: &[&str]) -> Output {
        run(self.sandbox.command(self.sandbox.path("function")).args(arguments), b"")
    }

    /// The value, or what the error says after the name of the function.
    #[track_caller]
    fn call(&self, arguments: &[&str]) -> Result<String, String> {
        let output = self.run(arguments);
        if output.status == 0 {
            return Ok(output.success().strip_suffix('\n').unwrap().to_owned());
        }
        let message = output.failure().split_once(&format!("{}: ", self.name));
        Err(message.unwrap_or_else(|| panic!("{arguments:?}: {output}")).1.to_owned())
    }

    #[track_caller]
    fn refuses(&self, arguments: &[&str], message: &str) {
        match self.call(arguments) {
            Ok(value) => panic!("{arguments:?} gives {value:?}"),
            Err(error) => assert!(error.starts_with(message), "{arguments:.200?}: {error}"),
        }
    }
}

fn literal(text: &str) -> String {
    let escaped = text.chars().map(|it| match it {
        '"' | '\\' => format!("\\{it}"),
        _ if it.is_ascii_control() => format!("\\x{:02x}", it as u8),
        _ => it.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

const CODES: [(&str, &str); 7] = [
    ("!", "!1"),
    (" ", "!0"),
    ("\t", "!+"),
    ("\n", "!2"),
    ("\r", "!3"),
    ("\x0b", "!4"),
    ("\x0c", "!5"),
];

fn demote(text: &str) -> String {
    let word = CODES.iter().fold(text.to_owned(), |text, (byte, code)| text.replace(byte, code));
    if word.is_empty() { "!.".to_owned() } else { word }
}

fn promote(word: &str) -> String {
    CODES.iter().rfold(word.replace("!.", ""), |text, (byte, code)| text.replace(code, byte))
}

fn vector(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().map(|it| demote(it.as_ref())).collect::<Vec<_>>().join(" ")
}

fn dictionary<'a>(pairs: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let pair = |(key, value): (_, String)| demote(key).replace('%', "!8") + "!=" + &demote(&value);
    pairs.into_iter().map(pair).collect::<Vec<_>>().join(" ")
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Random text, full of characters that mean something to Make, to the encodings or to a data
/// format.
fn hostile_text(rng: &mut Rng) -> String {
    let pieces: Vec<_> =
        "a|b|7|0| |  |\t|\n|!|!0|!s|!.|!=|%|$(x)|#|\\|\\u|\"|'|,|:|=|.|[|]|{|}|(|null|é|€|😀"
            .split('|')
            .collect();
    (0..rng.usize(..6)).map(|_| pick(rng, &pieces)).collect()
}

/// `text` with one character deleted, added or replaced.
fn damage(rng: &mut Rng, text: &str, additions: &str) -> String {
    let mut characters: Vec<_> = text.chars().collect();
    let at = rng.usize(..characters.len());
    let addition = pick(rng, &additions.chars().collect::<Vec<_>>());
    match rng.u8(..3) {
        0 => _ = characters.remove(at),
        1 => characters.insert(at, addition),
        _ => characters[at] = addition,
    }
    characters.into_iter().collect()
}

/// The line number in an error message of the `data` module.
#[track_caller]
fn line_of(error: &str) -> usize {
    let number = error.strip_prefix("line ").and_then(|it| it.split_once(':')?.0.parse().ok());
    number.unwrap_or_else(|| panic!("no line in {error:?}"))
}
