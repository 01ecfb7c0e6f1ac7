//! Finds things in the bytes of a line, before anything in it is expanded.

use std::ops::Range;

pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// The end of the run of bytes, from `at` on, that pass `test`.
pub(crate) fn skip(text: &[u8], at: usize, test: impl Fn(u8) -> bool) -> usize {
    at + text[at..].iter().take_while(|&&byte| test(byte)).count()
}

/// The start of the run of bytes, at the end of `range`, that pass `test`.
pub(crate) fn skip_back(text: &[u8], range: Range<usize>, test: impl Fn(u8) -> bool) -> usize {
    range.end - text[range].iter().rev().take_while(|&&byte| test(byte)).count()
}

/// The first word at or after `at`. It is empty if there is none.
pub(crate) fn word(text: &[u8], at: usize) -> Range<usize> {
    let start = skip(text, at, is_space);
    start..skip(text, start, |byte| !is_space(byte))
}

pub(crate) fn trailing_backslashes(text: &[u8]) -> usize {
    text.len() - skip_back(text, 0..text.len(), |byte| byte == b'\\')
}

pub(crate) fn closer(opener: u8) -> u8 {
    if opener == b'(' { b')' } else { b'}' }
}

/// The end of the reference that starts with the `$` at `dollar`, or of the text.
pub(crate) fn reference_end(text: &[u8], dollar: usize) -> usize {
    let Some(&opener @ (b'(' | b'{')) = text.get(dollar + 1) else {
        return text.len().min(dollar + 2);
    };
    let mut depth = 0;
    for found in memchr::memchr2_iter(opener, closer(opener), &text[dollar..]) {
        depth += if text[dollar + found] == opener { 1 } else { -1 };
        if depth == 0 {
            return dollar + found + 1;
        }
    }
    text.len()
}

/// The first of `stops`, from `at` on, that is not in a reference.
pub(crate) fn find(text: &[u8], mut at: usize, stops: &[u8]) -> Option<usize> {
    loop {
        match *text.get(at)? {
            b'$' => at = reference_end(text, at),
            byte if stops.contains(&byte) => return Some(at),
            _ => at += 1,
        }
    }
}

/// The first `stop`, from `at` on, that is neither in a reference nor escaped by a backslash.
pub(crate) fn find_unescaped(text: &[u8], mut at: usize, stop: u8) -> Option<usize> {
    loop {
        let found = find(text, at, &[stop])?;
        if trailing_backslashes(&text[..found]).is_multiple_of(2) {
            return Some(found);
        }
        at = found + 1;
    }
}

/// The operator of the assignment whose name is the next word, if there is such an assignment.
pub(crate) fn operator(text: &[u8], at: usize) -> Option<Range<usize>> {
    let mut at = skip(text, at, is_space);
    loop {
        let start = if is_blank(*text.get(at)?) { skip(text, at, is_space) } else { at };
        let len = match text[start..] {
            [b'=', ..] => 1,
            [b':' | b'+' | b'?' | b'!', b'=', ..] => 2,
            [b':', b':', b'=', ..] => 3,
            [b':', b':', b':', b'=', ..] => 4,
            [b':' | b'#', ..] => return None,
            _ if start > at => return None,
            _ => {
                at = if text[at] == b'$' { reference_end(text, at) } else { at + 1 };
                continue;
            }
        };
        return Some(start..start + len);
    }
}

/// A line that changes a variable.
pub(crate) struct Change {
    /// Where the modifiers, such as `override`, end.
    pub(crate) start: usize,
    pub(crate) action: Action,
}

pub(crate) enum Action {
    Assign { operator: Range<usize> },
    Define,
    Undefine,
}

pub(crate) fn change(text: &[u8], at: usize) -> Option<Change> {
    let mut start = skip(text, at, is_space);
    let action = loop {
        if let Some(operator) = operator(text, start) {
            break Action::Assign { operator };
        }
        let keyword = word(text, start);
        match &text[keyword.clone()] {
            b"export" | b"unexport" | b"override" | b"private" => {}
            b"define" => break Action::Define,
            b"undefine" => break Action::Undefine,
            _ => return None,
        }
        start = skip(text, keyword.end, is_space);
    };
    Some(Change { start, action })
}
