//! The documentation of the names that the compiler itself provides.

use scam_expand::{Intrinsic, intrinsics};
use scam_syntax::Edition;

use crate::{Arity, Symbol, SymbolKind, Visibility};

/// The special forms and builtins of an edition, in no particular order.
pub(crate) fn all(edition: Edition) -> impl Iterator<Item = Symbol> {
    intrinsics(edition).map(|(name, intrinsic)| describe(name, intrinsic))
}

pub(crate) fn find(edition: Edition, name: &str) -> Option<Symbol> {
    intrinsics(edition).find(|(it, _)| *it == name).map(|(name, it)| describe(name, it))
}

fn describe(name: &str, intrinsic: Intrinsic) -> Symbol {
    let mut symbol = Symbol::new(name, SymbolKind::Variable, Visibility::Intrinsic);
    match intrinsic {
        Intrinsic::Special(usage) => {
            symbol.kind = SymbolKind::SpecialForm;
            symbol.set_parameters(parts(&usage[1 + name.len()..usage.len() - 1]));
            symbol.doc = special_form(name).map(String::from);
        }
        Intrinsic::Builtin(arity) => {
            symbol.kind = SymbolKind::Builtin;
            symbol.arity = Some(Arity::new(arity));
            if let Some((parameters, doc)) = builtin(name) {
                symbol.set_parameters(parts(parameters));
                symbol.doc = Some(doc.into());
            }
        }
        Intrinsic::Variable => {
            symbol.doc = Some("The vector of all the arguments of the enclosing function.".into());
        }
    }
    symbol
}

/// Splits at the spaces that are outside brackets.
fn parts(text: &str) -> Vec<String> {
    let mut depth = 0;
    let is_break = |c| {
        depth += i32::from(matches!(c, '(' | '{')) - i32::from(matches!(c, ')' | '}'));
        c == ' ' && depth == 0
    };
    text.split(is_break).filter(|part| !part.is_empty()).map(String::from).collect()
}

fn special_form(name: &str) -> Option<&'static str> {
    Some(match name {
        "begin" => {
            "Evaluates each EXPR in turn, in a scope of their own, and gives the last value."
        }
        "cond" => "Evaluates the BODY of the first true TEST. The last TEST may be `else`.",
        "when" => "Evaluates BODY if TEST is true, and otherwise gives nil.",
        "unless" => "Evaluates BODY if TEST is nil, and otherwise gives nil.",
        "lambda" => "Makes a function, which captures the locals around it by value.",
        "let" => "Evaluates each VALUE once, in the outer scope, and binds its NAME for BODY.",
        "let&" => "Binds symbol macros for BODY: each use of a NAME evaluates its VALUE anew.",
        "let-global" => "Assigns globals while BODY runs, and then restores them.",
        "let-var" => "Like `let`, but `set` can assign each NAME for as long as BODY runs.",
        "set" => "Assigns VALUE to the variable NAME, and gives RESULT or nil.",
        "quote" => "Gives FORM as a value, as `'FORM` does.",
        "quasiquote" => "Gives FORM with its unquoted parts filled in, as a backquote does.",
        "unquote" => "Inside a quasi-quote, stands for the form that EXPR gives, as `,` does.",
        "unquote-splicing" => "Inside a quasi-quote, stands for several forms, as `,@` does.",
        "define" => "Defines a global variable or function, or after a backquote a macro.",
        "declare" => "Makes a global variable or function known without assigning it.",
        "defmacro" => "Defines a function from forms to a form, which runs as its users compile.",
        "require" => "Brings the exports of MODULE into scope, and runs it unless it has run.",
        "use" => "Runs MODULE in the compiler, and brings its executable macros into scope.",
        "concat" | ".." => "Joins the values with nothing between them.",
        "._." => "Joins the values, empty ones too, with one space between them.",
        "subst" => "Replaces every FROM in TEXT by its TO, one pair after the other.",
        "print" => "Writes the values and a newline to standard output, and gives nil.",
        "vector" => "Makes a vector, as `[ITEM...]` does.",
        "data" => "Defines the constructors of a type of record.",
        "case" => "Evaluates the BODY of the first PATTERN that VALUE matches, or gives nil.",
        "for" => "Evaluates BODY for each element of VECTOR, and gives the vector of the values.",
        "append-for" => "Evaluates BODY for each element of VECTOR, and appends the values.",
        "concat-for" => "Evaluates BODY for each element of VECTOR, and joins the values.",
        "foreach" => "Evaluates BODY for each word of LIST, and joins the values.",
        "native-name" | "global-name" => "Gives the name by which Make knows the global NAME.",
        "local-to-global" => "Puts the program's namespace in front of the string NAME.",
        "current-file" => "Gives the path of this file; in a macro, that of its use.",
        "current-file-line" => "Gives `FILE:LINE` of this form; in a macro, that of its use.",
        "current-env" => "Gives an opaque value that stands for the bindings in scope.",
        "?" => "Calls FUNCTION, and prints its arguments and its result.",
        _ => return None,
    })
}

fn builtin(name: &str) -> Option<(&'static str, &'static str)> {
    Some(match name.strip_prefix("native-").unwrap_or(name) {
        "if" => ("TEST THEN ?ELSE", "Evaluates THEN if TEST is not nil, and otherwise ELSE."),
        "and" => ("VALUE...", "Stops at the first nil; otherwise gives the last value."),
        "or" => ("VALUE...", "Gives the first value that is not nil, and evaluates no more."),
        "abspath" => ("PATHS", "Makes each path absolute, without looking at the disk."),
        "realpath" => ("PATHS", "Gives the real name of each path that exists."),
        "basename" => ("PATHS", "Removes the suffix of each path."),
        "suffix" => ("PATHS", "Gives the suffix, with its dot, of each path that has one."),
        "dir" => ("PATHS", "Gives each path up to its last slash, or `./` if it has none."),
        "notdir" => ("PATHS", "Gives what follows the last slash of each path."),
        "wildcard" => ("PATTERNS", "Lists the files that match the shell patterns."),
        "error" => ("MESSAGE", "Ends the program with MESSAGE on standard error."),
        "warning" => ("MESSAGE", "Writes MESSAGE to standard error, and gives nil."),
        "info" => ("TEXT", "Writes TEXT and a newline to standard output, and gives nil."),
        "shell" => ("COMMAND", "Runs COMMAND, and gives its output with spaces for newlines."),
        "firstword" => ("LIST", "Gives the first word."),
        "lastword" => ("LIST", "Gives the last word."),
        "word" => ("N LIST", "Gives word N, counting from 1, or nil past the end."),
        "wordlist" => ("FIRST LAST LIST", "Gives the words from FIRST to LAST, counting from 1."),
        "words" => ("LIST", "Counts the words."),
        "sort" => ("LIST", "Sorts the words by their bytes, and drops duplicates."),
        "strip" => ("TEXT", "Leaves one space between the words, and none at the ends."),
        "addprefix" => ("PREFIX LIST", "Puts PREFIX before each word."),
        "addsuffix" => ("SUFFIX LIST", "Puts SUFFIX after each word."),
        "join" => ("LEFT RIGHT", "Joins each word of LEFT to the word of RIGHT in its position."),
        "filter" => ("PATTERNS LIST", "Keeps the words that match a pattern; `%` is a wildcard."),
        "filter-out" => {
            ("PATTERNS LIST", "Drops the words that match a pattern; `%` is a wildcard.")
        }
        "findstring" => ("PART TEXT", "Gives PART if TEXT holds it, and otherwise nil."),
        "patsubst" => {
            ("FROM TO LIST", "Rewrites the words that match FROM; `%` carries over to TO.")
        }
        ".subst" => ("FROM TO TEXT", "Replaces every FROM in TEXT by TO."),
        ".foreach" => ("NAME LIST BODY", "Make's `foreach`, with its variable named by a string."),
        "call" => {
            ("NAME ARG...", "Calls the Make variable or function that the string NAME names.")
        }
        "eval" => ("TEXT", "Has Make read TEXT as a makefile, and gives nil."),
        "var" => ("NAME", "Expands the Make variable NAME."),
        "value" => ("NAME", "Gives the text of the Make variable NAME, without expanding it."),
        "flavor" => ("NAME", "Says if a Make variable is `simple`, `recursive` or `undefined`."),
        "origin" => {
            ("NAME", "Says where a Make variable is from, such as `file` or `environment`.")
        }
        _ => return None,
    })
}
