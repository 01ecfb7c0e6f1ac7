//! Recognises assignments, before anything in them is expanded.

use super::lines::reference_end;
use crate::text::words;
use crate::variables::{Export, Origin};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    /// `=`
    Recursive,
    /// `:=` and `::=`
    Simple,
    /// `:::=`
    Escaped,
    /// `+=`
    Append,
    /// `?=`
    Conditional,
    /// `!=`
    Shell,
}

/// `NAME = VALUE`, with any operator.
#[derive(Clone, Copy)]
pub(crate) struct Definition<'a> {
    pub(crate) name: &'a [u8],
    pub(crate) operator: Operator,
    pub(crate) value: &'a [u8],
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Modifiers {
    pub(crate) export: Export,
    pub(crate) overriding: bool,
    pub(crate) private: bool,
}

/// A line that changes a variable.
pub(super) struct Statement<'a> {
    pub(super) modifiers: Modifiers,
    pub(super) action: Action<'a>,
}

pub(super) enum Action<'a> {
    Assign(Definition<'a>),
    Define(&'a [u8]),
    Undefine(&'a [u8]),
}

/// The lines of `text`, if each is an assignment with no modifier, comment or continuation.
pub(crate) fn plain_assignments(text: &[u8]) -> Option<Vec<Definition<'_>>> {
    let lines = text.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    lines
        .map(|line| {
            Definition::parse(line).filter(|_| !line.contains(&b'#') && !line.ends_with(b"\\"))
        })
        .collect()
}

/// Whether a line that starts with this word might be taken for a directive.
pub(crate) fn is_keyword(word: &[u8]) -> bool {
    const KEYWORDS: &str = "define endef undefine export unexport override private include -include \
        sinclude load -load vpath ifdef ifndef ifeq ifneq else endif";
    KEYWORDS.split(' ').any(|keyword| keyword.as_bytes() == word)
}

impl Operator {
    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Operator::Recursive => "=",
            Operator::Simple => ":=",
            Operator::Escaped => ":::=",
            Operator::Append => "+=",
            Operator::Conditional => "?=",
            Operator::Shell => "!=",
        }
    }
}

impl Modifiers {
    pub(super) fn origin(self) -> Origin {
        if self.overriding { Origin::Override } else { Origin::File }
    }
}

impl<'a> Definition<'a> {
    /// Parses what follows `define`. The value is whatever should not be on that line.
    pub(super) fn of_define(header: &'a [u8]) -> Definition<'a> {
        let plain = Definition { name: header, operator: Operator::Recursive, value: b"" };
        Definition::parse(header).unwrap_or(plain)
    }

    pub(super) fn parse(line: &'a [u8]) -> Option<Definition<'a>> {
        let line = words::trim_start(line);
        let mut at = 0;
        loop {
            let start =
                if words::is_blank(*line.get(at)?) { words::skip_spaces(line, at) } else { at };
            let (operator, len) = match line[start..] {
                [b'=', ..] => (Operator::Recursive, 1),
                [b':', b'=', ..] => (Operator::Simple, 2),
                [b':', b':', b'=', ..] => (Operator::Simple, 3),
                [b':', b':', b':', b'=', ..] => (Operator::Escaped, 4),
                [b'+', b'=', ..] => (Operator::Append, 2),
                [b'?', b'=', ..] => (Operator::Conditional, 2),
                [b'!', b'=', ..] => (Operator::Shell, 2),
                [b':' | b'#', ..] => return None,
                _ if start > at => return None,
                _ => {
                    at = if line[at] == b'$' { reference_end(line, at) } else { at + 1 };
                    continue;
                }
            };
            return Some(Definition {
                name: &line[..at],
                operator,
                value: words::trim_start(&line[start + len..]),
            });
        }
    }
}

impl<'a> Statement<'a> {
    /// Parses a line that changes a variable. `define` and `undefine` are recognised only if the
    /// statement is `global`, and not for a target.
    pub(super) fn parse(mut line: &'a [u8], global: bool) -> Option<Statement<'a>> {
        let mut modifiers = Modifiers::default();
        let action = loop {
            if let Some(definition) = Definition::parse(line) {
                break Action::Assign(definition);
            }
            let keyword;
            (keyword, line) = words::split_first(line);
            match keyword {
                b"export" => modifiers.export = Export::Yes,
                b"unexport" => modifiers.export = Export::No,
                b"override" => modifiers.overriding = true,
                b"private" => modifiers.private = true,
                b"define" if global => break Action::Define(line),
                b"undefine" if global => break Action::Undefine(line),
                _ => return None,
            }
        };
        Some(Statement { modifiers, action })
    }
}
