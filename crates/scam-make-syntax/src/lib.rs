//! The lossless syntax tree of a GNU makefile, and a typed view of it.
//!
//! Any text parses: [`parse`] returns a tree that prints back as that text, with the errors beside
//! it. Lines are read as GNU Make 4.4.1 reads them, but nothing is evaluated, so every branch of a
//! conditional is in the tree. [`Source`] turns a file's bytes into text, and back.
//!
//! ```
//! use scam_make_syntax::ast::{Part, Statement};
//!
//! let parse = scam_make_syntax::parse("objects = $(patsubst %.c,%.o,\\\n    $1) # note\n");
//! let Some(Statement::Assignment(assignment)) = parse.makefile().statements().next() else {
//!     panic!()
//! };
//! assert_eq!(assignment.name().literal().unwrap(), "objects");
//! assert_eq!(assignment.value().logical(), "$(patsubst %.c,%.o, $1) ");
//! let Part::Call(call) = &assignment.value().parts()[0] else { panic!() };
//! assert_eq!(call.arguments().count(), 3);
//! ```
//!
//! Before Make looks at a line it joins its continuations, and cuts its comment. What is left is the
//! *logical* text. Whatever that step changes is a token of its own, so [`logical_text`] needs no
//! context.

pub mod ast;
mod builtin;
mod dialect;
mod error;
mod kind;
mod parser;
mod scan;

pub use scam_syntax::{LineCol, LineIndex, Source, TextRange, TextSize, original_bytes};

pub use crate::{
    builtin::Builtin,
    dialect::Dialect,
    error::{SyntaxError, SyntaxErrorKind},
    kind::{MakeLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, logical_text},
    parser::{MAX_NESTING, Parse, parse, parse_text},
};
