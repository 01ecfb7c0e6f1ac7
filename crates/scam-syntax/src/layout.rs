//! Guesses, from the layout of a text, where a missing bracket or quote belongs.
//!
//! The parser can only say what was never closed. People indent by the structure that they meant,
//! so the first line that contradicts the real structure shows where the two part.

use crate::{Syntax, SyntaxKind, TextRange, TextSize, Token, tokenize};

/// Where to close the bracket that opens at `start`, or one inside it, and with what.
pub fn missing_brackets(text: &str, syntax: Syntax, start: TextSize) -> Option<(TextSize, String)> {
    let column = |offset: TextSize| {
        let line = text[..offset.into()].rsplit('\n').next().unwrap_or_default();
        line.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
    };
    let tokens = tokenize(text, syntax).filter(|it| it.start >= start && !it.kind.is_trivia());
    let (mut open, mut end) = (Vec::<(TextSize, char)>::new(), start);
    for token in tokens {
        if token.kind.is_closing() {
            let (_, closer) = open.pop()?;
            if !token.text.starts_with(closer) {
                return Some((end, closer.into()));
            }
        } else if text[TextRange::new(end, token.start)].contains('\n') {
            let indentation = column(token.start);
            let ended = open.iter().rev().take_while(|&&(at, _)| column(at) >= indentation);
            let closers: String = ended.map(|(_, closer)| closer).collect();
            if !closers.is_empty() {
                return Some((end, closers));
            }
        }
        open.extend(closer_of(token.kind).map(|closer| (token.start, closer)));
        if open.is_empty() {
            return None;
        }
        end = token.range().end();
    }
    Some((end, open.iter().rev().map(|(_, closer)| closer).collect()))
}

/// For a text whose last string has no end, finds the string that probably lacks its closing quote.
/// Gives the offset of its opening quote, and where the closing one belongs. From there on, strings
/// and code have changed places.
pub fn missing_quote(text: &str, syntax: Syntax) -> Option<(TextSize, TextSize)> {
    let has_swallowed_code = |string: &Token<'_>| {
        let after = &text[string.range().end().into()..];
        let touches_text = after.starts_with(|c: char| !c.is_whitespace() && !")]},:;".contains(c));
        string.text.split_once('\n').is_some_and(|(first, rest)| {
            let ends_a_form = first.trim_end().ends_with([')', ']']);
            touches_text || ends_a_form && rest.trim_start().starts_with('(')
        })
    };
    let string = tokenize(text, syntax).find(|it| match it.kind {
        SyntaxKind::String => has_swallowed_code(it),
        kind => kind == SyntaxKind::UnclosedString,
    })?;
    let line = string.text.lines().next()?.trim_end();
    Some((string.start, string.start + TextSize::of(line.trim_end_matches([')', ']', '}']))))
}

fn closer_of(kind: SyntaxKind) -> Option<char> {
    match kind {
        SyntaxKind::OpenParen => Some(')'),
        SyntaxKind::OpenBracket => Some(']'),
        SyntaxKind::OpenBrace => Some('}'),
        _ => None,
    }
}
