//! What can be wrong with a text.

use std::fmt;

use crate::{MAX_NESTING, TextRange};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub kind: SyntaxErrorKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    UnclosedBracket(char),
    UnmatchedBracket(char),
    UnclosedString,
    UnknownEscape,
    DetachedQuote,
    /// `$` or `%` in an atom, a `:` outside a dictionary, or a NUL anywhere.
    BadCharacter(char),
    /// A pair in a dictionary that is not `KEY: VALUE`.
    BadPair,
    TooDeep,
    /// A comment that is never closed, with the two characters that open it.
    UnclosedComment(&'static str),
    BadDirective,
}

impl SyntaxErrorKind {
    /// Whether the error is a string or a comment that is still open at the end, so that more text
    /// could mend it.
    pub(crate) fn runs_to_the_end(self) -> bool {
        matches!(self, Self::UnclosedString | Self::UnclosedComment(_))
    }

    pub fn is_in_comment(self) -> bool {
        matches!(self, Self::UnclosedComment(_) | Self::BadDirective)
    }
}

impl fmt::Display for SyntaxErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnclosedBracket(bracket) => write!(f, "this `{bracket}` is never closed"),
            Self::UnmatchedBracket(bracket) => write!(f, "this `{bracket}` closes nothing"),
            Self::UnclosedString => f.write_str("this string is never closed"),
            Self::UnknownEscape => {
                f.write_str(r#"unknown escape: a string may hold \n, \t, \", \\ and \xHH"#)
            }
            Self::DetachedQuote => f.write_str("a quote mark must touch the form that it quotes"),
            Self::BadCharacter('\0') => f.write_str("source text cannot hold a NUL byte"),
            Self::BadCharacter(':') => f.write_str("`:` is only allowed after a dictionary key"),
            Self::BadCharacter(c) => write!(f, "`{c}` is only allowed in a string"),
            Self::BadPair => f.write_str("a dictionary entry is written `KEY: VALUE`"),
            Self::UnclosedComment("#!") => {
                f.write_str("this comment is never closed by a `!#` on a line of its own")
            }
            Self::UnclosedComment(_) => f.write_str("this comment is never closed by a `;}`"),
            Self::BadDirective => {
                f.write_str("a directive is `;@ file NAME`, or `;@ line NUMBER` counting from 1")
            }
            Self::TooDeep => write!(f, "forms nest deeper than the limit of {MAX_NESTING}"),
        }
    }
}
