//! Recognises files that are not for GNU Make at all.

use scam_db::{Contents, Db, File};
use scam_make_syntax::{SyntaxKind, TextRange, TextSize};
use scam_syntax::Encoding;

use crate::parse;

const BSD_DIRECTIVES: [&str; 12] = [
    "if", "ifdef", "ifndef", "ifmake", "elif", "else", "endif", "for", "endfor", "include",
    "sinclude", "undef",
];

const NMAKE_DIRECTIVES: [&str; 10] =
    ["if", "ifdef", "ifndef", "elseif", "else", "endif", "include", "message", "error", "undef"];

/// Why a file is no GNU makefile, with the place that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Foreign {
    Unreadable(String),
    Binary,
    Utf16,
    Bsd(TextRange),
    Nmake(TextRange),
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
    let rest = line.strip_prefix(['.', '!'])?.trim_start_matches([' ', '\t']);
    let word = rest.split(|c: char| !c.is_ascii_alphabetic()).next()?;
    let start = range.end() - TextSize::of(line);
    let range = TextRange::new(start, range.end() - TextSize::of(rest) + TextSize::of(word));
    match line.starts_with('.') {
        true => BSD_DIRECTIVES.contains(&word).then_some(Foreign::Bsd(range)),
        false => NMAKE_DIRECTIVES.contains(&&*word.to_lowercase()).then_some(Foreign::Nmake(range)),
    }
}
