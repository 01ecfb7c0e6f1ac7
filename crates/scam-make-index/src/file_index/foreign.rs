//! Recognises files that are not for GNU Make at all.

use scam_db::{Contents, Db, File};
use scam_make_syntax::{Dialect, SyntaxKind, TextRange, TextSize};
use scam_syntax::Encoding;

use crate::parse;

/// Why a file is no GNU makefile, with the place that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Foreign {
    Unreadable(String),
    Binary,
    Utf16,
    Directive(Dialect, TextRange),
}

pub(super) fn find(db: &dyn Db, file: File) -> Option<Foreign> {
    let source = match file.contents(db) {
        Contents::Source(source) if !source.text.contains('\0') => source,
        Contents::Unreadable(reason) => return Some(Foreign::Unreadable(reason.clone())),
        _ => return Some(Foreign::Binary),
    };
    if source.encoding != Encoding::Utf8 {
        return Some(Foreign::Utf16);
    }
    // Each directive of another Make is an error to this one, unless a conditional hides it.
    let parse = parse(db, file);
    if parse.errors().is_empty() {
        return None;
    }
    let mut rejected = parse.syntax().children().filter(|node| node.kind() == SyntaxKind::Error);
    rejected.find_map(|node| directive(&source.text, node.text_range()))
}

fn directive(text: &str, range: TextRange) -> Option<Foreign> {
    let line = text[range].trim_start();
    let (dialect, len) = Dialect::of_directive(line)?;
    let start = range.end() - TextSize::of(line);
    Some(Foreign::Directive(dialect, TextRange::at(start, TextSize::of(&line[..len]))))
}
