//! Which names SCAM allows, and what to call a parameter that no comment names.

use rustc_hash::FxHashSet;
use scam_make_syntax::Builtin;
use scam_syntax::{Edition, SyntaxKind, tokenize};

use crate::expr::Expr;

/// How many arguments a SCAM function takes as Make passes them.
pub(crate) const SLOTS: usize = 8;

/// The names that say little, the best first.
const VAGUE: [&str; 4] = ["name", "items", "text", "value"];

/// Whether `name` is one symbol that means nothing special in SCAM, or in a name of Make's.
pub(crate) fn is_symbol(name: &str) -> bool {
    let first = tokenize(name, Edition::Three.into()).next();
    first.is_some_and(|token| token.kind == SyntaxKind::Symbol && token.text == name)
        && !name.starts_with(['&', '?', '^', '.'])
        && name.chars().all(|c| c.is_alphanumeric() || c.is_ascii_graphic() && !"#=\\".contains(c))
}

/// Whether a translation or its test cannot do without what this name means in SCAM.
pub(crate) fn is_essential(name: &str) -> bool {
    matches!(name, "define" | "declare" | "nil" | "else" | "require" | "main")
        || matches!(
            name.strip_prefix("native-"),
            Some("call" | "var" | "value" | "eval" | "origin" | "flavor")
        )
}

/// Whether the variable of a loop can keep this name. Any builtin but these can be reached by `call`.
pub(crate) fn can_be_bound(name: &str) -> bool {
    is_symbol(name)
        && !is_essential(name)
        && !matches!(name, "if" | "and" | "or" | "foreach" | "subst")
}

/// Whether a local may have this name, if its function uses nothing else of that name.
pub(crate) fn can_be_local(name: &str) -> bool {
    can_be_bound(name)
        && name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && !matches!(name, "cond" | "print" | "when")
}

/// Whether a global may have this name, without hiding one that a translation may use.
pub(crate) fn can_be_global(name: &str) -> bool {
    can_be_local(name) && (matches!(name, "file" | "value") || Builtin::named(name).is_none())
}

/// `wanted`, or a name like it that a local may have and that is not among `taken`.
pub(crate) fn fresh(wanted: &str, taken: &FxHashSet<String>) -> String {
    let other = match wanted {
        "dir" => "folder".to_owned(),
        "word" => "item".to_owned(),
        "words" => "items".to_owned(),
        "suffix" => "ending".to_owned(),
        "basename" => "stem".to_owned(),
        "filter" => "pattern".to_owned(),
        "error" | "warning" | "info" => "message".to_owned(),
        _ if is_symbol(wanted) => format!("the-{wanted}"),
        _ => "item".to_owned(),
    };
    let numbered = (2..).map(|number| format!("{other}{number}"));
    let mut choices = [wanted.to_owned(), other.clone()].into_iter().chain(numbered);
    choices.find(|it| can_be_local(it) && !taken.contains(it)).expect("there is no end of names")
}

/// Names for parameters. Those that want the same are numbered.
pub(crate) fn distinct(wanted: &[String], mut taken: FxHashSet<String>) -> Vec<String> {
    let mut names = Vec::new();
    for (index, stem) in wanted.iter().enumerate() {
        let count = |among: &[String]| among.iter().filter(|it| *it == stem).count();
        let name = match count(wanted) {
            1 => fresh(stem, &taken),
            _ => fresh(&format!("{stem}{}", count(&wanted[..=index])), &taken),
        };
        taken.insert(name.clone());
        names.push(name);
    }
    names
}

/// A name for argument `number`, from the most telling place where `body` uses it, or else from a
/// caller. `of_callee` gives the name of a parameter of another function, counted from 0.
pub(crate) fn from_use(
    body: &Expr,
    number: usize,
    of_caller: Option<String>,
    of_callee: &dyn Fn(&str, usize) -> Option<String>,
) -> String {
    let argument = Expr::Argument(number);
    let is_it = |expr: &Expr| without_blanks(expr) == Some(&argument);
    let mut candidates = Vec::new();
    body.walk(&mut |expr| match expr {
        Expr::Builtin(builtin, arguments) => {
            let places = arguments.iter().enumerate().filter(|(_, it)| is_it(it));
            let roles = places.filter_map(|(index, _)| role(builtin, index, arguments));
            candidates.extend(roles.map(str::to_owned));
        }
        Expr::Call(callee, arguments) => {
            let place = arguments.iter().position(is_it);
            candidates.extend(place.and_then(|index| of_callee(callee, index)));
        }
        Expr::Loop(each) if is_it(&each.list) => {
            candidates.push(noun(&each.variable).map_or("items".to_owned(), |it| plural(&it)));
        }
        Expr::Computed(name) if name.parts().contains(&argument) => candidates.push("name".into()),
        Expr::Concat(parts) => {
            let text = |index: usize| parts.get(index).and_then(Expr::as_text).unwrap_or_default();
            for index in (0..parts.len()).filter(|&index| parts[index] == argument) {
                let before = index.checked_sub(1).map_or("", text);
                candidates.extend(between(before, text(index + 1)));
            }
        }
        _ => {}
    });
    candidates.extend(of_caller);
    let vagueness = |name: &String| VAGUE.iter().position(|it| it == name);
    candidates.into_iter().min_by_key(vagueness).unwrap_or_else(|| "text".to_owned())
}

/// A name for the parameter that is given `argument`, such as `sources` for `$(LIB_SOURCES)`.
pub(crate) fn of_argument(argument: &Expr) -> Option<String> {
    match without_blanks(argument)? {
        Expr::Variable(name) => match name.as_str() {
            "@" => Some("target".to_owned()),
            "<" => Some("source".to_owned()),
            "^" => Some("prerequisites".to_owned()),
            "*" => Some("stem".to_owned()),
            _ => noun(name),
        },
        Expr::Computed(name) => noun(name.parts().last()?.as_text()?),
        _ => None,
    }
}

/// The one part of `expr` that is not white space.
fn without_blanks(expr: &Expr) -> Option<&Expr> {
    let is_blank = |part: &Expr| part.as_text().is_some_and(|it| it.trim().is_empty());
    let mut parts = expr.parts().iter().filter(|part| !is_blank(part));
    parts.next().filter(|_| parts.next().is_none())
}

/// The last word of a name, if it says what the thing is.
fn noun(name: &str) -> Option<String> {
    let word = name.rsplit(|c: char| !c.is_ascii_alphanumeric()).next()?.to_lowercase();
    let is_a_value = ["true", "false", "empty", "space", "comma", "newline"].contains(&&*word);
    (word.len() > 2 && word.chars().all(char::is_alphabetic) && !is_a_value).then_some(word)
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'o']) => format!("{stem}ies"),
        _ if noun.ends_with(['s', 'x']) || noun.ends_with("ch") => format!("{noun}es"),
        _ => format!("{noun}s"),
    }
}

/// What stands between these two texts, in a command or an assignment.
fn between(before: &str, after: &str) -> Option<String> {
    let last_word = before.split_whitespace().last().unwrap_or_default();
    let is_assigned = after.trim_start().trim_start_matches([':', '+', '?']).starts_with('=');
    let name = match last_word {
        _ if after.starts_with('/') => "folder",
        _ if let Some(setting) = before.strip_suffix('=') => return noun(setting),
        _ if is_assigned && before.trim().is_empty() => "variable",
        "cd" | "-C" | "-I" | "-L" => "folder",
        ">" | ">>" | "<" => "file",
        "-o" => "output",
        _ if before.ends_with("mkdir -p ") => "folder",
        _ if before.ends_with('/') || after.starts_with('.') => "name",
        _ => return None,
    };
    Some(name.to_owned())
}

/// What a builtin takes at this place.
fn role(builtin: &str, index: usize, arguments: &[Expr]) -> Option<&'static str> {
    let is_for_files = arguments[0].as_text().is_some_and(|it| it.contains("%."));
    Some(match (builtin, index) {
        ("call", 0) => "function",
        ("value" | "origin" | "flavor", _) => "variable",
        ("shell", _) => "command",
        ("error" | "warning" | "info", _) => "message",
        ("dir" | "notdir" | "suffix" | "basename" | "abspath" | "realpath" | "wildcard", _) => {
            "path"
        }
        ("filter" | "filter-out" | "patsubst", 0) => "pattern",
        ("filter" | "filter-out", 1) | ("patsubst", 2) if is_for_files => "files",
        ("subst", 0) => "from",
        ("subst" | "patsubst", 1) => "to",
        ("findstring", 0) => "part",
        ("subst" | "findstring" | "strip" | "eval", _) => "text",
        ("addprefix", 0) => "prefix",
        ("addsuffix", 0) => "ending",
        ("word", 0) => "index",
        ("wordlist", 0) => "start",
        ("wordlist", 1) => "end",
        ("if", 0) | ("and" | "or", _) => "value",
        ("if" | "call" | "file", _) => return None,
        _ => "items",
    })
}
