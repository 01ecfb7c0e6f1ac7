//! The parser's errors as diagnostics, with a guess at what the author meant.

use scam_syntax::{
    Syntax, SyntaxError, SyntaxErrorKind, TextRange, TextSize, missing_brackets, missing_quote,
};

use crate::{Code, Db, Diagnostic, File, Fix, Module, Site, Span};

/// Each guess reads the text again, so only the first errors get one.
const MAX_GUESSES: usize = 20;

/// A diagnostic for each of `errors`, which are those of `module`.
pub fn syntax_diagnostics(db: &dyn Db, module: Module, errors: &[SyntaxError]) -> Vec<Diagnostic> {
    let (file, syntax) = (module.file(db), module.syntax(db));
    let text = file.text(db);
    let mut diagnostics: Vec<_> = errors.iter().map(|error| diagnostic(file, error)).collect();
    let mut last_guess = None;
    for error in diagnostics.iter_mut().take(MAX_GUESSES) {
        match error.code {
            // Both the outermost and the innermost bracket that are left open have an error.
            Code::UnclosedBracket
                if let Some((at, closers)) =
                    missing_brackets(text, syntax, error.span.range.start())
                    && last_guess.replace(at) != Some(at) =>
            {
                suggest_insertion(error, at, &closers, "going by the layout,");
            }
            Code::UnclosedString => suggest_quote(error, text, syntax),
            _ => {}
        }
    }
    diagnostics
}

fn suggest_quote(error: &mut Diagnostic, text: &str, syntax: Syntax) {
    let Some((start, at)) = missing_quote(text, syntax) else { return };
    let reason = match start == error.span.range.start() {
        true => "if the string is meant to end on its line,",
        false => "this earlier string runs on into the code below it, so",
    };
    suggest_insertion(error, at, "\"", reason);
}

fn suggest_insertion(error: &mut Diagnostic, at: TextSize, text: &str, reason: &str) {
    let range = TextRange::empty(at);
    let message = format!("{reason} `{text}` is probably missing here");
    error
        .label(Site::Span(Span { range, ..error.span }), message)
        .fix(Fix::guess(format!("Insert `{text}`"), [(range, text)]));
}

fn diagnostic(file: File, error: &SyntaxError) -> Diagnostic {
    let code = match error.kind {
        SyntaxErrorKind::UnclosedBracket(_) => Code::UnclosedBracket,
        SyntaxErrorKind::UnmatchedBracket(_) => Code::UnmatchedBracket,
        SyntaxErrorKind::UnclosedString => Code::UnclosedString,
        SyntaxErrorKind::UnknownEscape => Code::UnknownEscape,
        SyntaxErrorKind::DetachedQuote => Code::DetachedQuote,
        SyntaxErrorKind::BadCharacter(_) => Code::BadCharacter,
        SyntaxErrorKind::BadPair => Code::BadPair,
        SyntaxErrorKind::UnclosedComment(_) => Code::UnclosedComment,
        SyntaxErrorKind::BadDirective => Code::BadDirective,
        SyntaxErrorKind::TooDeep => Code::Limit,
    };
    Diagnostic::new(code, Span { file, range: error.range }, error.kind.to_string())
}
