//! From the lines of a recipe to the commands that the shell would get.

use std::borrow::Cow;

use bstr::ByteSlice;
use scam_engine::Place;
use scam_engine::syntax::{is_bourne_shell, reference_end, without_recipe_prefixes};

use crate::plan::Command;

pub(super) struct Line<'a> {
    pub(super) written: &'a [u8],
    pub(super) expanded: Vec<u8>,
    pub(super) place: Option<Place>,
}

/// A backslash-newline in a recipe is for the shell, except inside a reference. There it is one
/// space, together with the blanks around it.
pub(super) fn joined_in_references(line: &[u8]) -> Cow<'_, [u8]> {
    if !line.contains(&b'\n') {
        return line.into();
    }
    let (mut result, mut at) = (Vec::new(), 0);
    // Make takes even the `$(` of `$$(` for the start of a reference here.
    while let Some(start) =
        (at..line.len()).find(|&it| matches!(line[it..], [b'$', b'(' | b'{', ..]))
    {
        result.extend_from_slice(&line[at..start]);
        at = reference_end(line, start);
        let mut rest = &line[start..at];
        while let Some((before, after)) = rest.split_once_str("\\\n") {
            result.extend_from_slice(before);
            result.truncate(result.trim_end_with(|it| it == ' ' || it == '\t').len());
            result.push(b' ');
            rest = after.trim_ascii_start();
        }
        result.extend_from_slice(rest);
    }
    result.extend_from_slice(&line[at..]);
    result.into()
}

/// The commands of one line. Its expansion may hold newlines, each of which starts another.
pub(super) fn split(line: &Line<'_>) -> Vec<Command> {
    let text = line.expanded.replace("\n\t", "\n");
    let (mut commands, mut start) = (Vec::new(), 0);
    for end in text.find_iter("\n").chain([text.len()]) {
        let slashes = text[start..end].iter().rev().take_while(|&&byte| byte == b'\\').count();
        if slashes % 2 == 0 || end == text.len() {
            commands.extend(command(&text[start..end], line));
            start = end + 1;
        }
    }
    commands
}

/// The one command of a whole recipe, under `.ONESHELL`.
pub(super) fn script(lines: &[Line<'_>], shell: &[u8]) -> Option<Command> {
    let text = bstr::join("\n", lines.iter().map(|line| &line.expanded)).replace("\n\t", "\n");
    let mut command = command(&text, lines.first()?)?;
    command.is_recursive |= lines.iter().any(|line| starts_make(line.written));
    if shell.split_str(" ").next().is_some_and(is_bourne_shell) {
        command.text = without_recipe_prefixes(&command.text);
    }
    Some(command)
}

/// A prefix that is written on the line holds for all the commands that it expands to.
fn command(text: &[u8], line: &Line<'_>) -> Option<Command> {
    let (prefix, text) = split_prefix(text);
    let has = |sign| prefix.contains(sign) || split_prefix(line.written).0.contains(sign);
    let is_empty = text.replace("\\\n", "").trim_ascii().is_empty();
    (!is_empty).then(|| Command {
        text: text.to_vec(),
        is_silent: has(&b'@'),
        ignores_errors: has(&b'-'),
        is_recursive: has(&b'+') || starts_make(line.written),
        place: line.place.clone(),
    })
}

fn split_prefix(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.find_not_byteset("@-+ \t").unwrap_or(text.len()))
}

fn starts_make(written: &[u8]) -> bool {
    written.contains_str("$(MAKE)") || written.contains_str("${MAKE}")
}
