//! Advice on how to write in SCAM what people are used to from other Lisps, from Make and from C.

use scam_db::{Code, Diagnostic, Fix, Site};
use scam_ir::Arity;
use scam_syntax::{TextRange, TextSize};

/// What to do about a name that other languages have.
pub(crate) struct Habit {
    pub(crate) help: String,
    /// The SCAM name that can replace it, and whether the replacement surely means the same.
    replacement: Option<(&'static str, bool)>,
}

/// Forms of other Lisps that bind names. Expanding the inside of one would only report more
/// undefined names.
const BINDING_FORMS: &[&str] =
    &["def", "define-syntax", "defn", "defun", "defvar", "fn", "let*", "letrec", "letrec*"];

pub(crate) fn binds_names(name: &str) -> bool {
    BINDING_FORMS.contains(&name)
}

/// Advice for an operator that is not given two operands, since other Lisps let it take any number.
pub(crate) fn for_many_operands(name: &str, count: usize, arity: Arity) -> Option<String> {
    let is_operator = ["+", "-", "*", "max", "min"].contains(&name) && arity == Arity::exactly(2);
    match count {
        _ if !is_operator => None,
        1 if name == "-" => Some("to negate a number, write `(- 0 x)`".to_owned()),
        3.. if name == "+" => Some("write `(sum a b c)`, or `(+ (+ a b) c)`".to_owned()),
        3.. => Some(format!("nest the calls: `({name} ({name} a b) c)`")),
        _ => None,
    }
}

impl Habit {
    /// The advice for `name`, if there is any. `exists` says whether a name is in scope, since the
    /// editions have different names.
    pub(crate) fn of(name: &str, exists: impl Fn(&str) -> bool) -> Option<Habit> {
        let advice = |help: &str| Some(Habit { help: help.into(), replacement: None });
        let replace = |other, is_safe, help: &str| {
            Some(Habit { help: help.into(), replacement: Some((other, is_safe)) })
        };
        let called = |other: &'static str, is_safe| {
            let help = format!("in SCAM that is `{other}`");
            exists(other).then_some(Habit { help, replacement: Some((other, is_safe)) })
        };
        let makes = |other: &'static str| {
            let help = format!("Make's `{name}` is `{other}` in edition 3");
            exists(other).then_some(Habit { help, replacement: Some((other, false)) })
        };
        let each =
            if exists("append-for") { "(for (x VECTOR) BODY)" } else { "(for x VECTOR BODY)" };
        match name {
            "#t" | "#true" | "true" => {
                replace("1", name != "true", "every value but nil is true; the usual one is `1`")
            }
            "#f" | "#false" | "false" | "null" | "None" => {
                replace("nil", name.starts_with('#'), "the only false value is `nil`, or `\"\"`")
            }
            "car" => called("first", true),
            "cdr" => called("rest", true),
            "cddr" => called("rrest", true),
            "set!" | "setq" => called("set", true),
            "progn" => called("begin", true),
            "display" | "echo" | "info" | "println" | "puts" => called("print", name == "info"),
            "string-append" | "str" => called("concat", false),
            "def" | "defvar" => called("define", false),
            "fn" => called("lambda", false),
            "import" | "include" => called("require", false),
            "empty?" | "null?" => replace("not", false, "an empty vector is nil, so use `not`"),
            "call" => makes("native-call"),
            "eval" => makes("native-eval"),
            "flavor" => makes("native-flavor"),
            "origin" => makes("native-origin"),
            "value" => makes("native-value"),
            "count" | "len" | "length" => replace(
                "words",
                false,
                "`(words VECTOR)` counts elements, and `string-len` from \"string\" characters",
            ),
            "warning" => advice(
                "write to standard error with `(write 2 \"TEXT\\n\")`, after `(require \"io\")`",
            ),
            "let*" | "letrec" | "letrec*" => {
                advice("nest one `let` in another, so that the inner values see the outer names")
            }
            "for-each" | "map" | "mapcar" => {
                advice(&format!("`{each}` gives the vector of the values of BODY"))
            }
            "defn" | "defun" => advice("a function is `(define (NAME PARAMETER...) BODY...)`"),
            "define-syntax" => advice("a macro is ``(define `(NAME PARAMETER...) BODY...)``"),
            "==" | "equal?" | "eqv?" | "string=?" => {
                advice("compare any two values with `eq?`, after `(require \"core\")`")
            }
            "cadr" | "list-ref" | "second" | "vector-ref" => {
                advice("`(nth N VECTOR)` gives an element, counting from 1")
            }
            "list" | "vector" => advice("a vector is written `[1 2 3]`"),
            "unless" => advice("write `(when (not TEST) BODY...)`"),
            "return" => advice("a function gives the value of its last expression"),
            _ => None,
        }
    }

    pub(crate) fn fix(&self, range: TextRange) -> Option<Fix> {
        let (other, is_safe) = self.replacement?;
        Some(Fix { is_safe, ..Fix::guess(format!("Write `{other}`"), [(range, other)]) })
    }
}

/// Rewords the errors that punctuation from another language has caused, and drops those that only
/// follow from it. `diagnostics` are in the order of `text`.
pub(crate) fn explain_punctuation(text: &str, diagnostics: &mut Vec<Diagnostic>) {
    let runaway = diagnostics.iter().find_map(runaway_string);
    let mut comment = TextRange::default();
    diagnostics.retain_mut(|error| {
        let start = error.span.range.start();
        let is_in_string =
            runaway.is_some_and(|it| start >= it && error.code != Code::UnclosedString);
        if is_in_string || comment.contains(start) {
            return false;
        }
        let (before, culprit) = (&text[..start.into()], &text[error.span.range]);
        let after = &text[error.span.range.end().into()..];
        match error.code {
            Code::UndefinedName if starts_a_comment(culprit) => {
                let line = text[start.into()..].lines().next().unwrap_or_default();
                comment = TextRange::at(start, TextSize::of(line));
                let is_alone = before.trim_end_matches([' ', '\t']).ends_with('\n');
                explain_comment(error, is_alone || before.is_empty());
            }
            Code::DetachedQuote | Code::StrayUnquote
                if culprit.starts_with(',')
                    && !culprit.starts_with(",@")
                    && ends_an_item(before) =>
            {
                explain_comma(error, culprit == ",");
            }
            Code::NotAValue if after.starts_with('(') => {
                let range = TextRange::at(start, TextSize::of(culprit) + TextSize::of('('));
                let space = if after.starts_with("()") { "" } else { " " };
                error
                    .help(format!("a call starts with its bracket: `({culprit} ...)`"))
                    .fix(Fix::guess("Move the bracket", [(range, format!("({culprit}{space}"))]));
            }
            _ => {}
        }
        true
    });
}

/// Where the closing quote is missing, if `error` is about an unclosed string.
fn runaway_string(error: &Diagnostic) -> Option<TextSize> {
    match error.labels.first().filter(|_| error.code == Code::UnclosedString)?.site {
        Site::Span(span) => Some(span.range.start()),
        Site::Export(..) => None,
    }
}

fn starts_a_comment(name: &str) -> bool {
    let is_constant = ["#t", "#f", "#true", "#false"].contains(&name) || name.starts_with("#\\");
    name.starts_with('#') && !is_constant
}

/// Rewords `error` to say that `#` starts no comment. The fix is safe only if the `#` is alone on
/// its line: after code, a comment might swallow that code's closing brackets.
fn explain_comment(error: &mut Diagnostic, is_alone: bool) {
    error.span.range = TextRange::at(error.span.range.start(), TextSize::of('#'));
    error.message = "`#` does not start a comment".to_owned();
    error.fixes.clear();
    let fix = Fix::guess("Start the comment with `;;`", [(error.span.range, ";;")]);
    error.help("a comment starts with `;`").fix(Fix { is_safe: is_alone, ..fix });
}

fn ends_an_item(text: &str) -> bool {
    text.ends_with(|c: char| !c.is_whitespace() && !"([{'`,".contains(c))
}

fn explain_comma(error: &mut Diagnostic, has_space: bool) {
    error.span.range = TextRange::at(error.span.range.start(), TextSize::of(','));
    error.message = "items are separated by spaces, not by commas".to_owned();
    let edit = (error.span.range, if has_space { "" } else { " " });
    error.help("write `[1 2 3]` and `(f a b)`").fix(Fix::safe("Remove the comma", [edit]));
}
