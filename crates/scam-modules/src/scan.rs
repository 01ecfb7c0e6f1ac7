//! Finds a module's `require` and `use` forms from its tokens alone.
//!
//! The result is a forecast, good for ordering the work. Expansion has the last word: a program may
//! hide the name `require`, and an executable macro may produce a `require` form.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use scam_ir::Name;
use scam_syntax::{
    Edition, Syntax, SyntaxKind, TextRange, string_value, tokenize, without_options,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Request {
    pub name: Name,
    pub kind: RequestKind,
    /// The range of the string literal that holds the name.
    pub range: TextRange,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RequestKind {
    Require,
    /// `(require M &private)`.
    RequirePrivate,
    Use,
}

pub fn scan(text: &str, syntax: Syntax) -> Vec<Request> {
    if syntax.reader.case_insensitive {
        return scan(&without_options(text, syntax), syntax.edition.into());
    }
    let mut requests: Vec<Request> = Vec::new();
    // The lexer need not go past the last place where a request could start.
    static KEYWORDS: LazyLock<[Finder<'_>; 2]> =
        LazyLock::new(|| ["require", "use"].map(Finder::new));
    let keywords = KEYWORDS.iter().flat_map(|keyword| keyword.find_iter(text.as_bytes()));
    let Some(last_keyword) = keywords.max() else { return requests };

    let mut state = State::Outside;
    // The number of brackets open in a quoted form, which is data.
    let mut quoted = 0;
    for token in tokenize(text, syntax).filter(|token| !token.kind.is_trivia()) {
        state = match (state, token.kind, token.text) {
            (State::Outside, ..) if usize::from(token.start) > last_keyword => break,
            (state, kind, _) if kind.is_opening() && (quoted > 0 || state == State::Quote) => {
                quoted += 1;
                State::Outside
            }
            (_, kind, _) if quoted > 0 => {
                quoted -= u32::from(kind.is_closing());
                State::Outside
            }
            (_, SyntaxKind::Quote | SyntaxKind::Backquote, _) => State::Quote,
            (_, SyntaxKind::OpenParen, _) => State::Head,
            (State::Head, _, "require") => State::Name(RequestKind::Require),
            (State::Head, _, "use") if syntax.edition == Edition::One => {
                State::Name(RequestKind::Use)
            }
            (State::Name(kind), SyntaxKind::String, text) => {
                let name = String::from_utf8_lossy(&string_value(text, syntax.edition)).into();
                requests.push(Request { name, kind, range: token.range() });
                State::Flag
            }
            (State::Flag, _, "&private") => {
                if let Some(request) = requests.last_mut() {
                    request.kind = RequestKind::RequirePrivate;
                }
                State::Outside
            }
            _ => State::Outside,
        };
    }
    requests
}

/// What the next token could be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Outside,
    Quote,
    Head,
    Name(RequestKind),
    Flag,
}
