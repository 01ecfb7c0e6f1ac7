//! Make's quoting: how to write a value so that it expands to itself, and how to put expandable
//! text on a makefile line or in a `define` so that it is read back unchanged.
//!
//! Programs copy the text of their functions into other makefiles, so literals use only spellings
//! that the language promises: `$$` or `` $` ``, `$[` and `$]`, and `$(if ,,TEXT)`.

use scam_ir::word::{is_control, is_whitespace};

use crate::code::{GAP_EDGE, Gap};

/// The lines that define the variables that literals are written with, each beside the variable's
/// name. Programs may use these variables in Make text of their own.
pub const CHARACTERS: [(u8, &str); 6] = [
    (b'[', "[ := (\n"),
    (b']', "] := )\n"),
    (b'&', "& := ,\n"),
    (b'`', "` := $$\n"),
    (b'"', "\" := \\#\n"),
    (b'\'', "define '\n\n\nendef\n"),
];

/// The start of a *shield*, `$(if ,,TEXT)`, which protects the commas and the outer white
/// space of TEXT. An empty shield parts two bytes that would mean something together. Unlike `$()`,
/// it draws no warning.
const GUARD_OPEN: &[u8] = b"$(if ,,";
pub const EMPTY_SHIELD: &[u8] = b"$(if ,,)";

/// Whether a comma would be plain text or would separate arguments, in the place where some text is
/// written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Commas {
    AreText,
    Separate,
}

/// Text that expands to `value`.
pub fn expression(value: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(value.len());
    literal(value, Commas::Separate, false, &mut text);
    text
}

/// Writes `name := text` on one line.
pub fn simple_assignment(name: &[u8], text: &[u8], out: &mut Vec<u8>) {
    variable_name(name, out);
    out.extend_from_slice(if text.is_empty() { b" :=" } else { b" := " });
    let start = out.len();
    one_line(text, out);
    if out[start..].first().is_some_and(|&it| is_whitespace(it))
        || out[start..].last().is_some_and(|&it| it == b'\\' || is_whitespace(it))
    {
        shield(start, out);
    }
}

/// Writes the lines that make `text` the value of the recursive variable `name`.
pub fn function_definition(name: &[u8], text: &[u8], out: &mut Vec<u8>) {
    let fits_a_line = memchr::memchr3(b'\n', b'#', b'\r', text).is_none()
        && !text.first().is_some_and(|&it| is_whitespace(it))
        && !text.ends_with(b"\\");
    if fits_a_line {
        variable_name(name, out);
        out.extend_from_slice(if text.is_empty() { b" =" } else { b" = " });
        return end_line(text, out);
    }
    out.extend_from_slice(b"define ");
    variable_name(name, out);
    out.push(b'\n');
    for line in text.split(|&byte| byte == b'\n') {
        let first_word = &line[line.iter().take_while(|&&it| is_whitespace(it)).count()..];
        if first_word.starts_with(b"define") || first_word.starts_with(b"endef") {
            out.extend_from_slice(EMPTY_SHIELD);
        }
        end_line(line, out);
    }
    out.extend_from_slice(b"endef\n");
}

/// Writes `unexport name` on one line.
pub fn unexport(name: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(b"unexport ");
    variable_name(name, out);
    out.push(b'\n');
}

/// Writes `text` as lines of comment, which are also safe in the body of a `define`.
pub fn comment(text: &str, out: &mut Vec<u8>) {
    for line in text.lines().map(str::trim_end) {
        out.extend_from_slice(if line.is_empty() { b"#" } else { b"# " });
        out.extend(line.bytes().map(|byte| if is_control(byte) { b' ' } else { byte }));
        // A backslash would make the next line a part of the comment.
        out.extend_from_slice(if line.ends_with('\\') { b" #\n" } else { b"\n" });
    }
}

fn end_line(line: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(line);
    match line.last() {
        Some(b'\\' | b'\r') => out.extend_from_slice(EMPTY_SHIELD),
        Some(&last) if is_whitespace(last) => Gap::AfterBlank.write(out),
        _ => {}
    }
    out.push(b'\n');
}

/// Whether `$(call NAME,...)` reaches one of Make's own functions, in some version of it.
pub fn is_make_function(name: &str) -> bool {
    const NAMES: &str = "abspath addprefix addsuffix and basename call dir error eval file filter \
        filter-out findstring firstword flavor foreach guile if info intcmp join lastword let \
        notdir or origin patsubst realpath shell sort strip subst suffix value warning wildcard \
        word wordlist words";
    name.starts_with(|c: char| c.is_ascii_lowercase()) && NAMES.split(' ').any(|it| it == name)
}

/// Whether `byte` is printable, and stands for itself wherever a literal has it.
pub(crate) fn is_harmless(byte: u8) -> bool {
    (b' '..=b'~').contains(&byte) && !matches!(byte, b'$' | b'(' | b')' | b',')
}

/// Writes text that expands to `value`. `is_whole` says that a comma or a closing parenthesis comes
/// next.
pub(crate) fn literal(value: &[u8], commas: Commas, is_whole: bool, out: &mut Vec<u8>) {
    let start = out.len();
    if !value.iter().any(|byte| matches!(*byte, b'$' | b'(' | b')' | GAP_EDGE)) {
        out.extend_from_slice(value);
    } else {
        let balanced = is_balanced(value);
        for (index, &byte) in value.iter().enumerate() {
            match (byte, value.get(index + 1)) {
                // Code that edits the text would take `$ `, `$;` and `` $` `` for references, even
                // after another `$`.
                (b'$', Some(b' ' | b';' | b'`')) => out.extend_from_slice(b"$`"),
                (b'$', None) if !is_whole => out.extend_from_slice(b"$`"),
                (b'$', _) => out.extend_from_slice(b"$$"),
                (b'(', _) if !balanced => out.extend_from_slice(b"$["),
                (b')', _) if !balanced => out.extend_from_slice(b"$]"),
                (GAP_EDGE, _) => {}
                _ => out.push(byte),
            }
        }
    }
    if commas == Commas::Separate && value.contains(&b',') {
        shield(start, out);
    }
}

/// Wraps what has been written since `start` in `$(if ,,...)`.
pub(crate) fn shield(start: usize, out: &mut Vec<u8>) {
    out.splice(start..start, GUARD_OPEN.iter().copied());
    out.push(b')');
}

/// Writes `text` with a variable reference in the place of each newline and `#`, since those would
/// end a makefile line.
pub fn one_line(text: &[u8], out: &mut Vec<u8>) {
    let mut copied = 0;
    for at in memchr::memchr2_iter(b'\n', b'#', text) {
        out.extend_from_slice(&text[copied..at]);
        out.extend_from_slice(if text[at] == b'#' { b"$\"" } else { b"$'" });
        copied = at + 1;
    }
    out.extend_from_slice(&text[copied..]);
}

/// Writes text that expands to `text`, which is generated code, and so has its parentheses in
/// pairs.
pub(crate) fn code(text: &[u8], out: &mut Vec<u8>) {
    for part in text.split_inclusive(|&byte| byte == b'$') {
        out.extend_from_slice(part);
        out.extend(part.ends_with(b"$").then_some(b'$'));
    }
}

pub fn number(number: usize, out: &mut Vec<u8>) {
    if number >= 10 {
        self::number(number / 10, out);
    }
    out.push(b'0' + (number % 10) as u8);
}

/// Writes `name` as the left side of an assignment. Make looks for operators and keywords before it
/// expands, so a name that could be taken for one is wrapped in `$(if ,,...)`.
fn variable_name(name: &[u8], out: &mut Vec<u8>) {
    const KEYWORDS: &str = "define else endef endif export ifdef ifeq ifndef ifneq include -include \
        load -load override private sinclude undefine unexport vpath";
    let start = out.len();
    one_line(name, out);
    // The linker may put nothing in the place of a gap.
    let bare = name.rsplit(|&byte| byte == GAP_EDGE).next().unwrap_or_default();
    let may_be_keyword = (4..=8).contains(&bare.len()) && b"deilopsuv-".contains(&bare[0]);
    if name.iter().any(|byte| b"=#\\;".contains(byte))
        || (may_be_keyword && KEYWORDS.split(' ').any(|keyword| keyword.as_bytes() == bare))
    {
        shield(start, out);
    }
}

fn is_balanced(value: &[u8]) -> bool {
    let depth = value.iter().try_fold(0_usize, |depth, byte| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}
