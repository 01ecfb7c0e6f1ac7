//! Advice for those who write Make where SCAM belongs: `$(BUILD)`, `ifeq`, and text without quotes.

use scam_db::{Code, Diagnostic, Fix};
use scam_syntax::{Edition, Form, TextRange, TextSize};

use crate::{Index, LocalKind, Meaning, Origin};

/// Rewords the errors that Make's syntax has caused, and drops those that only follow from it.
/// `diagnostics` are in the order of `text`.
pub(crate) fn explain_syntax(
    text: &str,
    edition: Edition,
    index: &Index,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let undefined: Vec<TextSize> = diagnostics
        .iter()
        .filter(|it| it.code == Code::UndefinedName)
        .map(|it| it.span.range.start())
        .collect();
    let mut explained = TextRange::default();
    diagnostics.retain_mut(|error| {
        let start = error.span.range.start();
        if explained.contains(start) {
            return false;
        }
        let rest = text[start.into()..].lines().next().unwrap_or_default();
        let range = match error.code {
            Code::BadCharacter if rest.starts_with('$') => {
                explain_reference(error, rest, edition, index)
            }
            Code::BadCharacter if rest.starts_with('%') => {
                let length = rest.find([' ', '\t', ')', ']']).unwrap_or(rest.len());
                Some(quote(error, start, &rest[..length], &rest[..length]))
            }
            Code::DetachedQuote if rest.starts_with('\'') => explain_single_quotes(error, text),
            Code::ArgumentCount => explain_bare_words(error, text, &undefined),
            _ => None,
        };
        explained = range.unwrap_or_default();
        true
    });
}

/// Advises on the undefined `name`, if it is written as Make would have it. `parent` is the list around
/// it. Gives whether there was any advice.
pub(crate) fn explain_name(
    error: &mut Diagnostic,
    name: &str,
    parent: &[Form],
    text: &str,
    edition: Edition,
    exists: impl Fn(&str) -> bool,
) -> bool {
    let range = error.span.range;
    let operands =
        parent.split_first().filter(|(head, _)| head.range == range).map(|(_, rest)| rest);
    let is_command = matches!(parent, [head, _] if head.symbol().is_some_and(|it| it == "shell"));
    match (name, operands) {
        ("ifeq" | "ifneq" | "ifdef" | "ifndef", _) => {
            explain_conditional(error, name, operands.unwrap_or_default(), text, edition)
        }
        ("call", Some([callee, ..])) if let Some(function) = callee.symbol() => {
            let both = range.cover(callee.range);
            match exists(function) {
                true => error
                    .help(format!("a function is called by its name alone: `({function} ...)`"))
                    .fix(Fix::guess("Remove `call`", [(both, function.as_str())])),
                false => error
                    .help(format!(
                        "call a function of the Makefile with `(native-call \"{function}\" ...)`"
                    ))
                    .fix(Fix::guess(
                        "Write `native-call`",
                        [(both, format!("native-call \"{function}\""))],
                    )),
            };
        }
        (_, None) if is_make_variable(name) => {
            let read = read_variable(name, edition);
            error
                .help(format!("read a variable of the Makefile with `{read}`; text is written in double quotes"))
                .fix(Fix::guess("Read the Makefile's variable", [(range, read)]));
        }
        (_, None) if is_command || is_like_text(name) => {
            _ = quote(error, range.start(), name, name)
        }
        _ => return false,
    }
    true
}

fn is_make_variable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.len() > 1
        && name.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_')
}

/// Whether `name` is more like an option or a path than the name of a variable.
fn is_like_text(name: &str) -> bool {
    name.contains(char::is_alphabetic)
        && !name.starts_with("...")
        && (name.starts_with('-') || name.contains(['.', '/']))
}

fn read_variable(name: &str, edition: Edition) -> String {
    let function = if edition == Edition::One { "value" } else { "native-var" };
    format!("({function} \"{name}\")")
}

/// Advises to write the string `meant` in place of `written`, which is at `start`. Gives its range.
fn quote(error: &mut Diagnostic, start: TextSize, written: &str, meant: &str) -> TextRange {
    let range = TextRange::at(start, TextSize::of(written));
    let string = format!("\"{}\"", meant.replace('\\', "\\\\").replace('"', "\\\""));
    error
        .help(format!("text is written in double quotes: `{string}`"))
        .fix(Fix::guess(format!("Write `{string}`"), [(range, string)]));
    range
}

/// `rest` is the line from the `$` on.
fn explain_reference(
    error: &mut Diagnostic,
    rest: &str,
    edition: Edition,
    index: &Index,
) -> Option<TextRange> {
    let start = error.span.range.start();
    let (name, length) = match rest[1..].chars().next()? {
        '(' | '{' => {
            let end = closing_bracket(rest)?;
            (&rest[2..end], end + 1)
        }
        c if c.is_whitespace() || ")]}".contains(c) => return None,
        _ => (
            &rest[1..usize::from(error.span.range.len()).clamp(1, rest.len())],
            error.span.range.len().into(),
        ),
    };
    let range = TextRange::at(start, TextSize::try_from(length).ok()?);
    let in_scope = || index.definitions.iter().filter(|it| it.scope.contains_range(range));
    let is_name =
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
    if name.parse::<usize>().is_ok() {
        error.help("parameters have names: `(define (f first second) ...)`");
        let mut parameters: Vec<_> = in_scope()
            .filter(|it| matches!(it.meaning, Meaning::Local(_, LocalKind::Parameter)))
            .collect();
        parameters.sort_by_key(|it| match it.origin {
            Origin::Here { name, .. } => name.start(),
            _ => TextSize::default(),
        });
        let meant =
            name.parse::<usize>().ok().and_then(|number| parameters.get(number.checked_sub(1)?));
        error.fixes.extend(
            meant.map(|it| Fix::guess(format!("Write `{}`", it.name), [(range, it.name.as_str())])),
        );
    } else if is_name && in_scope().any(|it| it.name == name) {
        error
            .help(format!("a variable is read by its name alone: `{name}`"))
            .fix(Fix::guess(format!("Write `{name}`"), [(range, name)]));
    } else if is_name {
        let read = read_variable(name, edition);
        error
            .help(format!("read a variable of the Makefile with `{read}`"))
            .fix(Fix::guess("Read the Makefile's variable", [(range, read)]));
    } else if name.contains(' ') {
        error.help("a call has no `$` and no commas, and its text has quotes: `(patsubst \"%.c\" \"%.o\" sources)`");
    } else if name.contains(':') {
        error.help("for a substitution, write `(patsubst \"%.c\" \"%.o\" sources)`");
    } else {
        error.help("an automatic variable has a value only in a recipe; have the Makefile pass it as an argument");
    }
    Some(range)
}

/// The offset of the bracket that closes the first one in `text`.
fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.find(|c| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        depth == 0 && ")}".contains(c)
    })
}

/// `error` is about the second quote of `'text'`.
fn explain_single_quotes(error: &mut Diagnostic, text: &str) -> Option<TextRange> {
    let end = usize::from(error.span.range.start());
    let start = text[..end].rfind(['\'', '\n', '"']).filter(|&it| text[it..].starts_with('\''))?;
    if end == start + 1 || text[..end].ends_with(' ') || text[start + 1..].starts_with('(') {
        return None;
    }
    error.message = "single quotes do not make a string".to_owned();
    error.span.range =
        quote(error, TextSize::try_from(start).ok()?, &text[start..=end], &text[start + 1..end]);
    Some(error.span.range)
}

/// `error` is about a call such as `(shell git describe)`.
fn explain_bare_words(
    error: &mut Diagnostic,
    text: &str,
    undefined: &[TextSize],
) -> Option<TextRange> {
    let range = error.span.range;
    let (head, words) = text[range].strip_prefix('(')?.strip_suffix(')')?.split_once(' ')?;
    let is_bare = ["error", "shell", "wildcard"].contains(&head)
        && !words.contains(['"', '(', '[', '\n'])
        && undefined.iter().any(|&it| range.contains(it));
    is_bare.then(|| {
        quote(error, range.end() - TextSize::of(words) - TextSize::of(')'), words, words);
        range
    })
}

fn explain_conditional(
    error: &mut Diagnostic,
    name: &str,
    operands: &[Form],
    text: &str,
    edition: Edition,
) {
    let equal = if edition == Edition::One { "eq" } else { "eq?" };
    let (last, test) = match (name, operands) {
        ("ifeq" | "ifneq", _) => {
            error.help(format!("write `(if ({equal} A B) THEN ELSE)`, after `(require \"core\")`; `not` turns a test round"));
            let [a, b, _, ..] = operands else { return };
            (b.range, format!("({equal} {} {})", &text[a.range], &text[b.range]))
        }
        (_, operands) => {
            error.help(format!(
                "write `(if {} THEN ELSE)`; `not` turns a test round",
                read_variable("NAME", edition)
            ));
            let [variable, _, ..] = operands else { return };
            (variable.range, read_variable(text[variable.range].trim_matches('"'), edition))
        }
    };
    let test = if name.starts_with("ifn") { format!("(not {test})") } else { test };
    error.fix(Fix::guess("Write `if`", [(error.span.range.cover(last), format!("if {test}"))]));
}
