//! What a project may switch on under `[reader]` in `scam.toml`: more kinds of comment, directives,
//! and symbols without case. Each would change the meaning of some text, so all are off by default.

use memchr::memmem;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{LineIndex, Syntax, SyntaxErrorKind, SyntaxKind, TextSize, tokenize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ReaderOptions {
    /// `#!` starts a comment. It ends at a `!#` that is on the same line, or on a line of its own.
    pub block_comments: bool,
    /// `;{` starts a comment, which ends at the next `;}`.
    pub brace_comments: bool,
    /// `;$` makes the rest of the text a comment.
    pub file_comments: bool,
    /// `;@ file NAME` and `;@ line NUMBER` say where the next line comes from.
    pub directives: bool,
    /// The ASCII letters of symbols are read as lower case.
    pub case_insensitive: bool,
}

/// Where the lines of a text claim to come from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Directives {
    /// The names that `;@ file` gives, each with the real number of the line from which it holds.
    files: Vec<(u32, SmolStr)>,
    lines: Vec<(u32, u32)>,
}

impl ReaderOptions {
    /// Every option on.
    pub const ALL: ReaderOptions = ReaderOptions {
        block_comments: true,
        brace_comments: true,
        file_comments: true,
        directives: true,
        case_insensitive: true,
    };

    /// The keys of the options that are on.
    pub fn enabled(mut self) -> impl Iterator<Item = &'static str> {
        self.switches().map(|(key, on)| on.then_some(key)).into_iter().flatten()
    }

    /// Switches on the option with this key, if there is one.
    pub fn enable(&mut self, key: &str) {
        self.switches().into_iter().for_each(|(name, on)| *on |= name == key);
    }

    fn switches(&mut self) -> [(&'static str, &mut bool); 5] {
        [
            ("block-comments", &mut self.block_comments),
            ("brace-comments", &mut self.brace_comments),
            ("file-comments", &mut self.file_comments),
            ("directives", &mut self.directives),
            ("case-insensitive", &mut self.case_insensitive),
        ]
    }

    /// The name that a symbol token stands for.
    pub fn symbol(self, text: &str) -> SmolStr {
        if self.case_insensitive { text.to_ascii_lowercase().into() } else { text.into() }
    }

    /// The length of the comment that `text` starts with, if it is of a kind that is switched on.
    #[inline(always)]
    pub(crate) fn comment_len(self, text: &[u8], is_first_line: bool) -> Option<usize> {
        match text {
            // A `#!` on the first line is a shebang line, unless it has a `!#` of its own.
            [b'#', b'!', ..] if self.block_comments && is_first_line => {
                block_len(text).filter(|&len| memmem::find(&text[2..len], b"#!").is_none())
            }
            [b'#', b'!', ..] if self.block_comments => Some(block_len(text).unwrap_or(text.len())),
            [b';', b'{', ..] if self.brace_comments => Some(brace_len(text).unwrap_or(text.len())),
            [b';', b'$', ..] if self.file_comments => Some(text.len()),
            _ => None,
        }
    }

    /// What is wrong with a comment token.
    pub(crate) fn comment_error(self, comment: &str) -> Option<SyntaxErrorKind> {
        match comment.as_bytes() {
            text @ [b'#', ..] if block_len(text).is_none() => {
                Some(SyntaxErrorKind::UnclosedComment("#!"))
            }
            text @ [b';', b'{', ..] if self.brace_comments && brace_len(text).is_none() => {
                Some(SyntaxErrorKind::UnclosedComment(";{"))
            }
            [b';', b'@', ..] if self.directives && directive(comment).is_none() => {
                Some(SyntaxErrorKind::BadDirective)
            }
            _ => None,
        }
    }
}

/// A text that means without any reader option what `text` means with them, directives apart. Every
/// token keeps its offset.
pub fn without_options(text: &str, syntax: Syntax) -> String {
    let mut plain = String::with_capacity(text.len());
    for token in tokenize(text, syntax) {
        match token.kind {
            SyntaxKind::Comment => {
                plain.extend(token.text.bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }));
            }
            SyntaxKind::Symbol => plain.push_str(&syntax.reader.symbol(token.text)),
            _ => plain.push_str(token.text),
        }
    }
    plain
}

impl Directives {
    pub fn of(text: &str, syntax: Syntax) -> Directives {
        let mut found = Directives::default();
        if syntax.reader.directives {
            let lines = LineIndex::new(text);
            let next_line = |offset: TextSize| lines.line(offset) + 1;
            for token in tokenize(text, syntax).filter(|it| it.kind == SyntaxKind::Comment) {
                match directive(token.text) {
                    Some(Directive::File(it)) => found.files.push((next_line(token.start), it)),
                    Some(Directive::Line(it)) => found.lines.push((next_line(token.start), it)),
                    None => {}
                }
            }
        }
        found
    }

    /// The file that the real `line` claims to be in.
    pub fn file(&self, line: u32) -> Option<&str> {
        in_force(&self.files, line).map(|(_, name)| name.as_str())
    }

    /// The number that the real `line` claims to have.
    pub fn line(&self, line: u32) -> u32 {
        in_force(&self.lines, line).map_or(line, |(from, it)| it.saturating_add(line - from))
    }
}

fn in_force<T>(directives: &[(u32, T)], line: u32) -> Option<&(u32, T)> {
    directives[..directives.partition_point(|(from, _)| *from <= line)].last()
}

enum Directive {
    File(SmolStr),
    Line(u32),
}

fn directive(comment: &str) -> Option<Directive> {
    let (key, value) = comment.strip_prefix(";@")?.trim().split_once([' ', '\t'])?;
    let value = value.trim_start();
    match key {
        "file" => {
            let unquoted = value.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            Some(Directive::File(unquoted.unwrap_or(value).into()))
        }
        "line" => value.parse().ok().filter(|&it| it > 0).map(Directive::Line),
        _ => None,
    }
}

/// The length of the `#!` comment that `text` starts with, if it ends.
fn block_len(text: &[u8]) -> Option<usize> {
    let mut start = 2;
    for line in text[start..].split_inclusive(|&byte| byte == b'\n') {
        if (start == 2 || line.trim_ascii() == b"!#")
            && let Some(end) = memmem::find(line, b"!#")
        {
            return Some(start + end + 2);
        }
        start += line.len();
    }
    None
}

fn brace_len(text: &[u8]) -> Option<usize> {
    memmem::find(text, b";}").map(|end| end + 2)
}
