//! The lexer, the lossless syntax tree and the typed view of SCAM source.
//!
//! Any text parses: [`parse`] returns a tree that prints back as that text, with the errors beside
//! it. Nothing here knows about files, salsa or what a form means.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`Edition`], with its two variants, its methods and its traits. All else
//! may change in any release.

mod builder;
pub mod comments;
mod error;
mod form;
mod kind;
mod layout;
mod lexer;
mod line_index;
mod literal;
mod parser;
mod reader;
mod source;

use std::fmt;

pub use rowan::{TextRange, TextSize};
use serde::{Deserialize, Serialize};

pub use crate::{
    error::{SyntaxError, SyntaxErrorKind},
    form::{Form, FormKind, Prefix},
    kind::{ScamLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken},
    layout::{missing_brackets, missing_quote},
    lexer::{Token, tokenize},
    line_index::{LineCol, LineIndex},
    literal::{Escape, escapes, string_value},
    parser::{MAX_NESTING, Parse, is_incomplete, parse},
    reader::{Directives, ReaderOptions, without_options},
    source::{Encoding, Source, original_bytes},
};

/// One of the two incompatible versions of the language.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "u8", into = "u8")]
pub enum Edition {
    One,
    Three,
}

/// Everything that decides how a text is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct Syntax {
    pub edition: Edition,
    pub reader: ReaderOptions,
}

impl Edition {
    pub fn other(self) -> Edition {
        match self {
            Edition::One => Edition::Three,
            Edition::Three => Edition::One,
        }
    }
}

impl From<Edition> for Syntax {
    fn from(edition: Edition) -> Syntax {
        Syntax { edition, reader: ReaderOptions::default() }
    }
}

impl From<Edition> for u8 {
    fn from(edition: Edition) -> u8 {
        match edition {
            Edition::One => 1,
            Edition::Three => 3,
        }
    }
}

impl TryFrom<u8> for Edition {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Edition, Self::Error> {
        match number {
            1 => Ok(Edition::One),
            3 => Ok(Edition::Three),
            _ => Err("the editions are 1 and 3"),
        }
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        u8::from(*self).fmt(f)
    }
}
